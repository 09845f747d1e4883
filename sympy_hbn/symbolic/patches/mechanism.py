"""The one way in which a rule of ours is put on a function of SymPy.

The function object stays and only its code is exchanged, for code with the same place and
parameters. So aliases, imports by name, pickles, `help` and `inspect` all find what they did. The
new code tests the arguments, and calls either the rule or a copy of the function as it was.
"""

from __future__ import annotations

import contextlib
import functools
import importlib
import inspect
import itertools
import warnings
from collections.abc import Callable
from types import CodeType, FunctionType
from typing import Any, TypeVar

from sympy.polys.polyerrors import DomainError

from ... import budget
from ...errors import REFUSALS
from .. import fallback, staying
from ..atoms import COMMON_ATOMS, GiantAtom, has_giant, start_using_giants
from ..evaluation import evaluating
from ..giant import Giant, is_giant

Original = Callable[..., Any]
Rule = TypeVar("Rule", bound=Callable[..., Any])

declared: list[Patch] = []
missing: list[str] = []  # what this version of SymPy or mpmath no longer has
_outermost: dict[FunctionType, Patch] = {}
_skipping_atoms: set[Callable[..., object]] = {has_giant}

# The new code runs in SymPy's globals and can have no cells of its own, so it holds what it needs
# of ours as constants, in place of strings that start so. It is one line, which a traceback shows
# as the `def`.
_PLACEHOLDER = "<patch>"
_KEPT = ("co_qualname", "co_filename", "co_firstlineno")
_SOURCE = """\
def enclosing({cells}):
    def patched({parameters}): return {result} if True else [{cells}]
"""


# A function in one of these packages of SymPy is a whole algorithm, and any other is one operation.
_PACKAGES = "calculus concrete integrals matrices polys series simplify solvers"
_ALGORITHMS = tuple(f"sympy.{package}." for package in _PACKAGES.split())
_SERIES = ("Expr.series", "Expr.nseries")  # which are algorithms too, though they are in the core
# These look at `evaluate(False)` themselves, and must leave their result unevaluated under it.
_CONSTRUCTORS = ("__new__", "__pow__")
# SymPy's constructors consult these, and leave a call unevaluated if they give None.
_EVALUATORS = ("eval", "_eval_power", "is_eq")
# Code without a giant reaches the rules on these, which need no budget and must not pay for one.
_FREE = ("__hash__", "sympy_deprecation_warning")
# Our refusals, and SymPy's own where it meets a domain or an atom that it does not know.
_FAILURES = (*REFUSALS, DomainError, NotImplementedError)


def patch(
    *targets: str,
    on: str | None = None,
    when: Callable[[Any], object] | frozenset[type] = has_giant,
    when_all: Callable[..., object] | None = None,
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
    A set of types may stand for `when`, and is quicker. A `when_all` takes the parameters together
    instead. `on` gives their names, or positions where SymPy's versions differ, and is by default
    all of them. The tests must take any object without raising. The target is left as it is until
    the first giant is made, unless `at_import`. The rule goes under the target's decorators, unless
    `around_cache`.
    """

    def declare(rule: Rule) -> Rule:
        for target in targets:
            try:
                new = Patch(target, rule, on, when_all or when, also, around_cache, bool(when_all))
            except (ImportError, AttributeError) as error:
                missing.append(f"{target} ({error})")
                continue
            declared.append(new)
            _outermost[new.function] = new
            if at_import or GiantAtom.in_use:
                new.apply()
        return rule

    return declare


def code_of(target: str) -> CodeType | None:
    """Return the code of a function of SymPy that we rely on, or note that it has moved."""
    try:
        return _resolve(target, around_cache=False)[0].__code__
    except (ImportError, AttributeError) as error:
        missing.append(f"{target} ({error})")
        return None


def relies_on(target: str, count: int) -> None:
    """Note a private function of SymPy that has moved, or no longer takes so many arguments."""
    if code_of(target) is not None:
        signature = inspect.signature(_resolve(target, around_cache=False)[0])
        try:
            signature.bind(*range(count))
        except TypeError:
            missing.append(f"{target} (it now takes {signature})")


def skips_atoms(test: Rule) -> Rule:
    """Declare that a test fails for any symbol or ordinary number, which then skip the call."""
    _skipping_atoms.add(test)
    return test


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
        when: Callable[..., object] | frozenset[type],
        also: Callable[[], object] | None,
        around_cache: bool,
        takes_all: bool,
    ) -> None:
        self.target, self.rule, self.also = target, rule, also
        self.when = frozenset([Giant]) if when is is_giant else when
        self.takes_all = takes_all
        self.name = target.rpartition(":")[2]
        self.function, self.heir = _resolve(target, around_cache)
        self.below = _outermost.get(self.function)
        self.depth: int = self.below.depth + 1 if self.below else 1
        self.is_algorithm = self.function.__module__.startswith(_ALGORITHMS) or target in _SERIES
        self.unpatched: CodeType = self.below.unpatched if self.below else self.function.__code__
        self.names = names = _parameter_names(self.unpatched)
        positions = {word: i for i, name in enumerate(names) for word in (name, str(i))}
        words = names if on is None else on.split()
        if unknown := set(words) - set(positions):
            raise AttributeError(f"it has no parameter {unknown.pop()!r}")
        self.watched = [positions[word] for word in words]
        self._check_signature()

    def _check_signature(self) -> None:
        """Raise if the rule could not take the arguments that the target would pass on."""
        code = self.unpatched
        keywords = dict.fromkeys(self.names[code.co_argcount :][: code.co_kwonlyargcount])
        is_open = code.co_flags & (inspect.CO_VARARGS | inspect.CO_VARKEYWORDS)
        signature = inspect.signature(self.rule)
        bind = signature.bind_partial if is_open else signature.bind
        try:
            bind(None, *self.names[: code.co_argcount], **keywords)
        except TypeError:
            raise AttributeError(f"it now takes {', '.join(self.names)}") from None

    def apply(self) -> None:
        self.function.__code__ = self.code

    def __reduce__(self) -> tuple[Any, ...]:
        """cloudpickle and dill write some methods out with their code, which holds this object."""
        return _restore, (self.target, self.depth)

    def run(self, original: Original, *args: Any, **options: Any) -> Any:
        """Call the rule. If it fails, the call may stay as it is, or SymPy may have an answer."""
        try:
            return self.metered_rule(original, *args, **options)
        except _FAILURES as failure:
            name, is_refusal = self.function.__name__, isinstance(failure, REFUSALS)
            if is_refusal and name in _EVALUATORS and staying.may_stay(args):
                return None
            if is_refusal and name == "flatten" and staying.is_opening_pickle():
                return original(*args)
            is_final = isinstance(failure, fallback.SymPyIsWrongError) or not self.is_algorithm
            if is_final or budget.running() or not fallback.can_write_out((args, options)):
                raise
            with contextlib.suppress(Exception):  # then ours is the failure to report
                return fallback.by_sympy(original, *args, **options)
            raise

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
        rule = self.rule if function.__name__ in _CONSTRUCTORS else evaluating(self.rule)
        what = f"{self.name.lstrip('_')}() with a giant"
        metered = budget.metered(what, is_algorithm=self.is_algorithm)
        self.metered_rule = self.rule if function.__name__ in _FREE else metered(rule)
        held: dict[object, object] = {}
        new = _compiled(self._source(held))
        kept: dict[str, Any] = {name: getattr(old, name) for name in _KEPT if hasattr(old, name)}
        # A profiler would take two functions of one name and place for one, and lose a time.
        kept["co_name"] = f"{old.co_name} (patch {self.depth})"
        constants = tuple(held.get(constant, constant) for constant in new.co_consts)
        return new.replace(co_consts=constants, co_varnames=self.names, **kept)

    def _source(self, held: dict[object, object]) -> str:
        """Return the source of the new code, and put in `held` what its placeholders stand for."""

        def constant(value: object) -> str:
            held[placeholder := f"{_PLACEHOLDER}{len(held)}"] = value
            return f"({placeholder!r} if True else 0)"  # the compiler warns of a call of a string

        parameters, passed = _parameters(self.unpatched)
        result = self._dispatch(constant, passed)
        if self.unpatched.co_flags & inspect.CO_GENERATOR:
            result = f"(yield from {result})"
        cells = ", ".join(self.unpatched.co_freevars)
        return _SOURCE.format(cells=cells, parameters=parameters, result=result)

    def _dispatch(self, constant: Callable[[object], str], passed: str) -> str:
        """The source that chooses between this rule, those below it, and SymPy's own code.

        Every call of the target pays for it, so it takes no more frames than it must.
        """
        watched = [f"_{position}" for position in self.watched]
        if self.takes_all:
            watched = [", ".join(watched)]
        elif self.when is has_giant and len(watched) > 2:
            watched = [f"({', '.join(watched)})"]  # one search of a tuple is cheaper than several
        when, me, original = map(constant, (self.when, self, self.original))
        if isinstance(self.when, frozenset):
            tests = [f"{name}.__class__ in {when}" for name in watched]
        elif self.when in _skipping_atoms:
            atoms = constant(COMMON_ATOMS)
            tests = [f"{name}.__class__ not in {atoms} and {when}({name})" for name in watched]
        else:
            tests = [f"{when}({name})" for name in watched]
        test = " or ".join([*tests, f"{constant(self.also)}()"] if self.also else tests)
        if self.heir:
            test = f"({test}) and {me}.is_heir(_0)"
        otherwise = (
            self.below._dispatch(constant, passed) if self.below else f"{original}({passed})"
        )
        return f"({me}.run({me}.original, {passed}) if {test} else {otherwise})"


def _restore(target: str, depth: int) -> Patch:
    """Pickles of patched code name this."""
    start_using_giants()
    return next(found for found in declared if (found.target, found.depth) == (target, depth))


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
