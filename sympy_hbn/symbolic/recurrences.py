"""A term of any linear recurrence with rational coefficients, as the plainest number that holds it.

`recurrence_parts` finds an exact value where there is one. Where no root dominates, the term holds
a `Linrec` call: an integer that has remainders, and no known sign.
"""

from __future__ import annotations

import functools
import operator
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import gmpy2
from gmpy2 import mpq, mpz
from sympy import Add, Basic, Expr, Mul, S, Tuple
from sympy.discrete import recurrences as by_sympy

from .. import budget, exact
from ..core.arithmetic import MPZ_0
from ..core.formatting import PLAIN_BITS
from ..core.observers import observers, report
from ..errors import TooLargeError
from ..exact import Value, ring
from ..ntheory import linear
from ..ntheory.linear import Numbers
from .atoms import StandsForGiant, start_using_giants
from .evaluation import operation
from .giant import to_sympy, value_of
from .guard import guarded
from .hyperoperations import Repetition
from .recurrence_parts import (
    Fractions,
    as_value,
    fractions,
    over_integers,
    parts_of,
    sum_of,
    total_of,
    value_of_part,
)

_NEAR = 1 << 10
_WINDOW = 16  # places to either side at which a smaller start is looked for
_MAX_FORMULA_INDEX = 1000  # with symbols for coefficients, a later term is too long to print


class Linrec(Repetition, StandsForGiant):
    """``linrec(coeffs, init, n)``, where n holds a symbol or no root dominates. Pickles name it."""

    @classmethod
    def eval(cls, coefficients: Tuple, start: Tuple, n: Expr) -> Expr | None:
        if n.is_integer is False or n.is_nonnegative is False:
            raise ValueError(f"the index of linrec must be a natural number, not {n}")
        index = value_of(n)
        if index is None:
            return None
        if not all(c.is_Rational for c in (*coefficients, *start)):
            return linrec([*coefficients], [*start], n)
        found = term(fractions(coefficients), fractions(start), index)
        return None if found.func is cls and found.args == (coefficients, start, n) else found

    @property
    def is_number(self) -> bool:
        return bool(self.args[2].is_number)

    def giants(self) -> tuple[Basic, ...]:
        return (_too_long(),) if self.is_number else self.args

    def _numbers(self) -> tuple[Numbers, Numbers]:
        coefficients, start = (tuple(mpz(c.p) for c in part) for part in self.args[:2])
        return coefficients, start

    def _sympystr(self, printer: Any) -> str:
        return f"linrec({list(self.args[0])}, {list(self.args[1])}, {printer._print(self.args[2])})"

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        lists = ", ".join(f"[{', '.join(map(printer._print, part))}]" for part in self.args[:2])
        text = rf"\operatorname{{linrec}}\left({lists}, {printer._print(self.args[2])}\right)"
        return text if exp is None else rf"\left({text}\right)^{{{exp}}}"

    def _eval_is_rational(self) -> bool | None:
        is_plain = all(c.is_rational for part in self.args[:2] for c in part)
        return (is_plain and self.args[2].is_integer) or None

    def _eval_is_integer(self) -> bool | None:
        is_whole = all(c.is_Integer for part in self.args[:2] for c in part)
        return (is_whole and self.args[2].is_integer) or None

    def _eval_is_zero(self) -> bool | None:
        return False if any(self.remainder(p) for p in (mpz(10007), mpz(65537))) else None

    def _eval_is_odd(self) -> bool | None:
        return None if (found := self.remainder(mpz(2))) is None else bool(found)

    def _eval_is_even(self) -> bool | None:
        return None if (found := self.remainder(mpz(2))) is None else not found

    def remainder(self, modulus: mpz) -> mpz | None:
        index = value_of(self.args[2])
        if index is None or not self._eval_is_integer():
            return None
        return budget.shortcut(_residue, *self._numbers(), index, modulus, share=0.9)

    def _eval_Mod(self, modulus: Expr) -> Expr | None:
        found = self.remainder(mpz(abs(modulus.p))) if modulus.is_Integer else None
        return None if found is None else S(int(found)) % modulus


@functools.cache
def _too_long() -> Expr:
    return to_sympy(exact.power(mpz(2), mpz(1 << 64)))


def _residue(coefficients: Numbers, start: Numbers, n: Value, modulus: mpz) -> mpz:
    index = exact.reduced_index(coefficients, n, modulus)
    return mpz(linear.dot(linear.power_of_x(coefficients, index, modulus), start) % modulus)


def _call(given: Fractions, first: Fractions, n: Value) -> Expr:
    """Return the call with the smallest start along its sequence, so that equal terms are ==."""
    start_using_giants()
    coefficients, start, scale = over_integers(given, first, n)
    moved = 0
    while abs(moved) <= _NEAR and not exact.fits(n, 16):
        step, start = min(_starts_nearby(coefficients, start), key=lambda pair: _rank(pair[1]))
        if not step:
            break
        moved += step
    content, primitive = _with_content(start)
    parts = (Tuple(*map(int, numbers)) for numbers in (coefficients, primitive))
    index = to_sympy(ring.subtract(n, mpz(moved)))
    return to_sympy(scale) * int(content) * Linrec(*parts, index, evaluate=False)


def _with_content(start: Numbers) -> tuple[mpz, Numbers]:
    content = gmpy2.gcd(*start, MPZ_0) * gmpy2.sign(next(filter(None, start)))
    return content, tuple(c // content for c in start)


def _rank(start: Numbers) -> tuple[mpz, Numbers]:
    primitive = _with_content(start)[1]
    return sum(map(abs, primitive)), primitive


def _starts_nearby(coefficients: Numbers, start: Numbers) -> Iterator[tuple[int, Numbers]]:
    """The same sequence from each of a few later places, and earlier ones that are integers."""
    d = len(start)
    later = linear.terms(coefficients, start, d + _WINDOW)
    yield from ((step, tuple(later[step:][:d])) for step in range(_WINDOW + 1))
    for step in range(1, _WINDOW + 1):
        if (earlier := linear.earlier(coefficients, start)) is None:
            break
        yield -step, (start := earlier)


def with_neighbours_added(terms: list[Expr]) -> list[Expr]:
    """Return the terms of a sum, with like multiples of calls added if their indices are close."""
    found, groups, has_split = [], defaultdict(list), False
    for part in (part for whole in terms for part in Add.make_args(whole)):
        factors = Mul.make_args(part)
        calls = [f for f in factors if isinstance(f, Linrec) and value_of(f.args[2]) is not None]
        if len(calls) == 1:
            c = Mul(*(f for f in factors if f.is_Rational))
            others = tuple(f for f in factors if not (f.is_Rational or f is calls[0]))
            groups[calls[0].args[0], others].append((calls[0].args[2], c, calls[0], part))
        else:
            found.append(part)
    for (listed, others), group in groups.items():
        coefficients = fractions(listed)
        group.sort(key=operator.itemgetter(0))
        while group:
            n = group[0][0]
            near = [member for member in group if member[0] - n <= _NEAR]
            group, start = group[len(near) :], [mpq(0)] * len(coefficients)
            for index, c, call, _ in near:
                gap, (scale,) = int(index - n), fractions([c])
                later = linear.terms(coefficients, fractions(call.args[1]), gap + len(start))
                start = [s + scale * t for s, t in zip(start, later[gap:], strict=True)]
            if len(near) == 1:
                found.append(near[0][3])
                continue
            total = term(coefficients, tuple(start), value_of(n))
            has_split |= any(len(call.args[0]) < len(listed) for call in total.atoms(Linrec))
            found += [Mul(part, *others) for part in Add.make_args(total)]
    # A sum of whole terms may have split, into calls that have neighbours in turn.
    return with_neighbours_added(found) if has_split else found


def is_short(a: Basic) -> bool:
    return bool(a.is_Rational and max(abs(a.p), a.q).bit_length() <= PLAIN_BITS)


@operation("this recurrence")
def linrec(coefficients: Sequence[Expr], start: Sequence[Expr], n: Expr) -> Expr:
    """Return the n-th term. As in SymPy's function, first terms that are missing are 0."""
    if len(start) > len(coefficients) > 0:
        raise ValueError("linrec has more first terms than coefficients")
    start = [*start, *[S.Zero] * len(coefficients)][: len(coefficients)]
    if not coefficients or not all(map(is_short, (*coefficients, *start))):
        are_numbers = all(c.is_Float or value_of(c) is not None for c in coefficients)
        if n.is_Integer and n >= 0 and (are_numbers or n <= _MAX_FORMULA_INDEX):
            return guarded(by_sympy.linrec, coefficients, start, n)
        if all(map(is_short, coefficients)):  # it is linear in its first terms
            units = ([S(int(i == j)) for j in range(len(start))] for i in range(len(start)))
            return Add(
                *(
                    c * linrec(coefficients, unit, n)
                    for c, unit in zip(start, units, strict=True)
                    if c != 0
                )
            )
        raise TooLargeError("at such an index, linrec needs short rational coefficients")
    return Linrec(Tuple(*coefficients), Tuple(*start), n)


@operation("this recurrence")
def term(coefficients: Fractions, start: Fractions, n: Value) -> Expr:
    """Return the term of a natural index."""
    if exact.is_mpz(n) and n < 2 * len(start) + 16:
        return _as_sympy(linear.terms(coefficients, start, int(n) + 1)[-1] if start else mpq(0))
    parts = parts_of(coefficients, start)
    values = [value_of_part(part.coefficients, part.start, n) for part in parts]
    if (found := total_of(parts, values, n)) is not None:
        if observers():
            report("linrec", (*map(as_value, (*coefficients, *start)), n), found)
        return to_sympy(found)
    pieces = [
        to_sympy(n) ** part.degree
        * (_call(part.coefficients, part.start, n) if value is None else to_sympy(value))
        for part, value in zip(parts, values, strict=True)
    ]
    # Split into fractions, an integer would no longer be seen to be one.
    is_plain = len(pieces) == 1 or all(piece.is_integer for piece in pieces)
    return Add(*pieces) if is_plain else _call(*sum_of(*parts), n)


def _as_sympy(c: mpq) -> Expr:
    return to_sympy(as_value(c))
