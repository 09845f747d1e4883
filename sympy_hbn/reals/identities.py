"""Proofs that a real is zero, where its normal form does not show it.

Each rule gives a simpler number that is zero only if this one is. An estimate is used to choose a
rule, or to tell apart alternatives that algebra has left, and is never taken for equality.
"""

# What `yield` gives back has no type.
# mypy: disable-error-code="no-any-return"

from __future__ import annotations

import collections
import math
from collections.abc import Callable, Iterator

from gmpy2 import mpq

from .. import budget
from ..exact import Steps, intervals, length
from ..limits import current
from . import algebra, coefficients, logarithms
from .algebra import (
    MONOMIAL_PI,
    PI,
    REAL_0,
    REAL_1,
    Atom,
    AtomKind,
    Real,
    RealMonomial,
    multiplied_out,
)
from .coefficients import MPQ_0, MPQ_1, is_short
from .enclosures import Encloser

_MAX_INDEX = 12  # of a root that is removed by raising both sides to that power
_MAX_MULTIPLE = 1 << 10  # of an arctangent


def _atoms(x: Real, kind: AtomKind) -> list[Atom]:
    """Return the atoms of this kind in x, oldest first."""
    found = {atom for powers, _ in x.terms for atom, _ in powers if atom.kind is kind}
    return sorted(found, key=lambda atom: atom.serial)


def _raised(x: Real, count: int) -> Real:
    found = REAL_1
    for _ in range(count):
        found = multiplied_out(found, x)
    return found


def _cleared(x: Real, atom: Atom, value: Real) -> Real:
    """x with the value in place of the atom, and multiplied through by it if it divides."""
    lowest = min(0, *(dict(powers).get(atom, 0) for powers, _ in x.terms))
    parts = []
    for (powers, exponent), c in x.terms.items():
        others = dict(powers)
        factor = _raised(value, others.pop(atom, 0) - lowest)
        rest = algebra.of_terms([((frozenset(others.items()), exponent), c)])
        parts.append(multiplied_out(rest, factor))
    return algebra.total(parts)


def _expanded(x: Real) -> Real:
    """Return a multiple of x with no brackets, and with no product of sines."""
    while groups := _atoms(x, AtomKind.GROUP):
        x = _cleared(x, groups[-1], groups[-1].argument)
    for atom in _atoms(x, AtomKind.SIN):
        x = _cleared(x, atom, algebra.of_atom(atom))
    while (linear := algebra.total(map(_with_fewer_sines, x.terms.items()))) is not x:
        x = linear
    return x


def _unfolded(x: Real) -> Real:
    """Return a multiple of x, with one level of its tallest tower as an exponential."""
    tallest = max(_atoms(x, AtomKind.TOWER), key=lambda atom: atom.argument.height, default=None)
    return x if tallest is None else _cleared(x, tallest, algebra.exp(tallest.argument.exponent()))


def _with_fewer_sines(term: algebra.RealTerm) -> Real:
    sines = [atom for atom, k in term[0][0] if atom.kind is AtomKind.SIN for _ in range(min(k, 2))]
    found = algebra.of_terms([term])
    if len(sines) < 2:
        return found
    for atom in sines[:2]:
        found = multiplied_out(found, algebra.of_atom(atom, -1))
    a, b = (atom.argument for atom in sines[:2])
    return multiplied_out(found, algebra.scaled(algebra.cos(a - b) - algebra.cos(a + b), mpq(1, 2)))


def _roots(exponent: Real) -> Iterator[tuple[Atom, mpq]]:
    """The logarithms that have a short fraction for their multiple."""
    for monomial, c in exponent.terms.items():
        if is_short(c) and (atom := algebra.lone_atom(monomial, AtomKind.LOG)):
            yield atom, c


def _turns(atom: Atom) -> mpq | None:
    """q, if the atom is ``sin(q*pi)`` with a short q."""
    if atom.kind is not AtomKind.SIN or len(atom.argument.terms) > 1:
        return None
    turns = atom.argument.terms.get(MONOMIAL_PI)
    return turns if is_short(turns) else None


def _parted(monomial: RealMonomial) -> tuple[RealMonomial, RealMonomial]:
    """The factors that are not evidently algebraic, and the roots and sines that may be."""
    powers, exponent = monomial
    sines = frozenset(power for power in powers if _turns(power[0]))
    roots = algebra.total(
        algebra.scaled(algebra.of_atom(atom), c)
        for atom, c in _roots(exponent)
        if not any(a.kind is AtomKind.CONSTANT for p, _ in atom.argument.terms for a, _ in p)
    )
    return (powers - sines, exponent - roots), (sines, roots)


class ZeroTest:
    """`at` gives an `Encloser` for a precision, and `encloser` is the one for choosing rules."""

    def __init__(self, encloser: Encloser, at: Callable[[int], Encloser]) -> None:
        self.encloser, self.at = encloser, at
        self._known: dict[Real, bool] = {REAL_0: True}

    def is_zero(self, x: Real) -> Steps[bool]:
        """False says only that no proof was found."""
        if x not in self._known:
            self._known[x] = False  # so that no rule leads back here
            if (yield self.encloser.sign(x)):
                return False
            if (simpler := _expanded(x)) is not x or (simpler := _unfolded(x)) is not x:
                self._known[x] = yield self.is_zero(simpler)
            else:
                self._known[x] = (
                    (yield self._by_factor(x))
                    or (yield self._by_coefficients(x))
                    or (yield self._by_height(x))
                    or (yield self._by_exponentials(x))
                    or (yield self._by_tangents(x))
                    or (yield self._by_powers(x))
                    or (yield self._by_logarithms(x))
                )
        return self._known[x]

    def _by_factor(self, x: Real) -> Steps[bool]:
        """Prove that x is zero by putting in for an atom its special value, or an equal atom."""
        for kind in (AtomKind.LOG, AtomKind.SIN, AtomKind.ATAN, AtomKind.BINET, AtomKind.FRAC):
            atoms = _atoms(x, kind)
            for index, atom in enumerate(atoms):
                for argument, value in (yield self._special_values(atom, atoms[:index])):
                    if (yield self.is_zero(atom.argument - argument)):
                        return (yield self.is_zero(_cleared(x, atom, value)))
        return False

    def _special_values(self, atom: Atom, older: list[Atom]) -> Steps[list[tuple[Real, Real]]]:
        """Arguments that the atom's own may be equal to, with the function's values there."""
        found = [(other.argument, algebra.of_atom(other)) for other in older]
        if atom.kind is AtomKind.LOG:
            return [(REAL_1, REAL_0), *found]
        if atom.kind is AtomKind.ATAN:
            return [(REAL_0, REAL_0), *found]
        unit = {AtomKind.SIN: algebra.scaled(PI, mpq(1, 12)), AtomKind.FRAC: REAL_1}.get(atom.kind)
        if unit is not None:
            real, span = self.encloser.real, (yield self.encloser.relative(atom.argument, unit))
            if real.width(span) < 1 and length(real.radius(span)) < real.precision:
                near = algebra.scaled(unit, mpq(intervals.floor(span[1])))
                if near is not atom.argument:
                    found.append((near, algebra.sin(near) if atom.kind is AtomKind.SIN else REAL_0))
        return found

    def _by_coefficients(self, x: Real) -> Steps[bool]:
        """Prove x zero: group it by its non-algebraic factors, and test each coefficient."""
        multiples = collections.defaultdict(list)
        for monomial, c in x.terms.items():
            others, algebraic = _parted(monomial)
            multiples[others].append((algebraic, c))
        for terms in multiples.values():
            if not (yield self.is_zero(algebra.of_terms(terms))):
                return False
        return True

    def _by_height(self, x: Real) -> Steps[bool]:
        """Liouville: a number of degree d and height h is either 0 or at least ``2**-(d*h)``."""
        x = algebra.scaled(x, coefficients.divide(MPQ_1, algebra.first_term(x)[1]))
        indices: dict[object, int] = {}
        height = yield _height(x, indices, {})
        degree = math.prod(indices.values())
        if degree > current().max_precision or (degree + 2) * height > current().max_precision:
            return False
        encloser = self.at(math.ceil((degree + 2) * height) + 64)
        return bool(length(encloser.real.radius((yield encloser.enclose(x)))) < -degree * height)

    def _multiples(self, x: Real, kind: AtomKind) -> tuple[list[tuple[Real, int]], Real] | None:
        """Write an integer multiple of x as integer multiples of atoms of one kind and a rest."""
        found = [(algebra.lone_atom(monomial, kind), c) for monomial, c in x.terms.items()]
        pairs = [(atom, c) for atom, c in found if atom is not None]
        if not pairs:
            return None
        ratios = [r for _, c in pairs if is_short(r := coefficients.divide(c, pairs[0][1]))]
        if len(ratios) < len(pairs):
            return None
        scale = math.lcm(*(int(ratio.denominator) for ratio in ratios))
        rest = algebra.of_terms(t for t in x.terms.items() if not algebra.lone_atom(t[0], kind))
        counts = [
            (atom.argument, int(r * scale)) for (atom, _), r in zip(pairs, ratios, strict=True)
        ]
        return counts, algebra.scaled(rest, coefficients.divide(mpq(scale), pairs[0][1]))

    def _by_exponentials(self, x: Real) -> Steps[bool]:
        """A sum of logarithms is zero if the product of the powers is 1."""
        if (found := self._multiples(x, AtomKind.LOG)) is None:
            return False
        sides = [algebra.exp(found[1]), REAL_1]
        for base, count in found[0]:
            if abs(count) > algebra.MAX_POWER and algebra.as_rational(base) is None:
                return False
            sides[count < 0] *= algebra.power(base, abs(count))
        return (yield self.is_zero(sides[0] - sides[1]))

    def _by_tangents(self, x: Real) -> Steps[bool]:
        """A sum of arctangents is the angle of a product, so a multiple of pi if that is real."""
        if (found := self._multiples(x, AtomKind.ATAN)) is None:
            return False
        counts, rest = found
        turns = algebra.as_rational(rest / PI)
        if (
            not is_short(turns)
            or turns.denominator * sum(abs(k) for _, k in counts) > _MAX_MULTIPLE
        ):
            return False
        angle, real, imaginary = algebra.scaled(rest, mpq(turns.denominator)), REAL_1, REAL_0
        for slope, count in counts:
            count *= int(turns.denominator)
            angle += algebra.scaled(algebra.apply(AtomKind.ATAN, slope), mpq(count))
            slope = slope if count > 0 else -slope
            for _ in range(abs(count)):
                real, imaginary = real - imaginary * slope, imaginary + real * slope
        below_pi = self.encloser.real.radius((yield self.encloser.enclose(angle))) < 3
        return bool(below_pi and (yield self.is_zero(imaginary)))

    def _by_powers(self, x: Real) -> Steps[bool]:
        """``a + b*root`` is zero if a and ``b*root`` have opposite signs and equal powers."""
        exponents = {monomial: dict(_roots(monomial[1])) for monomial in x.terms}
        for atom in sorted({a for e in exponents.values() for a in e}, key=lambda a: -a.serial):
            shares = {monomial: e.get(atom, MPQ_0) for monomial, e in exponents.items()}
            least = min(shares.values())
            index = math.lcm(*(int((share - least).denominator) for share in shares.values()))
            prime = next((p for p in range(2, _MAX_INDEX) if index % p == 0), None)
            if prime is None:
                continue
            classes = collections.defaultdict(list)
            for term in x.terms.items():
                classes[int((shares[term[0]] - least) * index) % prime].append(term)
            if len(classes) == 2:
                a, b = map(algebra.of_terms, classes.values())
                signs = (yield self.encloser.sign(a)), (yield self.encloser.sign(b))
                if signs == (0, 0):
                    return (yield self.is_zero(a)) and (yield self.is_zero(b))
                difference = _raised(a, prime) - _raised(-b, prime)
                return signs[0] == -signs[1] and (yield self.is_zero(difference))
        return False

    def _by_logarithms(self, x: Real) -> Steps[bool]:
        """The positive terms and the negative ones have equal logarithms."""
        sides = collections.defaultdict(list)
        for term in x.terms.items():
            sides[(yield self.encloser.sign(algebra.of_terms([term])))].append(term)
        if set(sides) != {1, -1} or len(x.terms) > 2:
            return False
        above = yield logarithms.log(algebra.of_terms(sides[1]), self.encloser)
        below = yield logarithms.log(-algebra.of_terms(sides[-1]), self.encloser)
        return (yield self.is_zero(above - below))


def _height(x: Real, indices: dict[object, int], known: dict[Real, float]) -> Steps[float]:
    """Return an upper bound on the absolute Weil height in bits, or infinity unless x is algebraic.

    Heights add under products, and under sums but for the logarithm of the number of terms. The
    product of the `indices` comes to bound the degree: every ``sin(k*pi/n)`` lies in one field of
    degree at most n, and each root multiplies that by its index.
    """
    if x in known:
        return known[x]
    found = math.log2(len(x.terms) or 1)
    for (powers, exponent), c in x.terms.items():
        budget.spend(10)
        roots = list(_roots(exponent))
        if not is_short(c) or len(roots) < len(exponent.terms):
            return math.inf
        found += max(c.numerator.bit_length(), c.denominator.bit_length())
        for atom, count in powers:
            if atom.kind is AtomKind.GROUP:
                found += abs(count) * (yield _height(atom.argument, indices, known))
            elif turns := _turns(atom):
                indices[AtomKind.SIN] = math.lcm(
                    indices.get(AtomKind.SIN, 1), int(turns.denominator)
                )
                found += abs(count)  # twice the sine is an integer whose conjugates are below 2
            else:
                return math.inf
        for atom, share in roots:
            if abs(share) > current().max_precision:
                return math.inf
            indices[atom] = math.lcm(indices.get(atom, 1), int(share.denominator))
            found += math.ceil(abs(share)) * (yield _height(atom.argument, indices, known))
    known[x] = found
    return found
