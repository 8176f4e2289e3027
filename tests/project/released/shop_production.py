"""Productions as a shop wrote them for the first release. They must keep firing, so never edit them."""

from precut.rules import MATCH, NOT, TEST, Given, P, Remark, Seen, production


@production(
    Given(name="temp", value=MATCH.temp & P(lambda temp: temp > 25)),
    Seen(what="code", value="M3", line=MATCH.line),
    NOT(Seen(what="code", value="M8")),
    TEST(lambda line: line > 1),
)
def dry_in_a_warm_shop(temp, line):
    """A warm part needs coolant."""
    yield Remark(severity="warning", message=f"Dry at {temp:g} C.", remedy="Add M8.", line=line)
