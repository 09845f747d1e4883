"""The caller's settings do not reach our answers, and the caller's tools do not notice us."""

import contextvars
import cProfile
import os
import pickle
import pstats
import subprocess
import sys

import cloudpickle
import dill
import gmpy2
import pytest
import sympy
from sympy import Add, Matrix, Mod, Symbol, evaluate
from sympy.core.cache import clear_cache

import sympy_hbn
from sympy_hbn import digit_count, leading_digits, parse, power, tower

x = Symbol("x")
G = tower(6)
NAMES = {**vars(sympy), **{name: getattr(sympy_hbn, name) for name in sympy_hbn.__all__}, "G": G}
QUESTIONS = {
    "float(exp(-G))": 0.0,
    "float(power(3, 10**5) / (power(3, 10**5) * 10 + 1))": 0.1,
    "float(HBN(2) ** 1000 + 1)": 2.0**1000,
    "digit_count(power(7, 10**12))": 845098040015,
    "leading_digits(parse('(10^12)!'))": "1403661160",
    "str(magnitude(parse('E^E^E^79')))": "10^10^10^33.9470483817",
    "bool(power(3, 10**31 + 7) > power(2, 15849625007211561814537389439489))": True,
    "HBN(3) ** 10**5 % 1000": 1,
    "str(N(G * log(1 + 1 / G), 5))": "1.0000",
    "floor(power(3 + sqrt(5), G)) % 1000": 191,
    "parse('9^9^9^9') % 10**10": 1045865289,
    "loads(dumps(3**G + 1)) - 3**G": 1,
}
CONTEXTS = {
    "up": {"round": gmpy2.RoundUp},
    "down": {"round": gmpy2.RoundDown},
    "short": {"precision": 2, "emax": 16, "emin": -16},
    "traps": {"trap_inexact": True, "trap_overflow": True, "trap_underflow": True},
}


@pytest.mark.parametrize("settings", CONTEXTS.values(), ids=CONTEXTS)
@pytest.mark.parametrize("question", QUESTIONS)
def test_the_context_of_gmpy2(question, settings):
    def answer():
        gmpy2.set_context(gmpy2.context(**settings))
        return eval(question, dict(NAMES))

    clear_cache()
    assert contextvars.copy_context().run(answer) == QUESTIONS[question]


def test_evaluation_switched_off():
    seven = power(7, 10**5)
    with evaluate(False):
        found = digit_count(seven), leading_digits(seven, 4), power(2, 10), (G + G).func
    assert found == (84510, "6367", 1024, Add)


def test_giants_are_sorted_with_evaluation_switched_off():
    larger = G + 1
    with evaluate(False):
        assert sorted([larger, G, 1.5]) == [1.5, G, larger]


def test_the_cache_switched_off():
    program = (
        "from sympy import *; from sympy_hbn import *; G = tower(6); "
        "assert (G*Symbol('x')).as_coeff_mul()[0] == G"
    )
    settings = {**os.environ, "SYMPY_USE_CACHE": "no"}
    subprocess.run([sys.executable, "-W", "error", "-c", program], env=settings, check=True)


def test_a_deprecation_names_the_callers_line():
    with pytest.warns(DeprecationWarning) as caught:
        sympy.Mul(x, sympy.FiniteSet(1)) if sympy.__version__ < "1.14" else sympy.Rational(3, 6, 3)
    assert {warning.filename for warning in caught} == {__file__}


def count_calls(job):
    events = []
    sys.setprofile(lambda *event: events.append(None))
    try:
        job()
    finally:
        sys.setprofile(None)
    return len(events)


def test_long_numbers_take_no_more_calls_than_short_ones():
    column = Matrix(150, 1, lambda i, j: (x + i) ** 2)
    long, short = (count_calls(lambda n=n: column.subs(x, 10**n)) for n in (40, 30))
    assert long < 1.5 * short


@pytest.mark.parametrize("pickler", [cloudpickle, dill])
def test_other_picklers_take_patched_methods(pickler):
    mod, flatten = (pickle.loads(pickler.dumps(method)) for method in (Mod.eval, Add.flatten))
    assert mod(G, sympy.S(7)) == 2
    assert flatten([G, x, -G])[0] == [x]


def test_a_profile_has_the_time_of_a_patched_function():
    profile = cProfile.Profile()
    clear_cache()
    profile.runcall(Add, x, parse("y"), 1)
    rows = [name for path, _, name in pstats.Stats(profile).stats if path.endswith("add.py")]
    assert "flatten" in rows and "flatten (patch 1)" in rows
