"""Turns what the productions conclude into findings."""

from ..common.findings import Finding
from .facts import Missing, Remark
from .productions import Conclusion


def remarks_of(conclusions: list[Conclusion], program: str | None) -> list[Finding]:
    findings: dict[tuple[str, int | None], Finding] = {}
    for conclusion in conclusions:
        fact = conclusion.fact
        if isinstance(fact, Remark | Missing):
            message, line = str(fact.get("message", "")), fact.get("line")
            findings[message, line] = Finding(
                message,
                str(fact.get("remedy", "")),
                fact.get("file", program if line else None),
                line,
                severity if (severity := fact.get("severity")) in ("warning", "note") else "error",
                conclusion.production.name,
                fact.get("name"),
            )
    return list(findings.values())
