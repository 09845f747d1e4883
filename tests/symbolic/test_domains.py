"""ZZ_HBN and QQ_HBN: how they are chosen, unified and converted."""

import copy
import pickle
from fractions import Fraction

import pytest
from sympy import (
    CC,
    EX,
    EXRAW,
    GF,
    QQ,
    QQ_I,
    RR,
    ZZ,
    ZZ_I,
    I,
    Poly,
    Rational,
    S,
    cofactors,
    construct_domain,
    gcd,
    gcdex,
    invert,
    latex,
    lcm,
    minimal_polynomial,
    pi,
    sqrt,
    symbols,
)
from sympy.polys.polyerrors import CoercionFailed, NotInvertible

from sympy_hbn import HBN, QQ_HBN, ZZ_HBN, materialize, power, tower

x, y = symbols("x y")
G = tower(6)
P = 3**G
SMALL = power(2, 16384)
ROOT_TWO = QQ.algebraic_field(sqrt(2))


@pytest.mark.parametrize(
    ("numbers", "options", "domain"),
    [
        ([G, 1], {}, ZZ_HBN),
        ([G], {"field": True}, QQ_HBN),
        ([G], {"extension": True}, ZZ_HBN),
        ([G, S.Half], {}, QQ_HBN),
        ([P], {}, QQ_HBN),
        ([(G - 1) / 3], {}, QQ_HBN),
        ([G * x, G**2 * pi], {}, ZZ_HBN[x, pi]),
        ([P * x, 9**G], {}, QQ_HBN[x]),
        ([G / x, y], {}, ZZ_HBN.frac_field(x, y)),
        ([G * x], {"composite": False}, EX),
        ([G, sqrt(2)], {"extension": True}, EX),
        ([sqrt(G + 1)], {"extension": True}, EX),
        ([G + I], {}, EX),
        ([G * x + I], {}, EX),
        ([G, 0.5], {}, EX),
    ],
)
def test_the_domain_is_chosen_and_holds_the_numbers(numbers, options, domain):
    found, elements = construct_domain(numbers, **options)
    assert found == domain
    assert [found.to_sympy(a) for a in elements] == numbers


def test_a_moderate_giant_beside_a_float_becomes_one():
    domain, (a, _) = construct_domain([SMALL, 0.5])
    assert domain == RR
    assert a == RR(2) ** 16384


@pytest.mark.parametrize(
    ("other", "with_ring", "with_field"),
    [
        (ZZ, ZZ_HBN, QQ_HBN),
        (QQ, QQ_HBN, QQ_HBN),
        (QQ_HBN, QQ_HBN, QQ_HBN),
        *[(same, same, same) for same in (RR, CC, EX, EXRAW)],
        *[(field, EX, EX) for field in (ZZ_I, QQ_I, ROOT_TWO, ZZ_I[x])],
        (ZZ[x], ZZ_HBN[x], QQ_HBN[x]),
        (QQ[x], QQ_HBN[x], QQ_HBN[x]),
        (ZZ.frac_field(x), ZZ_HBN.frac_field(x), QQ_HBN.frac_field(x)),
    ],
)
def test_unification_in_both_orders(other, with_ring, with_field):
    for ours, common in ((ZZ_HBN, with_ring), (QQ_HBN, with_field)):
        assert ours.unify(other) == other.unify(ours) == common
        assert common.convert(ours(3), ours) == common.convert(other.convert(3), other)
        assert ours.convert(other.convert(ours(3), ours), other) == 3


def test_a_fraction_field_keeps_room_for_a_power_of_three():
    assert (Poly(x / y, x) * Poly(P * x * y, x)).as_expr() == P * x**2


def test_elements():
    assert type(ZZ_HBN.convert(G)) is HBN
    assert QQ_HBN(G) / 3 == QQ_HBN(G, 3) == QQ_HBN.convert(G / 3)
    assert QQ_HBN(QQ(3, 4)) == QQ_HBN(3, 4) == Fraction(3, 4)
    assert hash(QQ_HBN(3, 4)) == hash(Fraction(3, 4))
    assert (QQ_HBN.numer(QQ_HBN(G, 6)), QQ_HBN.denom(QQ_HBN(G, 6))) == (HBN(G / 2), 3)


def test_conversion_reduces_rounds_or_writes_out():
    assert GF(7).convert(HBN(G), ZZ_HBN) == 2
    assert Poly(x + P, x, modulus=5) == Poly(x + 1, x, modulus=5)
    assert ZZ.convert(HBN(SMALL), ZZ_HBN) == 2**16384
    assert QQ.convert(QQ_HBN(1, SMALL), QQ_HBN) == QQ(1, 2**16384)
    assert RR.convert(HBN(SMALL), ZZ_HBN) == RR(2) ** 16384


@pytest.mark.parametrize("domain", [ZZ, QQ, RR, CC, ZZ_I, ROOT_TWO, ZZ[x], QQ.frac_field(x)])
def test_a_tower_does_not_fit_an_ordinary_domain(domain):
    with pytest.raises(CoercionFailed):
        domain.convert(HBN(G), ZZ_HBN)


@pytest.mark.parametrize("number", [P, G / 3, (G - 1) / 3, S.Half, sqrt(2), x])
def test_the_ring_holds_only_binary_integers(number):
    assert number not in ZZ_HBN


@pytest.mark.parametrize("f", [Poly(x + G), Poly(x + P), Poly(x + G * y, x)])
def test_a_poly_survives_pickling_copying_and_its_domain_being_printed(f):
    assert pickle.loads(pickle.dumps(f)) == copy.deepcopy(f) == f
    assert Poly(f.as_expr(), x, domain=str(f.domain)) == f


def test_the_domains_are_singletons():
    assert pickle.loads(pickle.dumps(ZZ_HBN)) is ZZ_HBN
    assert copy.deepcopy(QQ_HBN) is QQ_HBN


def test_a_printed_poly_has_its_brackets():
    assert str(Poly((SMALL + 1) * x)) == "Poly((2**16384 + 1)*x, x, domain='ZZ_HBN')"
    assert r"\left(2^{16384} + 1\right) x" in latex(Poly((SMALL + 1) * x))


@pytest.mark.parametrize("a", [SMALL, -SMALL / 3, power(3, 10000), 10 / power(3, 10000), SMALL - 1])
@pytest.mark.parametrize("b", [S(6), Rational(9, 4), S.Zero, 6 * SMALL, power(6, 9000)])
def test_gcd_and_lcm_are_those_of_rationals(a, b):
    for function in (gcd, lcm):
        assert materialize(function(a, b)) == abs(function(*materialize((a, b))))


def test_divisors_of_towers():
    assert (gcd(P, 6), lcm(P, 6), gcd([G, 2 * G, 6])) == (3, 2 * P, 2)
    assert cofactors(G - 1, 3) == (3, (G - 1) / 3, 1)
    for a in (G, P):
        s, t, h = gcdex(a, 7)
        assert s.is_integer and t.is_integer and s * a + 7 * t == h == 1
        assert invert(a, 7) * a % 7 == 1
    with pytest.raises(NotInvertible):
        invert(P, 6)


def test_squares():
    assert ZZ_HBN.exsqrt(HBN(G + 1) ** 2) == HBN(G + 1)
    assert QQ_HBN.exsqrt(QQ_HBN(P**2, 4)) == QQ_HBN(P, 2)
    assert not any(QQ_HBN.is_square(QQ_HBN(a)) for a in (G + 1, 2 * G, -G))


def test_a_giant_is_algebraic():
    assert minimal_polynomial(G / 3, x) == 3 * x - G
