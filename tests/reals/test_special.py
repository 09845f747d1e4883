"""The special functions, and those that only SymPy knows, against mpmath at a higher precision."""

import itertools

import mpmath
import pytest
import sympy as sp
from gmpy2 import mpq
from mpmath import libmp
from sympy import E, EulerGamma, I, LambertW, N, Rational, S, exp, log, pi, sqrt

from sympy_hbn import UndecidedError, compare, leading_digits, parse, power, tower
from sympy_hbn.exact.trampoline import run
from sympy_hbn.reals import decisions
from sympy_hbn.symbolic.constants import read

G = tower(6)
# On both sides of each place where an expansion takes over, and of 0, 1 and the branch point of W.
SIZES = [Rational(1, 3**n) for n in (60, 30)] + [Rational(36787944117, 10**11), Rational(5, 7)]
SIZES += [1 + Rational(1, 3**50), *(Rational(n, 3) for n in (7, 100, 1501, 1600, 3100, 10**7))]
POINTS = [*SIZES, *(-a for a in SIZES)]
FUNCTIONS = {
    "erf": (sp.erf, mpmath.erf),
    "erfc": (sp.erfc, mpmath.erfc),
    "Ei": (sp.Ei, mpmath.ei),
    "li": (sp.li, mpmath.li),
    "zeta": (sp.zeta, mpmath.zeta),
    "digamma": (sp.digamma, mpmath.digamma),
    "harmonic": (sp.harmonic, mpmath.harmonic),
    "W": (LambertW, mpmath.lambertw),
    "lower W": (lambda a, **how: LambertW(a, -1, **how), lambda a: mpmath.lambertw(a, -1)),
    "elliptic_k": (sp.elliptic_k, mpmath.ellipk),
    **{name: (getattr(sp, name), getattr(mpmath, name)) for name in ("asin", "acos", "acosh")},
    **{name: (getattr(sp, name), getattr(mpmath, name)) for name in ("atanh", "asec", "acoth")},
}
for kind, order in itertools.product("jyik", (0, 1, -3)):
    FUNCTIONS[f"{kind}{order}"] = (
        lambda a, k=kind, n=order, **how: getattr(sp, f"bessel{k}")(n, a, **how),
        lambda a, k=kind, n=order: getattr(mpmath, f"bessel{k}")(n, a),
    )


def is_enclosed(x, value, precision):
    """Whether x holds the value, to nearly this precision. Both are scaled to be near 1."""
    if not value:
        return not decisions.sign(x)
    _, _, exponent, length = value._mpf_
    scaled = x * read(power(2, -int(exponent + length))).real
    encloser = decisions.Inquiry().at(precision)
    low, high = span = run(encloser.enclose(scaled))
    exact = mpq(*libmp.to_rational(mpmath.ldexp(value, -int(exponent + length))._mpf_))
    return low <= exact <= high and encloser.real.accuracy(span) > precision - 180


@pytest.mark.parametrize("name", FUNCTIONS)
def test_each_function_is_enclosed(name):
    ours, theirs = FUNCTIONS[name]
    checked = 0
    for a in POINTS:
        with mpmath.workprec(700):
            if (name[0] in "yk" and a < 0) or (name[0] == "k" and 30 < a < 1000):  # mpmath is slow
                continue
            value = mpmath.mpc(theirs(mpmath.mpf(a.p) / a.q))
            if name[0] == "i":  # mpmath leaves rounding noise there
                value = mpmath.mpc(value.real)
            if abs(a) < 2**-64 and (name == "elliptic_k" or (value.imag and name[0] != "a")):
                continue  # SymPy is not asked about so small an argument
            z = read(ours(a, evaluate=False))
            assert is_enclosed(z.real, value.real, 300), a
            assert is_enclosed(z.imag, value.imag, 300), a
            checked += 1
    assert checked >= 7


@pytest.mark.parametrize(
    ("number", "digits"),
    [
        (LambertW(power(10, 5000)), "1150357505183"),
        (LambertW(power(10, 10**100)), "2302585092994"),
        (LambertW(power(10, 10**7)), "2302583397781"),
        (LambertW(-power(10, -(10**7)), -1), "2302586788206"),
        (sp.harmonic(power(10, 5000)), "1151350268063"),
        (sp.zeta(1 + Rational(1, 3 * 10**30)), "3000000000000"),
        (sp.besselk(1, Rational(1500, 3)), "3996311938546"),
        (sp.Ei(10**6), "3033218430023"),
        (sp.li(power(10, 10**6)), "4342946705151"),
    ],
)
def test_leading_digits(number, digits):
    assert leading_digits(number, 13) == digits


@pytest.mark.parametrize(
    ("smaller", "larger"),
    [
        (sp.erf(G), 1),
        (sp.erfc(G + 1), sp.erfc(G)),
        (sp.erf(1 / G), 2 / G),
        (1, sp.zeta(G)),
        (G, sp.zeta(1 + 1 / G)),
        (sp.zeta(1 + 1 / G), G + 1),
        (LambertW(G), log(G)),
        (log(tower(20)) - log(log(tower(20))), LambertW(tower(20))),
        (LambertW(-1 / G, -1), -log(G)),
        (log(G) + EulerGamma, sp.harmonic(G)),
        (sp.digamma(G), log(G)),
        (G / log(G), sp.li(G)),
        (sp.Ei(-G), 0),
        (sp.besselj(0, G), Rational(1, 10**100)),
        (exp(G) / G, sp.besseli(2, G)),
        (0, sp.besselk(0, G)),
        (0, sp.besselj(5, 1 / G)),
        (
            0,
            sp.besselj(
                0, Rational(2404825557695772768621631879326454643124244909145967135706999, 10**60)
            ),
        ),
        (
            0,
            sp.airyai(
                Rational(-2338107410459767038489197252446735440638540145672387852483854, 10**60)
            ),
        ),
        (sp.elliptic_k(S.Half + 1 / G), 2),
    ],
)
def test_order(smaller, larger):
    assert compare(smaller, larger) == -1


def test_what_is_not_known_is_not_claimed():
    with pytest.raises(UndecidedError):
        compare(sp.besselj(0, tower(7)), 0)
    with pytest.raises(UndecidedError):
        compare(sp.elliptic_k(1 - 1 / G), 10**6)


def test_floats():
    x = sp.Symbol("x")
    assert N(sp.solve(x**x - power(10, 10**100))[0]) == pytest.approx(
        1.02031721744360e98, rel=1e-13
    )
    assert parse("N(acos(1 + 10^-18))") / I == pytest.approx(1.4142135623731e-9, rel=1e-12)
    assert not N(sp.atanh(1 + Rational(1, 10**30)) / G).has(sp.oo)
    assert float(parse("N(1.4447^^101)")) == pytest.approx(2.67230145923729, rel=1e-13)
    assert compare(parse("1.44467^^1000"), E) == -1 < compare(parse("1.4447^^1000"), G)


@pytest.mark.parametrize("side", [1, -1])
def test_float_rounds_once(side):
    middle = 1 + Rational(1, 2**53)
    assert float(middle + side * sp.sin(1 / G)) == (1 + 2.0**-52 if side > 0 else 1)
    assert float(middle + sqrt(G) ** 2 * pi - pi * G) == 1


def test_a_floor_that_a_series_gives():
    assert parse("floor(10^10^10^10^10^(-10^10)) - 10^10^10") == 2811012357389


def test_texts():
    assert parse("lambertw(E)") == 1 and parse("harmonic(3)") == S(11) / 6
    assert parse("floor(harmonic(10^12))") == 28 and parse("zeta(10^12) > 1") is sp.true
    assert parse("subs(zeta(x), x, 10^12) < 2") is sp.true


@pytest.mark.parametrize(
    ("text", "printed"),
    [
        ("harmonic(10^-5000)", "1.64493406684823e-5000"),
        ("zeta(10^-1000) + 1/2", "-9.18938533204673e-1001"),
        ("lambertw(10^-5000 - 1/E) + 1", "2.33164398159712e-2500"),
        ("lambertw(10^-5000 - 1/E, -1) + 1", "-2.33164398159712e-2500"),
        ("bessely(0, 10^-100000)", "-146587.193580181"),
        ("bessely(3, 10^-100000)", "-5.09295817894065e+300000"),
        ("besselk(0, 10^-100000)", "230258.625230920"),
        ("besselk(3, 10^-100000)", "8.00000000000000e+300000"),
        ("bessely(500, 1000)", "0.0193091092803635"),
        ("besselk(1/3, 10^17 + 1/3)", "4.87733088030210e-43429448190325192"),
    ],
)
def test_next_to_a_special_point_and_far_out(text, printed):
    assert str(parse(f"N({text})")) == printed


def test_a_float_that_the_budget_denies_is_not_taken_from_sympy():
    assert not parse("N(erf(1 + 10^-5000) - erf(1))").is_Float


def test_a_factor_without_a_giant_gets_its_proved_sign():
    """PARI/GP gives 5.37e-17 for this value, and SymPy's own float is negative."""
    text = "besselj(0, 10^30 + 7/3)"
    product = sp.besselj(0, 10**30 + S(7) / 3) * G
    assert sp.sign(product) == 1 and abs(product) == product
    assert parse(f"subs(x > 0, x, {text})") is sp.true
    for offset in range(10, 30, 3):
        text = f"besselj(0, 10^30 + {offset}/3)"
        assert parse(f"{text} * oo") == compare(parse(text), 0) * sp.oo
