"""Plans the feed limits for corners and arcs."""

from collections.abc import Iterator

from ...engine.knowledge.facts import Missing
from .. import MATCH, NOT, TEST, Apply, Given, P, Remark, Seen, production
from ._remarks import WHERE, remark


@production(
    Given(name=P(lambda name: name in ("corner_tolerance", "own_corner_rule"))),
    Given(name="accel_time"),
    salience=1,
)
def limit_corner_feeds() -> Iterator[Apply]:
    """Limit feeds once there is a tolerance or a shop's own rule, and the acceleration time is known."""
    yield Apply(correction="corners", order=50)


@production(Given(name="corner_tolerance"), NOT(Given(name="accel_time")), NOT(Given(name="plans_ahead")))
def acceleration_time_is_missing() -> Iterator[Missing]:
    """The error at a corner grows with the acceleration time, which is a parameter of each machine."""
    remedy = "Give --accel-time MS (parameter 1622 on a Fanuc), or accel_time/1 in the machine's rule file."
    yield Missing(name="accel_time", message="The control's acceleration time is not given.", remedy=remedy)


@production(
    Given(name="corner_tolerance"),
    NOT(Given(name="accel_time")),
    Given(name="plans_ahead", value=MATCH.setting),
)
def control_holds_corners_itself(setting: str) -> Iterator[Missing]:
    """A control that plans ahead does not round corners in the way that the model describes."""
    message = "This control plans its corners ahead, so precut's model of them does not describe it."
    remedy = f"Set the tolerance on the control, with {setting}; or give --accel-time to limit feeds anyway."
    yield Missing(name="accel_time", message=message, remedy=remedy)


@production(
    Given(name="own_corner_rule", **WHERE), NOT(Given(name="accel_time")), NOT(Given(name="corner_tolerance"))
)
def corner_rule_lies_idle(source: str, line: int | None) -> Iterator[Remark]:
    """A corner rule cannot say how long a stretch to slow without the acceleration time."""
    yield remark("note", "This corner rule is not applied", "To apply it, give --accel-time.", source, line)


@production(Apply(correction="corners"), Seen(what="code", value="G5.1", line=MATCH.line))
def contour_control_is_on(line: int) -> Iterator[Remark]:
    """Fanuc's AI contour control accelerates before interpolation."""
    message = (
        "Under AI contour control the control slows for corners itself, so these limits may only cost time."
    )
    yield Remark(severity="warning", message=message, remedy="Its own setting is parameter 1783.", line=line)


@production(Given(name="corner_tolerance", **WHERE), TEST(lambda value: not 0.0005 <= value <= 5))
def impossible_tolerance(value: float, source: str, line: int | None) -> Iterator[Remark]:
    """A tolerance is in millimetres."""
    yield remark(
        "error",
        f"A corner tolerance of {value:g} mm makes no sense",
        "Give 0.0005 to 5 mm; 10 µm is 0.01.",
        source,
        line,
    )


@production(Given(name="accel_time", **WHERE), TEST(lambda value: not 1 <= value <= 2000))
def impossible_acceleration_time(value: float, source: str, line: int | None) -> Iterator[Remark]:
    """An acceleration time is in milliseconds."""
    yield remark(
        "error", f"An acceleration time of {value:g} ms makes no sense", "Give 1 to 2000 ms.", source, line
    )


@production(Given(name="accel_profile", **WHERE), TEST(lambda value: value not in ("linear", "s_curve")))
def unknown_profile(value: str, source: str, line: int | None) -> Iterator[Remark]:
    """The rules know two profiles."""
    yield remark(
        "error", f"There is no acceleration profile {value}", "Give linear or s_curve.", source, line
    )
