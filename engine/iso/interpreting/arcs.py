"""The centre and sweep of each arc, and the arcs that the control would reject."""

from dataclasses import dataclass

import numpy as np

from ...common import limits
from ...common.arrays import Flags, Floats, Ints, Points, batches
from ...common.indices import StepIndices
from ...toolpath.path import PLANE_AXES, TINY_MM, Kind, Path, swept_angle
from .dialect import Situation
from .frames import Frames
from .roles import CENTRE_USES, Use
from .word_reader import ReadSteps


@dataclass(frozen=True)
class ArcForms:
    """By move."""

    by_radius: Flags
    turns: Ints  # beyond the first


def centre_from_radius(start: Points, end: Points, radius: Floats, clockwise: Flags) -> Points:
    """Finds the centre of each R arc.

    A negative radius takes the long way round. One too short for the chord gives a semicircle.
    """
    half = (end - start) / 2
    height = np.sqrt(np.maximum(radius**2 - np.abs(half) ** 2, 0))
    side = np.where(clockwise, -1, 1) * np.sign(radius)
    centre: Points = start + half + 1j * side * height * half / np.maximum(np.abs(half), TINY_MM)
    return centre


def measure_arcs(steps: ReadSteps, moves: StepIndices, path: Path, frames: Frames) -> ArcForms:
    """Fills in the centres and sweeps of `path`."""
    forms = ArcForms(np.zeros(len(path), dtype=bool), np.zeros(len(path), dtype=np.int32))
    arcs = np.flatnonzero(path.is_arc)
    for part in batches(len(arcs)):
        step = moves[arcs[part]]
        _measure(steps, step, arcs[part], path, frames.origins[frames.frame[step]], forms)
    return forms


def _measure(
    steps: ReadSteps, step: StepIndices, rows: Ints, path: Path, origin: Floats, forms: ArcForms
) -> None:
    arc_of = np.full(step[-1] - step[0] + 1, -1)
    arc_of[step - step[0]] = np.arange(len(rows))
    nearby = steps.readings.of_steps(step[0], step[-1])
    words = nearby.take(nearby.where(*CENTRE_USES, Use.TURNS) & (arc_of[nearby.step - step[0]] >= 0))
    arc, radius, centre = arc_of[words.step - step[0]], np.zeros(len(rows)), path.start.take(rows, axis=0)
    has_radius, has_centre = np.zeros((2, len(rows)), dtype=bool)
    axes = PLANE_AXES[path.normal[rows]]
    sure = path.travel_known[rows, axes[:, 0]] & path.travel_known[rows, axes[:, 1]]
    placed = path.start_known[rows, axes[:, 0]] & path.start_known[rows, axes[:, 1]]

    for use, sign in ((Use.CENTRE_BY, 1), (Use.CENTRE_BACK, -1), (Use.CENTRE_AT, 0)):
        chosen = words.use == use
        cell = arc[chosen], words.axis[chosen]
        centre[cell] = (
            centre[cell] + sign * words.value[chosen] if sign else origin[cell] + words.value[chosen]
        )
        has_centre[arc[chosen]] = True
    absolute = steps.in_mode("centres", "absolute", step)
    incomplete = (
        absolute & has_centre & (np.bincount(arc[words.use == Use.CENTRE_AT], minlength=len(rows)) < 2)
    )
    chosen = words.use == Use.RADIUS
    radius[arc[chosen]], has_radius[arc[chosen]] = words.value[chosen], True
    chosen = words.use == Use.TURNS
    forms.turns[rows[arc[chosen]]] = np.clip(np.nan_to_num(words.value[chosen]) - 1, 0, 1e6)
    sure[arc[np.isnan(words.value)]] = False
    sure &= (
        (has_radius | has_centre) & ~(absolute & has_centre & ~placed) & ~steps.each(_has_hidden_end, step)
    )
    sure &= ~np.isin(step, nearby.of(Use.READBACK).step)
    forms.by_radius[rows] = has_radius

    start, end = (path.flat(points.take(rows, axis=0), rows) for points in (path.start, path.end))
    clockwise = path.kind[rows] == Kind.CLOCKWISE
    closed = has_radius & (np.abs(end - start) < TINY_MM)
    flat = path.flat(centre, rows)
    flat[has_radius] = centre_from_radius(
        start[has_radius], end[has_radius], radius[has_radius], clockwise[has_radius]
    )
    flat = np.where(sure, flat, start)
    first, last = np.abs(start - flat), np.abs(end - flat)
    sweep = swept_angle(start - flat, end - flat, clockwise)
    path.centre[rows] = path.raised(flat, centre, rows)
    measured = sure & ~closed & (first > TINY_MM)
    path.sweep[rows] = np.where(measured, sweep + np.sign(sweep) * 2 * np.pi * forms.turns[rows], np.nan)

    regular = ~steps.having("irregular", step)
    described = steps.each(lambda s: any(role.use in CENTRE_USES for role in s.roles.values()), step)
    coded = steps.each(lambda situation: "motion" in situation.codes.groups.values(), step)
    steps.report(
        step[regular & ~described & coded], "The arc has neither a centre nor a radius.", "Add I, J, K or R."
    )
    message = (
        "G2 or G3 is still in force here, with no centre or radius. "
        "A control stops at this, or moves straight."
    )
    steps.report(step[regular & ~described & ~coded], message, "Add G1, or the arc's centre.", "warning")
    steps.report(step[has_radius & has_centre], "The arc has both a centre and a radius.", "Remove one.")
    steps.report(step[incomplete], "An absolute arc centre needs both its words.", "Add the missing one.")
    steps.report(
        step[sure & has_centre & (first <= TINY_MM)], "The arc's centre is its start.", "Correct I, J or K."
    )
    steps.report(
        step[sure & closed], "An R arc that ends where it starts does not move.", "Use I, J, K.", "warning"
    )
    error = np.where(has_radius, first - np.abs(radius), np.abs(first - last))
    _report_misfits(steps, step, np.where(measured, error, 0), np.maximum(first, last), has_radius)


def _has_hidden_end(situation: Situation) -> bool:
    """Whether the words for the plane's axes are not its coordinates, as in polar coordinates."""
    return situation.effect("irregular") is not None and situation.effect("forgets") is not None


def _report_misfits(
    steps: ReadSteps, step: StepIndices, error: Floats, radius: Floats, has_radius: Flags
) -> None:
    suspects = np.flatnonzero(error > steps.dialect.knowledge.required("least_arc_tolerance"))
    rounded = np.round(radius[suspects], 1)
    keys = list(zip(steps.situation[step[suspects]].tolist(), rounded.tolist(), strict=True))
    unique = list(dict.fromkeys(keys))
    questions = [
        (steps.situations[situation].facts, ("arc_tolerance", size, None)) for situation, size in unique
    ]
    knowledge = steps.dialect.knowledge
    answers = knowledge.ask_each(questions)
    if not all(answers):
        raise knowledge.missing(("arc_tolerance", None, None))
    allowed = {key: found[0][0] for key, found in zip(unique, answers, strict=True)}
    misfits = [arc for arc, key in zip(suspects.tolist(), keys, strict=True) if error[arc] > allowed[key]]
    for arc in misfits[: limits.FINDINGS_OF_A_KIND]:
        if has_radius[arc]:
            message = f"The arc's radius is {error[arc]:.3f} mm too short to reach its end."
            remedy = "Correct R or the end point."
        else:
            message = (
                f"The arc's start and end differ by {error[arc]:.3f} mm in their distance from the centre."
            )
            remedy = (
                "Correct the centre or the end point, or check --machine: it may read I, J and K another way."
            )
        steps.findings.append(steps.finding(step[arc], message, remedy))
