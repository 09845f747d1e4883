"""`Exact`: a value with the manners of a `Fraction`. ``HBN / HBN`` gives one."""

from __future__ import annotations

import numbers
import operator
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from gmpy2 import mpq, mpz

from ..core import arithmetic as num
from ..core.arithmetic import MPZ_1, MPZ_2, Num
from ..core.hbn import HBN, unwrap
from ..core.hbn import wrap as wrap_binary
from ..errors import TooLargeError
from . import digits, equality, formatting, forms, operations, order
from .arithmetic import residues
from .divisibility import quotients
from .forms import Form, Value, expand, ring


def ratio(numer: int, denom: int) -> Value:
    return mpz(numer) if denom == 1 else operations.divide(mpz(numer), mpz(denom))


def plain(other: object) -> Value | None:
    """The value of a rational Python number, or None for anything else."""
    if isinstance(other, (Exact, HBN)):
        return other._value
    if isinstance(other, (Fraction, mpq)):
        return ratio(other.numerator, other.denominator)
    return unwrap(other)


def wrap(value: Value) -> Exact:
    result = object.__new__(Exact)
    result._value = value
    return result


def wrap_integer(value: Value) -> HBN | Exact:
    return wrap(value) if isinstance(value, Form) else wrap_binary(value)


def _binary(kernel: Callable[[Value, Value], Any], inexact: Any) -> tuple[Any, Any]:
    """Return an operator and its reflection. With a float, they compute in floats."""

    def forward(self: Exact, other: object) -> Any:
        if (b := plain(other)) is not None:
            return kernel(self._value, b)
        is_float = isinstance(other, (float, complex))
        return inexact(float(self), other) if is_float else NotImplemented

    def reflected(self: Exact, other: object) -> Any:
        if (a := plain(other)) is not None:
            return kernel(a, self._value)
        is_float = isinstance(other, (float, complex))
        return inexact(other, float(self)) if is_float else NotImplemented

    return forward, reflected


def _comparison(holds: Callable[[Any, Any], bool]) -> Callable[[Exact, object], bool]:
    def method(self: Exact, other: object) -> Any:
        if isinstance(other, float):
            if other - other:  # infinite, or not a number
                return holds(0.0, other)
            other = Fraction(other)
        b = plain(other)
        if b is None:
            return NotImplemented
        if holds is operator.eq:
            return operations.equal(self._value, b)
        return holds(operations.compare(self._value, b), 0)

    return method


def _power(a: Value, b: Value) -> Exact:
    return wrap(operations.power(a, quotients.require_integer(b, "the exponent")))


def _divmod(a: Value, b: Value) -> tuple[HBN | Exact, Exact]:
    whole, rest = operations.quotient_and_remainder(a, b)
    return wrap_integer(whole), wrap(rest)


class Exact:
    """An exact rational number, however large. It is not always held in lowest terms."""

    __module__ = "sympy_hbn"  # pickles name the class, so it must never seem to move
    __slots__ = ("_value",)

    _value: Value

    def __new__(cls, numer: object = 0, denom: object = 1) -> Exact:
        values = []
        for part in (numer, denom):
            if isinstance(part, numbers.Rational) and plain(part) is None:
                part = Fraction(int(part.numerator), int(part.denominator))
            value = part._exact_() if hasattr(part, "_exact_") else plain(part)
            if value is None:
                raise TypeError(f"an exact number cannot be made from {type(part).__name__}")
            values.append(value)
        return wrap(operations.divide(*values))

    __add__, __radd__ = _binary(lambda a, b: wrap(operations.add(a, b)), operator.add)
    __sub__, __rsub__ = _binary(lambda a, b: wrap(operations.subtract(a, b)), operator.sub)
    __mul__, __rmul__ = _binary(lambda a, b: wrap(operations.multiply(a, b)), operator.mul)
    __truediv__, __rtruediv__ = _binary(
        lambda a, b: wrap(operations.divide(a, b)), operator.truediv
    )
    __floordiv__, __rfloordiv__ = _binary(lambda a, b: _divmod(a, b)[0], operator.floordiv)
    __mod__, __rmod__ = _binary(lambda a, b: wrap(operations.remainder(a, b)), operator.mod)
    __divmod__, __rdivmod__ = _binary(_divmod, divmod)
    __pow__, __rpow__ = _binary(_power, operator.pow)
    __eq__ = _comparison(operator.eq)
    __lt__, __le__ = _comparison(operator.lt), _comparison(operator.le)
    __gt__, __ge__ = _comparison(operator.gt), _comparison(operator.ge)

    def __hash__(self) -> int:
        return equality.hash_of(self._value)

    def __bool__(self) -> bool:
        return bool(operations.sign(self._value))

    def __pos__(self) -> Exact:
        return self

    def __neg__(self) -> Exact:
        return wrap(operations.negate(self._value))

    def __abs__(self) -> Exact:
        return wrap(operations.absolute(self._value))

    def __floor__(self) -> HBN | Exact:
        return wrap_integer(operations.floor(self._value))

    def __ceil__(self) -> HBN | Exact:
        return wrap_integer(operations.ceiling(self._value))

    def __trunc__(self) -> HBN | Exact:
        return self.__ceil__() if self < 0 else self.__floor__()

    def __round__(self, places: int | None = None) -> HBN | Exact:
        scale = Exact(10) ** (places or 0)
        whole, rest = operations.quotient_and_remainder(
            ring.add((2 * scale * self)._value, MPZ_1), MPZ_2
        )
        if not operations.sign(rest):  # a tie goes to the even side
            whole = ring.subtract(whole, residues.residue(whole, MPZ_2))
        return wrap_integer(whole) if places is None else wrap(whole) / scale

    def __int__(self) -> int:
        return int(expand.integer(self.__trunc__()._value))

    def __float__(self) -> float:
        return as_float(self._value)

    def _hbn_(self) -> Num:
        return expand.binary(quotients.require_integer(self._value, "the argument of HBN"))

    @property
    def numerator(self) -> HBN | Exact:
        return wrap_integer(forms.numerator(self._value))

    @property
    def denominator(self) -> HBN | Exact:
        return wrap_integer(forms.denominator(self._value))

    def __str__(self) -> str:
        return formatting.text(self._value)

    __repr__ = __str__

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {formatting.text(self._value, latex=True)}$"

    def __deepcopy__(self, memo: object) -> Exact:
        return self


def as_float(a: Value) -> float:
    """The nearest float."""
    size = operations.absolute(order.resolved(a))
    if operations.compare(size, num.exp2(mpz(1024))) >= 0:
        raise TooLargeError(
            "this number exceeds the range of a float", in_python="use N() or magnitude()"
        )
    if operations.compare(ring.multiply(size, num.exp2(mpz(1080))), MPZ_1) < 0:
        return 0.0
    # One more bit, set if anything was dropped, makes the rounding to 53 bits right.
    mantissa, exponent = digits.binary_float(size, 64)
    below = Fraction(int(mantissa)) * Fraction(2) ** int(exponent)
    dropped = operations.compare(size, ratio(below.numerator, below.denominator))
    return operations.sign(a) * float(below + dropped * Fraction(2) ** int(exponent - 1))


HBN._fraction = Exact
