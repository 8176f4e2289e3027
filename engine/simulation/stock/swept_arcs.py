"""As `swept`, for an arc or a helix about Z.

The tool goes from (orbit, 0) counter-clockwise about the origin, a quarter turn at most. As it leaves a point
behind, its height over the point falls, may rise, and may fall again. So the least is at an end of the arc,
at the first turning point, or where the rim leaves the point.
"""

import math

from .compiling import compiled, inlined
from .swept import Shape, bull_nose_at, profile

Arc = tuple[
    float, float, float, float, float
]  # orbit, sweep, its cosine and sine, and the fall for each radian

_HALVINGS = 36


@inlined
def _from_ends(arc: Arc, x: float, y: float) -> tuple[float, float, float, float]:
    """At the start and the end: the squared distances to the point, and how far it is behind the spoke."""
    orbit, _, cosine, sine, _ = arc
    return (
        (x - orbit) ** 2 + y * y,
        (x - orbit * cosine) ** 2 + (y - orbit * sine) ** 2,
        -y,
        x * sine - y * cosine,
    )


@inlined
def _leaves_through(ends: tuple[float, float, float, float], distance2: float) -> bool:
    """Whether the tool, on its way from the point, may come to be this far from it."""
    first2, last2, behind_first, behind_last = ends
    reaches = (last2 >= distance2) if behind_last > 0 else behind_first > 0
    return reaches & ((first2 <= distance2) | (behind_first <= 0))


@inlined
def _turning_distance2(shape: Shape, near2: float, spread: float, pitch: float) -> float:
    """For a ball or a cone, the condition of `_bull_nose_turning` is a quadratic in d² - near²."""
    radius, corner, cone = shape
    fall2 = 4 * pitch * pitch / (1.0 if corner > 0 else cone * cone)
    half = (spread + (fall2 if corner > 0 else -fall2)) / 2
    product = fall2 * (radius * radius - near2 if corner > 0 else near2)
    square = half * half - product
    found = near2 + product / (half + math.sqrt(max(square, 0.0)))
    return found if (square >= 0) & (half > 0) & (product >= 0) else math.inf


@inlined
def _plain_profile(shape: Shape, distance2: float) -> float:
    """For all but a bull nose, and without a branch."""
    radius, corner, cone = shape
    root = math.sqrt(max(radius * radius - distance2 if corner > 0 else distance2, 0.0))
    return corner + (-1.0 if corner > 0 else cone) * root if distance2 <= radius * radius else math.inf


@inlined
def under_arc_ends(shape: Shape, arc: Arc, x: float, y: float) -> float:
    """For all but a bull nose. NaN unless the tool is lowest over the point at an end of the arc."""
    (radius, corner, _), (orbit, sweep, _, _, pitch) = shape, arc
    ends, spoke = _from_ends(arc, x, y), math.sqrt(x * x + y * y)
    near2 = (spoke - orbit) ** 2
    turning2 = _turning_distance2(shape, near2, 4 * spoke * orbit, pitch)
    between = _leaves_through(ends, turning2) | ((corner == 0) & _leaves_through(ends, radius * radius))
    least = min(pitch * sweep + _plain_profile(shape, ends[0]), _plain_profile(shape, ends[1]))
    return math.nan if between & (near2 <= radius * radius) else least


@inlined
def under_bull_nose_arc_ends(shape: Shape, arc: Arc, x: float, y: float) -> float:
    """As `under_arc_ends`. The climb only grows, unless the tool covers the point all the way round."""
    radius, (orbit, sweep, _, _, pitch) = shape[0], arc
    first2, last2, behind_first, behind_last = _from_ends(arc, x, y)
    first, sinks_first = bull_nose_at(shape, pitch, orbit * behind_first, math.sqrt(first2))
    last, sinks_last = bull_nose_at(shape, pitch, orbit * behind_last, math.sqrt(last2))
    leaves = (behind_first > 0) | (behind_last > 0)
    covered = math.sqrt(x * x + y * y) + orbit <= radius
    between = sinks_first & leaves & ((not sinks_last) | covered | (behind_last <= 0))
    return math.nan if between else min(pitch * sweep + first, last)


@compiled
def under_arc(shape: Shape, arc: Arc, x: float, y: float) -> float:
    """A point on the arc's axis is always as far from the tool, and the ends settle it."""
    (radius, corner, _), (orbit, sweep, _, _, pitch) = shape, arc
    spoke, angle = math.sqrt(x * x + y * y), math.atan2(y, x)
    near, far, spread = abs(spoke - orbit), spoke + orbit, 4 * spoke * orbit
    if near > radius:
        return math.inf
    if pitch == 0 and 0 <= angle <= sweep:
        return profile(shape, near)
    first2, last2, _, _ = _from_ends(arc, x, y)
    least = min(pitch * sweep + profile(shape, math.sqrt(first2)), profile(shape, math.sqrt(last2)))
    if pitch == 0 or spread == 0:
        return least
    if 0 < corner < radius:
        turning = _bull_nose_turning(shape, near, far, pitch)
    else:
        turning = math.sqrt(_turning_distance2(shape, near * near, spread, pitch))
    for distance in (turning, radius if corner == 0 else math.inf):
        if distance < far:
            share = (distance - near) * (distance + near) / spread
            turned = angle + 2 * math.asin(math.sqrt(min(max(share, 0.0), 1.0)))
            if 0 <= turned <= sweep:
                least = min(least, pitch * (sweep - turned) + profile(shape, distance))
    return least


@compiled
def _bull_nose_turning(shape: Shape, near: float, far: float, pitch: float) -> float:
    """The distance d from the tool's axis at which its end first climbs over the point as fast as it falls.

    The climb for each radian, squared, is profile'(d)² (d² - near²) (far² - d²) / 4d². It has one peak at
    most, so "below the pitch and still growing" holds up to one place, which halving finds. If that is the
    peak and no root, it is still a place that the tool passes, and does no harm.
    """
    radius, corner, _ = shape
    flat = radius - corner
    low, high = max(near, flat), min(far, radius)
    if low >= high:
        return math.inf
    for _ in range(_HALVINGS):
        d = (low + high) / 2
        inner, outer, out = (d - near) * (d + near), (far - d) * (far + d), d - flat
        upright2 = (corner - out) * (corner + out)
        growth = d / inner - d / outer - 1 / d + 1 / out + out / upright2
        if growth > 0 and out * out * inner * outer < (2 * d * pitch) ** 2 * upright2:
            low = d
        else:
            high = d
    return low
