"""`HBN`: the plain numbers of this layer with the manners of a Python integer."""

from __future__ import annotations

import numbers
import operator
import sys
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from itertools import islice
from typing import Any, ClassVar, Literal, SupportsIndex

from gmpy2 import mpq, mpz

from .. import budget
from ..errors import TooLargeError
from . import arithmetic as num
from . import bits, division, divisors, formatting, operators, tree
from .arithmetic import Num
from .observers import observers, report
from .residues import hash_of

_allocate = object.__new__


def wrap(value: Num) -> HBN:
    result = _allocate(HBN)
    result._value = value
    return result


def unwrap(other: Any) -> Num | None:
    """The plain number of an integer. A type with `_hbn_` knows more than we do, so it leads."""
    if isinstance(other, HBN):
        return other._value
    if isinstance(other, (int, mpz)):
        return mpz(other)
    if hasattr(other, "_hbn_") or not hasattr(other, "__index__"):
        return None
    try:
        return mpz(operator.index(other))
    except TypeError:  # an array has __index__ too
        return None


def _mixed(name: str, left: object, right: object) -> Any:
    """An operation between an HBN and something that is not an integer."""
    operation: Any = divmod if name == "divmod" else getattr(operator, name, None)
    other = right if isinstance(left, HBN) else left
    if operation is None or name in ("lshift", "rshift", "xor"):
        return NotImplemented
    if isinstance(other, (Fraction, mpq)):
        return operation(HBN._fraction(left), HBN._fraction(right))
    if isinstance(other, (float, complex)):
        return operation(*(float(x) if isinstance(x, HBN) else x for x in (left, right)))
    return NotImplemented


def _binary(name: str, kernel: Callable[[Num, Num], Num]) -> tuple[Any, Any]:
    """An operator and its reflection."""

    def forward(self: HBN, other: object) -> Any:
        if type(other) is HBN:
            b = other._value
        elif (b := mpz(other) if type(other) is int else unwrap(other)) is None:
            return _mixed(name, self, other)
        result = _allocate(HBN)
        result._value = kernel(self._value, b)
        if observers():
            report(name, (self._value, b), result._value)
        return result

    def reflected(self: HBN, other: object) -> Any:
        a = mpz(other) if type(other) is int else unwrap(other)
        if a is None:
            return _mixed(name, other, self)
        result = _allocate(HBN)
        result._value = kernel(a, self._value)
        if observers():
            report(name, (a, self._value), result._value)
        return result

    return forward, reflected


def _comparison(name: str) -> Callable[[HBN, object], bool]:
    holds = getattr(operator, name)

    def method(self: HBN, other: object) -> Any:
        b = unwrap(other)
        if b is None:
            if not isinstance(other, float):
                return _mixed(name, self, other)
            # Every finite float is shorter than this, so the comparison is exact.
            short = (
                int(self)
                if num.max_bit_length(self._value) < 1100
                else num.sign(self._value) << 1100
            )
            return holds(short, other)
        if name == "eq":
            result = num.equal(self._value, b)
        else:
            result = holds(num.compare(self._value, b), 0)
        if observers():
            report(name, (self._value, b), result)
        return result

    return method


def _apply(name: str, kernel: Callable[..., Num], *operands: Num) -> HBN:
    result = kernel(*operands)
    if observers():
        report(name, operands, result)
    return wrap(result)


class HBN:
    """A signed, immutable integer whose cost follows its structure, not its length.

    It is made from an `int`, an `mpz`, a NumPy or SymPy integer, or a `Giant` with a short
    binary form. Its operators are those of `int`, except that ``/`` and negative powers give
    exact fractions. A result with no short form raises `TooLargeError`.

    >>> from sympy_hbn import HBN
    >>> g = HBN(2) ** 10**100
    >>> (g + 1) * (g - 1)
    2**(2*10**100) - 1
    >>> g % 1000, divmod(3 * g + 5, g)
    (376, (3, 5))
    """

    __module__ = "sympy_hbn"  # pickles name the class, so it must never seem to move
    __slots__ = ("_hash", "_value")

    _value: Num
    _hash: int
    # Fractions belong to the layer above, which puts its constructor here.
    _fraction: ClassVar[Callable[[object], Any]]

    def __new__(cls, value: object = 0) -> HBN:
        plain = value._hbn_() if hasattr(value, "_hbn_") else unwrap(value)
        if plain is None:
            hint = "; parse() reads text" if isinstance(value, str) else ""
            raise TypeError(f"HBN needs an integer, not {type(value).__name__}{hint}")
        self = _allocate(cls)
        self._value = plain
        return self

    __add__, __radd__ = _binary("add", num.add)
    __sub__, __rsub__ = _binary("sub", num.subtract)
    __mul__, __rmul__ = _binary("mul", num.multiply)
    __floordiv__, __rfloordiv__ = _binary("floordiv", operators.floordiv)
    __mod__, __rmod__ = _binary("mod", division.remainder)
    __lshift__, __rlshift__ = _binary("lshift", operators.lshift)
    __rshift__, __rrshift__ = _binary("rshift", operators.rshift)
    __and__, __rand__ = _binary("and", operators.bit_and)
    __or__, __ror__ = _binary("or", operators.bit_or)
    __xor__, __rxor__ = _binary("xor", operators.bit_xor)
    __eq__ = _comparison("eq")
    __lt__, __le__, __gt__, __ge__ = map(_comparison, ("lt", "le", "gt", "ge"))

    def __divmod__(self, other: object) -> Any:
        b = mpz(other) if type(other) is int else unwrap(other)
        if b is None:
            return _mixed("divmod", self, other)
        quotient, rest = division.divide(self._value, b)
        if observers():
            report("floordiv", (self._value, b), quotient)
            report("mod", (self._value, b), rest)
        return wrap(quotient), wrap(rest)

    def __rdivmod__(self, other: object) -> Any:
        a = unwrap(other)
        return _mixed("divmod", other, self) if a is None else divmod(wrap(a), self)

    def __truediv__(self, other: object) -> Any:
        if unwrap(other) is None:
            return _mixed("truediv", self, other)
        return HBN._fraction(self) / HBN._fraction(other)

    def __rtruediv__(self, other: object) -> Any:
        a = unwrap(other)
        return _mixed("truediv", other, self) if a is None else wrap(a) / self

    def __pow__(self, other: object, modulus: object = None) -> Any:
        exponent = unwrap(other)
        if modulus is not None:
            plain = (HBN(operand)._value for operand in (self, other, modulus))
            return _apply("powmod", operators.powmod, *plain)
        if exponent is None:
            return _mixed("pow", self, other)
        if num.sign(exponent) < 0:
            return 1 / self ** wrap(num.negate(exponent))
        return _apply("pow", num.power, self._value, exponent)

    def __rpow__(self, other: object, modulus: object = None) -> Any:
        base = unwrap(other)
        return _mixed("pow", other, self) if base is None else wrap(base).__pow__(self, modulus)

    def __neg__(self) -> HBN:
        return _apply("neg", num.negate, self._value)

    def __abs__(self) -> HBN:
        return _apply("abs", num.absolute, self._value)

    def __invert__(self) -> HBN:
        return _apply("invert", operators.invert, self._value)

    def __pos__(self) -> HBN:
        return self

    __trunc__ = __floor__ = __ceil__ = __copy__ = __pos__

    def __round__(self, places: SupportsIndex | None = None) -> HBN:
        if places is None or operator.index(places) >= 0:
            return self
        unit = HBN(10) ** -operator.index(places)
        odd, rest = divmod(self % (2 * unit), unit)
        result: HBN = self - rest + (unit if (2 * rest, odd) > (unit, 0) else 0)
        return result

    def __bool__(self) -> bool:
        return bool(self._value)

    def __hash__(self) -> int:
        if not hasattr(self, "_hash"):
            self._hash = hash_of(self._value)
            report("hash", (self._value,), self._hash)
        return self._hash

    def __index__(self) -> int:
        return int(num.write_out(self._value))

    __int__ = __index__

    def __float__(self) -> float:
        if num.max_bit_length(self._value) > 1025:
            raise TooLargeError(
                "this integer exceeds the range of a float", in_python="use N() or magnitude()"
            )
        return float(int(self))

    def conjugate(self) -> HBN:
        """The complex conjugate, which for an integer is itself.

        >>> from sympy_hbn import HBN
        >>> HBN(7).conjugate()
        7
        """
        return self

    @property
    def real(self) -> HBN:
        """The real part, which for an integer is itself.

        >>> from sympy_hbn import HBN
        >>> HBN(7).real
        7
        """
        return self

    @property
    def imag(self) -> int:
        """The imaginary part, which for an integer is 0.

        >>> from sympy_hbn import HBN
        >>> HBN(7).imag
        0
        """
        return 0

    @property
    def numerator(self) -> HBN:
        """The numerator in lowest terms, which for an integer is itself.

        >>> from sympy_hbn import HBN
        >>> HBN(7).numerator
        7
        """
        return self

    @property
    def denominator(self) -> int:
        """The denominator in lowest terms, which for an integer is 1.

        >>> from sympy_hbn import HBN
        >>> HBN(7).denominator
        1
        """
        return 1

    def as_integer_ratio(self) -> tuple[HBN, int]:
        """The numerator and the denominator.

        >>> from sympy_hbn import HBN
        >>> HBN(7).as_integer_ratio()
        (7, 1)
        """
        return self, 1

    def to_bytes(
        self, length: int = 1, byteorder: Literal["little", "big"] = "big", *, signed: bool = False
    ) -> bytes:
        """The bytes that `int.to_bytes` gives, for a number that fits in `max_bits`.

        >>> from sympy_hbn import HBN
        >>> HBN(0x4142).to_bytes(2)
        b'AB'
        """
        return int(self).to_bytes(length, byteorder, signed=signed)

    def bit_length(self) -> HBN:
        """The number of binary digits of the absolute value.

        >>> from sympy_hbn import HBN
        >>> (HBN(2) ** 10**30).bit_length()
        1000000000000000000000000000001
        """
        return _apply("bit_length", bits.bit_length, self._value)

    def bit_count(self) -> HBN:
        """The number of ones among the binary digits of the absolute value.

        >>> from sympy_hbn import HBN
        >>> (HBN(2) ** 10**30 - 1).bit_count()
        1000000000000000000000000000000
        """
        return _apply("bit_count", bits.bit_count, self._value)

    def bits(self) -> Iterator[HBN]:
        """The positions of the one bits of a natural number, in rising order.

        The iterator is lazy, so there may be a giant number of them.

        >>> from sympy_hbn import HBN
        >>> list(HBN(37).bits())
        [0, 2, 5]
        >>> next((HBN(2) ** 10**100 - 8).bits())
        3
        """
        return map(wrap, bits.ones(operators.natural(self._value, "bits")))

    @classmethod
    def from_bits(cls, positions: Iterable[object]) -> HBN:
        """The natural number whose one bits are at these positions: the inverse of `bits`.

        The positions are a set of natural numbers, so order and repeats do not matter. Each takes a
        step of `max_work`, which is what ends an endless iterator.

        >>> from sympy_hbn import HBN
        >>> HBN.from_bits([10**100, 5, 0])
        2**(10**100) + 33
        """
        listed = list(islice(positions, int(min(budget.left() + 2, sys.maxsize))))
        budget.foresee(len(listed), "reading these positions")
        plain = (mpz(p) if type(p) is int else HBN(p)._value for p in listed)
        return wrap(bits.from_ones(operators.natural(p, "a bit's position") for p in plain))

    def trailing_zeros(self) -> HBN:
        """The exponent of the largest power of two that divides this non-zero number.

        >>> from sympy_hbn import HBN
        >>> (HBN(2) ** 10**100 + 24).trailing_zeros()
        3
        """
        return _apply("trailing_zeros", operators.trailing_zeros, self._value)

    def isqrt(self) -> HBN:
        """The floor of the square root of a natural number.

        >>> from sympy_hbn import HBN
        >>> (HBN(4) ** 10**100 - 1).isqrt()
        2**(10**100) - 1
        """
        return _apply("isqrt", operators.isqrt, self._value)

    def gcd(self, other: object) -> HBN:
        """The greatest common divisor with another integer, which is never negative.

        >>> from sympy_hbn import HBN
        >>> g = HBN(2) ** 10**100
        >>> (g * g - 1).gcd(2 * g + 2)
        2**(10**100) + 1
        """
        return _apply("gcd", divisors.gcd, self._value, HBN(other)._value)

    def lcm(self, other: object) -> HBN:
        """The least common multiple with another integer, which is never negative.

        >>> from sympy_hbn import HBN
        >>> (HBN(2) ** 10**100).lcm(-6)
        3*2**(10**100)
        """
        return _apply("lcm", divisors.lcm, self._value, HBN(other)._value)

    def bitsize(self) -> HBN:
        """The number of digits of a natural number in bijective base 2, whose digits are 1 and 2.

        >>> from sympy_hbn import HBN
        >>> [HBN(n).bitsize() for n in range(8)]
        [0, 1, 1, 2, 2, 2, 2, 3]
        """
        return _apply("bitsize", operators.bitsize, self._value)

    def ilog2(self) -> HBN:
        """The floor of the binary logarithm of a positive number.

        >>> from sympy_hbn import HBN
        >>> (HBN(2) ** 1000000 - 1).ilog2()
        999999
        """
        return _apply("ilog2", operators.ilog2, self._value)

    def tsize(self) -> HBN:
        """The size of a natural number's tree in Tarau's paper: the nodes below its root.

        >>> from sympy_hbn import HBN
        >>> (HBN(2) ** 57885161 - 1).tsize()
        22
        """
        return wrap(operators.tsize(self._value))

    def to_term(self) -> str:
        """A natural number as a tree, in the notation of Tarau's paper.

        >>> from sympy_hbn import HBN
        >>> HBN(42).to_term()
        'w(v(e,[]),[e,e,e])'
        """
        return tree.to_term(operators.natural(self._value, "to_term"))

    @classmethod
    def from_term(cls, text: str) -> HBN:
        """The number that a tree in the notation of Tarau's paper stands for.

        White space is ignored. Text that is no term raises `ParseError`.

        >>> from sympy_hbn import HBN
        >>> HBN.from_term("w(v(e, []), [e, e, e])")
        42
        """
        if not isinstance(text, str):
            raise TypeError(f"from_term needs a str, not {type(text).__name__}")
        return wrap(tree.from_term(text))

    def __str__(self) -> str:
        return formatting.text(self._value)

    __repr__ = __str__

    def __format__(self, specification: str) -> str:
        return format(int(self), specification) if specification else str(self)

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {formatting.text(self._value, latex=True)}$"

    def __deepcopy__(self, memo: object) -> HBN:
        return self


numbers.Integral.register(HBN)
