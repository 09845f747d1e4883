"""`Giant`, the SymPy atom for every exact value, and the conversions at its border."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from typing import Any, ClassVar, TypeAlias

from gmpy2 import mpz
from sympy import (
    AtomicExpr,
    Basic,
    Expr,
    Float,
    Integer,
    Mul,
    Number,
    Rational,
    S,
    Tuple,
    sympify,
)
from sympy.core.parameters import global_parameters

from .. import budget
from ..core import arithmetic as num
from ..core import formatting
from ..core.arithmetic import MPZ_1, MPZ_2, Num
from ..errors import REFUSALS, UndecidedError
from ..exact import (
    arithmetic,
    bitwise,
    deferred,
    expand,
    forms,
    order,
    powers,
    primality,
    reciprocity,
    residues,
    ring,
    rounding,
)
from ..exact import number as exact
from ..exact.deferred import SHORT_BITS, Affine, Operand
from ..exact.digits import value_of_float
from ..exact.forms import Form, Value
from . import printing
from .atoms import GiantAtom, in_cache_lookup, start_using_giants
from .atoms import has_giant as has_giant

Step: TypeAlias = "Callable[[Affine, Operand], Operand | None]"

_allocate = AtomicExpr.__new__


def to_sympy(value: Value) -> Expr:
    """The SymPy number with this value: a `Giant` only if it is too long for a `Rational`."""
    value = order.resolved(value)
    if expand.fits(value, formatting.PLAIN_BITS + 64):
        if isinstance(value, Form):
            numer, denom = expand.fraction(value).as_integer_ratio()
        else:
            numer, denom = num.write_out(value), MPZ_1
        if max(numer.bit_length(), denom.bit_length()) <= formatting.PLAIN_BITS:
            return Integer(int(numer)) if denom == 1 else Rational(int(numer), int(denom))
    start_using_giants()
    giant = _allocate(Giant)
    giant._opened, giant._affine, giant._hash = value, None, None
    return giant


def _of_deferred(a: Operand) -> Expr:
    if isinstance(a, tuple):
        return Rational(*a) if a[0] % a[1] else Integer(a[0] // a[1])
    start_using_giants()
    giant = _allocate(Giant)
    giant._opened, giant._affine, giant._hash = None, a, None
    return giant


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


def _natural(a: object) -> int:
    """The value of an `int` or an `Integer`, and for anything else 0, which nothing defers."""
    return a if type(a) is int else a.p if isinstance(a, Integer) else 0


def deferred_power(base: object, exponent: object) -> Expr | None:
    """A power of an ordinary integer, if it needs no form: it is short, or its form can wait."""
    root, count = _natural(base), _natural(exponent) or _deferred(exponent)
    if isinstance(count, int) and 0 < count * root.bit_length() <= formatting.PLAIN_BITS:
        return Integer(root**count)
    found = deferred.power(root, count) if isinstance(count, (int, Affine)) else None
    return None if found is None else _of_deferred(found)


def deferred_tower(height: object, base: object) -> Expr | None:
    found = deferred.tower(_natural(height), _natural(base))
    return None if found is None else _of_deferred(found)


def written_out(value: Value) -> Rational:
    """The `Integer` or `Rational` with this value, however long."""
    numer, denom = map(int, expand.fraction(value).as_integer_ratio())
    return Integer(numer) if denom == 1 else Rational(numer, denom)


def value_of(a: object) -> Value | None:
    """The value of a `Giant`, a `Rational` or a rational Python number; otherwise None."""
    if isinstance(a, Giant):
        return a._value
    if isinstance(a, Rational):
        return exact.ratio(a.p, a.q)
    if not isinstance(a, Basic):
        return exact.plain(a)
    # SymPy takes products apart without evaluating the parts, which can leave Mul(-1, giant).
    if a.is_Mul and len(a.args) == 2 and a.args[0].is_Rational and isinstance(a.args[1], Giant):
        return arithmetic.multiply(exact.ratio(a.args[0].p, a.args[0].q), a.args[1]._value)
    return None


def real_value_of(a: object) -> Value | None:
    """As `value_of`, and a `Float` is the binary fraction that it holds."""
    return value_of_float(a._mpf_) if isinstance(a, Float) else value_of(a)


def required(a: object, role: str) -> Value:
    """The value of an argument that must be an exact number."""
    value = value_of(a)
    if value is None and isinstance(a, Expr) and (a.is_Add or a.is_Mul) and a.is_number:
        value = value_of(a.doit())
    if value is None:
        hint = "; parse() reads text" if isinstance(a, str) else ""
        raise TypeError(f"{role} must be an integer or a fraction, not {type(a).__name__}{hint}")
    return value


def is_giant(a: object) -> bool:
    return type(a) is Giant


def is_long(a: object) -> bool:
    """Whether this is an `Integer` or a `Rational` that we would have made a giant."""
    if not isinstance(a, Rational):
        return False
    return max(int(a.p).bit_length(), int(a.q).bit_length()) > formatting.PLAIN_BITS


def has_giant_factor(a: Any) -> bool:
    """The shallow test: whether this is a giant, or a product with one among its factors."""
    if type(a) is Mul:
        for factor in a._args:  # every term of every sum comes here, and a loop is quickest
            if type(factor) is Giant:
                return True
    return type(a) is Giant


def _operator(name: str, kernel: Callable[[Value, Value], Any], step: Step | None) -> Any:
    """Two exact numbers skip SymPy's cache, and so hashing. A `step` spares their forms too."""
    general = getattr(Expr, f"__{name}__")
    is_reflected, divides = name[0] == "r", name in ("truediv", "floordiv", "mod", "divmod")

    def method(self: Giant, other: object) -> Any:
        if not global_parameters.evaluate:
            return general(self, other)
        if step and type(self._opened) is not tuple:  # the core is quick enough for a binary number
            x, y = self._affine or _deferred(self), _deferred(other)
            if isinstance(x, Affine) and y is not None and (found := step(x, y)) is not None:
                return _of_deferred(found)
        b = value_of(other)
        if b is None or (divides and not b):
            return general(self, other)
        return kernel(b, self._value) if is_reflected else kernel(self._value, b)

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
    return Tuple(*map(to_sympy, rounding.divide(a, b)))


def _inequality(name: str) -> Callable[[Giant, object], Any]:
    general, holds = getattr(Expr, f"__{name}__"), getattr(operator, name)

    def method(self: Giant, other: object) -> Any:
        x, y = _deferred(self), _deferred(other)
        if isinstance(x, Affine) and y is not None and global_parameters.evaluate:
            gap = x.subtract(y)
            if gap is not None:
                return S.true if holds(gap[0] if isinstance(gap, tuple) else gap.a, 0) else S.false
        return general(self, other)

    return method


def _direct_power(base: object, exponent: object) -> Expr | None:
    a, e = value_of(base), value_of(exponent)
    return exact_power(a, e) if a and e and global_parameters.evaluate else None


def _bitwise(operation: Callable[[Value, Value], Value]) -> tuple[Any, Any]:
    def forward(a: object, b: object) -> Any:
        x, y = value_of(a), value_of(b)
        return NotImplemented if x is None or y is None else to_sympy(operation(x, y))

    return forward, lambda a, b: forward(b, a)


def _decided(question: Callable[[], bool]) -> bool | None:
    try:
        return question()
    except REFUSALS:
        if budget.left() < 0:  # the caller has spent it, and SymPy would remember a None for good
            raise
        return None


class _AsRational(type):
    """`Basic.__eq__` tells ``sin(2)`` from ``sin(2.0)`` by `!=` on the types of the numbers.

    It looks only if the left one is a `Number`, so ``x**n == x**Giant(n)`` would hold one way only.
    """

    def __ne__(cls, other: object) -> bool:
        return other not in (cls, Integer, Rational)


class Giant(GiantAtom, metaclass=_AsRational):
    """An exact rational number that is too long for an `Integer` or a `Rational`.

    `sympify`, `parse`, `tower` and `power` make giants. ``Giant(v)`` is ``sympify(v)`` for a
    number, and so an `Integer` if that is small; it also reads the rows that `srepr` prints.

    >>> from sympy_hbn import Giant, power
    >>> n = power(3, 10**30)
    >>> isinstance(n, Giant), n % 1000, 3 * n + 1
    (True, 1, 3**(10**30 + 1) + 1)
    >>> isinstance(n - n, Giant)
    False
    """

    __module__ = "sympy_hbn"  # pickles name the class, so it must never seem to move
    __slots__ = ("_affine", "_hash", "_opened")

    _affine: Affine | None  # at least one of these two holds the value
    _opened: Value | None
    _hash: int | None
    _from_rows: ClassVar[Callable[[Any], Value]]  # the layer above puts its reader here

    is_number = is_comparable = True
    is_commutative = is_rational = True
    is_zero = False
    kind = Number.kind
    _op_priority = 10.0001  # above Expr's, so that Integer + Giant comes here; below Poly's

    def __new__(cls, value: object) -> Any:
        if isinstance(value, list):
            return to_sympy(Giant._from_rows(value))
        return to_sympy(required(value, "the argument of Giant"))

    @property
    def _value(self) -> Value:
        if self._opened is None:
            assert self._affine is not None
            self._opened = self._affine.opened()
        return self._opened

    def _hashable_content(self) -> tuple[exact.Exact]:
        return (exact.wrap(self._value),)

    def __hash__(self) -> int:
        if self._hash is None:
            self._hash = residues.hash_of(self._value)
        return self._hash

    def __eq__(self, other: object) -> Any:
        if isinstance(other, Basic) and type(other) is not Giant:
            value = value_of(other) if is_long(other) else None
            return value is not None and exact.equal(self._value, value) and not in_cache_lookup()
        if type(other) is int and other.bit_length() <= formatting.PLAIN_BITS:
            return False
        value = value_of(other)
        return NotImplemented if value is None else exact.equal(self._value, value)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def _eval_Eq(self, other: Basic) -> Basic | None:
        value = real_value_of(other)
        return None if value is None else sympify(exact.equal(self._value, value))

    @classmethod
    def class_key(cls) -> Any:
        return Number.class_key()

    def sort_key(self, order: object = None) -> Any:
        return self.class_key(), (0, ()), (), self

    __add__, __radd__ = _operators("add", arithmetic.add, Affine.add, Affine.add)
    __sub__, __rsub__ = _operators(
        "sub", arithmetic.subtract, Affine.subtract, Affine.subtract_from
    )
    __mul__, __rmul__ = _operators("mul", arithmetic.multiply, Affine.multiply, Affine.multiply)
    __truediv__, __rtruediv__ = _operators("truediv", arithmetic.divide, Affine.divide)
    __mod__, __rmod__ = _operators("mod", rounding.remainder, Affine.remainder)
    __floordiv__, __rfloordiv__ = _operators(
        "floordiv", lambda a, b: rounding.divide(a, b)[0], Affine.floor_divide
    )
    _divmod, __rdivmod__ = (_operator(name, _divmod, None) for name in ("divmod", "rdivmod"))
    __lt__, __le__, __gt__, __ge__ = map(_inequality, ("lt", "le", "gt", "ge"))
    __lshift__, __rlshift__ = _bitwise(bitwise.shift_left)
    __rshift__, __rrshift__ = _bitwise(bitwise.shift_right)
    __and__, __rand__ = _bitwise(bitwise.bit_and)
    __or__, __ror__ = _bitwise(bitwise.bit_or)
    __xor__, __rxor__ = _bitwise(bitwise.bit_xor)

    def __divmod__(self, other: object) -> Any:
        x, m = _deferred(self), _natural(other)
        if isinstance(x, Affine) and 0 < m.bit_length() < SHORT_BITS and global_parameters.evaluate:
            whole, rest = x.divmod(m)
            if whole is not None:
                return Tuple(_of_deferred(whole), _of_deferred(rest), sympify=False)
        return self._divmod(other)

    def __neg__(self) -> Expr:
        if (x := self._affine) is not None and self._opened is None:
            return _of_deferred(x.negated())
        return to_sympy(ring.negate(self._value))

    def __invert__(self) -> Expr:
        return to_sympy(
            ring.subtract(-MPZ_1, rounding.require_integer(self._value, "the operand of ~"))
        )

    def __abs__(self) -> Expr:
        return to_sympy(order.absolute(self._value))

    _eval_Abs = __abs__

    def __pow__(self, other: object, modulus: object = None) -> Any:
        if modulus is not None:
            return modular_power(self, other, modulus)
        found = _direct_power(self, other)
        return Expr.__pow__(self, other) if found is None else found

    def __rpow__(self, other: object) -> Any:
        found = deferred_power(other, self) if global_parameters.evaluate else None
        found = _direct_power(other, self) if found is None else found
        return Expr.__rpow__(self, other) if found is None else found

    def _eval_power(self, exponent: Expr) -> Expr | None:
        value = value_of(exponent)
        return None if value is None else exact_power(self._value, value)

    def _eval_subs(self, old: Basic, new: Any) -> Any:
        return -new if isinstance(old, Giant) and old == -self else self

    def could_extract_minus_sign(self) -> bool:
        return order.sign(self._value) < 0

    def as_numer_denom(self) -> tuple[Expr, Expr]:
        if self.is_integer:
            return self, S.One
        return to_sympy(forms.numerator(self._value)), to_sympy(forms.denominator(self._value))

    def _eval_is_extended_positive(self) -> bool:
        return order.sign(self._value) > 0

    def _eval_is_extended_negative(self) -> bool:
        return order.sign(self._value) < 0

    _eval_is_positive, _eval_is_negative = _eval_is_extended_positive, _eval_is_extended_negative

    def _eval_is_integer(self) -> bool | None:
        return rounding.is_integer(self._value)

    def _eval_is_odd(self) -> bool | None:
        whole = self._eval_is_integer()
        return whole and _decided(lambda: bool(residues.residue(self._value, MPZ_2)))

    def _eval_is_even(self) -> bool | None:
        whole = self._eval_is_integer()
        return whole and _decided(lambda: not residues.residue(self._value, MPZ_2))

    def _eval_is_composite(self) -> bool | None:
        natural = self._eval_is_positive() and self._eval_is_integer()
        return natural and (primality.is_evidently_composite(self._value) or None)

    def _eval_is_prime(self) -> bool | None:
        natural = self._eval_is_positive() and self._eval_is_integer()
        return natural and (False if self._eval_is_composite() else None)

    def _exact_(self) -> Value:
        return self._value

    def _hbn_(self) -> Num:
        return exact.wrap(self._value)._hbn_()

    def __index__(self) -> int:
        if self.is_integer is False:
            raise TypeError("this giant is a fraction, not an integer")
        return int(expand.integer(self._value))

    def __int__(self) -> int:
        return int(exact.wrap(self._value))

    def __float__(self) -> float:
        return exact.as_float(self._value)

    def __complex__(self) -> complex:
        """Infinite beyond a float's range, as for an `Integer`. Printers sort terms by this."""
        try:
            return complex(float(self))
        except (OverflowError, UndecidedError):
            return complex(order.sign(self._value) * math.inf)

    def __trunc__(self) -> Expr:
        return to_sympy(math.trunc(exact.wrap(self._value))._value)

    def __floor__(self) -> Expr:
        return to_sympy(rounding.floor(self._value))

    def __ceil__(self) -> Expr:
        return to_sympy(rounding.ceiling(self._value))

    floor, ceiling = __floor__, __ceil__

    def round(self, n: int | None = None) -> Expr:
        return to_sympy(round(exact.wrap(self._value), n and operator.index(n))._value)

    __round__ = round

    @property
    def precedence(self) -> int:
        return printing.precedence_of(self._value)

    _sympystr = printing.as_text
    _latex, _pretty = printing.as_latex, printing.as_picture
    _mathml_content = _mathml_presentation = printing.as_mathml

    def __deepcopy__(self, memo: object) -> Giant:
        return self


@budget.metered("this modular power")
def modular_power(base: object, exponent: object, modulus: object) -> Expr:
    """Three-argument `pow`."""
    a, e, m = (
        rounding.require_integer(required(x, "an argument of pow"), "an argument of pow")
        for x in (base, exponent, modulus)
    )
    if order.sign(e) < 0:
        if (inverse := reciprocity.inverse(a, order.absolute(m))) is None:
            raise ValueError("base is not invertible for the given modulus")
        a, e = inverse, ring.negate(e)
    return to_sympy(rounding.remainder(powers.power(a, e), m))


@budget.metered("this power")
def exact_power(base: Value, exponent: Value) -> Expr | None:
    """A power of a non-zero rational, with as little as possible left under the root."""
    if rounding.is_integer(exponent):
        return to_sympy(powers.power(base, exponent))
    if not expand.fits(forms.denominator(exponent), 64):
        root = powers.power_by_exponents(base, exponent) if order.sign(base) > 0 else None
        return None if root is None else to_sympy(root)
    whole, part = rounding.divide(exponent, MPZ_1)
    rest = to_sympy(part)
    factor = powers.power(base, whole)
    size = to_sympy(order.absolute(base))
    if isinstance(size, Giant):
        (numer, numer_left), (denom, denom_left) = (
            powers.split_root(side(size._value), mpz(rest.q))
            for side in (forms.numerator, forms.denominator)
        )
        outside = powers.power(arithmetic.divide(numer, denom), mpz(rest.p))
        if outside == 1 and not whole and order.sign(base) > 0:
            return None
        factor = arithmetic.multiply(factor, outside)
        size = to_sympy(arithmetic.divide(numer_left, denom_left))
    return to_sympy(factor) * size**rest * Integer(order.sign(base)) ** rest
