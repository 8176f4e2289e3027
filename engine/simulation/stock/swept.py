"""The underside of the volume that a tool sweeps along a line, over one point. Infinite if it never passes.

Every move is taken downhill, since the volume is the same both ways, and heights count from the tip at the
move's lower end.
"""

import math

from .compiling import compiled, inlined
from .cutter import Cutter

Shape = tuple[float, float, float]  # radius, corner radius, and a cone's rise for each mm of radius
Line = tuple[float, float, float, float]  # length in plan, fall for each mm, and the shares in `line_of`

_LEAST_RADIUS_MM = 1e-6
_MOST_STEPS = 72


def shape_of(cutter: Cutter) -> Shape:
    radius = max(float(cutter.radius), _LEAST_RADIUS_MM)
    if cutter.tip_angle_deg is not None and 0 < cutter.tip_angle_deg < 180:
        return radius, 0.0, 1 / math.tan(math.radians(cutter.tip_angle_deg) / 2)
    return radius, min(max(float(cutter.corner_radius), 0.0), radius), 0.0


@compiled
def profile(shape: Shape, distance: float) -> float:
    """The height of the tool's end above its tip, at a distance from its axis."""
    radius, corner, cone = shape
    if distance > radius:
        return math.inf
    if corner == 0:
        return cone * distance
    out = max(distance - (radius - corner), 0.0)
    return corner - math.sqrt(max((corner - out) * (corner + out), 0.0))


@compiled
def radius_at(shape: Shape, height: float) -> float:
    radius, corner, cone = shape
    if cone > 0:
        return min(height / cone, radius)
    if height < corner:
        return radius - corner + math.sqrt(height * (2 * corner - height))
    return radius


@compiled
def line_of(shape: Shape, length: float, slope: float) -> Line:
    """Over any point, the tool's height is convex in its position on a line. On an endless line it is least
    when the tool is past the point by a share of its half chord there, or of the point's distance across.

    A plunge is a level line of no length.
    """
    radius, corner, cone = shape
    if slope == 0 or corner == radius:
        return length, slope, slope / math.sqrt(1 + slope * slope), 0.0
    if slope < cone:
        return length, slope, 0.0, slope / math.sqrt((cone - slope) * (cone + slope))
    return length, slope, 1.0, 0.0  # flat, or a cone that falls more steeply than its side: the rim cuts


@inlined
def under_line(shape: Shape, line: Line, along: float, across: float) -> float:
    """For all but a bull nose. The point is `along` from the upper end, in plan."""
    radius, corner, cone = shape
    length, slope, of_half_chord, of_across = line
    half_chord2 = radius * radius - across * across
    half_chord = math.sqrt(max(half_chord2, 0.0))
    past = min(of_half_chord * half_chord + of_across * abs(across), half_chord)
    past = min(max(past, -along), length - along)
    root = math.sqrt(max(half_chord2 - past * past if corner > 0 else past * past + across * across, 0.0))
    height = slope * (length - along - past) + corner + (-1.0 if corner > 0 else cone) * root
    return height if (half_chord2 >= 0) & (abs(past) <= half_chord) else math.inf


@inlined
def under_bull_nose_ends(shape: Shape, line: Line, along: float, across: float) -> float:
    """NaN unless the tool is lowest over the point at an end of the line, as it mostly is on a short one."""
    length, slope, _, _ = line
    first, sinks_first = bull_nose_at(shape, slope, -along, math.sqrt(along**2 + across**2))
    past = length - along
    last, sinks_last = bull_nose_at(shape, slope, past, math.sqrt(past**2 + across**2))
    return last if sinks_last else math.nan if sinks_first else first + slope * length


@inlined
def bull_nose_at(shape: Shape, slope: float, past: float, distance: float) -> tuple[float, bool]:
    """The height of its end over a point that it is `past`, and whether going on could bring that lower."""
    radius, corner, _ = shape
    out = max(distance - (radius - corner), 0.0)
    upright = math.sqrt(max((corner - out) * (corner + out), 0.0))
    height = corner - upright if distance <= radius else math.inf
    return height, out * past <= slope * distance * upright


@compiled
def under_bull_nose(shape: Shape, line: Line, along: float, across: float) -> float:
    """Where the tool is lowest over the point between the line's ends."""
    radius, (length, slope, _, _) = shape[0], line
    if abs(across) > radius:
        return math.inf
    past = _past_bull_nose(shape, across, slope) if slope > 0 else 0.0
    past = min(max(past, -along), length - along)
    distance = math.sqrt(past * past + across * across)
    return slope * (length - along - past) + profile(shape, min(distance, radius))


@compiled
def _past_bull_nose(shape: Shape, across: float, slope: float) -> float:
    """Where the torus's section along the move is as steep as the move.

    With q the sine of the corner's slope and d = flat + corner q the distance from the axis, that is the root
    of q² (1 + slope² - across² / d²) - slope², which rises with q. Newton's method, kept in a bracket.
    """
    radius, corner, _ = shape
    flat, across2, slope2 = radius - corner, across * across, slope * slope
    low, high = max((abs(across) - flat) / corner, slope / math.sqrt(1 + slope2)), 1.0
    q = low
    for _ in range(_MOST_STEPS):
        distance = flat + corner * q
        share = across2 / (distance * distance)
        excess = q * q * (1 + slope2 - share) - slope2
        if excess < 0:
            low = q
        else:
            high = q
        change = excess / (2 * q * (1 + slope2 - share + q * share * corner / distance))
        q -= change
        if abs(change) < 1e-12 or high - low < 1e-12:
            break
        if not low < q < high:
            q = (low + high) / 2
    distance = flat + corner * min(max(q, low), high)
    return math.sqrt(max(min(distance * distance, radius * radius) - across2, 0.0))
