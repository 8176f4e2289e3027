"""Why one line changed, or did not."""

import re
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from ..common.findings import Finding, refusal
from ..iso.interpreting.program import Program
from ..iso.interpreting.roles import Use
from ..iso.reading.listing import Listing
from ..iso.reading.source import Source
from ..iso.reading.words import LETTER
from ..knowledge.grounds import Ground, grounds_of
from ..knowledge.proof import sentence
from .pipeline import Outcome
from .result import changes_of


@dataclass(frozen=True)
class WordNote:
    word: str
    changed: bool
    text: str
    source: str


@dataclass(frozen=True)
class Share:
    """One correction's part in the block."""

    correction: str
    planned_by: str
    grounds: list[Ground]
    working: list[str]


@dataclass(frozen=True)
class Explanation:
    file: str
    line: int
    before: str
    after: list[str]
    words: list[WordNote]
    shares: list[Share]
    notes: list[str]
    findings: list[Finding]

    def as_dict(self) -> dict[str, Any]:
        return asdict(self)

    def __str__(self) -> str:
        lines = [f"{self.file}:{self.line}", f"  before  {self.before}"]
        after = self.after if self.after != [self.before] else ["(unchanged)"]
        lines += [f"  {'after ' if index == 0 else '      '}  {block}" for index, block in enumerate(after)]
        lines += [f"\n{note}" for note in self.notes]
        if self.words:
            width = max(len(note.word) for note in self.words)
            lines += ["", "Words", *(f"  {n.word:{width}}  {n.text}  [{n.source}]" for n in self.words)]
        for share in self.shares:
            lines += ["", f"{share.correction.replace('_', ' ').capitalize()}  [{share.planned_by}]"]
            for ground in share.grounds:
                lines.append(f"  {ground.kind}  {ground.text}  [{ground.source}]")
                lines += [f"          {text}" for text in ground.arithmetic]
                lines += [f"          overrides {text}" for text in ground.overrides]
            lines += [f"  {text}" for text in share.working]
        lines += [f"\n{finding.severity}: {finding.message} {finding.remedy}" for finding in self.findings]
        return "\n".join(lines)


def find_line(listing: Listing, wanted: int | str) -> int:
    """From a line number that counts from 1, or a sequence number such as N120."""
    source = listing.source
    found = re.fullmatch(r"\s*([Nn]?)\s*([0-9]{1,12})\s*", str(wanted))
    if found and found.group(1):
        lines = np.unique(listing.numbered(int(found.group(2)))) + 1
        if len(lines) == 1:
            return int(lines[0]) - 1
        where = (
            f"stands on lines {', '.join(map(str, lines[:10]))}" if len(lines) else "is not in the program"
        )
        raise refusal(f"N{found.group(2)} {where}.", "Give the number of a line instead.", source.name)
    if not found or not 1 <= int(found.group(2)) <= len(source):
        remedy = f"Give a line from 1 to {len(source)}, or a sequence number such as N120."
        raise refusal(f"There is no line {wanted}.", remedy, source.name)
    return int(found.group(2)) - 1


def explain_line(outcome: Outcome, line: int) -> Explanation:
    """The outcome must have kept its drafts."""
    program = outcome.program
    [change] = changes_of(outcome, np.array([line]))
    steps = np.flatnonzero(program.line == line)
    words, shares, notes = [], [], []
    if not program.structure.active[line]:
        notes.append("The control does not read this line, so it is left as it is.")
    elif not len(program.listing.rows(line)) or not len(steps):
        notes.append("This line has no words to correct.")
    else:
        if len(steps) > 1:
            notes.append(f"This block is reached {len(steps)} times; the first is shown.")
        words = _word_notes(program, int(steps[0]), change.new)
        shares = _shares(outcome, int(steps[0]))
        if change.new != change.old and not shares:
            notes.append(
                "The block restates a feed or a motion code that the correction of an earlier block changed."
            )
    after, findings = change.new.split("\n"), findings_at(outcome, line + 1)
    return Explanation(program.source.name, line + 1, change.old, after, words, shares, notes, findings)


def findings_at(outcome: Outcome, line: int) -> list[Finding]:
    """Those of one line, counted from 1, and those of the job."""
    return [f for f in outcome.findings if f.file != outcome.program.source.name or f.line == line]


def _shares(outcome: Outcome, step: int) -> list[Share]:
    program, shares = outcome.program, []
    for index, correction in enumerate(outcome.corrections):
        if account := correction.explain(step, outcome.drafts[index], outcome.drafts[index + 1]):
            production = outcome.plan.corrections[correction.name].production
            grounds = grounds_of(program.dialect.knowledge, account.proofs, program.at(step).facts)
            shares.append(
                Share(correction.name, f"{production.name}, {production.place}", grounds, account.working)
            )
    return shares


def _word_notes(program: Program, step: int, new: str) -> list[WordNote]:
    listing, situation, knowledge = program.listing, program.at(step), program.dialect.knowledge
    output = Listing(Source(new.encode("ascii", "replace"), listing.source.name))
    kept = {output.word_text(row) for row in range(len(output.words))}
    readings = program.readings.of_steps(step, step)
    uses = dict(zip(readings.word.tolist(), readings.use.tolist(), strict=True))
    notes = []
    for row in listing.rows(program.line[step]):
        letter, word = listing.letter(row), listing.word_text(row)
        if listing.words.letter[row] in (LETTER["g"], LETTER["m"], LETTER["n"]) and word in kept:
            continue
        role, proof = (
            situation.roles[letter],
            knowledge.proof("word_role", letter, None, block=situation.facts),
        )
        assert proof is not None
        text = f"{letter.upper()} is {sentence(knowledge.value('role_text', role.term))} here"
        if word in kept and not ("\n" in new and role.use <= Use.FEED):
            text += _why_left(uses.get(row, Use.OTHER), role.use)
        rule = next(s for s in reversed(list(proof.walk())) if s.name in ("code_word", "axis_words"))
        rivals = knowledge.overridden(rule, situation.facts) if knowledge.is_own(rule) else []
        source = rule.place + "".join(f", overrides {rival.place}" for rival in rivals)
        notes.append(WordNote(word, word not in kept, text, source))
    return notes


def _why_left(use: int, role: Use) -> str:
    if use == Use.READBACK:
        return ", but it is read from the machine's position or a probe, so it is left"
    if use == Use.OTHER and role == Use.ALLOWANCE:
        return "; it has no decimal point and does not size the part, so it is left"
    return "; its number stays the same" if use <= Use.ALLOWANCE else ", so it is left"
