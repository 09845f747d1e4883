"""What SymPy's functions make of a giant, where their own rules look for an `Integer`."""

from __future__ import annotations

from typing import Any

from gmpy2 import mpz
from sympy import Add, Basic, Dummy, Expr, Float, Integer, Mul, Pow, S, exp, floor, log, pi, sympify
from sympy.functions.elementary.trigonometric import TrigonometricFunction
from sympy.printing.str import StrPrinter
from sympy.series.order import Order

from ...core.arithmetic import MPZ_1
from ...core.hbn import HBN
from ...errors import TooLargeError, UndecidedError
from ...exact import digits, order, powers, ring, rounding
from ...exact.forms import HeldFactor, Value
from ...reals.elementary import is_below
from .. import spans
from ..giant import Giant, has_giant, modular_power, real_value_of, to_sympy, value_of
from .mechanism import Original
from .numerics import as_float_beside

MAX_BINOMIAL = 64  # the result has that many blocks, and costs their square


def modulo(original: Original, cls: type, p: Expr, q: Expr) -> Any:
    if not (has_giant(p) or has_giant(q)):
        return original(cls, p, q)
    a, b = value_of(p), value_of(q)
    if a is not None and b is not None:
        if not b:
            raise ZeroDivisionError("Modulo by zero")
        return to_sympy(rounding.remainder(a, b))
    if (p.is_Float or q.is_Float) and (found := _float_modulo(p, q)) is not None:
        return found
    if b:
        reduced = Add(*[_term_modulo(term, q) for term in Add.make_args(p)])
        if reduced != p:
            return cls(reduced, q)
    if not (p.is_number and q.is_number):
        return original(cls, p, q)
    if p.has(S.NaN) or False in (p.is_finite, q.is_finite):
        return S.NaN
    if p.has(Float) or q.has(Float) or not (p.is_real and q.is_real):
        return None  # the floor of a rounded quotient says nothing of the remainder
    whole = floor(p / q)
    return None if whole.has(floor) else p - whole * q


def _float_modulo(p: Expr, q: Expr) -> Expr | None:
    """As for an `Integer`: exact on the fraction that the `Float` holds, then rounded."""
    a, b = real_value_of(p), real_value_of(q)
    if a is None or b is None:
        return None
    if not b:
        raise ZeroDivisionError("Modulo by zero")
    rest = to_sympy(rounding.remainder(a, b))
    found = as_float_beside(rest, p if p.is_Float else q)
    return rest if found is None else found


def _term_modulo(term: Expr, modulus: Expr) -> Expr:
    """A giant coefficient of an integer matters only by its remainder."""
    giant = next((f for f in Mul.make_args(term) if isinstance(f, Giant)), None)
    if giant is None or not (rest := term / giant).is_integer:
        return term
    try:
        return giant % modulus * rest if abs(giant) >= abs(modulus) else term
    except (TooLargeError, UndecidedError):
        return term


def rounded(original: Original, cls: Any, argument: Expr) -> Any:
    """`floor` and `ceiling`: take the whole part out of a giant term first."""
    if (found := _rounded_by_bounds(argument, cls._dir)) is not None:
        return found
    giant = next((t for t in Add.make_args(argument) if isinstance(t, Giant)), None)
    if giant is None or giant.is_integer:
        return original(cls, argument)
    try:
        whole = giant.__floor__() if cls._dir < 0 or giant != argument else giant.__ceil__()
    except (TooLargeError, UndecidedError):
        return None
    if giant == argument:
        return whole
    return whole + cls(argument - whole) if whole else original(cls, argument)


def _rounded_logarithm(a: Expr, direction: int) -> Value | None:
    """Of ``log(giant, base)``, which is a count of digits."""
    above, below = a.as_numer_denom() if a.is_Mul and len(a.args) == 2 else (a, a)
    if not (isinstance(above, log) and isinstance(below, log)):
        return None
    giant, base = above.args[0], below.args[0]
    if not (isinstance(giant, Giant) and giant.is_positive and base.is_Integer and base > 1):
        return None
    whole = digits.floor_log(giant._value, mpz(base.p))
    if direction < 0 or order.compare(powers.power(mpz(base.p), whole), giant._value) == 0:
        return whole
    return ring.add(whole, MPZ_1)


def _rounded_by_bounds(a: Expr, direction: int) -> Expr | None:
    if isinstance(a, Giant) or not (a.is_number and has_giant(a)) or a.has(Float):
        return None
    whole = rounding.floor if direction < 0 else rounding.ceiling
    try:
        if (found := _rounded_logarithm(a, direction)) is not None:
            return to_sympy(found)
        for low, high in spans.narrowing(a):
            width = ring.subtract(high, low)
            if not is_below(width, spans.MAX_PRECISION):
                break
            if is_below(width, 0) and order.compare(found := whole(low), whole(high)) == 0:
                return to_sympy(found)
    except (TooLargeError, UndecidedError):
        pass
    return None


def _has_giant_angle(a: Expr) -> bool:
    """Whether this is an exponential whose angle SymPy would have to reduce modulo 2*pi."""
    return isinstance(a, exp) and has_giant(a) and a.is_number and not a.exp.is_real


def angle(original: Original, cls: type, argument: Expr) -> Any:
    return None if _has_giant_angle(argument) else original(cls, argument)


def logarithm(original: Original, cls: Any, argument: Expr, base: Expr | None = None) -> Any:
    if base is None and _has_giant_angle(argument):
        return None
    if base is None or not (has_giant(argument) or has_giant(base)):
        return original(cls, argument, base)
    a, b = value_of(argument), value_of(base)
    if a is not None and b is not None and order.sign(a) > 0 and order.sign(b) > 0:
        try:
            if (found := powers.exact_log(a, b)) is not None:
                return to_sympy(found)
        except (TooLargeError, UndecidedError):
            pass
    return cls(argument) / cls(base)


def expanded_logarithm(original: Original, function: Any, *rest: Any, **hints: Any) -> Any:
    argument = function.args[0]
    if len(function.args) == 1 and isinstance(argument, Giant) and argument.is_positive:
        found = powers.exponents(argument._value)
        terms = [
            to_sympy(e) * log(to_sympy(b))
            for b, e in found.items()
            if not isinstance(b, HeldFactor)
        ]
        if len(terms) == len(found):
            return Add(*terms)
    return original(function, *rest, **hints)


def multiple_of_pi(original: Original, argument: Expr, cycles: int = 1) -> Any:
    if argument.is_Mul and pi in argument.args and isinstance(turns := argument / pi, Giant):
        try:
            rest = turns % (2 * cycles)
        except (TooLargeError, UndecidedError):
            return None
        return rest if rest.is_Rational else None
    return original(argument, cycles)


def binomial(original: Original, cls: Any, n: Any, k: Any) -> Any:
    n, k = sympify(n), sympify(k)
    if not isinstance(n, Giant) or not k.is_integer or not k.is_number:
        return original(cls, n, k)
    if n.is_integer and n.is_positive and n - k < k:
        k = n - k
    return original(cls, n, k) if k <= MAX_BINOMIAL else None


def as_integer(original: Original, n: Any, strict: bool = True) -> Any:
    """The lenient `as_int` is SymPy's test for a whole number, so it need not write one out."""
    if strict or not isinstance(n, Giant) or n.is_integer is None:
        return original(n, strict)
    if not n.is_integer:
        raise ValueError(f"{n} is not an integer")
    return n


def simplest_number(original: Original, expression: Any, *rest: Any, **options: Any) -> Any:
    """`nsimplify` guesses from floats. A giant is exact already, so it stands aside."""
    if not has_giant(expression):
        return original(expression, *rest, **options)
    stand_ins = {giant: Dummy() for giant in expression.atoms(Giant)}
    found = original(expression.xreplace(stand_ins), *rest, **options)
    return found.xreplace({dummy: giant for giant, dummy in stand_ins.items()})


def integer_range(original: Original, cls: type, *args: Any) -> Any:
    """A `Range` with a giant end or step."""
    limits = [sympify(arg) for arg in args if isinstance(arg, (int, Basic, HBN))]
    ends = (S.Infinity, S.NegativeInfinity)
    numbers = all(a in ends or (isinstance(a, (Giant, Integer)) and a.is_integer) for a in limits)
    if not (numbers and len(limits) == len(args) <= 3 and any(map(has_giant, limits))):
        return original(cls, *args)
    bounds = slice(*limits)
    start, step = bounds.start or S.Zero, S.One if bounds.step is None else bounds.step
    if not step or step in ends:
        raise ValueError("step cannot be 0 or infinite")
    if start in ends or bounds.stop in ends:
        if start in ends and abs(step) != 1:
            raise ValueError("a Range from infinity to a giant must have a step of 1 or -1")
        ahead = bounds.stop > start if step > 0 else bounds.stop < start
        return Basic.__new__(cls, start, bounds.stop, step) if ahead else cls(0)
    count = -((start - bounds.stop) // step)
    return Basic.__new__(cls, start, start + count * step, step) if count > 0 else cls(0)


def power_series(
    original: Original, power: Pow, x: Expr, n: Any, *rest: Any, **options: Any
) -> Any:
    """`series` wants a Rational for the order of what is left, so a giant one is widened."""
    found = original(power, x, n, *rest, **options)
    if isinstance(power.exp, Giant) and found.is_Order and Order(x**n, x).contains(found):
        return Order(x**n, x)
    return found


def inverse_of_periodic(original: Original, cls: type, argument: Expr) -> Any:
    """``asin(sin(a))`` and its kin need `a` modulo pi, which a giant does not have."""
    if isinstance(argument, TrigonometricFunction) and has_giant(argument):
        return None
    return original(cls, argument)


def fraction(original: Original, expression: Any, exact: bool = False) -> Any:
    if not isinstance(expression, Basic):
        expression = sympify(expression)
    factors = expression.args if type(expression) is Mul else (expression,)
    if Giant not in map(type, factors):
        return original(expression, exact)
    giant = next((f for f in factors if isinstance(f, Giant) and not f.is_integer), None)
    if giant is None:
        return original(expression, exact)
    rest = original(Mul._from_args([f for f in factors if f is not giant]), exact)
    return tuple(
        Mul(*[f for f in (part, *Mul.make_args(other)) if f is not S.One], evaluate=not exact)
        for part, other in zip(giant.as_numer_denom(), rest, strict=True)
    )


def with_fraction_split(original: Original, printer: Any, product: Any) -> Any:
    """A giant fraction goes above and below the bar, where the printers put a `Rational`."""
    sign, rest = (-1, product.args[1:]) if product.args[0] is S.NegativeOne else (1, product.args)
    giants = [f for f in rest if isinstance(f, Giant)]
    if len(giants) != 1 or any(f.is_Number for f in rest) or not giants[0].is_positive:
        return original(printer, product)
    numer, denom = giants[0].as_numer_denom()
    if denom == 1 or len(rest) == 1:
        return original(printer, product)
    if sign < 0 and isinstance(printer, StrPrinter):  # it would fold the parts to take the sign off
        return "-" + printer._print(Mul._from_args(rest))
    coefficient, factors = S(sign), [f for f in rest if f is not giants[0]]
    for part, exponent in ((numer, 1), (denom, -1)):
        if part.is_Integer:
            coefficient *= part**exponent
        else:
            factors.insert(0, part if exponent > 0 else Pow(part, -1, evaluate=False))
    return original(printer, Mul._from_args([coefficient] * (coefficient != 1) + factors))


def power_property(original: Original, power: Pow, *rest: Any) -> Any:
    """Whether a power is a polynomial and the like. A yes would send it on to `Poly`."""
    found = original(power, *rest)
    doubtful = isinstance(power.exp, Giant) and power.exp.is_integer is not False
    return None if doubtful and found is False else found


def three_argument_power(original: Original, base: Expr, exponent: Any, mod: Any = None) -> Any:
    if mod is not None and (isinstance(exponent, Giant) or isinstance(mod, Giant)):
        return modular_power(base, exponent, mod)
    return original(base, exponent, mod)


def inverse(original: Original, a: Any, modulus: Any) -> Any:
    if isinstance(a, Giant) and a.is_integer and sympify(modulus).is_Integer:
        return original(a % modulus, modulus)
    return original(a, modulus)


def is_prime(original: Original, n: Any) -> Any:
    if isinstance(n, Giant) and n.is_integer:
        if n.is_prime is None:
            raise UndecidedError(
                "this giant has no evident factor; "
                "to run SymPy's primality test on it, write it out with materialize()"
            )
        return n.is_prime
    return original(n)
