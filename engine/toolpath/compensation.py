"""Where a move may be divided while the control compensates for the cutter's radius."""

from dataclasses import dataclass

import numpy as np

from ..common.arrays import Flags, Floats, Ints, following, previous
from ..common.indices import By, Step, column
from ..knowledge.knowledge import Knowledge
from .blocks import Blocks
from .geometry.chains import Chains
from .geometry.offsetting import inside_corner_trim
from .geometry.segments import Segment
from .moves import Moves
from .path import TINY_MM, Path


@dataclass(frozen=True)
class Compensated:
    """What cutter compensation asks of each cut that is to be divided."""

    whole: Flags  # it must stay one block
    radius_unknown: Flags
    trim: Floats  # how much of this cut and of the one before the control drops at their junction
    shortest: Floats  # the least that a piece may keep
    chains: Chains
    centre: Chains  # as the tool's centre runs them: shorter and sharper inside a turn

    def as_programmed(self, distance: Floats, first: Ints, last: Ints) -> Floats:
        """The place on the programmed cuts `first` to `last` that the tool's centre is at."""
        chains, centre = self.chains, self.centre
        cut = np.clip(np.searchsorted(centre.start, distance, side="right") - 1, first, last)
        share = (distance - centre.start[cut]) / centre.length[cut]
        low, high = chains.start[cut], chains.end[cut]
        head, tail = self.trim[cut], following(self.trim, 0)[cut]
        inside = np.clip(low + head + share * (high - low - head - tail), low, high)
        return np.where(share <= 0, low, np.where(share >= 1, high, inside))


def tool_of_step(blocks: Blocks, rules: Knowledge) -> By[Step, np.float64]:
    """The tool in the spindle. In a program that names none, the rules may say which it is."""
    tools = blocks.tool
    if np.isnan(tools).all() and (assumed := rules.number("unnamed_tool")) is not None:
        return column(Step, np.full(len(tools), assumed))
    return tools


def moves_in_plane(path: Path) -> Flags:
    rows = np.arange(len(path))
    moves: Flags = (
        (np.abs(path.flat(path.end - path.start, rows)) > TINY_MM) | path.is_arc | ~path.is_measured
    )
    return moves


def starts_or_ends_compensation(side: Ints, in_plane: Flags) -> Flags:
    """Finds the moves that lead onto and off the offset path. The control takes one move for each."""
    rows = np.flatnonzero(in_plane)
    leads = np.zeros(len(side), dtype=bool)
    leads[rows] = side[rows] != previous(side[rows], 0)
    return leads


def under_compensation(moves: Moves, rules: Knowledge, chains: Chains) -> Compensated:
    path, rows = moves.path, chains.rows
    side: Ints = moves.side
    nothing = np.zeros(len(rows))
    if not side.any():
        return Compensated(nothing > 0, nothing > 0, nothing, nothing, chains, chains)
    in_plane = moves_in_plane(path)
    # Two blocks in a row with no move in the plane blind the control's look-ahead.
    whole = (starts_or_ends_compensation(side, in_plane) | ((side != 0) & ~in_plane))[rows]
    tools, side = tool_of_step(moves.blocks, rules)[moves.step[rows]], moves.side[rows]
    radius = np.full(len(rows), np.nan)
    for tool in np.unique(tools[~np.isnan(tools)]).tolist():
        radius[tools == tool] = _compensated_radius(rules, int(tool))
    unknown = (side != 0) & np.isnan(radius)
    radius = np.nan_to_num(radius) * np.abs(side)

    flat = np.flatnonzero(in_plane)
    head, tail = np.zeros((2, len(path)))
    by_row = np.zeros(len(path))
    by_row[rows] = radius * side
    head[flat] = _trims(path.take(flat), by_row[flat])
    tail[flat] = following(head[flat], 0)
    head, tail = head[rows], tail[rows]
    # Across a plunge or a stop, the trim does not lie at a junction of the chain.
    at_junction = chains.joined & previous(in_plane, False)[rows] & in_plane[rows] & np.isfinite(head)
    whole |= unknown | ((head > 0.001) & ~at_junction) | ((tail > 0.001) & ~following(at_junction, False))
    # Rounding bends a short piece, and the control must have room to trim that too.
    shortest = np.sqrt(8 * radius * moves.increment_mm[rows])
    # Outside a turn nothing is credited: the offset register may hold only the tool's wear.
    inside = (np.sign(path.sweep[rows]) * side > 0) * radius
    flat_radius = np.full(len(path), np.inf)
    flat_radius[path.arc_rows] = np.abs(path.spokes(path.arc_rows)[0])
    shrink = np.maximum(1 - inside / flat_radius[rows], np.minimum(1, 0.01 / flat_radius[rows]))
    trim = np.where(at_junction, head, 0)
    length = np.maximum(
        (chains.length - trim - following(trim, 0)) * shrink, np.minimum(chains.length, 0.001)
    )
    # What is trimmed from an inside arc no longer turns the tool, so the corner is that much sharper.
    curvature = (inside > 0) / flat_radius[rows]
    turn = np.minimum(chains.turn_deg + np.degrees(trim * (curvature + previous(curvature, 0))), 180)
    centre = Chains(rows, chains.joined, np.cumsum(length) - length, length, turn, chains.radius * shrink)
    return Compensated(whole, unknown, trim, shortest, chains, centre)


def _compensated_radius(rules: Knowledge, tool: int) -> float:
    if rules.value("tool_data", tool, "shape") == "turn":
        return rules.number("tool_data", tool, "corner_radius") or np.nan
    return (rules.number("tool_data", tool, "diameter") or np.nan) / 2


def _trims(moves: Path, left_mm: Floats) -> Floats:
    """How far from the start of each move the offsets meet, at inside corners; infinite if they do not."""
    rows = np.arange(len(moves))
    leaving, arriving = (moves.flat(moves.tangents(at_end), rows) for at_end in (False, True))
    turn = np.angle(leaving * previous(arriving, 0).conj()) * np.sign(left_mm)
    trims: Floats = np.abs(left_mm) * np.tan(np.clip(turn, 0, 3.1) / 2)
    curved = moves.is_arc | previous(moves.is_arc, False)
    for row in np.flatnonzero(curved & (trims > 0.001)).tolist():
        pair = np.array([row - 1, row])
        ends = (moves.flat(points[pair], pair).tolist() for points in (moves.start, moves.end, moves.centre))
        before, after = map(Segment, *ends, np.nan_to_num(moves.sweep[pair]).tolist())
        trims[row] = inside_corner_trim(before, after, float(left_mm[row]))
    return trims
