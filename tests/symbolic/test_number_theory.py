"""SymPy's number theory on giants."""

import pytest
import sympy as sp
from sympy import Mod, gcd, lcm, multiplicity

from sympy_hbn import (
    TooLargeError,
    UndecidedError,
    arrow,
    last_digits,
    limits,
    power,
    sequences,
    tower,
)

G, T = tower(6), power(10, 10**100)
F = sequences.factorial(10**12)


def test_multiplicities():
    assert (multiplicity(5, T), multiplicity(2, G)) == (10**100, 2**65536)
    assert multiplicity(2, power(3, 2**100) - 1) == 102
    assert multiplicity(2, 3**G - 1) == tower(5) + 2
    assert multiplicity(3, 2 ** (3**G) + 1) == G + 1
    assert multiplicity(100, 7 / T) == -(10**100) // 2
    assert multiplicity(10, F) == 249999999997
    assert multiplicity(G + 1, 5 * (G + 1) ** 1000) == 1000
    assert multiplicity(sp.Rational(2, 3), 2**G / 9) == 2 == multiplicity(1 / G, 5 / G**2)
    with pytest.raises(ValueError, match="> 1"):
        multiplicity(1, G)


def test_deep_nesting_is_refused():
    deep = 12 * G
    for _ in range(4):
        deep = sp.fibonacci(deep)
    assert multiplicity(2, deep) == tower(5) + 10
    with limits(max_nesting=20), pytest.raises(TooLargeError, match="max_nesting"):
        multiplicity(2, deep)


def test_functions_of_the_primes():
    assert sp.factorint(-(6**G)) == {-1: 1, 2: G, 3: G} and sp.primefactors(T) == [2, 5]
    assert sp.totient(6**G) == 2 * 6 ** (G - 1) and sp.reduced_totient(T) == T / 20
    assert sp.divisor_count(6**G) == (G + 1) ** 2 and sp.divisor_sigma(G) == 2 * G - 1
    assert (sp.mobius(T), sp.primenu(T), sp.primeomega(T)) == (0, 2, 2 * 10**100)
    assert sp.factorint(sequences.factorial(3000)) == sp.factorint(
        sp.factorial(3000, evaluate=False)
    )
    assert sp.totient(G + 1).func is sp.totient
    with pytest.raises(UndecidedError, match="product of powers"):
        sp.factorint(G + 1)
    with pytest.raises(TooLargeError):
        sp.factorint(T, multiple=True)


def test_symbols_and_inverses():
    assert (sp.jacobi_symbol(G + 1, 7), sp.jacobi_symbol(3, G + 1)) == (-1, -1)
    assert sp.jacobi_symbol(G + 1, 3 ** (G + 1)) == -1
    assert sp.mod_inverse(3, G) == (2 * G + 1) / 3 and sp.mod_inverse(G, 7) == 4
    assert sp.mod_inverse(G, G - 1) == 1 and sp.mod_inverse(G - 1, G + 1) == G / 2
    with pytest.raises(ValueError, match="does not exist"):
        sp.mod_inverse(6, G)


def test_gcds():
    assert gcd(tower(7) - 1, G - 1) == G - 1
    assert gcd(power(3, 10**100) - 1, power(3, 7**90) - 1) == 2
    assert gcd(7 ** (3 * G) + 1, 7 ** (5 * G) + 1) == 7**G + 1
    assert gcd(3**G - 1, 3**6000 - 1) == 3**16 - 1
    assert gcd((10 ** (6 * G) - 1) / 9, (10 ** (4 * G) - 1) / 9) == (10 ** (2 * G) - 1) / 9
    assert gcd(3**G - 1, G**2) == 4 * G


def test_gcds_of_held_factors():
    assert (gcd(sp.factorial(G), 6), lcm(sp.factorial(G), 6)) == (6, sp.factorial(G))
    assert gcd(F, sp.factorial(G)) == F and gcd(sp.factorial(G), T) == T
    assert gcd(F, T) == power(2, 10**12 - 13) * power(5, 249999999997)
    assert gcd(sp.fibonacci(6 * G), sp.fibonacci(4 * G)) == sp.fibonacci(2 * G)
    nested = [sequences.factorial(sequences.factorial(n)) for n in (2004, 720)]
    assert Mod(*nested) == 0 == Mod(arrow(3, 4, 3), 3**G)
    assert Mod(sp.factorial(G) + 5, T) == 5


def test_the_gcd_of_an_unevaluated_integer_is_decided_or_refused():
    whole = sp.floor(G * sp.sqrt(2))
    assert gcd(whole, 3 * whole) == whole and lcm(whole, 3 * whole) == 3 * whole
    for call in (
        lambda: gcd(whole, 6),
        lambda: lcm([6, 4, whole]),
        lambda: sp.mod_inverse(whole, 7),
    ):
        with pytest.raises(UndecidedError):
            call()


def test_giant_moduli():
    assert Mod(T - 1, power(10, 10**50) - 1) == 0
    assert Mod(3 ** (G + 2), power(3, 2**100) + 1) == 9
    assert Mod(10 ** (G + 3), 10**128 - 1) == 1000
    assert (Mod(power(G + 1, 1000), G + 1), Mod(power(T + 1, 64), T)) == (0, 1)
    assert Mod((T + 1) ** 1000, T**2) == 1000 * T + 1
    assert Mod((G + 2) ** G, G + 1) == 1 and Mod(3 ** (G + 5), G) == 243
    assert Mod((G + 1) ** 1001, 3 * G) == G + 1
    quotient, rest = divmod(T + 5, power(10, 10**50) - 1)
    assert rest == 6 and last_digits(quotient, 3) == "001"


def test_harder_moduli():
    assert Mod(arrow(3, 3, 3), 1000000000039 * 1000000000061) == 977658305505408950174193


def test_primality():
    assert sp.isprime(power(2, 19937) - 1) and not sp.isprime(power(2, 19949) - 1)
    assert not sp.isprime(F) and not sp.isprime(-G - 1)
    with pytest.raises(UndecidedError, match="max_work"):
        sp.isprime(power(2, 86243) - 1)
