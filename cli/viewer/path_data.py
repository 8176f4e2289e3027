"""The original and the corrected path as straight segments, each tied to its step."""

from dataclasses import replace
from typing import Any

import numpy as np

from ...engine.common.arrays import Column, Flags, Floats, Ints, any_axis, last_true, ranges
from ...engine.iso.interpreting.feeds import feeds_mm_min
from ...engine.iso.interpreting.program import Program
from ...engine.iso.table import table_of
from ...engine.toolpath.holes import expand_holes
from ...engine.toolpath.path import Kind, Path
from .packing import Packed, packed

_CHORD_RAD = np.radians(4)
_MOST_CHORDS = 400_000
_Segments = dict[str, Column]


def path_data(program: Program, corrected: Path | None) -> dict[str, Any]:
    runs, feeds = _running(program), feeds_mm_min(program)
    running = program.path.take(runs)
    assumed = _from_zero(program.path)
    drawn = _is_placed(program.path, assumed) & runs
    original = expand_holes(table_of(program, running))
    original = _from_known_starts(original.take(_is_placed(original, assumed)), assumed)
    rows, shares = _chords(original)
    segments = _segments(original, rows, _points(original, rows, shares), feeds)
    data: dict[str, Any] = {
        "original": _packed(program, segments),
        "corrected": None,
        "unplaced": int(np.count_nonzero(runs & ~drawn & program.path.is_cut)),
    }
    if corrected is not None:
        before = _from_known_starts(program.path, assumed)
        after = _from_known_starts(corrected.take(drawn[corrected.source]), assumed)
        data["corrected"] = _packed(program, _corrected(before, after, segments, feeds))
    return data


def _corrected(before: Path, after: Path, original: _Segments, feeds: Floats) -> _Segments:
    """`ends` lie on the original, and `shift` leads from there, so that the page can magnify it."""
    rows, shares = _chords(after)
    base = _points(before, after.source[rows], _shares_of_source(after, rows, shares))
    moves = _segments(after, rows, base, feeds) | {"shift": _points(after, rows, shares) - base}
    # A drilling cycle is one row of a path, so its strokes are the original's, moved with the hole.
    is_hole = after.kind[rows] == Kind.HOLE
    holes = {name: column[is_hole] for name, column in moves.items()}
    strokes = {
        name: column[np.isin(original["source"], holes["source"])] for name, column in original.items()
    }
    hole = np.searchsorted(holes["source"], strokes["source"])
    has_arrived = np.isclose(strokes["ends"].reshape(-1, 2, 3)[..., :2], holes["ends"][hole, None, 3:5]).all(
        2
    )
    shifts = np.where(has_arrived[..., None], holes["shift"][hole, None, 3:], holes["shift"][hole, None, :3])
    strokes["shift"] = shifts.reshape(-1, 6)
    joined = {name: np.concatenate([moves[name][~is_hole], strokes[name]]) for name in moves}
    order = np.argsort(joined["source"], kind="stable")
    return {name: column[order] for name, column in joined.items()}


def _running(program: Program) -> Flags:
    """By move: it is made with block delete off."""
    runs = program.trace.runs
    run = np.searchsorted([run.first_step for run in runs], program.moves, "right") - 1
    skipping = np.array([run.skipping for run in runs], dtype=bool)[run]
    running: Flags = ~skipping & ~program.trace.idle[program.moves] & (program.path.kind != Kind.DECLARE)
    return running


def _from_zero(path: Path) -> Flags:
    """By move and axis: no position has been given to cut from, as with Y on a lathe, so zero is taken."""
    assumed = np.zeros((len(path), 3), dtype=bool)
    for axis in range(3):
        never_known = last_true(path.end_known[:, axis] | ~path.travel_known[:, axis]) < 0
        assumed[:, axis] = never_known & (never_known & path.is_cut).any() | ~path.end_known[:, axis].any()
    return assumed


def _is_placed(path: Path, assumed: Flags) -> Flags:
    return ~any_axis(~(path.end_known | assumed[path.source]) | ~np.isfinite(path.end))


def _from_known_starts(path: Path, assumed: Flags) -> Path:
    """A move from an unknown place shrinks to its end, and an arc that cannot be measured is its chord."""
    known = (path.start_known | assumed[path.source]) & np.isfinite(path.start)
    return replace(path, start=np.where(known, path.start, path.end), sweep=np.nan_to_num(path.sweep))


def _chords(path: Path) -> tuple[Ints, Floats]:
    """By segment: its row, and the shares of that row at its two ends."""
    turn = np.abs(path.sweep)
    counts = np.maximum(np.ceil(turn / max(_CHORD_RAD, turn.sum() / _MOST_CHORDS)), 1).astype(np.int32)
    rows = np.repeat(np.arange(len(path)), counts)
    return rows, (ranges(np.zeros_like(counts), counts)[:, None] + [0, 1]) / counts[rows, None]


def _points(path: Path, rows: Ints, shares: Floats) -> Floats:
    return np.hstack([path.point_at(rows, shares[:, 0]), path.point_at(rows, shares[:, 1])])


def _shares_of_source(path: Path, rows: Ints, shares: Floats) -> Floats:
    """How far along its source block each point lies. That pairs it with a point of the original."""
    lengths = np.where(path.prelude, 0, path.lengths())
    reached = np.concatenate(([0], np.cumsum(lengths)))
    first, last = (reached[np.searchsorted(path.source, path.source, side)] for side in ("left", "right"))
    along = (reached[:-1] - first)[rows, None] + shares * lengths[rows, None]
    of_source: Floats = along / np.maximum(last - first, 1e-12)[rows, None]
    return of_source


def _segments(path: Path, rows: Ints, ends: Floats, feeds: Floats) -> _Segments:
    """A rapid has the feed 0, and a cut whose feed is not known has NaN."""
    feed = np.where(np.isin(path.kind, (Kind.RAPID, Kind.HOLE)), 0, feeds[path.source] * path.slowing)
    return {"source": path.source[rows], "ends": ends, "feed": feed[rows]}


def _packed(program: Program, segments: _Segments) -> dict[str, Packed]:
    columns = {name: packed(column, "f4") for name, column in segments.items() if name != "source"}
    return columns | {"step": packed(program.moves[segments["source"]], "i4")}
