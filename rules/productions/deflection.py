"""Plans the correction for a bending tool or bar."""

from collections.abc import Iterator

from ...engine.knowledge.facts import Missing
from .. import NOT, TEST, Apply, Given, Remark, production
from ._remarks import WHERE, remark


@production(Given(name="deflection_method", value="offset"), salience=1)
def move_the_path() -> Iterator[Apply]:
    """Moving the path is geometry of the cut, and so comes before temperature."""
    yield Apply(correction="deflection_offset", order=11, needs_material=True)


@production(Given(name="deflection_method", value="feed"), Given(name="deflection_limit"), salience=1)
def lower_the_feed() -> Iterator[Apply]:
    """The feed is lowered for load first, so that corners are judged at the feed that will run."""
    yield Apply(correction="deflection_feed", order=40, needs_material=True)


@production(Given(name="deflection_method", value="feed"), NOT(Given(name="deflection_limit")))
def limit_is_missing() -> Iterator[Missing]:
    """How much bend is too much depends on the part."""
    yield Missing(
        name="deflection_limit",
        message="The bend to allow is not given.",
        remedy="Give --deflection-limit MM.",
    )


@production(Given(name="deflection", **WHERE), TEST(lambda value: value not in ("feed", "offset")))
def unknown_method(value: str, source: str, line: int | None) -> Iterator[Remark]:
    """There are two methods."""
    yield remark("error", f"There is no method {value} for deflection", "Give feed or offset.", source, line)


@production(Given(name="deflection_limit", **WHERE), TEST(lambda value: not 0.0005 <= value <= 1))
def impossible_limit(value: float, source: str, line: int | None) -> Iterator[Remark]:
    """A tool that bends by a millimetre breaks."""
    yield remark(
        "error",
        f"A deflection limit of {value:g} mm makes no sense",
        "Give 0.0005 to 1 mm; 10 µm is 0.01.",
        source,
        line,
    )
