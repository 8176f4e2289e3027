"""Plans the corrections that rule files define for themselves."""

from collections.abc import Iterator

from .. import Apply, Given, production


@production(Given(name="correction"), salience=1)
def run_shop_rules() -> Iterator[Apply]:
    """A shop's own rules describe its machine, so they see the path after temperature and before feeds."""
    yield Apply(correction="shop_rules", order=30)
