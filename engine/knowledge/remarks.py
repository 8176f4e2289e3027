"""Turns what the productions conclude into findings."""

from ..common.findings import Finding, Refused, refusal
from .facts import Missing, Remark
from .productions import Conclusion


def remarks_of(conclusions: list[Conclusion], program: str | None) -> list[Finding]:
    findings: dict[tuple[str, int | None], Finding] = {}
    for conclusion in conclusions:
        fact = conclusion.fact
        if isinstance(fact, Remark | Missing):
            message, line = str(fact.get("message", "")), fact.get("line")
            if not message or not isinstance(line, int | None):
                raise _malformed(conclusion)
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


def _malformed(conclusion: Conclusion) -> Refused:
    file, _, line = conclusion.production.place.rpartition(":")
    message = (
        f"The production {conclusion.production.name} makes a remark with no message, "
        "or with a line that is no number."
    )
    return refusal(
        message, 'Write Remark(severity="warning", message="...", remedy="...", line=line).', file, int(line)
    )
