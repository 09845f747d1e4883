"""The one way in which a rule of ours is put on a function of SymPy.

The function object stays and only its code is exchanged, for code with the same name, place and
parameters. So aliases, imports by name, pickles, `help` and `inspect` all find what they did. The
new code tests the arguments, and calls either the rule or a copy of the function as it was.
"""

from __future__ import annotations

import functools
import importlib
import inspect
import itertools
import warnings
from collections.abc import Callable
from types import CodeType, FunctionType
from typing import Any, TypeVar

from ... import budget
from ..atoms import GiantAtom, has_giant

Original = Callable[..., Any]
Rule = TypeVar("Rule", bound=Callable[..., Any])

declared: list[Patch] = []
missing: list[str] = []  # what this version of SymPy or mpmath no longer has
_outermost: dict[FunctionType, Patch] = {}

# The new code runs in SymPy's globals and can have no cells of its own, so it holds its `Patch`
# as a constant, in place of this string. It is one line, which a traceback shows as the `def`.
_SELF = "'<patch>'"
_KEPT = ("co_name", "co_qualname", "co_filename", "co_firstlineno")
_SOURCE = """\
def enclosing({cells}):
    def patched({parameters}): return {result} if True else [{cells}]
"""


def patch(
    *targets: str,
    on: str | None = None,
    when: Callable[[Any], object] = has_giant,
    also: Callable[[], object] | None = None,
    at_import: bool = False,
    around_cache: bool = False,
) -> Callable[[Rule], Rule]:
    """Declare that a rule answers those calls of the targets that involve an object of ours.

    A target is a function, method or property: ``"Mod.eval"`` in `sympy` itself, or
    ``"sympy.core.mul:_keep_coeff"``. The rule is called under the budget, with the original and
    then every argument in the order of the original's signature, defaults filled in. Only
    keyword-only arguments come by keyword.

    A call is the rule's if `when` holds for one of the parameters in `on`, or if ``also()`` holds.
    `on` gives their names, or positions where SymPy's versions differ, and is by default all of
    them. `when` must take any object without raising. The target is left as it is until the first
    giant is made, unless `at_import`. The rule goes under the target's decorators, unless
    `around_cache`, with which the parameters are `args` and `kwargs`.
    """

    def declare(rule: Rule) -> Rule:
        for target in targets:
            try:
                new = Patch(target, rule, on, when, also, around_cache)
            except (ImportError, AttributeError) as error:
                missing.append(f"{target} ({error})")
                continue
            declared.append(new)
            _outermost[new.function] = new
            if at_import or GiantAtom.in_use:
                new.apply()
        return rule

    return declare


def apply_all() -> None:
    """It needs no lock: doing this twice, or after an interrupted try, comes to the same."""
    for outermost in _outermost.values():
        outermost.apply()
    if missing:
        warnings.warn(
            "this version of SymPy or mpmath has moved what sympy_hbn relies on, so results with "
            f"giants may be wrong: {'; '.join(missing)}",
            RuntimeWarning,
            stacklevel=2,
        )


class Patch:
    """One rule on one function. If the function has a rule already, that is in the original."""

    def __init__(
        self,
        target: str,
        rule: Callable[..., Any],
        on: str | None,
        when: Callable[[Any], object],
        also: Callable[[], object] | None,
        around_cache: bool,
    ) -> None:
        self.target, self.rule, self.when, self.also = target, rule, when, also
        self.name = target.rpartition(":")[2]
        self.function, self.heir = _resolve(target, around_cache)
        self.below = _outermost.get(self.function)
        self.unpatched: CodeType = self.below.unpatched if self.below else self.function.__code__
        self.names = names = _parameter_names(self.unpatched)
        positions = {word: i for i, name in enumerate(names) for word in (name, str(i))}
        words = names if on is None else on.split()
        if unknown := set(words) - set(positions):
            raise AttributeError(f"it has no parameter {unknown.pop()!r}")
        self.watched = [positions[word] for word in words]

    def apply(self) -> None:
        self.function.__code__ = self.code

    def is_heir(self, first: Any) -> bool:
        """An inherited method is patched only for the class that the target names."""
        return self.heir in (first if isinstance(first, type) else type(first)).__mro__

    @functools.cached_property
    def code(self) -> CodeType:
        function, old = self.function, self.unpatched
        self.original = FunctionType(
            self.below.code if self.below else old,
            function.__globals__,
            function.__name__,
            function.__defaults__,
            function.__closure__,
        )
        self.original.__kwdefaults__ = function.__kwdefaults__
        self.run = budget.metered(f"{self.name.lstrip('_')}() with a giant")(self.rule)
        new = _compiled(self._source())
        kept: dict[str, Any] = {name: getattr(old, name) for name in _KEPT if hasattr(old, name)}
        constants = tuple(self if repr(c) == _SELF else c for c in new.co_consts)
        return new.replace(co_consts=constants, co_varnames=self.names, **kept)

    def _source(self) -> str:
        # `has_giant` looks into tuples, and one call of it is cheaper than several.
        watched = [f"_{position}" for position in self.watched]
        if self.when is has_giant and len(watched) > 1:
            watched = [f"({', '.join(watched)})"]
        tests = [f"{_SELF}.when({name})" for name in watched]
        test = " or ".join(tests + [f"{_SELF}.also()"] * bool(self.also))
        if self.heir:
            test = f"({test}) and {_SELF}.is_heir(_0)"
        parameters, passed = _parameters(self.unpatched)
        original = f"{_SELF}.original"
        result = f"({_SELF}.run({original}, {passed}) if {test} else {original}({passed}))"
        if self.unpatched.co_flags & inspect.CO_GENERATOR:
            result = f"(yield from {result})"
        cells = ", ".join(self.unpatched.co_freevars)
        return _SOURCE.format(cells=cells, parameters=parameters, result=result)


def _resolve(target: str, around_cache: bool) -> tuple[FunctionType, type | None]:
    """The function to change, and the class named, if that only inherits it."""
    module, _, path = target.rpartition(":")
    *owners, name = path.split(".")
    owner: Any = functools.reduce(getattr, owners, importlib.import_module(module or "sympy"))
    found: Any = inspect.getattr_static(owner, name)
    found = getattr(found, "fget", found)  # of a property
    found = found if around_cache else inspect.unwrap(found)
    if not isinstance(found, FunctionType):
        raise AttributeError("it is not a Python function")
    return found, None if name in vars(owner) else owner


def _parameter_names(code: CodeType) -> tuple[str, ...]:
    """The positional ones, the keyword-only ones, and then those with one star and with two."""
    starred = code.co_flags & (inspect.CO_VARARGS | inspect.CO_VARKEYWORDS)
    return code.co_varnames[: code.co_argcount + code.co_kwonlyargcount + starred.bit_count()]


def _parameters(code: CodeType) -> tuple[str, str]:
    """The parameters of a `def`, and the arguments of a call that passes them on.

    They are numbered, not named, so that functions of one shape need one compilation.
    """
    numbers = (f"_{position}" for position in itertools.count())
    positional = [next(numbers) for _ in range(code.co_argcount)]
    keywords = {
        name: next(numbers)
        for name in code.co_varnames[len(positional) :][: code.co_kwonlyargcount]
    }
    rest = [f"*{next(numbers)}"] if code.co_flags & inspect.CO_VARARGS else []
    options = [f"**{next(numbers)}"] if code.co_flags & inspect.CO_VARKEYWORDS else []
    parameters = [*positional, *(rest or ["*"] * bool(keywords)), *keywords.values(), *options]
    if code.co_posonlyargcount:
        parameters.insert(code.co_posonlyargcount, "/")
    arguments = [*positional, *rest, *map("=".join, keywords.items()), *options]
    return ", ".join(parameters), ", ".join(arguments)


@functools.cache
def _compiled(source: str) -> CodeType:
    """The code of the innermost function."""
    code = compile(source, "<patch>", "exec")
    while inner := [constant for constant in code.co_consts if isinstance(constant, CodeType)]:
        code = inner[0]
    return code
