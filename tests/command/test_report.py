"""The decimals, zeros, factors and notes of a report, against gmpy2 and mpmath."""

import math

import gmpy2
import mpmath
import pytest

from sympy_hbn import parse


@pytest.fixture
def record(hbn):
    return lambda *arguments: hbn("--json", *arguments).records[0]


@pytest.mark.parametrize(
    ("text", "reference"),
    [
        ("sqrt(2)", lambda: mpmath.sqrt(2)),
        ("-exp(1000)", lambda: -mpmath.exp(1000)),
        ("10^-400/3", lambda: mpmath.mpf(10) ** -400 / 3),
        ("log(1 + exp(-100))", lambda: mpmath.log1p(mpmath.exp(-100))),
        (
            "exp(pi sqrt(163)) - 640320^3 - 744",
            lambda: mpmath.exp(mpmath.pi * mpmath.sqrt(163)) - 640320**3 - 744,
        ),
        ("sqrt(2^2^100 + 2^2^99) - 2^2^99", lambda: mpmath.mpf(0.5)),
    ],
)
def test_a_decimal_is_right_in_every_digit(record, text, reference):
    with mpmath.workdps(80):
        assert record(text)["decimal"] == mpmath.nstr(reference(), 15, strip_zeros=False)


def test_other_decimals(record):
    assert record("1/2")["decimal"] == "0.5"
    assert record("1 - 1/2^^6")["decimal"] == "1.00000000000000"
    assert record("sqrt(-3)")["decimal"] == "1.73205080756888*I"
    assert record("solve(x^2 = 3)")["decimal"] == "{-1.73205080756888, 1.73205080756888}"
    assert "decimal" not in record("N(pi, 3) + sqrt(2)") | record("solve(x^2 = y, x)")


def test_a_giant_real_has_a_magnitude_and_digits(record):
    assert record("E^E^E^79")["magnitude"].startswith("10^10^10^33.947048")
    with mpmath.workdps(80):
        exponent = mpmath.pi**mpmath.pi**mpmath.pi * mpmath.log10(mpmath.pi)
        found = record("pi^pi^pi^pi")
        assert found["digit_count"] == str(int(exponent) + 1)
        assert found["leading_digits"] == str(int(10 ** (mpmath.frac(exponent) + 19)))


def test_trailing_zeros_and_the_digits_before_them(record):
    digits = str(gmpy2.fac(20_000))
    found = record("-20000!")
    assert int(found["trailing_zeros"]) == len(digits) - len(digits.rstrip("0"))
    assert found["last_nonzero_digits"] == digits.rstrip("0")[-20:]
    assert "trailing_zeros" not in record("0") | record("7")


def test_the_factorial_of_a_trillion(hbn):
    shown = hbn("(10^12)!").out
    assert all(f in shown for f in ("11565705518104", "140366116037375", "249999999997", "16576\n"))


@pytest.mark.parametrize(
    ("number", "factors"),
    [
        ("2^32 + 1", "641 * 6700417"),
        ("-12/35", "-1 * 2**2 * 3 * 5**-1 * 7**-1"),
        ("97", "97"),
        ("12^10^9", "2**2000000000 * 3**1000000000"),
        ("3^^^3", "3**(tower(7625597484986, 3))"),
    ],
)
def test_prime_factors(record, number, factors):
    found = record(f"factor({number})")
    assert (found["value"], found["prime_factors"]) == (str(parse(number)), factors)
    assert parse(factors) == parse(number)


def test_factors_that_are_not_all_found_are_not_called_prime(record):
    hard = math.prod(gmpy2.next_prime(10**n) for n in (30, 31))
    found = record("--limit=max_work=50000", f"factor(12 * {hard})")
    assert "prime_factors" not in found
    assert found["partial_factors"] == f"2**2 * 3 * {hard}"
    assert "last factor is not prime" in found["notes"][0]
    assert "--limit max_" in found["notes"][0]
    assert "not found" in record("factor(2^2^100 + 1)")["notes"][0]
    assert "no factorization" in record("factor(0)")["notes"][0]


@pytest.mark.parametrize(
    ("text", "first", "note"),
    [
        ("3^-1 mod 7", "1/3", "it is 5"),
        ("e^e^10", "e**(e**10)", "write E"),
        ("abs(1 + i)", "Abs(i + 1)", "write I"),
        ("trailing_zeros(100!)", "97", "24"),
    ],
)
def test_a_note_leaves_the_value_alone(hbn, record, text, first, note):
    lines = hbn(text).out.splitlines()
    assert (lines[0], lines[-1].split()[0]) == (first, "note")
    assert note in lines[-1]
    assert lines[-1].endswith(record(text)["notes"][0])


def test_a_note_stays_out_of_what_is_piped(hbn):
    outcome = hbn("--latex", "2e")
    assert (outcome.out, outcome.code) == ("2 e\n", 0)
    assert outcome.err.startswith("hbn: note: e was read as a symbol")


def test_piped_input_names_nothing(hbn):
    assert hbn(stdin=b"a = 3\na + 1\nans\n") == (0, "Eq(a, 3)\na + 1\nans\n", "")


@pytest.mark.parametrize(
    "arguments",
    [
        ["--term", "--limit=max_text=50", "3^2000"],
        ["tsize(3^2^100)"],
        ["--digits", "2^^6"],
    ],
)
def test_advice_is_for_the_command(hbn, arguments):
    outcome = hbn(*arguments)
    assert (outcome.code, "--limit max_" in outcome.err) == (3, True)
    assert "()" not in outcome.err
    assert "limits(" not in outcome.err
