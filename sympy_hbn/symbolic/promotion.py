"""The switch that makes SymPy's own huge powers giants."""

from __future__ import annotations

from sympy.core.cache import clear_cache

from .atoms import start_using_giants

_on = False


def is_on() -> bool:
    return _on


def _switch(on: bool) -> None:
    global _on
    if on:
        start_using_giants()
    if on != _on:
        _on = on
        clear_cache()  # it holds results from the other setting


class promote_powers:
    """Make SymPy's own huge powers giants, so that ``sympify("9**9**9**9")`` returns at once.

    It takes effect when called, and in the whole process, because SymPy has one cache. As a
    `with` block it restores the old state. Powers of up to 14,000 bits stay `Integer`s.
    """

    def __init__(self, on: bool = True) -> None:
        self._before = _on
        _switch(bool(on))

    def __enter__(self) -> None:
        return None

    def __exit__(self, *failure: object) -> None:
        _switch(self._before)
