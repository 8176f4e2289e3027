"""Least squares with Student's t, without the weight of SciPy."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from ..common.arrays import Floats, Ints


def two_sided_p(t: float, freedom: int) -> float:
    """The chance of a t this far from zero. For whole degrees of freedom it is a finite series."""
    angle = math.atan(abs(t) / math.sqrt(freedom))
    odd = freedom % 2
    term, total = math.cos(angle) if odd else 1.0, 0.0
    for power in range(odd, freedom - 1, 2):
        total += term
        term *= math.cos(angle) ** 2 * (power + 1) / (power + 2)
    inside = total * math.sin(angle)
    return max(0.0, 1 - ((angle + inside) * 2 / math.pi if odd else inside))


@cache
def t_95(freedom: int) -> float:
    """The half-width of a 95% interval, in standard errors."""
    low, high = 1.9, 13.0  # it falls from 12.71 to 1.96
    while high - low > 1e-10:
        middle = (low + high) / 2
        low, high = (middle, high) if two_sided_p(middle, freedom) > 0.05 else (low, middle)
    return high


@dataclass(frozen=True)
class Estimate:
    value: float
    ci95: float  # the half-width
    p: float

    @classmethod
    def of(cls, value: float, standard_error: float, freedom: int) -> "Estimate":
        return cls(value, t_95(freedom) * standard_error, two_sided_p(value / standard_error, freedom))


@dataclass(frozen=True)
class Regression:
    slopes: list[Estimate]
    offsets: Floats  # one for each group
    residuals: Floats
    leverage: Floats
    scatter: float  # the standard deviation of one reading
    freedom: int


def regress(columns: Floats, values: Floats, group: Ints, least_scatter: float) -> Regression:
    """Fits values = offset of the group + columns @ slopes. There must be more values than unknowns."""
    counts = np.bincount(group)
    both = np.column_stack([columns, values])
    means = np.column_stack([np.bincount(group, column) / counts for column in both.T])
    centred = both - means[group]
    design, target = centred[:, :-1], centred[:, -1]
    inverse = np.linalg.pinv(design)
    slopes = inverse @ target
    residuals = target - design @ slopes
    freedom = len(values) - len(counts) - len(slopes)
    scatter = max(math.sqrt(residuals @ residuals / freedom), least_scatter)
    errors = scatter * np.linalg.norm(inverse, axis=1)
    return Regression(
        [Estimate.of(*pair, freedom) for pair in zip(slopes.tolist(), errors.tolist(), strict=True)],
        means[:, -1] - means[:, :-1] @ slopes,
        residuals,
        1 / counts[group] + (design * inverse.T).sum(axis=1),
        scatter,
        freedom,
    )


def worst_outlier(fit: Regression, least_scatter: float) -> tuple[int, float]:
    """The reading that the others predict worst, and the chance that any of them would be so far off."""
    if fit.freedom < 2:
        return 0, 1.0
    squares = fit.residuals**2 / np.maximum(1 - fit.leverage, 1e-9)
    worst = int(squares.argmax())
    others = max((fit.residuals @ fit.residuals - squares[worst]) / (fit.freedom - 1), least_scatter**2)
    return worst, min(1.0, len(squares) * two_sided_p(math.sqrt(squares[worst] / others), fit.freedom - 1))
