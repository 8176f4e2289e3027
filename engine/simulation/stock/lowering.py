"""Lowers the cells under each piece of a path, and tallies what each piece met.

The loops over a tile's cells compile to vector instructions only while they hold no real branch.
"""

import math

import numpy as np
from numpy.typing import NDArray

from ...common.arrays import Floats, Ints
from .compiling import compiled, compiled_for_sums
from .pieces import Pieces
from .swept import Shape, line_of, profile, under_bull_nose, under_bull_nose_ends, under_line
from .swept_arcs import under_arc, under_arc_ends, under_bull_nose_arc_ends
from .tiles import CELLS, TILE, Stock

TOUCH_MM = 1e-6

# A tally's columns: the sum of the cells' drops; the most that the row has lowered one of them; the highest
# of them before the cut; and how far they reach to the left and to the right of the move, plainly and with
# their heights before the cut added.
DROPS, DEEPEST, TOP, LEFT, RIGHT, HIGH_LEFT, HIGH_RIGHT = range(7)

_QUANTA_PER_MM = 2.0**24
_RINGS = 1024


def floors_of(shape: Shape) -> Floats:
    """The least height of the tool's end in rings of equal area, which a squared distance indexes."""
    return np.array([profile(shape, shape[0] * math.sqrt(ring / _RINGS)) for ring in range(_RINGS + 2)])


def empty_tally(pieces: int) -> Floats:
    return np.tile([0.0, 0.0] + [-math.inf] * 5, (pieces, 1))


def merged(tallies: list[Floats]) -> Floats:
    tally: Floats = np.maximum.reduce(tallies)
    tally[:, DROPS] = sum(part[:, DROPS] for part in tallies)
    return tally


@compiled
def lower(
    stock: Stock, pieces: Pieces, shapes: Floats, floors: Floats, tally: Floats, thread: int, threads: int
) -> None:
    """Each thread has its own bands of tiles, and takes every piece in order, so no cell is shared."""
    heights, last_row, lowered, ceilings, first_x, first_y, step, bottom, top = stock
    rows, cutters, start, end, sweeps = pieces
    alongs, acrosses, cuts = np.empty(CELLS), np.empty(CELLS), np.empty(CELLS)
    outs, aheads = np.empty(CELLS), np.empty(CELLS)
    side, span = TILE * step, (TILE - 1) * step
    for piece in range(len(rows)):
        cutter, sweep = cutters[piece], sweeps[piece]
        x0, y0, z0 = start[piece, 0] - first_x, start[piece, 1] - first_y, start[piece, 2]
        x1, y1, z1 = end[piece, 0] - first_x, end[piece, 1] - first_y, end[piece, 2]
        left = 1.0
        if z1 > z0:
            x0, y0, z0, x1, y1, z1, sweep, left = x1, y1, z1, x0, y0, z0, -sweep, -1.0
        if z1 >= top:
            continue
        shape = shapes[cutter, 0], shapes[cutter, 1], shapes[cutter, 2]
        radius, corner, _ = shape
        length = math.sqrt((x1 - x0) ** 2 + (y1 - y0) ** 2)
        if length > 1e-11:
            ux, uy, slope = (x1 - x0) / length, (y1 - y0) / length, (z0 - z1) / length
        else:
            ux, uy, slope, length = 1.0, 0.0, 0.0, 0.0
        line = line_of(shape, length, slope)
        orbit = bulge = pitch = half_sine = half_cosine = 0.0
        if sweep != 0:
            half_sine, half_cosine = math.sin(abs(sweep) / 2), math.cos(sweep / 2)
            orbit, pitch = length / 2 / half_sine, (z0 - z1) / abs(sweep)
            bulge = length / 2 * half_sine / (1 + half_cosine)
        arc = orbit, abs(sweep), 1 - 2 * half_sine * half_sine, 2 * half_sine * half_cosine, pitch
        inwards = 1.0 if left * sweep > 0 else -1.0
        # From a tile's first cell, along the chord and to the left of the way that the tool really goes.
        for cell in range(CELLS):
            dx, dy = cell % TILE * step, cell // TILE * step
            alongs[cell], acrosses[cell] = dx * ux + dy * uy, left * (dy * ux - dx * uy)

        # An arc is within `bulge` of its chord, which takes at most `slack` from a squared distance.
        slack, to_ring = bulge * (2 * radius + bulge), _RINGS / (radius * radius)
        west, east = min(x0, x1) - bulge - span, max(x0, x1) + bulge
        south, north = min(y0, y1) - bulge - span, max(y0, y1) + bulge
        first_tile, stop_tile = _between(west - radius, east + radius, side, ceilings.shape[1])
        first_band, stop_band = _between(south - radius, north + radius, side, ceilings.shape[0])
        for band in range(first_band + (thread - first_band) % threads, stop_band, threads):
            y = band * side
            gap_y = max(y - north, south - y, 0.0)
            for tile in range(first_tile, stop_tile):
                x = tile * side
                gap_x = max(x - east, west - x, 0.0)
                ring = int(min((gap_x * gap_x + gap_y * gap_y) * to_ring, _RINGS + 1.0))
                if ceilings[band, tile] <= max(z1 + floors[cutter, ring], bottom) + TOUCH_MM:
                    continue
                along0, across0 = (x - x0) * ux + (y - y0) * uy, left * ((y - y0) * ux - (x - x0) * uy)

                if sweep != 0:
                    for cell in range(CELLS):
                        along, inward = along0 + alongs[cell], inwards * (across0 + acrosses[cell])
                        outs[cell] = orbit - along * half_sine - inward * half_cosine
                        aheads[cell] = along * half_cosine - inward * half_sine
                    if 0 < corner < radius:
                        for cell in range(CELLS):
                            cuts[cell] = under_bull_nose_arc_ends(shape, arc, outs[cell], aheads[cell])
                    else:
                        for cell in range(CELLS):
                            cuts[cell] = under_arc_ends(shape, arc, outs[cell], aheads[cell])
                elif 0 < corner < radius:
                    for cell in range(CELLS):
                        cuts[cell] = under_bull_nose_ends(
                            shape, line, along0 + alongs[cell], across0 + acrosses[cell]
                        )
                else:
                    for cell in range(CELLS):
                        cuts[cell] = under_line(shape, line, along0 + alongs[cell], across0 + acrosses[cell])

                # A low point between the ends is costly, so a lower bound is tried first.
                if sweep != 0 or 0 < corner < radius:
                    for cell in range(CELLS):
                        if not math.isnan(cuts[cell]):
                            continue
                        along, across = along0 + alongs[cell], across0 + acrosses[cell]
                        beyond = along - min(max(along, 0.0), length)
                        distance2 = max(beyond * beyond + across * across - slack, 0.0)
                        ring = int(min(distance2 * to_ring, _RINGS + 1.0))
                        if heights[band, tile, cell] <= max(z1 + floors[cutter, ring], bottom) + TOUCH_MM:
                            cuts[cell] = math.inf
                        elif sweep == 0:
                            cuts[cell] = under_bull_nose(shape, line, along, across)
                        else:
                            cuts[cell] = under_arc(shape, arc, outs[cell], aheads[cell])

                hits = 0
                for cell in range(CELLS):
                    cuts[cell] = max(z1 + cuts[cell], bottom)
                    hits += heights[band, tile, cell] - cuts[cell] > TOUCH_MM
                if hits:
                    ceilings[band, tile] = _lower_tile(
                        heights,
                        last_row,
                        lowered,
                        band,
                        tile,
                        cuts,
                        acrosses,
                        across0,
                        rows[piece],
                        tally,
                        piece,
                    )


@compiled_for_sums
def _lower_tile(
    heights: Floats,
    last_row: Ints,
    lowered: NDArray[np.float32],
    band: int,
    tile: int,
    cuts: Floats,
    acrosses: Floats,
    across0: float,
    row: int,
    tally: Floats,
    piece: int,
) -> float:
    """Returns the tile's new ceiling."""
    drops = deepest = 0.0
    ceiling = top = left = right = high_left = high_right = -math.inf
    for cell in range(CELLS):
        height, cut, across = heights[band, tile, cell], cuts[cell], acrosses[cell]
        last, before = last_row[band, tile, cell], lowered[band, tile, cell]
        hit = height - cut > TOUCH_MM
        after = cut if hit else height
        in_all = height - after + (before if last == row else 0.0)
        heights[band, tile, cell] = after
        last_row[band, tile, cell] = row if hit else last
        lowered[band, tile, cell] = in_all if hit else before
        missed = 0.0 if hit else -math.inf
        drops += height - after
        ceiling, deepest, top = max(ceiling, after), max(deepest, in_all + missed), max(top, height + missed)
        left, right = max(left, missed + across), max(right, missed - across)
        high_left, high_right = (
            max(high_left, height + missed + across),
            max(high_right, height + missed - across),
        )
    # Whole quanta add exactly, so the sum is the same however the bands are dealt out.
    tally[piece, DROPS] += np.rint(drops * _QUANTA_PER_MM) / _QUANTA_PER_MM
    tally[piece, DEEPEST] = max(tally[piece, DEEPEST], deepest)
    tally[piece, TOP] = max(tally[piece, TOP], top)
    tally[piece, LEFT] = max(tally[piece, LEFT], left + across0)
    tally[piece, RIGHT] = max(tally[piece, RIGHT], right - across0)
    tally[piece, HIGH_LEFT] = max(tally[piece, HIGH_LEFT], high_left + across0)
    tally[piece, HIGH_RIGHT] = max(tally[piece, HIGH_RIGHT], high_right - across0)
    return ceiling


@compiled
def _between(low: float, high: float, step: float, count: int) -> tuple[int, int]:
    """The range of multiples of `step`. Clipped first, since a move may be farther than an integer counts."""
    return math.ceil(min(max(low / step, 0.0), count)), math.floor(min(max(high / step + 1, 0.0), count))
