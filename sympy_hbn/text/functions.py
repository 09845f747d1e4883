"""What each function of `signatures.py` means. A bad argument is a `ValueError`."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable
from typing import Any

import gmpy2
import sympy
from gmpy2 import mpz
from sympy import Basic, Expr, FiniteSet, Float, S, Symbol, Tuple

from .. import families
from ..core import formatting
from ..core.arithmetic import MPZ_0, MPZ_1, MPZ_2, MPZ_3
from ..core.hbn import HBN, wrap
from ..errors import UndecidedError
from ..exact import arithmetic, arrows, digits, divisors, expand, order, powers, rounding
from ..exact.forms import Form, Value
from ..limits import current, exceeded
from ..symbolic import questions
from ..symbolic.giant import modular_power, to_sympy
from . import irrationals, operators
from .guard import spend, unwatched
from .operands import Operand, as_sympy, expression, integer, is_exact

Function = Callable[..., Operand]

_TEN = mpz(10)
_STEPS_PER_FACTOR = 150  # of a term that SymPy builds
_MOST_GENERATORS = 20  # a sparse polynomial holds an exponent of each in every term
_PRODUCT_BITS_PER_STEP = 40  # of a result that GMP builds from many factors


def _of_sympy(function: Any) -> Function:
    return lambda *arguments: function(*map(expression, arguments))


def _either(exact: Function, symbolic: Any) -> Function:
    def apply(*arguments: Operand) -> Operand:
        if all(map(is_exact, arguments)):
            return exact(*arguments)
        return symbolic(*map(expression, arguments))

    return apply


def _of_binary(function: Callable[[HBN], HBN]) -> Function:
    role = f"the argument of {function.__name__}"
    return lambda a: function(wrap(expand.binary(integer(a, role))))._value


def _folded(function: Function) -> Function:
    return lambda *arguments: functools.reduce(function, arguments)


def _common(exact: Function, symbolic: Any) -> Function:
    """`gcd` or `lcm`, which SymPy also defines for fractions and polynomials."""

    def apply(a: Operand, b: Operand) -> Operand:
        if all(is_exact(x) and rounding.is_integer(x) for x in (a, b)):
            return exact(a, b)
        return symbolic(expression(a), expression(b))

    return _folded(apply)


def _ordinary(a: Operand, role: str) -> int:
    return int(expand.integer(integer(a, role)))


def _is_integer(a: Operand) -> bool:
    """Whether this is an integer that SymPy would set out to count up to."""
    return is_exact(a) and bool(to_sympy(a).is_Integer)


def _afford_product(factors: int, bits_each: float, what: str) -> None:
    if factors > current().max_bits or factors * bits_each > current().max_bits:
        raise exceeded("max_bits", f"the length of this {what}")
    spend(factors * bits_each / _PRODUCT_BITS_PER_STEP)


def _factorial(a: Operand) -> Operand:
    if not _is_integer(a):
        return sympy.factorial(expression(a))
    n = _ordinary(a, "n")
    if n < 0:
        raise ValueError("a negative integer has no factorial")
    _afford_product(n, n.bit_length(), "factorial")
    return gmpy2.fac(n)


def _binomial(a: Operand, b: Operand) -> Operand:
    if not (_is_integer(a) and _is_integer(b)):
        return sympy.binomial(expression(a), expression(b))
    n, k = _ordinary(a, "n"), _ordinary(b, "k")
    sign, n = (1, n) if n >= 0 else (1 - k % 2 * 2, k - n - 1)
    if (k := min(k, n - k)) <= 0:
        return MPZ_0 if k else mpz(sign)
    _afford_product(k, 2 + math.log2(n) - math.log2(k), "binomial coefficient")
    if n.bit_length() <= 32 and k > n >> 4:  # GMP works from a table of primes
        return sign * gmpy2.comb(n, k)
    _afford_product(k, 3 * n.bit_length(), "binomial coefficient")
    return sign * _falling(mpz(n), k) // gmpy2.fac(k)


def _falling(n: mpz, count: int) -> mpz:
    """``n * (n - 1) * ...``, by halves, so that the factors stay balanced."""
    if count <= 32:
        return math.prod(n - index for index in range(count))
    return _falling(n, count // 2) * _falling(n - count // 2, count - count // 2)


def _tower(height: Operand, base: Operand = MPZ_2) -> Value:
    base, height = integer(base, "the base of a tower"), integer(height, "a tower's height")
    return operators.tower_like(lambda a, levels: arrows.tower(levels, a), base, height)


def _ackermann(*arguments: Operand) -> Value:
    integers = (integer(a, "an argument of ackermann") for a in arguments)
    return operators.tower_like(arrows.ackermann, *integers)


def _pow(base: Operand, exponent: Operand, modulus: Operand = None) -> Operand:
    if modulus is None:
        return operators.power(base, exponent)
    return modular_power(*map(as_sympy, (base, exponent, modulus)))


def _root(a: Operand, degree: Operand) -> Operand:
    exponent = arithmetic.divide(MPZ_1, degree) if is_exact(degree) else 1 / expression(degree)
    return operators.power(a, exponent)


def _real_root(a: Operand, degree: Operand) -> Operand:
    """As on paper, where the cube root of -8 is -2."""
    if expression(a).is_negative and expression(degree).is_odd:
        return operators.negate(_root(operators.negate(a) if is_exact(a) else -a, degree))
    return _root(a, degree)


def _isqrt(a: Operand) -> Value:
    a = arrows.natural(integer(a, "the argument of isqrt"), "the argument of isqrt")
    root = powers.exact_root(a, MPZ_2) if isinstance(a, Form) else None
    return wrap(expand.binary(a)).isqrt()._value if root is None else root


def _bit_length(a: Operand) -> Value:
    a = integer(a, "the argument of bit_length")
    return digits.count(a, MPZ_2) if order.sign(a) else MPZ_0


def _digit_count(a: Operand, base: Operand = _TEN) -> Expr:
    value = to_sympy(integer(a, "the argument of digit_count"))
    return questions.digit_count(value, _ordinary(base, "the base"))


def _digits(question: Callable[[Expr, int], str]) -> Function:
    def apply(a: Operand, count: Operand = _TEN) -> mpz:
        value = to_sympy(integer(a, f"the argument of {question.__name__}"))
        wanted = _ordinary(count, "the number of digits")
        spend(min(max(wanted, 0), 1 << 60))
        return mpz(question(value, wanted))

    return apply


def _magnitude(a: Operand) -> Tuple:
    levels, top = questions.magnitude(as_sympy(a))
    return Tuple(levels, Float(top, 12))


def _isprime(a: Operand) -> Basic:
    return S(sympy.isprime(to_sympy(integer(a, "the argument of isprime"))))


def _extreme(direction: int, symbolic: Any) -> Function:
    """`max` or `min`. SymPy gets only those arguments that no other is proved to beat."""

    def of_formulas(*formulas: Expr) -> Expr:
        best, *others = sorted(formulas, key=lambda formula: not formula.is_number)
        kept = []
        for other in others:
            verdict = irrationals.compare(other, best)
            if verdict is None:
                kept.append(other)
            elif verdict == direction:
                best = other
        return symbolic(best, *kept)

    choose = max if direction > 0 else min
    by_value = functools.cmp_to_key(order.compare)
    return _either(lambda *values: choose(values, key=by_value), of_formulas)


def _compare(a: Expr, b: Expr) -> mpz:
    verdict = irrationals.compare(a, b)
    return mpz(questions.compare(a, b) if verdict is None else verdict)


def _sign(a: Expr) -> Expr:
    verdict = irrationals.compare(a, S.Zero)
    return sympy.sign(a) if verdict is None else S(verdict)


def _abs(a: Expr) -> Expr:
    verdict = irrationals.compare(a, S.Zero)
    return sympy.Abs(a) if verdict is None else verdict * a


def _ceiling(a: Expr) -> Expr:
    below = irrationals.floor(-a)
    return sympy.ceiling(a) if below is None else -below


def _expand(a: Basic) -> Basic:
    """SymPy's sparse polynomials multiply out many times faster than its expressions do."""
    if _coefficient_bits(a) > formatting.PLAIN_BITS or len(a.free_symbols) > _MOST_GENERATORS:
        return sympy.expand(a)
    polynomial = sympy.ring(sorted(a.free_symbols, key=str), sympy.QQ)[0](a)
    spend(len(polynomial) * _STEPS_PER_FACTOR * (1 + len(a.free_symbols)))
    return unwatched(polynomial.as_expr)


def _coefficient_bits(a: Basic) -> float:
    """A bound for the expansion of a polynomial over the rationals; of anything else, infinity."""
    if a.is_Symbol or a.is_Rational:
        return math.log2(max(abs(a.p), 1) * a.q) if a.is_Rational else 0
    if a.is_Pow and a.exp.is_Integer and 0 < a.exp.p <= formatting.PLAIN_BITS:
        return _coefficient_bits(a.base) * int(a.exp)
    if a.is_Add or a.is_Mul:
        return sum(map(_coefficient_bits, a.args)) + (math.log2(len(a.args)) if a.is_Add else 0)
    return math.inf


def _rewriting(function: Any) -> Function:
    """A function that changes the form of a formula or a relation, and leaves a number alone."""
    return lambda a: a if is_exact(a) else function(a)


def _variable(formula: Basic, given: Operand, name: str) -> Symbol:
    if given is None and len(formula.free_symbols) == 1:
        (given,) = formula.free_symbols
    if not isinstance(given, Symbol):
        raise ValueError(f"{name} needs a symbol as its second argument")
    return given


def _diff(a: Operand, variable: Operand = None, times: Operand = MPZ_1) -> Expr:
    formula = expression(a)
    if variable is None and formula.is_number:
        return S.Zero
    count = to_sympy(arrows.natural(integer(times, "the order of diff"), "the order of diff"))
    return sympy.diff(formula, (_variable(formula, variable, "diff"), count))


def _solve(a: Operand, variable: Operand = None) -> Basic:
    problem = as_sympy(a)
    unknown = _variable(problem, variable, "solve")
    if unknown not in problem.free_symbols:
        raise ValueError(f"there is no {unknown} left to solve for")
    try:
        found = sympy.solve(problem, unknown, incomplete=False)
    except NotImplementedError:
        raise UndecidedError("SymPy has no method that solves this") from None
    return FiniteSet(*found) if isinstance(found, list) else S(found)


def _subs(a: Operand, variable: Operand, value: Operand) -> Operand:
    """As `Basic.subs`, but by our own powers, so that ``subs(x^x^x, x, 10)`` is a giant."""
    formula = as_sympy(a)
    replaced = {_variable(formula, variable, "subs"): expression(value)}
    if formula.atoms(sympy.Derivative, sympy.CRootOf):  # these bind their symbols
        return formula.subs(replaced)
    for part in sympy.postorder_traversal(formula):
        if any(argument in replaced for argument in part.args):
            build = _REBUILDERS.get(part.func, part.func)
            replaced[part] = as_sympy(build(*[replaced.get(x, x) for x in part.args]))
    return replaced.get(formula, formula)


def _named(names: str) -> dict[str, Function]:
    return {name: getattr(sympy, name) for name in names.split()}


_REBUILDERS: dict[type, Function] = {
    sympy.Pow: operators.power,
    sympy.floor: operators.floor,
    sympy.ceiling: _ceiling,
    sympy.sign: _sign,
    sympy.Abs: _abs,
}
_BINARY = (HBN.bit_count, HBN.trailing_zeros, HBN.bitsize, HBN.ilog2, HBN.tsize)
_ELEMENTARY = _named(
    "re im conjugate exp log ln sin cos tan cot sec csc asin acos atan "
    "sinh cosh tanh coth asinh acosh atanh"
)
_REWRITINGS = {"expand": _expand, **_named("factor simplify cancel together")}

FUNCTIONS: dict[str, Function] = {
    **{name: _of_binary(getattr(families, name)) for name in families.__all__},
    **{method.__name__: _of_binary(method) for method in _BINARY},
    **{name: _of_sympy(function) for name, function in _ELEMENTARY.items()},
    **{name: _rewriting(function) for name, function in _REWRITINGS.items()},
    **{name: operators.OPERATORS[name] for name in ("mod", "eq", "ne")},
    "integer": lambda a: integer(a, "the argument"),
    "rational": operators.divide,
    "ceiling": _either(rounding.ceiling, _ceiling),
    "floor": _either(rounding.floor, operators.floor),
    "abs": _either(order.absolute, _abs),
    "sign": _either(lambda a: mpz(order.sign(a)), _sign),
    "min": _extreme(-1, sympy.Min),
    "max": _extreme(1, sympy.Max),
    "compare": _either(lambda a, b: mpz(order.compare(a, b)), _compare),
    "gcd": _common(divisors.gcd, sympy.gcd),
    "lcm": _common(divisors.lcm, sympy.lcm),
    "tower": _tower,
    "arrow": operators.arrow,
    "ackermann": _ackermann,
    "power": operators.power,
    "pow": _pow,
    "root": _root,
    "real_root": _real_root,
    "sqrt": lambda a: _root(a, MPZ_2),
    "cbrt": lambda a: _root(a, MPZ_3),
    "isqrt": _isqrt,
    "log2": _of_sympy(lambda a: sympy.log(a, S(2))),
    "log10": _of_sympy(lambda a: sympy.log(a, S(10))),
    "factorial": _factorial,
    "binomial": _binomial,
    "isprime": _isprime,
    "bit_length": _bit_length,
    "digit_count": _digit_count,
    "leading_digits": _digits(questions.leading_digits),
    "last_digits": _digits(questions.last_digits),
    "magnitude": _magnitude,
    "diff": _diff,
    "solve": _solve,
    "subs": _subs,
}
