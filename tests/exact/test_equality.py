"""Equal values are equal and hash alike, in whatever forms they are held."""

import pytest
from sympy import Integer, Symbol, denom, factorial, ff, fibonacci, fraction, lucas, sin

from sympy_hbn import Giant, limits, magnitude, parse, power, tower

G = tower(6)


@pytest.mark.parametrize("n", [12_151_004, 12_151_019, 24_302_039, 10**12, "2^^6", "3^2^^6"])
@pytest.mark.parametrize("shape", ["{}", "-{} + 5", "2^^6 * {}", "1/({})"])
def test_neighbouring_factorials(n, shape):
    whole, stepped = (parse(shape.format(f)) for f in (f"({n})!", f"({n}) * ({n} - 1)!"))
    assert hash(whole) == hash(stepped) and whole == stepped


def test_a_quotient_that_falls_below_the_mark():
    assert len({parse("12151019!/12151019"), parse("12151018!")}) == 1


def test_what_can_be_an_int_hashes_as_one():
    assert hash(parse("5000! * 12151019 + 1")) == hash(int(factorial(5000)) * 12151019 + 1)
    assert hash(parse("5000!") * G) == hash(factorial(5000) * G)


def test_large_factorials_hash_apart():
    assert len({hash(parse(f"(10^12 + {2 * k})!")) for k in range(200)}) == 200
    assert len({hash(factorial(G + 2 * k)) for k in range(50)}) == 50
    assert len({hash(parse("(10^12)!") * (2 * k + 1)) for k in range(200)}) == 200


def test_a_short_value_in_a_long_form():
    assert parse("30010!") / factorial(30000) == ff(30010, 10)
    above, below = fibonacci(2 * G + 14), fibonacci(G + 7) * lucas(G + 7)
    with limits(max_work=300):  # too little to cancel
        one = above / below
    assert type(one) is Giant and one == 1 and Integer(1) == one and one != 2 and hash(one) == 1


def test_keys_that_cannot_be_compared_miss_the_cache():
    for text in ("fib(2*2^^6)^13", "(fib(2^^6)*lucas(2^^6))^13"):
        assert sin(parse(text)).func is sin


def test_a_user_gets_lowest_terms():
    a, x = parse("2000!/7^6000"), Symbol("x")
    assert denom(a) == a.as_numer_denom()[1] == fraction(a * x)[1] == power(7, 5670)


def test_the_magnitude_of_a_tiny_number():
    assert magnitude(1 / G) == (-2, magnitude(G).top) != magnitude(0)
    assert repr(magnitude(power(10, -400))) == "1/10^400"
    assert magnitude(power(10, -100)) == (0, 1e-100)
