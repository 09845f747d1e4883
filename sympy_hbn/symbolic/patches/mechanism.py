"""How a wrapper is put on a function or method of SymPy. `wrappers.py` says on which."""

from __future__ import annotations

import functools
import inspect
import types
from collections.abc import Callable
from typing import Any

from ..giant import Giant

Original = Callable[..., Any]
Rule = Callable[..., Any]  # takes the original, then the original's own arguments

installed: dict[str, Callable[..., Any]] = {}  # the wrappers, by the name of what each wraps


def _guarded(label: str, original: Any, rule: Rule, always: bool) -> Callable[..., Any]:
    @functools.wraps(original)
    def wrapper(*args: Any, **keywords: Any) -> Any:
        if always or Giant.in_use:
            return rule(original, *args, **keywords)
        return original(*args, **keywords)

    installed[label] = wrapper
    return wrapper


def wrap_method(owner: type, name: str, rule: Rule, *, always: bool = False) -> None:
    """Wrap a method, class method or property. Unless `always`, it waits for the first giant."""
    found, label = inspect.getattr_static(owner, name), f"{owner.__name__}.{name}"
    wrapper: Any
    if isinstance(found, property):
        wrapper = property(_guarded(label, found.fget, rule, always))
    elif isinstance(found, (classmethod, staticmethod)):
        wrapper = type(found)(_guarded(label, found.__func__, rule, always))
    else:
        wrapper = _guarded(label, found, rule, always)
    setattr(owner, name, wrapper)


def _forward(*args: Any, _wrapper: Any = None, **keywords: Any) -> Any:
    return _wrapper(*args, **keywords)


def wrap_function(function: Any, rule: Rule, *, always: bool = False) -> None:
    """Wrap a function in place, so that modules which have imported it by name see the change."""
    original = types.FunctionType(
        function.__code__, function.__globals__, function.__name__, function.__defaults__
    )
    original.__kwdefaults__ = function.__kwdefaults__
    original.__doc__, original.__annotations__ = function.__doc__, function.__annotations__
    function.__kwdefaults__ = {"_wrapper": _guarded(function.__name__, original, rule, always)}
    function.__code__ = _forward.__code__
    function.__wrapped__ = original  # for `help` and `inspect.signature`
