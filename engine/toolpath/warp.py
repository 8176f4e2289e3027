"""Carries a path through a map of space that need not keep lines straight or arcs round."""

from collections.abc import Callable

import numpy as np

from ..common.arrays import Column, Floats, Ints, Points, dot, norm
from ..common.findings import Refused
from ..iso.interpreting.program import Program
from .path import TINY_MM, Path, swept_angle

Warp = Callable[[Path, Ints, Floats], Floats]
"""Gives the new place of the point at a share of each row."""

_SHARES = np.linspace(0, 1, 9)
_MOST_HALVINGS = 10


def warp_path(
    program: Program, path: Path, moved: Path, warp: Warp, rows: Ints, increments: float = 1
) -> Path:
    """`moved` is `path` with its ends and centres mapped. Those of `rows` that then stray are divided."""
    pieces, low, high = rows, np.zeros(len(rows)), np.ones(len(rows))
    done: list[tuple[Column, ...]] = []
    for _ in range(_MOST_HALVINGS):
        samples = [warp(path, pieces, low + (high - low) * share) for share in _SHARES]
        sweep = path.sweep[pieces] * (high - low)
        stray, centre, sweep = _fit(moved, pieces, samples, sweep)
        good = stray <= program.increment_mm(program.moves[path.source[pieces]]) * np.where(
            sweep == 0, increments, 0.5
        )
        done.append((pieces[good], high[good], samples[-1][good], centre[good], sweep[good]))
        pieces, low, high = pieces[~good], low[~good], high[~good]
        if not len(pieces):
            break
        if len(whole := pieces[~program.is_splittable[path.source[pieces]]]):
            raise cannot_divide(program, int(path.source[whole[0]]))
        middle = (low + high) / 2
        pieces, low, high = np.tile(pieces, 2), np.append(low, middle), np.append(middle, high)
    else:
        message = "The rules move this block's points so abruptly that no lines or arcs can follow them."
        raise Refused(
            program.finding(program.moves[path.source[pieces[0]]], message, "Make the shift continuous.")
        )

    row, share, end, centre, sweep = (np.concatenate(column) for column in zip(*done, strict=True))
    order = np.lexsort((share, row))
    row, share, end, centre, sweep = (column[order] for column in (row, share, end, centre, sweep))
    inner = share < 1
    result, parent = moved.split(row[inner].astype(np.int64), share[inner])
    target = np.flatnonzero(np.isin(parent, rows))
    result.end[target[inner]] = result.start[target[inner] + 1] = end[inner]
    result.centre[target], result.sweep[target] = centre, sweep
    return result


def cannot_divide(program: Program, move: int) -> Refused:
    step = program.moves[move]
    why = program.irregularity(step) or "a block whose start, or whose values, are not plain numbers"
    message = f"This move would have to be divided to follow the correction, which cannot be done in {why}."
    return Refused(program.finding(step, message, "Write it as shorter plain moves, or use one coefficient."))


def _fit(moved: Path, rows: Ints, samples: list[Floats], sweep: Floats) -> tuple[Floats, Floats, Floats]:
    """How far the samples stray from one line or arc, and that arc's centre and sweep."""
    start, chord = samples[0], samples[-1] - samples[0]
    along = chord / np.maximum(norm(chord), TINY_MM)[:, None]
    stray = np.max([norm(p - start - along * dot(p - start, along)[:, None]) for p in samples], axis=0)
    centre, sweep = moved.centre[rows], sweep.copy()
    curved = np.flatnonzero(sweep)
    arcs = rows[curved]
    flat = np.array([moved.flat(point[curved], arcs) for point in samples])
    heights = np.array([point[curved, moved.normal[arcs]] for point in samples])
    lean = np.abs(heights - heights[0] - (heights[-1] - heights[0]) * _SHARES[:, None]).max(axis=0)
    kept, fitted = moved.flat(centre[curved], arcs), _through(flat[0], flat[len(flat) // 2], flat[-1])
    kept_stray, fitted_stray = (np.ptp(np.abs(flat - middle), axis=0) for middle in (kept, fitted))
    refit = (fitted_stray < kept_stray) & (kept_stray > 0.0002) & (np.abs(sweep[curved]) < 1.5 * np.pi)
    best = np.where(refit, fitted, kept)
    stray[curved] = np.hypot(np.where(refit, fitted_stray, kept_stray), lean)
    centre[curved] = moved.raised(best, centre[curved], arcs)
    swept = swept_angle(flat[0] - best, flat[-1] - best, sweep[curved] < 0)
    # A sliver whose refitted circle bends the other way keeps the centre that it had.
    sweep[curved] = swept + 2 * np.pi * np.round((sweep[curved] - swept) / (2 * np.pi))
    flipped = curved[sweep[curved] * swept <= 0]
    stray[flipped], centre[flipped] = 0, moved.centre[rows[flipped]]
    sweep[flipped] *= -1
    return stray, centre, sweep


def _through(first: Points, middle: Points, last: Points) -> Points:
    """The centre of the circle through three points."""
    a, b = middle - first, last - first
    across = 2j * (a.conj() * b).imag
    centre: Points = first + (np.abs(a) ** 2 * b - np.abs(b) ** 2 * a) / np.where(across == 0, 1e-30, across)
    return centre
