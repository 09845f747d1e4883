"""Factoring over QQ_HBN: factors are found in an image over ZZ, and proved irreducible apart."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

from gmpy2 import mpz
from sympy import QQ, ZZ
from sympy.polys.factortools import dup_factor_list
from sympy.polys.rings import PolyElement

from ... import exact
from ...errors import REFUSALS
from ...exact.number import Exact, wrap
from . import contents, gcds, modular
from .domains import QQ_HBN
from .lifting import SLACKS, Lift, integer_cofactors, lifts, packed_bits, ring_of

_QUICK_TRIALS, _TRIALS = 6, 120
_ORDINARY_BITS = 512  # SymPy's multivariate factoring looks for a prime above the coefficients
_MAX_WORK = 1 << 23  # the squared degree times the bits of a polynomial given to Zassenhaus


class Factor(NamedTuple):
    poly: PolyElement
    count: int  # type: ignore[assignment]
    proved: bool  # to be irreducible over the rationals


def factor_list(f: PolyElement, *, binary: bool = False) -> tuple[Exact, list[Factor]]:
    """Return a constant, and the factors with integer coefficients, in binary if so asked."""
    if f.is_ground:
        return f.LC, []
    lowest = tuple(map(min, zip(*f, strict=True)))
    found = [Factor(x, k, True) for x, k in zip(f.ring.gens, lowest, strict=True) if k]
    waiting = [Factor(f.quo_term((lowest, Exact(1))), 1, False)]
    while waiting:
        piece, count, proved = waiting.pop()
        if piece.is_ground:
            continue
        scale = contents.evident_content(piece.values(), binary=binary)
        piece = gcds.divided(piece, scale if piece.LC > 0 else -scale)
        parts = [Factor(piece, 1, True)] if proved else _split(piece)
        if len(parts) > 1 or parts[0].count > 1:
            waiting += [Factor(p, count * k, known) for p, k, known in parts]
        else:
            _include(found, Factor(piece, count, parts[0].proved))
    return f.LC / math.prod(p.LC**k for p, k, _ in found), found


def _include(found: list[Factor], new: Factor) -> None:
    for index, (old, count, proved) in enumerate(found):
        if old.keys() == new.poly.keys() and old * new.poly.LC == new.poly * old.LC:
            found[index] = Factor(old, count + new.count, proved or new.proved)
            return
    found.append(new)


def _split(f: PolyElement) -> list[Factor]:
    """Proper factors, up to a number; or the polynomial itself, with or without a proof."""
    degrees = {i: degree for i, degree in enumerate(f.degrees()) if degree}
    main = min(degrees, key=degrees.__getitem__)
    if len(degrees) > 1 and (parts := _without_content(f, main)):
        return parts
    # Every factor now involves the main variable, so one of the whole degree is all there is.
    if not modular.possible_degrees(f, main, _QUICK_TRIALS):
        return [Factor(f, 1, True)]
    for parts in _attempts(f, main, univariate=len(degrees) == 1):
        if sum(part.count for part in parts) > 1 or any(part.proved for part in parts):
            return parts
    return [Factor(f, 1, False)]


def _attempts(f: PolyElement, main: int, *, univariate: bool) -> Iterator[list[Factor]]:
    """Ways to split a polynomial or to prove that it cannot be, the cheapest first."""
    degree = f.degree(main)
    yield from (_by_lift(lift, main) for lift in lifts([f], SLACKS[:1]))
    for root in range(2, degree + 1):
        if degree % root == 0:
            yield from (_by_lift(lift, main) for lift in lifts([f], SLACKS[:1], root))
    if univariate:
        yield _by_rescaling(f, main)
    possible = modular.possible_degrees(f, main, _TRIALS)
    yield [Factor(f, 1, not possible)]
    if univariate and degree == 4 and possible == 1 << 2:
        yield [Factor(f, 1, _is_no_product_of_quadratics(f, main))]
    yield from (_by_lift(lift, main) for lift in lifts([f], SLACKS[1:]))
    repeated, rest, _ = gcds.cofactors(f, f.diff(f.ring.gens[main]))
    yield [Factor(part, 1, False) for part in (repeated, rest) if not part.is_ground]


def _coefficients(f: PolyElement, main: int) -> list[PolyElement]:
    """The coefficients of the powers of one variable, from the highest down."""
    return [f.coeff_wrt(main, k) for k in range(f.degree(main), -1, -1)]


def _without_content(f: PolyElement, main: int) -> list[Factor]:
    """The factor that lacks the main variable and its cofactor, if there is one."""
    common, *others = sorted(filter(None, _coefficients(f, main)), key=len)
    for other in others:
        common = gcds.cofactors(common, other)[0]
    if common.is_ground:
        return []
    return [Factor(part, 1, False) for part in gcds.cofactors(f, common)[:2]]


def _by_lift(lift: Lift, main: int) -> list[Factor]:
    (image,) = lift.images
    alone = not lift.count and sum(map(bool, image.degrees())) == 1
    if not lift.count and int(image.max_norm()).bit_length() <= _ORDINARY_BITS:
        pieces, proved = image.factor_list()[1], True
    else:
        pieces = _by_evaluation(image, main)
        proved = alone
    lowered = ((lift.lowered(piece), count) for piece, count in pieces)
    return [Factor(piece, count, proved) for piece, count in lowered if not piece.is_ground]


def _primitive(f: PolyElement, main: int) -> PolyElement:
    common = f.ring.zero
    for coefficient in sorted(filter(None, _coefficients(f, main)), key=len):
        common = integer_cofactors(common, coefficient)[0]
    return f.exquo(common)


def _by_evaluation(f: PolyElement, main: int) -> list[tuple[PolyElement, int]]:
    """Factors over ZZ, read off the digits of those at a far point. Nothing, if that is too slow.

    With one variable this is Zassenhaus's algorithm, and complete. With more, each candidate is
    tried by division. Unlike Wang's algorithm, it takes long coefficients in its stride.
    """
    degree = f.degree(main)
    if packed_bits(f) * degree > _MAX_WORK:
        return []
    f = _primitive(f, main)
    point: dict[int, int] = {}
    radix = int(f.max_norm()) << sum(f.degrees()) + 4
    for variable, own in enumerate(f.degrees()):
        if own and variable != main:
            point[variable] = radix = radix + 2 * variable + 3  # so that it is no perfect power
            radix **= own + 1
    dense = [ZZ.zero] * (degree + 1)
    for monomial, c in f.items():
        dense[-1 - monomial[main]] += c * math.prod(ZZ(a) ** monomial[i] for i, a in point.items())
    found = []
    for factor, count in dup_factor_list(dense, ZZ)[1]:
        # With the whole leading coefficient, a factor's value has no content missing.
        scaled = [c * (dense[0] // factor[0]) for c in factor]
        candidate = _primitive(_from_digits(f, main, scaled, point), main)
        quotient, rest = f.div(candidate**count)
        if not rest:
            f = quotient
            found.append((candidate, count))
    return [*found, (f, 1)]


def _from_digits(
    like: PolyElement, main: int, dense: list[int], point: dict[int, int]
) -> PolyElement:
    """The polynomial with the shortest coefficients that has this value at the point."""
    zero = like.ring.zero_monom

    def raised(monomial: tuple[int, ...], variable: int, degree: int) -> tuple[int, ...]:
        return (*monomial[:variable], degree, *monomial[variable + 1 :])

    terms = {raised(zero, main, k): mpz(int(c)) for k, c in enumerate(reversed(dense))}
    for variable, radix in reversed(point.items()):
        spread = {}
        for monomial, value in terms.items():
            degree = 0
            while value:
                value, digit = divmod(value + radix // 2, radix)
                spread[raised(monomial, variable, degree)] = digit - radix // 2
                degree += 1
        terms = spread
    return like.ring.from_dict({monomial: int(c) for monomial, c in terms.items()})


def _depressed(f: PolyElement, main: int) -> tuple[Exact, list[Exact]]:
    """The mean of the roots, and the coefficients of the monic polynomial centred on it."""
    x, degree = f.ring.gens[main], f.degree(main)
    centre = -f.coeff_wrt(main, degree - 1).LC / (degree * f.LC)
    shifted = f.compose(x, x + centre) if centre else f
    return centre, [c.LC / f.LC for c in _coefficients(shifted, main)]


def _is_no_product_of_quadratics(f: PolyElement, main: int) -> bool:
    """Prove that a quartic has no quadratic factor.

    Some, such as that of ``sqrt(a) + sqrt(b)``, split modulo every prime.

    If ``x**4 + p*x**2 + q*x + r`` has a factor ``x**2 + u*x + v``, then ``u**2`` is a root of the
    resolvent cubic; and if u is zero, so is q, and ``p**2 - 4*r`` is a square.
    """
    (z,) = ring_of(1).gens
    try:
        _, _, p, q, r = _depressed(f, main)[1]
        factors = factor_list(z**3 + z**2 * (2 * p) + z * (p**2 - 4 * r) - q**2)[1]
        roots = [-g.coeff(1) / g.LC for g, _, _ in factors if g.degree() == 1]
        squares = (QQ_HBN.is_square(root or p**2 - 4 * r) for root in roots)
        return all(factor.proved for factor in factors) and not any(squares)
    except REFUSALS:
        return False


def _by_rescaling(f: PolyElement, main: int) -> list[Factor]:
    """The complete factors, if a shift and a stretch make the polynomial an ordinary one.

    No prime shows ``x**4 + G**4`` to be irreducible, but it is ``x**4 + 1`` in disguise.
    """
    x = f.ring.gens[main]
    try:
        centre, monic = _depressed(f, main)
        last = max(k for k, c in enumerate(monic) if c)
        sides = exact.numerator(abs(monic[last])._value), exact.denominator(monic[last]._value)
        numer, denom = (wrap(exact.split_root(side, mpz(last or 1))[0]) for side in sides)
        scale = numer / denom
        scaled = [(c / scale**k)._value for k, c in enumerate(monic)]
        if not all(exact.fits(c, SLACKS[1]) for c in scaled):
            return []
    except REFUSALS:
        return []
    fractions = map(exact.as_fraction, scaled)
    ordinary = ring_of(1, QQ).from_list(
        [QQ(int(c.numerator), int(c.denominator)) for c in fractions]
    )
    found = []
    for factor, count in ordinary.factor_list()[1]:
        piece = f.ring.zero
        for k, c in enumerate(factor.to_dense()):
            piece = piece * (x - centre) + f.ring.domain.convert(c, QQ) * scale**k
        found.append(Factor(piece, count, True))
    return found
