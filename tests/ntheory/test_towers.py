"""Remainders of towers, against Euler's theorem applied a level at a time."""

from unittest import mock

import pytest
from gmpy2 import mpz
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import totient

from sympy_hbn import TooLargeError, limits
from sympy_hbn.ntheory import towers
from sympy_hbn.ntheory.towers import tower_residue


def by_euler(base, height, modulus):
    level = 1
    for _ in range(height - 1):
        level = base**level
        if level > 1000:
            break
    else:
        return pow(base, level, modulus) if height else 1 % modulus
    if modulus == 1:
        return 0
    period = int(totient(modulus))
    return pow(base, by_euler(base, height - 1, period) + 1000 * period, modulus)


moduli = st.builds(
    lambda m, p, k: m * p**k,
    st.integers(1, 5000),
    st.sampled_from([2, 3, 5, 7, 10, 47, 1439]),
    st.integers(0, 45),
)


@settings(max_examples=80)
@given(st.integers(2, 60), st.integers(0, 60), moduli)
def test_any_height(base, height, modulus):
    with mock.patch.multiple(towers, _PLAIN_BITS=1, _PLAIN_LEVELS=2):
        assert tower_residue(mpz(base), height, mpz(modulus)) == by_euler(base, height, modulus)


@given(st.integers(2**64, 2**70), st.integers(0, 30), moduli)
def test_a_base_known_by_its_remainders(base, height, modulus):
    found = tower_residue(mpz(base).__mod__, height, mpz(modulus))
    assert found == by_euler(base, height, modulus)


@pytest.mark.parametrize(
    ("modulus", "start"),
    [
        (10**50 + 151, "98365821160610905600878460341635858859864448590779"),
        (1000000000039 * 1000000000061, "977658305505408950174193"),
        (10**2000, "14675412317888384738"),
    ],
    ids=["prime", "two primes", "long"],
)
def test_harder_moduli(modulus, start):
    assert str(tower_residue(mpz(3), None, mpz(modulus))).startswith(start)


def test_a_tower_shorter_than_its_modulus_agrees_to_its_height():
    modulus = mpz(10) ** 1000
    gap = tower_residue(mpz(3), 500, modulus) - tower_residue(mpz(3), None, modulus)
    assert gap % 10**499 == 0 != gap % 10**500


def test_a_very_long_modulus_is_refused():
    with limits(max_work=50_000), pytest.raises(TooLargeError, match="max_work"):
        tower_residue(mpz(3), None, mpz(10) ** 100_000)
