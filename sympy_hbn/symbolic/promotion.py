"""When a huge number that SymPy is about to write out becomes a giant instead.

It does while `promote_powers` is on, and during any call of SymPy that was passed a giant, or
a call such as ``tower(n)``. The rules that make the giants are in `patches/powers.py` and
`patches/sequences.py`.
"""

from __future__ import annotations

import contextlib
import functools
from collections.abc import Iterator
from contextvars import ContextVar
from typing import Any

from sympy.core import cache

from .. import budget
from . import callers
from .atoms import leads_to_giant, start_using_giants

_on = False
_suspended: ContextVar[bool] = ContextVar("promotion is suspended", default=False)
_CONSTRUCTORS = "sympy_hbn.symbolic.constructors"  # whoever calls `power` there asks for a giant


def is_on() -> bool:
    return _on and not _suspended.get()


@contextlib.contextmanager
def suspended() -> Iterator[None]:
    """Inside the block, this thread's powers of Integers are Integers, as without the package."""
    if _on:
        cache.clear_cache()  # it holds results from the other setting
    token = _suspended.set(True)
    try:
        yield
    finally:
        _suspended.reset(token)
        if _on:
            cache.clear_cache()


def _switch(on: bool) -> None:
    global _on
    if on:
        start_using_giants()
    if on != _on:
        _on = on
        cache.clear_cache()  # it holds results from the other setting


class promote_powers:
    """Make SymPy hold its own huge powers, factorials and Fibonacci numbers, not write them out.

    Without this, ``Integer(9)**9**9**9`` never returns. With it, a power of over 14,000 bits is a
    `Giant`, and a real tower such as ``exp(exp(exp(79)))`` is safe to use. A power built with
    ``evaluate=False``, as readers of LaTeX do, stays as it is until its value is asked for.

    >>> from sympy import simplify, sympify
    >>> from sympy_hbn import promote_powers
    >>> with promote_powers():
    ...     print(sympify("2**2**100 + 1"))
    ...     print(simplify(sympify("9**9**9**9 - 3**(2*9**9**9)", evaluate=False)))
    2**(2**100) + 1
    0

    It takes effect when called, and in the whole process, because SymPy has one cache, which it
    clears. ``promote_powers(False)`` switches it off, and a `with` block restores the old state.
    """

    def __init__(self, on: bool = True) -> None:
        self._before = _on
        _switch(bool(on))

    def __enter__(self) -> None:
        return None

    def __exit__(self, *failure: object) -> None:
        _switch(self._before)


def promotes() -> bool:
    """Whether the huge number that SymPy is about to make should be a giant. Ask only then."""
    if _on or _suspended.get():
        return is_on()
    if not callers.was_passed(leads_to_giant, _CONSTRUCTORS, is_ours=bool(budget.running())):
        return False
    _keep_from_cache(callers.functions_being_cached())
    return True


def _keep_from_cache(functions: set[Any]) -> None:
    """Give each of these functions a new cache, so that its call in progress fills the old one.

    Some were passed no giant and will return one, which no later caller, in any thread, may get.
    """
    for wrapper in cache.CACHE:
        if wrapper.__wrapped__ in functions:
            cells = dict(zip(wrapper.__code__.co_freevars, wrapper.__closure__, strict=True))
            old = cells["cfunc"].cell_contents
            new = functools.lru_cache(**old.cache_parameters())(wrapper.__wrapped__)
            cells["cfunc"].cell_contents = new
            wrapper.cache_info, wrapper.cache_clear = new.cache_info, new.cache_clear
