"""`checked` sees giants, and a fault planted in any operation is caught by a referee."""

import pytest
import sympy
from gmpy2 import mpz
from sympy import Matrix, Symbol, expand

import sympy_hbn
from sympy_hbn import CrossCheckError, checked, parse, power, tower
from sympy_hbn.exact import SEQUENCES, deferred, operations
from sympy_hbn.exact.forms import ring

x = Symbol("x")
NAMES = {**vars(sympy), **{name: getattr(sympy_hbn, name) for name in sympy_hbn.__all__}}

# A call that reaches each operation, and is not deferred.
CALLS = {
    "add": "A / B + B",
    "subtract": "A / B - B",
    "multiply": "A / B * A",
    "divide": "A / B",
    "negate": "-(A / B)",
    "absolute": "abs(B)",
    "power": "A**2",
    "tower": "tower(H, 2)",
    "arrow": "arrow(2, 2, H)",
    "ackermann": "ackermann(4, H - 3)",
    "equal": "Eq(A, B)",
    "compare": "compare(A, 7 * C)",
    "sign": "(A - 7 * C).could_extract_minus_sign()",
    "floor": "(A / 7).floor()",
    "ceiling": "(A / 7).ceiling()",
    "remainder": "Mod(A, 1009)",
    "quotient_and_remainder": "parse('a // 1009', {'a': A})",
    "gcd": "gcd(A, 1000)",
    "lcm": "lcm(A, 1000)",
    "multiplicity": "multiplicity(2, A)",
    "floor_log": "digit_count(C)",
    "leading_digits": "leading_digits(C)",
    "last_digits": "last_digits(A)",
    "shift_left": "A << 5",
    "shift_right": "A >> 5",
    "bit_and": "A & 255",
    "bit_or": "A | 255",
    "bit_xor": "A ^ 255",
}
UNCHECKED_IN_GIANTS = {"bit_and", "bit_or", "bit_xor"}  # no referee for giants has these


def operands(giants):
    n = tower(6) if giants else 20_000
    small = {"H": 6 if giants else 5, "C": power(3, 10**30 if giants else n)}
    return NAMES | small | {"A": power(3, n) + 1, "B": power(7, n) + 2}


def spoilt(result):
    if isinstance(result, bool):
        return not result
    if isinstance(result, str):
        return result[:-1] + str(9 - int(result[-1]))
    if isinstance(result, int):
        return -result
    if isinstance(result, tuple) and len(result) == 2 and not isinstance(result[0], tuple):
        return result[0], spoilt(result[1])
    return ring.add(result, mpz(1))


def test_every_operation_has_a_call():
    assert {*CALLS} == {n for n, f in vars(operations).items() if hasattr(f, "__wrapped__")}


@pytest.mark.parametrize("giants", [False, True])
@pytest.mark.parametrize("name", CALLS)
def test_a_planted_fault_is_caught(request, name, giants):
    if giants and name in UNCHECKED_IN_GIANTS:
        request.applymarker(pytest.mark.xfail(reason="no referee reaches it", strict=True))
    names, operation = operands(giants), getattr(operations, name)
    cell = operation.__closure__[operation.__code__.co_freevars.index("kernel")]
    kernel = cell.cell_contents
    sympy.core.cache.clear_cache()
    try:
        cell.cell_contents = lambda *values: spoilt(kernel(*values))
        with checked(giants=giants), pytest.raises(CrossCheckError):
            eval(CALLS[name], names)
    finally:
        cell.cell_contents = kernel
        sympy.core.cache.clear_cache()


@pytest.mark.parametrize("giants", [False, True])
@pytest.mark.parametrize(
    "call", ["A + 1", "1 - A", "A * 3", "A / 3", "-A", "A // 7", "divmod(A, 7)", "power(5, N)"]
)
def test_so_is_one_in_a_deferred_step(monkeypatch, call, giants):
    names, build = operands(giants) | {"N": 10**30 if giants else 20_000}, deferred.Affine.__init__
    monkeypatch.setattr(
        deferred.Affine,
        "__init__",
        lambda self, core, a=1, b=0, *rest: build(self, core, a, b + 7, *rest),
    )
    with checked(giants=giants), pytest.raises(CrossCheckError):
        eval(call, names)


@pytest.mark.parametrize("name", SEQUENCES)
def test_and_one_in_a_sequence(monkeypatch, name):
    function = SEQUENCES[name].at_integers
    monkeypatch.setattr(SEQUENCES[name], "at_integers", lambda *a: spoilt(function(*a)))
    with checked(), pytest.raises(CrossCheckError, match=name):
        parse(f"{name}(30001{', 15000' * (name == 'binomial')})")


@pytest.mark.parametrize(
    "job",
    [
        lambda a: (a + 1) * (a - 1),
        lambda a: (a % 97, a > a - 1, sympy_hbn.digit_count(a), sympy.gcd(a, 10)),
        lambda a: expand((x + a) ** 3),
        lambda a: Matrix([[a, 1], [2, a]]).det(),
        lambda a: parse("5000! / 4998!"),
    ],
)
def test_sympy_code_is_watched(job):
    a = power(3, 20_002) + 1
    with checked() as tally:
        job(a)
    assert tally.checked >= 3 and not tally.skipped


def test_what_is_too_long_is_repeated_on_request():
    g = tower(6)
    with checked() as plain, checked(giants=True) as thorough:
        (3**g + 1) * (g - 1)
    assert plain.skipped >= 3 and thorough.checked >= 3
