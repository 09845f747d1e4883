"""`iterate`: a rule applied any number of times, in closed form, as a giant, or by a loop."""

from __future__ import annotations

import functools
import itertools
import operator
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

from gmpy2 import mpq, mpz
from sympy import Add, Basic, Dummy, Eq, Expr, Lambda, Mul, Piecewise, Pow, Product, S, Sum, Symbol

from ... import budget, exact
from ...core.arithmetic import MPZ_1
from ...core.formatting import PLAIN_BITS
from ...errors import ParseError
from ...exact import Value, ring
from ...limits import exceeded
from .. import towers
from ..constructors import power
from ..evaluation import operation
from ..giant import value_of
from ..guard import guarded, untraced
from ..hyperoperations import Repetition, Tower, checked_arguments, has_step, require_naturals
from .operands import Operand, Operation, as_operand, as_sympy, expression, is_exact, of_expressions
from .series import Guarded, TermAt
from .table import MEANINGS, meaning_of, subs

_STEPS_PER_NODE = 6
_MAX_NESTING = 30  # steps whose results are formulas, each inside the next
_MAX_NODES = 20_000  # of such a formula, with a shared part counted each time, as in print
_INVARIANTS = (
    ("integer", "positive"),
    ("integer", "nonnegative"),
    ("integer",),
    ("positive",),
    ("real",),
)


class Iterate(Repetition):
    """``iterate(rule, start, count)``, where the count holds a symbol or a loop is out of reach.

    The variable of the rule has a standard name, so that equal rules compare equal. Pickles name
    this class.
    """

    @classmethod
    def eval(cls, rule: Lambda, start: Expr, count: Expr) -> Expr | None:
        require_naturals(("the count of iterate",), count)
        if (named := _with_standard_name(rule)) is not rule:
            return cls(named, start, count)
        if isinstance(start, Iterate) and start.args[0] == rule:
            return cls(rule, start.args[1], start.args[2] + count)
        return _value(rule.expr, rule.variables[0], start, count)

    def _unfolded(self) -> Expr | None:
        rule, start, count = self.args
        return rule(Iterate(rule, start, count - 1)) if has_step(count) else None

    def _shown(self) -> tuple[Basic, ...]:
        rule, start, count = self.args
        return rule.expr, rule.variables[0], start, count

    def _replaced(self, change: Callable[[Basic], Basic]) -> Expr:
        """SymPy would replace the bound variable too, or let it capture a new symbol."""
        rule, start, count = self.args
        hidden = Dummy()
        old = [rule(hidden), start, count]
        new = [*map(change, old)]
        return (
            self if all(map(operator.is_, old, new)) else Iterate(Lambda(hidden, new[0]), *new[1:])
        )

    def _eval_subs(self, old: Basic, new: Basic) -> Expr:
        return self._replaced(lambda part: part._subs(old, new))

    def _xreplace(self, replacements: Mapping[Basic, Basic]) -> tuple[Basic, bool]:
        if self in replacements:
            return replacements[self], True
        found = self._replaced(lambda part: part.xreplace(replacements))
        return found, found is not self

    def _keeps(self, fact: str) -> bool | None:
        """Return True if the start has the property and the rule keeps it, or else None."""
        rule, start, count = self.args
        for facts in _INVARIANTS if count.is_integer and count.is_nonnegative else ():
            like = Dummy(**dict.fromkeys(facts, True))
            if getattr(like, f"is_{fact}") and all(
                getattr(a, f"is_{each}") for a in (start, rule(like)) for each in facts
            ):
                return True
        return None

    _eval_is_integer = functools.partialmethod(_keeps, "integer")
    _eval_is_positive = functools.partialmethod(_keeps, "positive")
    _eval_is_real = functools.partialmethod(_keeps, "real")


def _with_standard_name(rule: Lambda) -> Lambda:
    """The name is new to the rule, so that no sum or iterate inside it captures the variable.

    Its assumption says nothing of its value, and keeps it apart from a user's symbol of that name.
    """
    taken = {str(symbol) for symbol in rule.expr.atoms(Symbol) - {*rule.variables}}
    names = itertools.chain("xyzt", (f"x_{index}" for index in itertools.count(1)))
    variable = Symbol(next(name for name in names if name not in taken), polar=False)
    if rule.variables == (variable,):
        return rule
    return Lambda(variable, rule.expr.xreplace({rule.variables[0]: variable}))


@operation("this iterate")
def iterate(rule: Lambda, start: object, count: object) -> Expr:
    """The `rule`, a `Lambda` of one variable, applied `count` times to the `start`.

    An affine rule and a pure power give their closed forms. ``(a*b**(c*x + d) + e)/f`` gives a
    `Giant` for any count. Any other rule is applied by a loop, or stays unevaluated.

    >>> from sympy import Lambda, Symbol
    >>> from sympy_hbn import iterate, tower
    >>> x = Symbol("x")
    >>> iterate(Lambda(x, 2**x - 1), 3, tower(6)) % 10**10
    2857673727
    >>> iterate(Lambda(x, 3 * x + 1), 1, 10**20)
    (3**(10**20 + 1) - 1)/2
    """
    if not (isinstance(rule, Lambda) and len(rule.variables) == 1 == len(rule.signature)):
        kind = "one of several" if isinstance(rule, Lambda) else type(rule).__name__
        raise TypeError(f"the rule of iterate must be a Lambda of one variable, not {kind}")
    parts = []
    for role, given in (("rule", rule.expr), ("start", start), ("count", count)):
        try:
            parts += checked_arguments("iterate", given)
        except TypeError:
            reason = f"the {role} of iterate must be a number or a formula, not {given!r}"
            raise TypeError(reason + "; parse() reads text" * isinstance(given, str)) from None
    return Iterate(rule, *parts[1:])


@operation("this iterate")
def _value(formula: Expr, x: Symbol, start: Expr, count: Expr) -> Expr | None:
    if count == 0:
        return start
    found = _closed_form(formula, x, start, count)
    if found is None and (times := value_of(count)) is not None:
        found = _exponential(formula, x, start, times)
        if found is None:
            found = _by_loop(_compiled(formula, x), as_operand(start), times)
    return None if found is None else as_sympy(found)


# Closed forms


def _affine(formula: Expr, x: Expr) -> tuple[Expr, Expr] | None:
    """Return c and d if the formula is ``c*x + d``. Nothing is multiplied out."""
    if formula == x or not formula.has(x):
        return (S.One, S.Zero) if formula == x else (S.Zero, formula)
    if formula.is_Add:
        parts = [part for term in formula.args if (part := _affine(term, x)) is not None]
        is_affine = len(parts) == len(formula.args)
        return (Add(*(c for c, _ in parts)), Add(*(d for _, d in parts))) if is_affine else None
    factor, rest = formula.as_independent(x, as_Add=False)
    inner = _affine(rest, x) if formula.is_Mul and rest != formula else None
    return None if inner is None else (factor * inner[0], factor * inner[1])


def _geometric(ratio: Expr, count: Expr) -> Expr:
    """The sum of the first so many powers of the ratio, from the power 0."""
    if (is_one := (ratio - 1).is_zero) or ratio == 1:
        return count
    total = (power(ratio, count) - 1) / (ratio - 1)
    return Piecewise((count, Eq(ratio, 1)), (total, True)) if is_one is None else total


def _closed_form(formula: Expr, x: Symbol, start: Expr, count: Expr) -> Expr | None:
    if (affine := _affine(formula, x)) is not None:
        c, d = affine
        kept = power(c, count)  # of the start, which may be infinite
        added = d * _geometric(c, count) if d != 0 else d
        return added if kept == 0 else kept * start + added
    factor, rest = formula.as_independent(x, as_Add=False)
    base, k = rest.as_base_exp()
    is_tower = (factor, k) == (1, x) and not base.has(x) and base.is_positive and start in (1, base)
    if is_tower and count.is_integer and not count.is_number:
        return Tower(count + int(start != 1), base)
    if base != x or k.has(x):
        return None
    if not (k.is_integer or (k.is_real and start.is_positive and factor.is_positive)):
        return None
    if start == 0 and not k.is_positive:
        return None
    return power(factor, _geometric(k, count)) * power(start, power(k, count))


def _short(a: Expr) -> mpq | None:
    value = value_of(a)
    return exact.as_fraction(value) if value is not None and exact.fits(value, PLAIN_BITS) else None


def _exponential(formula: Expr, x: Symbol, start: Expr, count: Value) -> Operand | None:
    """Return the value for a rule ``a*b**(c*x + d) + e`` that grows, or for a power of a real."""
    raised = [part for part in formula.atoms(Pow) if part.exp.has(x) and not part.base.has(x)]
    hidden = Dummy()
    outer = _affine(formula.subs(Mul(*raised), hidden), hidden) if raised else None
    if outer and (found := _of_integers(raised, outer, x, start, count)) is not None:
        return found
    base, exponent = formula.as_base_exp()
    if (slope := exponent / x).is_Rational and base.is_positive:  # as sqrt(3)**x is 3**(x/2)
        base, exponent = power(base, slope), x
    is_tower = exponent == x and base.is_number and start.is_number
    return (
        budget.shortcut(towers.repeated_power, base, count, start)
        if is_tower and (base - 1).is_positive and start.is_real
        else None
    )


def _of_integers(
    raised: list[Expr], outer: tuple[Expr, Expr], x: Symbol, start: Expr, count: Value
) -> Value | None:
    """The powers are joined into ``b**y``, and the exact layer follows the exponent y."""
    a, e, first = _short(outer[0]), _short(outer[1]), value_of(start)
    parts = [(_short(part.base), _affine(part.exp, x)) for part in raised]
    if a is None or e is None or first is None or not all(b and line for b, line in parts):
        return None
    lines: list[Any] = [(b, _short(line[0]), _short(line[1])) for b, line in parts if line]
    if any(None in line or line[0] < 0 for line in lines):
        return None
    b, c, d = lines[0]
    if len(lines) > 1:  # as 2**x * 3**(x + 1) is 3 * 6**x
        if any(k.denominator > 1 or abs(k) > 64 for line in lines for k in line[1:]):
            return None
        b, c, d = mpq(1), mpq(1), mpq(0)
        for root, slope, offset in lines:
            a, b = a * root**offset.numerator, b * root**slope.numerator
    if b < 1:
        b, c, d = 1 / b, -c, -d
    if b.denominator > 1 or b == 1 or a * c <= 0:
        return None
    y = exact.add(exact.multiply(_of(c), first), _of(d))
    found = exact.last_power(b.numerator, a * c, e * c + d, y, ring.subtract(count, MPZ_1))
    return None if found is None else exact.add(exact.multiply(_of(a), found), _of(e))


def _of(c: mpq) -> Value:
    return exact.number.ratio(c.numerator, c.denominator)


# The loop


def _compiled(formula: Expr, x: Symbol) -> TermAt:
    """The rule as a function. Rational arithmetic is done without SymPy, which needs the guard."""

    def exactly(part: Expr, a: Value) -> Operand | None:
        budget.spend(_STEPS_PER_NODE)
        if not part.args:
            return a if part is x else value_of(part)
        operands = [exactly(argument, a) for argument in part.args]
        if not all(map(is_exact, operands)):
            return None
        if part.is_Add or part.is_Mul:
            return functools.reduce(exact.add if part.is_Add else exact.multiply, operands)
        function = meaning_of(part).exact
        return function(*operands) if function else None

    def step(a: Operand) -> Operand:
        with suppress(ValueError, ZeroDivisionError):  # SymPy has its own values for these
            if is_exact(a) and is_exact(found := exactly(formula, a)):
                return found
        found = as_sympy(guarded(subs, formula, x, a))
        return as_operand(guarded(found.doit) if found.has(Sum, Product) else found)

    return step


def _by_loop(step: TermAt, start: Operand, count: Value) -> Operand | None:
    return budget.shortcut(_looped, step, start, count, share=0.9)


def _looped(step: TermAt, value: Operand, count: Value) -> Operand | None:
    """Follow the orbit to its end, or until it repeats. A giant is taken never to come back."""
    total = int(exact.as_integer(count)) if exact.fits(count, 30) else None
    orbit: list[Operand] = []
    places: dict[Operand, int] = {}
    nested = 0
    while len(orbit) != total:
        if not is_exact(value) and value.args:
            nested += 1
            if nested > _MAX_NESTING or _size(value) > _MAX_NODES:
                return None
        if not is_exact(value) or exact.fits(value, PLAIN_BITS):
            if (first := places.setdefault(value, len(orbit))) < len(orbit):
                left = ring.subtract(count, mpz(first))
                return orbit[first + exact.residue(left, mpz(len(orbit) - first))]
        elif total is None:
            return None
        orbit.append(value)
        value = step(value)
    return value


@functools.lru_cache(maxsize=1024)
def _size(a: Basic) -> int:
    return 1 + sum(map(_size, a.args))


def _in_a_text(guard: Guarded, rule: TermAt, start: Operand, count: Operand) -> Operand:
    x = Dummy()
    try:
        formula = guard(expression, rule(x))
    except ParseError:  # a function of integers has no value at a symbol
        if not is_exact(count):
            raise
        if (found := _by_loop(rule, start, exact.natural(count, "the count of iterate"))) is None:
            raise exceeded("max_work", "the work of this iterate") from None
        return found
    return guard(untraced, iterate, Lambda(x, formula), expression(start), expression(count))


def _iterexp(base: Expr, levels: Expr, top: Expr) -> Expr:
    if not levels.is_number:
        x = Dummy()
        return Iterate(Lambda(x, base**x), top, levels)
    if (count := value_of(levels)) is None or not (levels.is_integer and levels.is_nonnegative):
        raise ValueError("the number of levels must be a natural number")
    if (found := untraced(towers.repeated_power, base, count, top)) is None:
        raise exceeded("max_work", "the work of so many levels, on anything but real numbers,")
    return found


# These apply the other meanings, so they are entered after them.
MEANINGS["iterexp"] = Operation(general=of_expressions(_iterexp))
MEANINGS["iterate"] = Operation(general=_in_a_text)
