"""Simulates a control that accelerates after interpolation: moving averages of the commanded position."""

import numpy as np

from ..common.arrays import Floats, norm
from ..toolpath.geometry.chains import Chains
from ..toolpath.path import Path

_SAMPLES = 72  # a multiple of six, so that the corners of both profiles fall between samples
_BATCH = 4000


def simulated_errors(
    path: Path, chains: Chains, speed_mm_s: Floats, seconds: float, stages: list[float]
) -> Floats:
    """For each cut, how far the tool is off the path as the command passes its start, a quarter of the
    acceleration time either side of that, and its middle; whichever is worst.
    """
    duration = chains.length / speed_mm_s
    begins = np.cumsum(duration) - duration
    first, last = chains.extent()
    offsets, weights = _kernel(stages)
    worst = np.zeros(len(chains))
    for head in range(0, len(chains), _BATCH):
        cuts = np.arange(head, min(head + _BATCH, len(chains)))
        low, high = first[cuts, None], last[cuts, None]
        moments = [begins[cuts] + share * seconds for share in (-0.25, 0, 0.25)]
        for moment in (*moments, begins[cuts] + duration[cuts] / 2):
            times = moment[:, None] + offsets * seconds
            at = np.clip(np.searchsorted(begins, times, side="right") - 1, low, high)
            share = np.clip((times - begins[at]) / duration[at], 0, 1)
            points = path.point_at(chains.rows[at].ravel(), share.ravel()).reshape(len(cuts), -1, 3)
            # The tool lags or leads along the path, which does no harm: it is measured from where it has got
            # to.
            reached = (chains.start[at] + share * chains.length[at]) @ weights
            on = np.clip(np.searchsorted(chains.start, reached, side="right") - 1, low[:, 0], high[:, 0])
            due = path.point_at(chains.rows[on], (reached - chains.start[on]) / chains.length[on])
            error = norm(np.einsum("csa,s->ca", points, weights) - due)
            nearest = np.where(
                reached - chains.start[on] > chains.length[on] / 2, np.minimum(on + 1, high[:, 0]), on
            )
            np.maximum.at(
                worst,
                np.where(np.isfinite(chains.radius[on]) & (chains.turn_deg[nearest] < 1), on, nearest),
                error,
            )
    return worst


def _kernel(stages: list[float]) -> tuple[Floats, Floats]:
    """Times as shares of the acceleration time, and the weight of each."""
    weights = np.ones(round(stages[0] * _SAMPLES))
    for share in stages[1:]:
        box = np.ones(round(share * _SAMPLES) + 1)
        box[[0, -1]] = 0.5
        weights = np.convolve(weights, box)
    return (np.arange(len(weights)) + 0.5 - len(weights) / 2) / _SAMPLES, weights / weights.sum()
