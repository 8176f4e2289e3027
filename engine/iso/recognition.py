"""Gathers what a program shows of its control, and lets the productions weigh it."""

import importlib
import re
from pathlib import Path

import numpy as np

from ..common.findings import Refused, refuse_on_errors
from ..job.job import Job
from ..knowledge.facts import RULES_PACKAGE, Candidate, RuledOut, Seen, shipped_productions
from ..knowledge.machines import Machine, machine_name, named_machine
from ..knowledge.productions import Conclusion, Fact, fire
from ..knowledge.prolog import as_term
from ..knowledge.remarks import remarks_of
from ..knowledge.setup import knowledge_of
from ..knowledge.vocabulary import SHIPPED
from .reading.listing import Listing
from .reading.words import LETTER

_SAMPLE_BYTES = 100_000


def possible_machines(listing: Listing, job: Job) -> tuple[list[Machine], list[str]]:
    """The machines that the program may be for, and the evidence against the others."""
    if machine := named_machine(job):
        if listing.faults:
            _weigh(listing, [])
        return [machine], []
    paths = {machine_name(path): path for path in sorted((SHIPPED / "machines").glob("*.pl"))}
    candidates = [_candidate(name, path, listing, job) for name, path in paths.items()]
    candidates = [candidate for candidate in candidates if "only_by_name" not in candidate["traits"]]
    excluded = [found.fact for found in _weigh(listing, candidates) if isinstance(found.fact, RuledOut)]
    reasons: dict[str, list[str]] = {}
    for name, why in sorted({fact["machine"]: fact["why"] for fact in reversed(excluded)}.items()):
        reasons.setdefault(why, []).append(name)
    evidence = [f"not {', '.join(names)}: {why}" for why, names in reasons.items()]
    left = [
        name for name in (c["machine"] for c in candidates) if all(f["machine"] != name for f in excluded)
    ]
    if not left:
        message = f"The program fits no machine that precut knows ({'; '.join(evidence)})."
        raise Refused(listing.source.finding(0, message, "Give --machine."))
    return [Machine(name, paths[name]) for name in left], evidence


def _weigh(listing: Listing, candidates: list[Fact]) -> list[Conclusion]:
    conclusions = fire(shipped_productions("recognition"), [*_signs(listing), *candidates])
    refuse_on_errors(remarks_of(conclusions, listing.source.name))
    return conclusions


def _candidate(name: str, path: Path, listing: Listing, job: Job) -> Fact:
    knowledge, words = knowledge_of(job, path), listing.words
    rows = np.flatnonzero((words.letter == LETTER["g"]) & ~np.isnan(words.value))
    numbers, firsts = np.unique(words.value[rows], return_index=True)
    answers = knowledge.ask_each([([], ("g_code", as_term(n), None, None)) for n in numbers[:500].tolist()])
    lacking = [
        rows[first]
        for first, found in zip(firsts, answers, strict=False)
        if not found or found[0][1][0] == "refused"
    ]
    lacks = f"{listing.word_text(min(lacking))} on line {words.line[min(lacking)] + 1}" if lacking else ""
    return Candidate(
        machine=name, traits=tuple(trait for (trait,) in knowledge.ask("trait", None)), lacks=lacks
    )


def _signs(listing: Listing) -> list[Fact]:
    source = listing.source
    text = source.data[:_SAMPLE_BYTES].decode("latin-1")
    code = re.sub(r"\([^)\r\n]*\)|;[^\r\n]*", lambda comment: " " * len(comment.group()), text)
    places = {"name": source.name, "text": text, "code": code}
    found: dict[str, int] = {"unreadable lines": min(listing.faults) + 1} if listing.faults else {}
    for name, place, pattern in importlib.import_module(f"{RULES_PACKAGE}.recognition").SIGNS:
        if match := re.search(pattern, places[place]):
            found[name] = 1 if place == "name" else source.line_at(match.end() - 1) + 1
    return [Seen(what=name, value=True, line=line) for name, line in found.items()]
