"""A function means one thing, whether it is called from Python or from a text."""

import pytest
import sympy

import sympy_hbn.sequences
from sympy_hbn import parse, power, tower
from sympy_hbn.exact import SEQUENCES

G = tower(6)


@pytest.mark.parametrize("name", [*SEQUENCES, "catalan", "gamma", "totient", "floor", "sign"])
@pytest.mark.parametrize("argument", ["2^^6", "3^2^^6"])
def test_sympys_call_a_text_and_a_substitution_agree(name, argument):
    function = getattr(sympy, name, None) or getattr(sympy_hbn.sequences, name)
    others = [2] * (name == "binomial")
    found = function(parse(argument), *others)
    assert found.is_Atom and found == parse(f"{name}({argument}{', 2' * len(others)})")
    if name not in ("totient", "catalan"):  # a text has these of integers only
        assert found == parse(f"subs({name}(x{', 2' * len(others)}), x, {argument})")


def test_what_is_not_binary():
    n = power(3, 10**12)
    assert parse("ilog2(10^10^9)") == 3321928094 and parse("mersenne(3^10^12)") == 2**n - 1
    assert parse("fermat(3^10^12)") == 2 ** (2**n) + 1
    assert parse("perfect(3^10^12)") == 2 ** (n - 1) * (2**n - 1)
    assert parse("(3^10^12/2) >> 1") == (n - 1) // 4 and parse("(1/2) << 3") == 4


def test_a_root_of_a_high_index():
    assert parse("subs((a^a)^(a^a), a, -144) < 1") is sympy.true


def test_a_power_that_was_multiplied_out_is_composite():
    assert ((power(10, 10**100) + 37) ** 2).is_prime is False
    assert parse("iterexp(10, 10^6, 3)").is_integer


def test_what_sympys_development_branch_reaches_by_other_paths():
    assert pow(sympy.S(3), G, 1000) == 121
    assert sympy.Matrix([[G, 1], [0, G]]).exp() == sympy.exp(G) * sympy.Matrix([[1, 1], [0, 1]])
