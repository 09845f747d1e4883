"""Polynomials with giant coefficients, against the same with `Integer`s and on towers."""

import math

import pytest
import sympy
from hypothesis import example, given, settings
from hypothesis import strategies as st
from sympy import (
    CRootOf,
    Function,
    I,
    Interval,
    Poly,
    PolynomialError,
    S,
    apart,
    cancel,
    count_roots,
    degree,
    diophantine,
    expand,
    factor,
    factor_list,
    gcd,
    groebner,
    integrate,
    real_roots,
    ring,
    roots,
    rsolve,
    simplify,
    solve,
    solveset,
    sqf_list,
    sqrt,
    symbols,
    together,
)

from sympy_hbn import QQ_HBN, ZZ_HBN, UndecidedError, arrow, materialize, power, tower

x, y, z = symbols("x y z")
G, H = tower(6), tower(7) + 3
P = 3**G
A, B = power(2, 16384), power(3, 10000)

small = st.integers(-6, 6)
giants = st.sampled_from([A, A / 2, A - 1, B, B + A, A / 3, 1 / A])
numbers = st.builds(lambda a, giant, b: a * giant + b, small, giants, small)
polys = st.builds(
    lambda lead, rest: Poly([lead, *rest], x).as_expr(),
    st.sampled_from([1, 2, -3, A]),
    st.lists(numbers, min_size=1, max_size=2),
)
towers = pytest.mark.parametrize(("a", "b"), [(G, H), (P, 5**G + G)], ids=["binary", "powers"])


def plain(result):
    """Written out, and with no trace of the domain."""
    if isinstance(result, (list, tuple)):
        return [*map(plain, result)]
    return materialize(S(result)).expand()


@pytest.mark.parametrize(
    "name", ["div", "gcd", "lcm", "cofactors", "gcdex", "resultant", "subresultants"]
)
@settings(max_examples=8)
@given(polys, polys, st.sampled_from([1, x + A, 2 * x - B]))
def test_two_polynomials_give_what_integers_give(name, f, g, common):
    operands = expand(f * common), expand(g * common)
    function = getattr(sympy, name)
    assert plain(function(*operands)) == plain(function(*materialize(operands)))


@pytest.mark.parametrize("name", ["primitive", "sqf_list", "discriminant"])
@settings(max_examples=8)
@given(polys, st.sampled_from([6, (x + A) ** 2, (3 * x - B) ** 2]))
def test_one_polynomial_gives_what_integers_give(name, f, g):
    function = getattr(sympy, name)
    assert plain(function(expand(f * g))) == plain(function(materialize(expand(f * g))))


@settings(max_examples=12)
@given(polys, polys)
@example(x, x - A)
def test_factors_are_those_of_integers(f, g):
    product = expand(f * g)
    assert plain(factor_list(product)) == plain(factor_list(materialize(product)))


@settings(max_examples=10)
@given(polys, polys, polys)
def test_cancel_gives_what_integers_give(f, g, h):
    pair = expand(f * h), expand(g * h)
    assert plain(cancel(pair)) == plain(cancel(materialize(pair)))


@settings(max_examples=10)
@given(polys, polys, numbers, numbers)
def test_roots_are_counted_as_with_integers(f, g, a, b):
    problem = expand(f * g + 1), *sorted([a, b])
    assert count_roots(*problem) == count_roots(*materialize(problem))


@towers
def test_products_come_apart_again(a, b):
    for factors in (
        {x + a: 1, x + b: 1, x**2 + 1: 1},
        {x + a * y + 1: 1, x * y - b: 1, a * x**2 + y + z: 2},
        {y + a: 2, x**2 - 2 * a: 1, x: 3},
        {(a + 3) * x + b + 2: 1, x + 1: 1},
    ):
        product = expand(-6 * math.prod(f**k for f, k in factors.items()))
        constant, found = factor_list(product)
        assert (constant, dict(found)) == (-6, factors)


@pytest.mark.parametrize(
    ("f", "degrees"),
    [
        (x**3 - G / 2, [1, 2]),
        (x**2 - P, [1, 1]),
        (x**4 + 4 * G, [2, 2]),
        (x**6 - G**6, [1, 1, 2, 2]),
        (x**4 + G, [4]),
        ((x + G) ** 4 + 1, [4]),
        (x**4 - 2 * (G + 4) * x**2 + (G - 2) ** 2, [4]),
        (x**5 + G * x + H, [5]),
        (x**2 + G * y**2 + H, [2]),
        ((x + arrow(3, 3, 3)) * (x - 1), [1, 1]),
        ((x + power(2, 57885161) - 1) * (x + power(2, 136279841) - 1), [1, 1]),
        ((x + 3 ** ((G - 1) / 3)) * (x + 10**1000 + 7) * (x + (G + 1) ** G), [1, 1, 1]),
        ((x + power(3, 7000) + 1) * (x + power(3, 6000) + 2), [1, 1]),
    ],
)
def test_hidden_factors_and_proofs(f, degrees):
    constant, found = factor_list(expand(f))
    assert sorted(degree(g, x) for g, _ in found) == degrees
    assert expand(constant * math.prod(g for g, _ in found) - f) == 0


@pytest.mark.parametrize(
    "f",
    [
        x**2 - (tower(40) + 1) * (tower(41) + 1),  # a square modulo every small prime
        expand((x + G) * (x + I)),
    ],
)
def test_irreducibility_is_never_claimed_without_a_proof(f):
    with pytest.raises(UndecidedError):
        factor_list(f)
    with pytest.raises((UndecidedError, sympy.DomainError)):
        _ = Poly(f).is_irreducible
    assert expand(factor(f)) == f


def test_a_gcd_that_the_primes_cannot_prove():
    assert gcd(x**2 + tower(40) * x + 1, x**2 + tower(41) * x + 1) == 1


@towers
def test_a_giant_content_stays_outside(a, b):
    assert set(factor(a * x + a).args) == {a, x + 1}
    assert set(factor(-a * x - a).args) == {-1, a, x + 1}
    assert set(together(x / a + y / a).args) == {1 / a, x + y}
    assert (factor_list(a), degree(a)) == ((a, []), 0)
    assert gcd(a * x + a, a * x**2 - a) == a * x + a


@pytest.mark.parametrize("a", [G - 1, P - 1, G / 5])
def test_square_free_parts_with_a_parameter(a):
    f = expand((3 * x + a) ** 2 * (x + y))
    constant, found = sqf_list(f, x)
    assert [k for _, k in found] == [1, 2]
    assert expand(constant * math.prod(g**k for g, k in found)) == f


def test_a_content_with_no_binary_quotient():
    assert Poly(3 * x + G - 1).primitive() == (3, Poly(x + (G - 1) / 3))
    assert Poly((G + 3) * x**2 + (H + 2) * x + 5).content() == 1
    assert sqf_list(expand((x + G) ** 2 * (x + H))) == (1, [(x + H, 1), (x + G, 2)])
    assert sympy.sqf_part(expand(-3 * (x + P) ** 2 * (2 * x + 1))) == expand((x + P) * (2 * x + 1))
    assert list(groebner([3 * x + G - 1], x)) == [3 * x + G - 1]
    assert Poly(x / 2 + P).clear_denoms(convert=True) == (2, Poly(x + 2 * P))


@pytest.mark.parametrize(("domain", "giant"), [(ZZ_HBN, G), (QQ_HBN, P)])
def test_sparse_polynomials(domain, giant):
    _, u, v = ring("u v", domain)
    a = domain(giant)
    f, g = u + v * a, u * v - a
    assert (f * g).cofactors(f * f) == (f, g, f)
    assert (f * g).cancel(f * f * 2) == (g, f * 2)
    assert dict((f * g**2).factor_list()[1]) == {f: 1, g: 2}


@towers
def test_expressions(a, b):
    assert cancel((x**2 - a**2) / (x - a)) == simplify((x**2 - a**2) / (x - a)) == x + a
    assert apart(1 / ((x - a) * (x - a - 1)), x) == 1 / (x - a - 1) - 1 / (x - a)
    assert cancel((a**2 + 1) / (a + I)) == a - I
    assert list(groebner([x - a * y, x * y - a], x, y)) == [x - a * y, y**2 - 1]
    assert Poly(x**2 + 1).eval(a) == Poly(x**2 + 1).shift(a).TC() == a**2 + 1
    integrand = 1 / expand((x - a) * (x + b) * (x + 1))
    assert integrate(integrand, x).diff(x).subs(x, 0) == integrand.subs(x, 0)
    f, n = Function("f"), symbols("n", integer=True)
    assert rsolve(f(n + 1) - 2 * f(n), f(n), {f(0): a}) == a * 2**n


@towers
def test_roots(a, b):
    assert roots(expand((x - a) ** 2 * (x + b) * (2 * x - 1)), filter="Z") == {a: 2, -b: 1}
    assert len(roots((x**7 - 1) * (x - a))) == 8
    assert real_roots(expand((x - a) * (x**2 - 2) * (x**2 + b))) == [-sqrt(2), sqrt(2), a]
    assert CRootOf(x**2 - a**2, 0) == -a
    assert count_roots(x**3 - a * x + 1, 0, 1) == count_roots(x**2 - 2, 0, a) == 1
    assert solve((a + 3) * x + b + 2, x) == [-(b + 2) / (a + 3)]
    assert solveset(x**2 - a**2, x) == sympy.FiniteSet(-a, a)
    assert solveset((x - a) * (x - a - 1) < 0, x, S.Reals) == Interval.open(a, a + 1)
    for refused in (real_roots, solve):
        with pytest.raises(UndecidedError):
            refused(x**5 + a * x + 1)


def test_an_ordinary_polynomial_over_our_domain():
    assert Poly(x**2 + 1, domain=ZZ_HBN).is_cyclotomic
    assert Poly(x**2 - 2, domain=ZZ_HBN).intervals() == Poly(x**2 - 2).intervals()


def test_giant_degrees_are_refused_or_left_alone():
    for question in (Poly, factor_list, solve, lambda f: gcd(f, x ** (G + 1) - 1)):
        with pytest.raises(PolynomialError) as refusal:
            question(x**G - 1)
        assert isinstance(refusal.value, UndecidedError)
    for rewriting in (expand, factor, cancel, simplify):
        assert rewriting(x**G - 1) == x**G - 1
    assert solve(x**G * y - 1, y) == [x**-G]
    assert integrate(x**G, x) == x ** (G + 1) / (G + 1)


def test_diophantine_refuses_rather_than_find_nothing():
    with pytest.raises(UndecidedError):
        diophantine(G * x + 3 * y - 1)
