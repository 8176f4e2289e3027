"""What every correction that lowers a feed must respect."""

from dataclasses import replace

import numpy as np

from ..common.arrays import Flags, Floats, Ints
from ..common.findings import Finding, Refused
from ..iso.interpreting.program import Program
from .path import Path
from .repeats import Repeats

FEED_VARIES = "it runs more than once, and not always at one known feed", "Give the block an F of its own."


def may_be_slowed(program: Program, path: Path) -> Flags:
    """Threads, taps and the profiles of lathe cycles keep their feed."""
    step = program.moves[path.source]
    allowed: Flags = path.is_cut & ~program.in_profile[step] & ~program.in_mode("path", "tapping_mode", step)
    return allowed


def require_feeds(program: Program, path: Path, rows: Flags, feed_mm_min: Floats) -> None:
    if (unknown := rows & np.isnan(feed_mm_min)).any():
        message = "The feed here must be limited, but what it comes to in mm/min is not known."
        remedy = "Give a plain F word; for feed per revolution, also S, or a limit on it."
        raise Refused(program.finding(program.moves[path.source[unknown.argmax()]], message, remedy))


def at_slowest_run(program: Program, path: Path, bit: int) -> Path:
    """Gives every run of a line the lowest feed that any of them needs."""
    slowing = Repeats.of(program, path).least(path.slowing)
    return replace(path, slowing=slowing).marked(slowing < path.slowing, bit)


def warn_once(program: Program, moves: Ints, what: str, why: str, remedy: str) -> list[Finding]:
    """At the first of these moves, with a count of the others."""
    lines = np.unique(program.line[program.moves[moves]])
    if not len(lines):
        return []
    more = f" The same holds for {len(lines) - 1:,} more." * (len(lines) > 1)
    return [program.source.finding(lines[0], f"{what}, since {why}.{more}", remedy, "warning")]


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
