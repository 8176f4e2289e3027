"""The libraries that a core install does not have."""

from importlib.util import find_spec

from ...common.findings import refusal


def require_extra(extra: str, *modules: str) -> None:
    if missing := [module for module in modules if find_spec(module) is None]:
        message = f"This needs {' and '.join(missing)}, which precut's core install leaves out."
        raise refusal(message, f'Install precut[{extra}]: in the checkout, pip install ".[{extra}]".')
