"""How the kernel is compiled.

Numba's cache watches only the file that a function is in. After an edit to a compiled function or a constant
that another file's compiled code uses, delete this folder's __pycache__.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def _compile(function: Function, **options: Any) -> Function:
    """It runs without the GIL, in plain threads: Numba's own pool can abort when two threads call it."""
    options |= {"nogil": True, "error_model": "numpy"}
    try:
        return cast(Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # no folder for the cache can be written
        return cast(Function, numba.njit(**options)(function))


def compiled(function: Function) -> Function:
    return _compile(function)


def inlined(function: Function) -> Function:
    """For the body of a loop that should become vector instructions."""
    return _compile(function, forceinline=True)


def compiled_for_sums(function: Function) -> Function:
    """Sums and maxima may be taken in any fixed order, as vector instructions need. It must meet no NaN."""
    return _compile(function, forceinline=True, fastmath={"reassoc", "nnan", "nsz"})
