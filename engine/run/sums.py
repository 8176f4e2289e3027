"""Shows what each correction did to each length of a block, and what was written for it in the end."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from ..common.indices import StepIndices
from ..iso.written_block import WrittenBlock, show_length
from ..iso.written_lengths import Length, Span, lengths_of
from ..knowledge.asked import Asked
from ..knowledge.proof import show_number
from ..toolpath.decisions import Stretch
from .record import Details

_SAME_MM = 1e-7

Scale = Sequence[Sequence[Stretch]]


@dataclass
class Sums:
    """One correction's sums, and the questions behind the factors in them."""

    lines: list[str] = field(default_factory=list)
    asked: list[Asked] = field(default_factory=list)


def sums_of(block: WrittenBlock, stages: Sequence[Details], steps: StepIndices) -> list[Sums]:
    """The numbers are read from the tables that the corrections returned, and from the output."""
    found = [Sums() for _ in stages]
    scales = [
        next((decision.scale for decision, _ in stage.decisions_at(steps) if decision.scale), ())
        for stage in stages
    ]
    for length in lengths_of(block, [stage.after for stage in stages]):
        last: tuple[Sums, int, Span] | None = None
        for stage, scale, sums in zip(stages, scales, found, strict=True):
            was, now = length.span_in(stage.before), length.span_in(stage.after)
            used = _stretches(scale, length, was, now)
            if text := _sum(
                length, was, now, used, stage.after.expression_factor / stage.before.expression_factor
            ):
                last = sums, len(sums.lines), now
                sums.lines += [text, *(note for stretch, _ in used for note in stretch.notes)]
                sums.asked += [stretch.asked for stretch, _ in used if stretch.asked]
        if last:
            sums, index, now = last
            sums.lines[index] += length.as_written(now)
    return found


def _stretches(scale: Scale, length: Length, was: Span, now: Span) -> list[tuple[Stretch, float]]:
    """The stretches that a length was scaled by, each with the signed part of it that lies there."""
    if not scale:
        return []
    if length.axis < 0 or length.is_expression:
        factor = now.mm / was.mm if was.mm and not length.is_expression else None
        fitting = (s for axis in scale for s in axis if factor is None or abs(s.factor - factor) < _SAME_MM)
        return [(next(fitting, scale[0][0]), was.mm)]
    ends, own = (was.start_mm, was.start_mm + was.mm), scale[length.axis]
    if (
        len({stretch.factor for stretch in own}) == 1
    ):  # its place, which may not be known, makes no difference
        return [(next((s for s in own if s.start <= ends[1] <= s.end), own[0]), was.mm)]
    within = [(s, min(max(ends[1], s.start), s.end) - min(max(ends[0], s.start), s.end)) for s in own]
    return [(stretch, mm) for stretch, mm in within if abs(mm) > 0] or [(own[0], 0.0)]


def _sum(
    length: Length, was: Span, now: Span, used: list[tuple[Stretch, float]], factor: float
) -> str | None:
    if length.is_expression:
        return (
            f"{length.text} is multiplied as a whole by {show_number(factor)}"
            if factor != 1 and length.is_rewritten
            else None
        )
    unit, is_same = length.mm_per_unit, abs(now.mm - was.mm) < 1e-9
    if is_same and (not used or length.is_added):
        return None
    if is_same and not was.mm:
        return f"{length.text}: zero stays zero"
    if used and abs(sum(mm * stretch.factor for stretch, mm in used) - now.mm) < _SAME_MM:
        terms = " + ".join(
            f"{show_length(mm / unit)} × {show_number(stretch.factor)}" for stretch, mm in used
        )
    elif is_same:
        return f"{length.text} is left"
    else:
        terms = (
            f"{show_length(was.mm / unit)} {'+' if now.mm > was.mm else '-'} "
            f"{show_length(abs(now.mm - was.mm) / unit)}"
        )
    return f"{length.text}: {terms} = {now.mm / unit + 0.0:.6f}"
