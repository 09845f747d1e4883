"""A real rewritten as a series in its tiny parts, which no precision could reach.

Where the argument of a function is a simpler number plus something tiny, the function becomes its
Taylor polynomial there, plus a remainder. That simpler number may also be an argument that the
function has had before, so ``f(a + tiny) - f(a)`` loses all that its two terms share.

The result is equal to the original: a remainder is an atom that stands for one definite number
within ``[-1, 1]``, times a bound.
"""

# What `yield` gives back has no type.
# mypy: disable-error-code="no-any-return"

from __future__ import annotations

import collections
import enum
import math
from fractions import Fraction
from typing import TypeAlias, TypeGuard

from gmpy2 import mpq, mpz

from .. import budget, exact
from ..core import arithmetic as num
from ..core.arithmetic import MPZ_1
from ..exact import Base, Form, HeldFactor, Steps, Value, length, ring
from . import algebra, closed_forms, coefficients, logarithms
from .algebra import REAL_0, REAL_1, Atom, AtomKind, Real, RealTerm, multiplied_out
from .coefficients import MPQ_0, MPQ_1, Coefficient, is_short
from .identities import ZeroTest

Expandable: TypeAlias = "AtomKind | str | int"  # of an atom, or "exp", or the exponent of a power

_RECALLED = 6  # earlier arguments of a function with which a new one is compared
_SIMPLE_DENOMINATOR = 1 << 32  # the first precision can recognise a fraction up to here
_NEARER_BITS = 24  # by which an earlier argument must beat the simpler number
_MAX_UNFOLDED = 32
_STEPS = 20
_WALKED = AtomKind.GROUP, AtomKind.LOG, AtomKind.SIN, AtomKind.ATAN, AtomKind.BINET


def _bases(c: Form) -> list[Base]:
    return [base for monomial in (*c.numer, *c.denom) for base, _ in monomial]


def _is_sum(a: Value) -> bool:
    terms = exact.sums(a)[0]
    return len(terms) > 1 or any(isinstance(c, tuple) and len(c) > 1 for c in terms.values())


def _parts(c: Coefficient) -> list[Coefficient]:
    """Split a giant coefficient into single powers, whose sum it is."""
    if is_short(c) or not _is_sum(c):
        return [c]
    (numer, denom), found = exact.sums(c), []
    for monomial, coefficient in numer.items():
        for chunk in num.chunks_of(coefficient):
            part = ring.quotient([(monomial, num.tidy((chunk,)))], denom)
            found.append(coefficients.of_value(part))
    return found


def _binomials(count: int, order: int) -> list[mpq]:
    found = [MPQ_1]
    for k in range(order):
        found.append(found[-1] * (count - k) / (k + 1))
    return found


def _remainder(name: object, bound: Real) -> Real:
    """The number that has this name, which is no larger than the bound in size."""
    return multiplied_out(bound, algebra.apply(AtomKind.REMAINDER, (name, bound)))


class Opening(enum.IntEnum):
    """Which rationals are expanded too. Each way lets some things cancel, and hides others."""

    NONE = 0  # and nothing is truncated, so that f(a + tiny) - f(a) cancels whatever a is
    DENOMINATORS = 1  # as in 1/(G + 1), which would cost a gcd at every step
    POWERS = 2  # also (G + 1)**G and factorial(G), which may cancel a power of E


class Series:
    """Expansions with `order` terms, in whatever is below ``2**-tiny_bits``."""

    def __init__(self, zero_test: ZeroTest, order: int, tiny_bits: int, opening: Opening) -> None:
        self.zero_test, self.encloser = zero_test, zero_test.encloser
        self.order, self.tiny_bits, self.opening = order, tiny_bits, opening
        self._known: dict[object, Real] = {}
        self._seen: set[Real] = set()
        self._lowest: dict[tuple[Real, Real], float] = {}
        self._arguments: dict[Expandable, list[Real]] = collections.defaultdict(list)

    def expanded(self, x: Real) -> Steps[Real]:
        """Towers that differ only in height are first unfolded to the lowest of them."""
        waiting = [x]
        while waiting:
            for atoms, exponent in waiting.pop().terms:
                budget.spend(2)
                inner = {exponent, *(atom.argument for atom, _ in atoms if atom.kind in _WALKED)}
                waiting += inner - self._seen
                self._seen |= inner
                for tower in (atom.argument for atom, _ in atoms if atom.kind is AtomKind.TOWER):
                    family = tower._replace(height=0, bounds=None)
                    self._lowest[family] = min(self._lowest.get(family, math.inf), tower.height)
        return self.of(x)

    def of(self, x: Real) -> Steps[Real]:
        if x not in self._known:
            parts = []
            for (atoms, exponent), c in x.terms.items():
                budget.spend(_STEPS)
                part = (yield self._opened(c)) if self._can_open(c) else algebra.constant(c)
                for atom, count in atoms:
                    factor = yield self._power((yield self._atom(atom)), count)
                    part = yield self._product(part, factor)
                if exponent is not REAL_0:
                    part = yield self._product(part, (yield self._applied("exp", exponent)))
                parts.append(part)
            found = algebra.total(parts)
            while found is not x and (zero := (yield self._hidden_zero(found))) is not None:
                found -= zero
            self._known[x] = found
            self._known.setdefault(found, found)
        return self._known[x]

    def _product(self, a: Real, b: Real) -> Steps[Real]:
        found = multiplied_out(a, b)
        return (yield self._truncated(found)) if self.opening else found

    def _hidden_zero(self, x: Real) -> Steps[Real | None]:
        """The largest terms of a series, if only an identity shows that they cancel."""
        if len(x.terms) < 3 or (yield self.encloser.sign(x)):
            return None
        terms = [algebra.of_terms([term]) for term in x.terms.items()]
        largest = terms[0]
        for term in terms[1:]:
            if self.encloser.real.radius((yield self.encloser.relative(term, largest))) > 1:
                largest = term
        lead = yield self._simplified(x, largest)
        return lead if len(lead.terms) > 1 and (yield self.zero_test.is_zero(lead)) else None

    def _can_open(self, c: Coefficient) -> TypeGuard[Form]:
        if not (self.opening and isinstance(c, Form)):
            return False
        return _is_sum(exact.denominator(c)) or any(map(self._is_compound, _bases(c)))

    def _is_compound(self, base: Base) -> bool:
        is_sum = isinstance(base, (Form, tuple))
        return self.opening is Opening.POWERS and (is_sum or closed_forms.is_known(base))

    def _opened(self, c: Form) -> Steps[Real]:
        sides = []
        for terms in (c.numer, c.denom):
            parts = []
            for monomial, coefficient in terms.items():
                powers = frozenset(power for power in monomial if self._is_compound(power[0]))
                part = algebra.exact(exact.from_sums({monomial - powers: coefficient}))
                for power in powers:
                    part = multiplied_out(part, (yield self._opened_power(*power)))
                parts.append(part)
            sides.append(algebra.total(parts))
        return multiplied_out(sides[0], (yield self._power(sides[1], -1)))

    def _opened_power(self, base: Base, exponent: Value) -> Steps[Real]:
        if (base, exponent) not in self._known:
            # A base with no tiny part comes back out of the exponential, and then it stays.
            self._known[base, exponent] = algebra.exact(exact.single_power(base, exponent))
            logarithm = yield self.of((yield self._logarithm(base)) * algebra.exact(exponent))
            self._known[base, exponent] = yield self._built("exp", logarithm)
        return self._known[base, exponent]

    def _logarithm(self, base: Base) -> Steps[Real]:
        if isinstance(base, HeldFactor):
            return (yield closed_forms.logarithm(base, self.encloser))
        return logarithms.of_rational(base)

    def _atom(self, atom: Atom) -> Steps[Real]:
        if atom.kind is AtomKind.GROUP:
            return (yield self.of(atom.argument))
        if atom.kind is AtomKind.TOWER:
            tower = atom.argument
            spare = tower.height - self._lowest.get(tower._replace(height=0, bounds=None), math.inf)
            if 0 < spare <= _MAX_UNFOLDED:
                return (yield self._built("exp", tower.exponent()))
        if atom.kind is AtomKind.LOG and self.opening is Opening.POWERS:
            c = algebra.as_rational(atom.argument)
            for base in filter(closed_forms.is_known, _bases(c) if isinstance(c, Form) else ()):
                if c is exact.single_power(base, MPZ_1):
                    return (yield self.of((yield self._logarithm(base))))
        if atom.kind in _WALKED:
            return (yield self._applied(atom.kind, atom.argument))
        return algebra.of_atom(atom)

    def _power(self, a: Real, count: int) -> Steps[Real]:
        if len(a.terms) <= 1 or 0 < count <= 3:
            found = algebra.power(a, count)
            c = algebra.first_term(a)[1] if count < 0 and self.opening else MPQ_1
            if is_short(c) or not _is_sum(numer := exact.numerator(c)):
                return found
            rest = algebra.power(a / algebra.exact(numer), count)
            return multiplied_out(rest, (yield self._inverse_power(numer, count)))
        return (yield self._applied(count, a))

    def _inverse_power(self, a: Value, count: int) -> Steps[Real]:
        """Expand a negative power of a sum such as ``G + 1`` as a binomial series."""
        lead = algebra.exact(logarithms.first_power(a))
        step = algebra.exact(a) / lead - REAL_1
        if not (yield self._is_tiny(step, REAL_1)):
            return algebra.power(algebra.exact(a), count)
        found = yield self._polynomial((count, step), _binomials(count, self.order), step)
        return multiplied_out(algebra.power(lead, count), found)

    def _built(self, f: Expandable, a: Real) -> Steps[Real]:
        """The series of ``f(a)``, by way of its normal form."""
        if f is AtomKind.LOG or f is AtomKind.BINET:
            found = yield (logarithms.log if f is AtomKind.LOG else logarithms.binet)(
                a, self.encloser
            )
        elif isinstance(f, int):
            return (yield self._power(a, f))
        else:
            found = (
                algebra.exp if f == "exp" else algebra.sin if f is AtomKind.SIN else algebra.atan
            )(a)
        return (yield self.of(found))

    def _applied(self, f: Expandable, argument: Real) -> Steps[Real]:
        """The series of a function that stands in a normal form."""
        if (f, argument) in self._known:
            return self._known[f, argument]
        a = yield self.of(argument)
        if a is not argument:
            found = yield self._built(f, a)
        elif f is AtomKind.BINET and (yield self._is_tiny(REAL_1, a)):
            found = yield self._stirling_series(a)
        elif (lead := (yield self._lead(f, a))) is not None:
            rest = yield self._built(f, multiplied_out(a, algebra.power(lead, -1)))
            own = yield self._built(f, lead)
            found = own + rest if f is AtomKind.LOG else multiplied_out(own, rest)
        elif (centre := (yield self._centre(f, a))) is not None:
            found = yield self._taylor(f, a, centre)
        elif isinstance(f, AtomKind):
            found = algebra.apply(f, a)
        else:
            found = algebra.power(a, f) if isinstance(f, int) else algebra.exp(a)
        self._known[f, argument] = found
        if a is argument:
            self._arguments[f].append(a)
        return found

    def _is_tiny(self, x: Real, beside: Real, bits: int = 0) -> Steps[bool]:
        span = yield self.encloser.relative(x, beside)
        return length(self.encloser.real.radius(span)) < -(bits or self.tiny_bits)

    def _lead(self, f: Expandable, a: Real) -> Steps[Real | None]:
        """Return the one term that is all but the whole of a sum, if there is one.

        It is factored out, so that sums of unlike forms are seen to be near.
        """
        if len(a.terms) == 1 or not (f is AtomKind.LOG or isinstance(f, int)):
            return None
        lead = yield self._simplified(a, a)
        is_factor = len(lead.terms) == 1 and lead is not REAL_1
        return lead if is_factor and (yield self._is_tiny(a - lead, a, 24)) else None

    def _simplified(self, a: Real, beside: Real) -> Steps[Real]:
        if ("simpler", a, beside) not in self._known:
            terms = []
            for term in a.terms.items():
                terms.append((term[0], (yield self._simpler(term, beside))))
            self._known["simpler", a, beside] = algebra.of_terms(terms)
        return self._known["simpler", a, beside]

    def _centre(self, f: Expandable, a: Real) -> Steps[Real | None]:
        """Return a number very near the argument, at which to expand."""
        beside = a if f is AtomKind.LOG or isinstance(f, int) else REAL_1
        best = yield self._simplified(a, beside)
        recalled = self._arguments[f][-_RECALLED:] if best is a or not self.opening else []
        for earlier in recalled:
            gap = a - earlier
            if (yield self._is_tiny(gap, beside)) and (
                best is a or (yield self._is_tiny(gap, a - best, _NEARER_BITS))
            ):
                best = earlier
        return best if best is not a and (yield self._is_tiny(a - best, beside, 24)) else None

    def _simpler(self, term: RealTerm, beside: Real) -> Steps[Coefficient]:
        """Return the term's coefficient, or else 0 or a short fraction that is very near it."""
        monomial, c = term
        if (yield self._is_tiny(algebra.of_terms([term]), beside)):
            return MPQ_0
        if is_short(c) and c.denominator <= _SIMPLE_DENOMINATOR:
            return c
        whole = coefficients.cheap_floor(c)
        if whole is c:
            return c
        rest = algebra.constant(c) - algebra.constant(whole)
        span = yield self.encloser.enclose(rest)
        if self.encloser.real.radius(span) > 2:
            return c
        near = span[0] if length(span[0]) > -64 else 0
        part = Fraction(*map(int, near.as_integer_ratio())).limit_denominator(_SIMPLE_DENOMINATOR)
        simple = coefficients.add(whole, mpq(part))
        rest = algebra.of_terms([term, (monomial, coefficients.negate(simple))])
        return simple if (yield self._is_tiny(rest, beside)) else c

    def _taylor(self, f: Expandable, a: Real, centre: Real) -> Steps[Real]:
        """The remainders are Lagrange's, whose derivative is within twice that at the centre."""
        n, step, at_centre = self.order, a - centre, (yield self._built(f, centre))
        name = f, a, centre
        if f == "exp":
            factors = [mpq(1, math.factorial(k)) for k in range(n + 1)]
            return multiplied_out(at_centre, (yield self._polynomial(name, factors, step)))
        if f is AtomKind.SIN:
            factors = [mpq((-1) ** (k // 2), math.factorial(k)) for k in range(n + 2)]
            even, odd = ([c * (k % 2 == r) for k, c in enumerate(factors)] for r in (0, 1))
            slope = yield self.of(algebra.cos(centre))
            cosine = yield self._polynomial((name, 0), even[: n + 1 + n % 2], step)
            sine = yield self._polynomial((name, 1), odd[: n + 2 - n % 2], step)
            return multiplied_out(at_centre, cosine) + multiplied_out(slope, sine)
        if f is AtomKind.BINET:
            return at_centre + step * algebra.apply(AtomKind.BINET_SLOPE, (a, centre))
        if f is AtomKind.ATAN:  # atan(a) - atan(c) is atan((a - c)/(1 + a*c))
            step = multiplied_out(step, (yield self._power(REAL_1 + a * centre, -1)))
            factors = [mpq(k % 2 * (-1) ** (k // 2), k or 1) for k in range(n + 2 - n % 2)]
            return at_centre + (yield self._polynomial(name, factors, step))
        step = multiplied_out(step, (yield self._power(centre, -1)))
        if f is AtomKind.LOG:
            factors = [MPQ_0, *(mpq(-((-1) ** k), k) for k in range(1, n + 1))]
            return at_centre + (yield self._polynomial(name, factors, step))
        assert isinstance(f, int)
        return multiplied_out(at_centre, (yield self._polynomial(name, _binomials(f, n), step)))

    def _stirling_series(self, a: Real) -> Steps[Real]:
        """Return Stirling's series, whose remainder is below the first term that is left out."""
        factors = [MPQ_0, mpq(1, 12), MPQ_0, mpq(-1, 360), MPQ_0, mpq(1, 1260)]
        step = yield self._power(a, -1)
        return (
            yield self._polynomial((AtomKind.BINET, a), factors[: 4 if self.order < 4 else 6], step)
        )

    def _polynomial(self, name: object, factors: list[mpq], step: Real) -> Steps[Real]:
        """The sum of each ``factors[k] * step**k``, with twice the last as the remainder."""
        *kept, last = factors
        step = yield self._truncated(step)
        terms, raised = [], REAL_1
        for k, factor in enumerate(kept):
            raised = (yield self._truncated(multiplied_out(raised, step))) if k else raised
            terms.append(algebra.scaled(raised, factor))
        bound = algebra.scaled(algebra.power((yield self._bound(step)), len(kept)), 2 * last)
        remainder = _remainder((name, len(kept)), bound)
        return (yield self._truncated(algebra.total([*terms, remainder])))

    def _bound(self, x: Real) -> Steps[Real]:
        """Return a number that is no less than x in size, and is one plain term if it can be."""
        weight, (unit, exponent) = yield self.encloser.estimate(x)
        bits = length(self.encloser.real.radius(weight))
        if not math.isfinite(bits):
            return x
        size = coefficients.power(mpq(2), mpq(mpz(bits)))
        return algebra.scaled(algebra.exact(unit) * algebra.exp(exponent), size)

    def _truncated(self, x: Real) -> Steps[Real]:
        """The same number with one remainder, which takes in the terms that are no larger."""
        small = [
            term
            for term in x.terms.items()
            if any(atom.kind is AtomKind.REMAINDER for atom, _ in term[0][0])
        ]
        if not small:
            return x
        bound = yield self._bound(algebra.of_terms(small))
        for monomial, c in [term for term in x.terms.items() if term not in small]:
            for part in _parts(c):
                if (yield self._is_tiny(algebra.of_terms([(monomial, part)]), bound, -8)):
                    small.append((monomial, part))
        rest = algebra.of_terms(small)
        return x if len(small) == 1 else x - rest + _remainder(rest, (yield self._bound(rest)))
