"""Plans the corrections that a Prolog rule asks for, which need no production of their own."""

from collections.abc import Iterator

from .. import MATCH, Apply, Given, production


@production(
    Given(name="needs_correction", value=MATCH.name, order=MATCH.order, source=MATCH.source, line=MATCH.line),
    salience=1,
)
def run_needed_correction(name: str, order: float, source: str, line: int | None) -> Iterator[Apply]:
    """Run each correction that needs_correction/2 names, at its place in the order."""
    yield Apply(correction=name, order=order, source=source, line=line)
