"""The operators of `Giant`: deferred steps where they apply, and otherwise exact arithmetic."""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

from gmpy2 import mpz
from sympy import Expr, Integer, Mod, Rational, S, Tuple, floor, sympify
from sympy.core.parameters import global_parameters

from ..core import formatting
from ..core.arithmetic import MPZ_1
from ..core.observers import observers, report
from ..errors import REFUSALS
from ..exact import deferred, forms, operations
from ..exact.arithmetic import powers
from ..exact.deferred import SHORT_BITS, Affine, Operand
from ..exact.divisibility import quotients, reciprocity
from ..exact.forms import Form, Value, expand, ring
from . import staying
from .evaluation import operation
from .giant import Giant, new_giant, required, to_sympy, value_of

Step: TypeAlias = "Callable[[Affine, Operand], Operand | None]"


def _of_deferred(a: Operand) -> Expr:
    if isinstance(a, tuple):
        return Rational(*a) if a[0] % a[1] else Integer(a[0] // a[1])
    return new_giant(None, a)


def _deferred(a: object) -> Operand | None:
    """A giant or a short rational, as deferred arithmetic takes it."""
    if type(a) is int:
        return (a, 1) if a.bit_length() < SHORT_BITS else None
    if type(a) is Giant:
        if a._affine is None and type(a._opened) is Form:
            a._affine = deferred.of_form(a._opened)
        return a._affine
    if isinstance(a, Rational) and a.p.bit_length() < SHORT_BITS > a.q.bit_length():
        return a.p, a.q
    return None


def _result(name: str, a: object, b: object, found: Operand) -> Expr:
    """As `_of_deferred`, for the result of an operation on a and b."""
    if type(found) is Affine:
        result: Expr = new_giant(None, found)
    else:
        result = _of_deferred(found)
    if observers():
        _report(name, (a, b), result)
    return result


def _report(name: str, operands: tuple[object, ...], result: object) -> None:
    """Show a deferred step to a `checked` block, and leave its giants as unopened as they were."""

    def value(a: object) -> object:
        if isinstance(a, Giant) and a._affine is not None:
            return a._affine.opened()
        if isinstance(a, Tuple):
            return [*map(value, a)]
        return a if type(a) is bool else value_of(a)

    report(name, tuple(map(value, operands)), value(result))


def _natural(a: object) -> int:
    """The value of an `int` or an `Integer`, and for anything else 0, which nothing defers."""
    return a if type(a) is int else a.p if isinstance(a, Integer) else 0


def deferred_power(base: object, exponent: object) -> Expr | None:
    """A power of an ordinary integer, if it needs no form: it is short, or its form can wait."""
    root, count = _natural(base), _natural(exponent) or _deferred(exponent)
    if isinstance(count, int) and 0 < count * root.bit_length() <= formatting.PLAIN_BITS:
        return Integer(root**count)
    found = deferred.power(root, count) if isinstance(count, (int, Affine)) else None
    return None if found is None else _result("pow", base, exponent, found)


def deferred_tower(height: object, base: object) -> Expr | None:
    found = deferred.tower(_natural(height), _natural(base))
    return None if found is None else _result("tower", height, base, found)


_UNEVALUATED: dict[str, Callable[[Expr, Expr], Any]] = {
    "mod": lambda a, b: Mod(a, b, evaluate=False),
    "floordiv": lambda a, b: floor(a / b, evaluate=False),
    "divmod": lambda a, b: Tuple(floor(a / b, evaluate=False), Mod(a, b, evaluate=False)),
}


def _operator(name: str, kernel: Callable[[Value, Value], Any], step: Step | None) -> Any:
    """Two exact numbers skip SymPy's cache, and so hashing. A `step` spares their forms too."""
    general = getattr(Expr, f"__{name}__")
    is_reflected, divides = name[0] == "r", name in ("truediv", "floordiv", "mod", "divmod")
    known_as = name.removeprefix("r").removeprefix("true")
    unevaluated = _UNEVALUATED.get(known_as)

    def method(self: Giant, other: object) -> Any:
        if not global_parameters.evaluate:
            return general(self, other)
        try:
            # The core is quick enough for a binary number, which is a tuple.
            if step and type(self._opened) is not tuple:
                x, y = self._affine or _deferred(self), _deferred(other)
                if isinstance(x, Affine) and y is not None and (found := step(x, y)) is not None:
                    if is_reflected:
                        return _result(known_as, other, self, found)
                    return _result(known_as, self, other, found)
            b = value_of(other)
            if b is None or (divides and not b):
                return general(self, other)
            return kernel(b, self._value) if is_reflected else kernel(self._value, b)
        except REFUSALS:
            if unevaluated is None or not staying.may_stay(self, other):
                raise
        return unevaluated(sympify(other), self) if is_reflected else unevaluated(self, other)

    return method


def _operators(
    name: str,
    kernel: Callable[[Value, Value], Value],
    step: Step,
    reflected_step: Step | None = None,
) -> tuple[Any, Any]:
    def converted(a: Value, b: Value) -> Expr:
        return to_sympy(kernel(a, b))

    return _operator(name, converted, step), _operator(f"r{name}", converted, reflected_step)


def _divmod(a: Value, b: Value) -> Tuple:
    return Tuple(*map(to_sympy, operations.quotient_and_remainder(a, b)))


_opened_divmod = _operator("divmod", _divmod, None)


def _inequality(name: str) -> Callable[[Giant, object], Any]:
    general, holds = getattr(Expr, f"__{name}__"), getattr(operator, name)

    def method(self: Giant, other: object) -> Any:
        x, y = _deferred(self), _deferred(other)
        if isinstance(x, Affine) and y is not None and global_parameters.evaluate:
            gap = x.subtract(y)
            if gap is not None:
                found = holds(gap[0] if isinstance(gap, tuple) else gap.a, 0)
                if observers():
                    _report(name, (self, other), found)
                return S.true if found else S.false
        return general(self, other)

    return method


def _power_or_none(base: Value, exponent: Value) -> Expr | None:
    try:
        return exact_power(base, exponent)
    except REFUSALS:
        if staying.may_stay(to_sympy(base), to_sympy(exponent)):
            return None
        raise


def _direct_power(base: object, exponent: object) -> Expr | None:
    a, e = value_of(base), value_of(exponent)
    return _power_or_none(a, e) if a and e and global_parameters.evaluate else None


def _bitwise(kernel: Callable[[Value, Value], Value]) -> tuple[Any, Any]:
    def forward(a: object, b: object) -> Any:
        x, y = value_of(a), value_of(b)
        return NotImplemented if x is None or y is None else to_sympy(kernel(x, y))

    return forward, lambda a, b: forward(b, a)


@operation("this modular power")
def modular_power(base: object, exponent: object, modulus: object) -> Expr:
    """Three-argument `pow`."""
    a, e, m = (
        quotients.require_integer(required(x, "an argument of pow"), "an argument of pow")
        for x in (base, exponent, modulus)
    )
    if operations.sign(e) < 0:
        if (inverse := reciprocity.inverse(a, operations.absolute(m))) is None:
            raise ValueError("base is not invertible for the given modulus")
        a, e = inverse, operations.negate(e)
    return to_sympy(operations.remainder(operations.power(a, e), m))


@operation("this power")
def exact_power(base: Value, exponent: Value) -> Expr | None:
    """A power of a non-zero rational, with as little as possible left under the root."""
    if quotients.is_integer(exponent):
        return to_sympy(operations.power(base, exponent))
    if not expand.fits(forms.denominator(exponent), 64):
        root = powers.power_by_exponents(base, exponent) if operations.sign(base) > 0 else None
        return None if root is None else to_sympy(root)
    whole, part = operations.quotient_and_remainder(exponent, MPZ_1)
    rest = to_sympy(part)
    factor = operations.power(base, whole)
    size = to_sympy(operations.absolute(base))
    if isinstance(size, Giant):
        (numer, numer_left), (denom, denom_left) = (
            powers.split_root(side(size._value), mpz(rest.q))
            for side in (forms.numerator, forms.denominator)
        )
        outside = operations.power(operations.divide(numer, denom), mpz(rest.p))
        if outside == 1 and not whole and operations.sign(base) > 0:
            return None
        factor = operations.multiply(factor, outside)
        size = to_sympy(operations.divide(numer_left, denom_left))
    return to_sympy(factor) * size**rest * Integer(operations.sign(base)) ** rest


class _Operators:
    """They need `to_sympy`, which needs `Giant`, and so are put on that class afterwards."""

    __add__, __radd__ = _operators("add", operations.add, Affine.add, Affine.add)
    __sub__, __rsub__ = _operators(
        "sub", operations.subtract, Affine.subtract, Affine.subtract_from
    )
    __mul__, __rmul__ = _operators("mul", operations.multiply, Affine.multiply, Affine.multiply)
    __truediv__, __rtruediv__ = _operators("truediv", operations.divide, Affine.divide)
    __mod__, __rmod__ = _operators("mod", operations.remainder, Affine.remainder)
    __floordiv__, __rfloordiv__ = _operators(
        "floordiv", lambda a, b: operations.quotient_and_remainder(a, b)[0], Affine.floor_divide
    )
    __rdivmod__ = _operator("rdivmod", _divmod, None)
    __lt__, __le__, __gt__, __ge__ = map(_inequality, ("lt", "le", "gt", "ge"))
    __lshift__, __rlshift__ = _bitwise(operations.shift_left)
    __rshift__, __rrshift__ = _bitwise(operations.shift_right)
    __and__, __rand__ = _bitwise(operations.bit_and)
    __or__, __ror__ = _bitwise(operations.bit_or)
    __xor__, __rxor__ = _bitwise(operations.bit_xor)

    def __divmod__(self: Any, other: object) -> Any:
        x, m = _deferred(self), _natural(other)
        if isinstance(x, Affine) and 0 < m.bit_length() < SHORT_BITS and global_parameters.evaluate:
            try:
                whole, rest = x.divmod(m)
            except REFUSALS:  # the general path may leave the calls unevaluated
                whole = None
            if whole is not None:
                pair = Tuple(_of_deferred(whole), _of_deferred(rest), sympify=False)
                if observers():
                    _report("divmod", (self, other), pair)
                return pair
        return _opened_divmod(self, other)

    def __neg__(self: Any) -> Expr:
        if (x := self._affine) is not None and self._opened is None:
            return _result("sub", 0, self, x.negated())
        return to_sympy(operations.negate(self._value))

    def __invert__(self: Any) -> Expr:
        return to_sympy(
            ring.subtract(-MPZ_1, quotients.require_integer(self._value, "the operand of ~"))
        )

    def __abs__(self: Any) -> Expr:
        return to_sympy(operations.absolute(self._value))

    _eval_Abs = __abs__

    def __pow__(self: Any, other: object, modulus: object = None) -> Any:
        if modulus is not None:
            return modular_power(self, other, modulus)
        found = _direct_power(self, other)
        return Expr.__pow__(self, other) if found is None else found

    def __rpow__(self: Any, other: object) -> Any:
        found = deferred_power(other, self) if global_parameters.evaluate else None
        found = _direct_power(other, self) if found is None else found
        return Expr.__rpow__(self, other) if found is None else found

    def _eval_power(self: Any, exponent: Expr) -> Expr | None:
        if exponent is S.NegativeInfinity:  # `Pow` has a rule for the other infinity alone
            return (1 / self) ** S.Infinity
        value = value_of(exponent)
        return None if value is None else _power_or_none(self._value, value)


for _name, _method in vars(_Operators).items():
    if callable(_method):
        setattr(Giant, _name, _method)
