"""Exact values as quotients of ordinary polynomials, in symbols that stand for giant powers.

With t for ``2**n``, the number ``2**(2*n + 1) - 3`` is ``2*t**2 - 3``. An identity between such
polynomials holds between the numbers. The converse fails, as the symbols are not independent:
so a choice of symbols can miss a factor, but cannot invent one.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from gmpy2 import mpz

from ... import exact
from ...core import arithmetic as num
from ...core.arithmetic import MPZ_0, MPZ_1, MPZ_2
from ...core.chunks import ANCHOR_0, Anchor
from ...errors import UndecidedError
from ...exact import MONOMIAL_1, SUM_1, Base, Monomial, Sum, Value, is_mpz, ring

Polynomial: TypeAlias = "dict[tuple[int, ...], int]"

_MAX_DEGREE = 256  # of one symbol; a higher power gets a symbol of its own
_MAX_REFINEMENT = 12
_MAX_STEPS = 7  # unrelated exponents of about one size, under one base
_SCALE_GAP = 4096  # bits of an exponent that lie further apart are on different scales


class _Term(NamedTuple):
    coefficient: mpz
    powers: dict[Base, Value]


def _terms(terms: Sum, slack: int) -> Iterator[_Term]:
    """Return one term for each chunk, with a long coefficient taken apart into powers too."""
    for monomial, coefficient in terms.items():
        for chunk in num.chunks_of(coefficient):
            value, more = chunk[2], [(MPZ_2, num.start(chunk))]
            if value.bit_length() > slack:
                value, more = mpz(num.sign(value)), [*more, *exact.base_factors(abs(value))]
            powers = dict(monomial)
            for base, exponent in more:
                powers[base] = ring.add(powers.get(base, MPZ_0), exponent)
            yield _Term(value, powers)


def _coordinates(exponents: Sequence[Value]) -> dict[Value, list[Fraction]]:
    """Far-apart scales, and the ordinary multiple of each that every exponent holds."""
    found: dict[Value, list[Fraction]] = {}

    def note(scale: Value, index: int, multiple: Fraction) -> None:
        found.setdefault(exact.canonical(scale), [Fraction()] * len(exponents))[index] += multiple

    pieces: dict[tuple[Monomial, Anchor], list[tuple[int, int, Fraction]]] = {}
    for index, exponent in enumerate(exponents):
        denom = exact.denominator(exponent)
        if not is_mpz(denom):
            note(exponent, index, Fraction(1))
            continue
        for monomial, coefficient in exact.sums(exponent)[0].items():
            for anchor, offset, value in num.chunks_of(coefficient):
                piece = offset, index, Fraction(int(value), int(denom))
                pieces.setdefault((monomial, anchor), []).append(piece)
    for (monomial, anchor), group in pieces.items():
        group.sort()
        lowest = last = 0 if (monomial, anchor) == (MONOMIAL_1, ANCHOR_0) else group[0][0]
        for offset, index, multiple in group:
            lowest, last = offset if offset - last > _SCALE_GAP else lowest, offset
            scale = exact.from_sums({monomial: num.tidy(((anchor, lowest, MPZ_1),))})
            note(scale, index, multiple * (1 << offset - lowest))
    return found


def _counts(size: Fraction, steps: list[Fraction], slack: int) -> list[int] | None:
    """How many of each step come to within the slack of a size, if a few do."""
    if size <= slack or not steps:
        return [0] * len(steps) if size <= slack else None
    first, *others = steps
    most = {0: 0, 1: 32, 2: 8}.get(len(others), 2)
    for counts in itertools.product(
        *(range(min((size + slack) // s, most), -1, -1) for s in others)
    ):
        rest = size - sum(count * step for count, step in zip(counts, others, strict=True))
        count = round(rest / first)
        if 0 <= count <= _MAX_DEGREE and abs(rest - count * first) <= slack:
            return [count, *counts]
    return None


def _ladder(multiples: list[Fraction], slack: int) -> Iterator[tuple[Fraction, list[int]]]:
    """Find a few steps, and how many of each go into every multiple, give or take the slack."""
    steps: list[Fraction] = []
    known: dict[Fraction, dict[int, int]] = {}
    for size in sorted(set(map(abs, multiples))):
        if (counts := _counts(size, steps, slack)) is not None:
            known[size] = dict(enumerate(counts))
            continue
        for parts, index in itertools.product(range(2, _MAX_REFINEMENT + 1), range(len(steps))):
            finer = steps[index] / parts
            if finer > 16 * slack and (counts := _counts(size, [finer], slack)):
                for earlier in known.values():
                    earlier[index] = earlier.get(index, 0) * parts
                steps[index], known[size] = finer, {index: counts[0]}
                break
        else:
            known[size] = {len(steps): 1}
            steps.append(size)
            if len(steps) > _MAX_STEPS:
                raise UndecidedError("the coefficients hold too many unrelated powers")
    for index, step in enumerate(steps):
        yield step, [known[abs(m)].get(index, 0) * (1 if m > 0 else -1) for m in multiples]


class StandIns:
    """Symbols for the giant powers in some values.

    A factor of up to `slack` bits stays a number. Each symbol is a `root`-th root of the power
    that would have served, times a short number, so that ``x**3 - 2**n`` can show its factors.
    """

    def __init__(self, values: Sequence[Value], slack: int, root: int = 1) -> None:
        sums = [[*_terms(part, slack)] for value in values for part in exact.sums(value)]
        terms = [term for part in sums for term in part]
        self._coefficients = [Fraction(int(term.coefficient)) for term in terms]
        self._columns: dict[tuple[int, ...], Value] = {}
        for base in dict.fromkeys(base for term in terms for base in term.powers):
            self._replace(base, [term.powers.get(base, MPZ_0) for term in terms], slack, root)
        self.symbols: list[Value] = list(self._columns.values())
        rows = iter(zip(self._coefficients, *self._columns, strict=True))
        lifted = [[*itertools.islice(rows, len(part))] for part in sums]
        self.quotients = [*map(_quotient, lifted[::2], lifted[1::2])]
        self._monomials: dict[tuple[int, ...], Value] = {}

    def _replace(self, base: Base, exponents: list[Value], slack: int, root: int) -> None:
        """Share the powers of one base between new symbols and the coefficients."""
        short = is_mpz(base) and base.bit_length() <= slack
        room = int(slack / num.log2(base)) if short and is_mpz(base) else 0
        for scale, multiples in _coordinates(exponents).items():
            for step, counts in _ladder(multiples, room if scale == 1 else 0):
                parts = root if short or (scale == 1 and step % root == 0) else 1
                numer = ring.multiply(scale, mpz(step.numerator))
                stride = exact.floor(exact.divide(numer, mpz(step.denominator * parts)))
                column = tuple(count * parts for count in counts)
                power = exact.base_power(base, exact.as_exponent(stride))
                # Powers that always go together, as 2**n and 5**n may, share a symbol.
                self._columns[column] = ring.multiply(self._columns.get(column, MPZ_1), power)
                exponents = [
                    ring.subtract(exponent, ring.multiply(stride, mpz(count)))
                    for exponent, count in zip(exponents, column, strict=True)
                ]
        for index, exponent in enumerate(exponents):
            if left := int(exact.as_integer(exact.resolved(exponent))):
                if not (short and is_mpz(base)):
                    raise UndecidedError("a giant base has exponents with no common measure")
                self._coefficients[index] *= Fraction(int(base)) ** left

    def value(self, polynomial: Mapping[tuple[int, ...], int]) -> Value:
        """The number that a polynomial in the symbols stands for."""
        terms = [
            (monomial, num.multiply(own, mpz(int(coefficient))))
            for degrees, coefficient in polynomial.items()
            for monomial, own in exact.sums(self._monomial(degrees))[0].items()
        ]
        found = ring.quotient(terms, SUM_1)
        return exact.reduced(found) if exact.has_held(found) else found

    def _monomial(self, degrees: tuple[int, ...]) -> Value:
        if degrees not in self._monomials:
            self._monomials[degrees] = exact.product(map(ring.raised, self.symbols, degrees))
        return self._monomials[degrees]


def _quotient(
    numer: list[tuple[Fraction, ...]], denom: list[tuple[Fraction, ...]]
) -> tuple[Polynomial, Polynomial]:
    """Rows of a coefficient and degrees, scaled alike until none is a fraction or negative."""
    coefficients, *columns = zip(*numer, *denom, strict=True)
    scale = math.lcm(*(c.denominator for c in coefficients))
    lowest = [min(column) for column in columns]
    result: tuple[Polynomial, Polynomial] = {}, {}
    for polynomial, rows in zip(result, (numer, denom), strict=True):
        for coefficient, *degrees in rows:
            key = tuple(int(degree - low) for degree, low in zip(degrees, lowest, strict=True))
            polynomial[key] = polynomial.get(key, 0) + int(coefficient * scale)
    return result
