"""`Giant`, the SymPy atom for every exact value, and the conversions at its border.

An operator takes a deferred step where one applies, and otherwise calls exact arithmetic.
"""

from __future__ import annotations

import contextlib
import functools
import math
import operator
from collections.abc import Callable
from typing import Any, ClassVar, TypeAlias

from gmpy2 import mpz
from sympy import (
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

from .. import budget, exact
from ..core import arithmetic as num
from ..core import formatting
from ..core.arithmetic import MPZ_1, MPZ_2, Num
from ..core.observers import observers, report
from ..errors import REFUSALS, UndecidedError
from ..exact import Form, Value, deferred, number, ring
from ..exact.deferred import SHORT_BITS, Affine, DeferredValue
from ..exact.digits import value_of_float
from ..limits import current
from . import callers, printing, staying
from .atoms import GiantAtom, start_using_giants
from .atoms import has_giant as has_giant
from .evaluation import operation

# Python divides in quadratic time, and no guard can interrupt it. At this length it takes a second.
WRITABLE_BITS = 1 << 20
_LONG = (0, formatting.PLAIN_BITS + 64.0)  # the size of a logarithm
_SMALL = tuple(map(Integer, range(64)))


def to_sympy(value: Value) -> Expr:
    """The SymPy number with this value: a `Giant` only if it is too long for a `Rational`."""
    value = exact.resolved(value)
    if type(value) is Form and value.is_plain and value.bounds[0] > _LONG:
        return new_giant(value, None)
    if exact.fits(value, formatting.PLAIN_BITS + 64):
        if isinstance(value, Form):
            numer, denom = exact.as_fraction(value).as_integer_ratio()
        else:
            numer, denom = num.write_out(value), MPZ_1
        if max(numer.bit_length(), denom.bit_length()) <= formatting.PLAIN_BITS:
            return Integer(int(numer)) if denom == 1 else Rational(int(numer), int(denom))
    return new_giant(value, None)


def new_giant(opened: Value | None, affine: Affine | None) -> Giant:
    if not GiantAtom.in_use:
        start_using_giants()
    giant: Giant = object.__new__(Giant)  # with the slots of `Basic.__new__`, but in half its time
    giant._assumptions, giant._mhash, giant._args = Giant.default_assumptions, None, ()
    giant._opened, giant._affine, giant._hash = opened, affine, None
    return giant


def written_out(value: Value) -> Rational:
    """The `Integer` or `Rational` with this value, however long."""
    numer, denom = map(int, exact.as_fraction(value).as_integer_ratio())
    return Integer(numer) if denom == 1 else Rational(numer, denom)


def value_of(a: object) -> Value | None:
    """The value of a `Giant`, a `Rational` or a rational Python number; otherwise None."""
    if isinstance(a, Giant):
        return a._value
    if isinstance(a, Rational):
        return number.ratio(a.p, a.q)
    if not isinstance(a, Basic):
        return number.plain(a)
    # SymPy takes products apart without evaluating the parts, which can leave Mul(-1, giant).
    if a.is_Mul and len(a.args) == 2 and a.args[0].is_Rational and isinstance(a.args[1], Giant):
        return exact.multiply(number.ratio(a.args[0].p, a.args[0].q), a.args[1]._value)
    return None


def real_value_of(a: object) -> Value | None:
    """Return the value as `value_of` does, taking a `Float` for its binary fraction."""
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


def _decided(question: Callable[[], bool]) -> bool | None:
    try:
        return question()
    except REFUSALS:
        if budget.left() < 0:  # the caller has spent it, and SymPy would remember a None for good
            raise
        return None


DeferredStep: TypeAlias = "Callable[[Affine, DeferredValue], DeferredValue | None]"


def _integer(n: int) -> Integer:
    """Most remainders are small, and SymPy's cache is slow."""
    return _SMALL[n] if 0 <= n < len(_SMALL) else Integer(n)


def _of_deferred(a: DeferredValue) -> Expr:
    if isinstance(a, tuple):
        return Rational(*a) if a[0] % a[1] else _integer(a[0] // a[1])
    return new_giant(None, a)


def _deferred(a: object) -> DeferredValue | None:
    """Return a giant or a short rational as deferred arithmetic takes it, or else None."""
    if type(a) is int:
        return (a, 1) if a.bit_length() < SHORT_BITS else None
    if type(a) is Giant:
        if a._affine is None and type(a._opened) is Form:
            a._affine = deferred.of_form(a._opened)
        return a._affine
    if isinstance(a, Rational) and a.p.bit_length() < SHORT_BITS > a.q.bit_length():
        return a.p, a.q
    return None


def _result(name: str, a: object, b: object, found: DeferredValue) -> Expr:
    """Return the SymPy number that a deferred operation on a and b has found, and report it."""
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
    """Return a power of an ordinary integer if it is short or its form can wait, or else None."""
    root = _natural(base)
    count = _deferred(exponent) if type(exponent) is Giant else _natural(exponent)
    if type(count) is int and 0 < count * root.bit_length() <= formatting.PLAIN_BITS:
        return Integer(root**count)
    if (
        not isinstance(count, (int, Affine))
        or not count
        or (found := deferred.power(root, count)) is None
    ):
        return None
    return _result("pow", base, exponent, found) if observers() else new_giant(None, found)


def deferred_tower(height: object, base: object) -> Expr | None:
    found = deferred.tower(_natural(height), _natural(base))
    return None if found is None else _result("tower", height, base, found)


_PLAIN = {
    "add": deferred.plain_sum,
    "sub": deferred.plain_difference,
    "mul": deferred.plain_product,
}


def _operator(name: str, kernel: Callable[[Value, Value], Any], step: DeferredStep | None) -> Any:
    """Return an operator's method. Exact operands skip SymPy's cache; a `step` defers them."""
    general = getattr(Expr, f"__{name}__")
    is_reflected, divides = name[0] == "r", name in ("truediv", "floordiv", "mod", "divmod")
    known_as = name.removeprefix("r").removeprefix("true")
    unevaluated, plain = staying.UNEVALUATED.get(known_as), _PLAIN.get(name)

    def method(self: Giant, other: object) -> Any:
        if not global_parameters.evaluate:
            return general(self, other)
        try:
            # The core is quick enough for a binary number, which is a tuple.
            if step and type(self._opened) is not tuple:
                x, y = self._affine or _deferred(self), _deferred(other)
                if isinstance(x, Affine) and y is not None:
                    if (found := step(x, y)) is not None:
                        if type(found) is Affine and not observers():
                            return new_giant(None, found)
                        left, right = (other, self) if is_reflected else (self, other)
                        return _result(known_as, left, right, found)
                    if plain and (value := plain(x, y)) is not None:
                        result = to_sympy(value)
                        if observers():
                            _report(known_as, (self, other), result)
                        return result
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
    step: DeferredStep,
    reflected_step: DeferredStep | None = None,
) -> tuple[Any, Any]:
    def converted(a: Value, b: Value) -> Expr:
        return to_sympy(kernel(a, b))

    return _operator(name, converted, step), _operator(f"r{name}", converted, reflected_step)


def _divmod(a: Value, b: Value) -> Tuple:
    return Tuple(*map(to_sympy, exact.quotient_and_remainder(a, b)))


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
        if type(other) is Giant and global_parameters.evaluate:
            a, b = self._value, other._value
            if exact.is_plain(a) and exact.is_plain(b):
                with contextlib.suppress(*REFUSALS):  # the general path may leave the relation
                    return S.true if holds(exact.compare(a, b), 0) else S.false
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
        exact.require_integer(required(x, "an argument of pow"), "an argument of pow")
        for x in (base, exponent, modulus)
    )
    if exact.sign(e) < 0:
        if (inverse := exact.modular_inverse(a, exact.absolute(m))) is None:
            raise ValueError("base is not invertible for the given modulus")
        a, e = inverse, exact.negate(e)
    return to_sympy(exact.remainder(exact.power(a, e), m))


@operation("this power")
def exact_power(base: Value, exponent: Value) -> Expr | None:
    """Return a power of a non-zero rational, with as little as possible left under the root."""
    if exact.is_integer(exponent):
        return to_sympy(exact.power(base, exponent))
    if not exact.fits(exact.denominator(exponent), 64):
        root = exact.power_by_exponents(base, exponent) if exact.sign(base) > 0 else None
        return None if root is None else to_sympy(root)
    whole, part = exact.quotient_and_remainder(exponent, MPZ_1)
    rest = to_sympy(part)
    factor = exact.power(base, whole)
    size = to_sympy(exact.absolute(base))
    if isinstance(size, Giant):
        (numer, numer_left), (denom, denom_left) = (
            exact.split_root(side(size._value), mpz(rest.q))
            for side in (exact.numerator, exact.denominator)
        )
        outside = exact.power(exact.divide(numer, denom), mpz(rest.p))
        if outside == 1 and not whole and exact.sign(base) > 0:
            return None
        factor = exact.multiply(factor, outside)
        size = to_sympy(exact.divide(numer_left, denom_left))
    return to_sympy(factor) * size**rest * Integer(exact.sign(base)) ** rest


def _as_for_a_rational(name: str) -> property:
    """Return a member of `Rational`, which a giant lacks only if it is too long to write out."""

    def member(giant: Giant) -> Any:
        if not is_writable(giant):
            raise AttributeError(f"a giant that is too long to write out has no {name!r}")
        return getattr(written_out(giant._value), name)

    return property(member)


def is_writable(giant: Giant) -> bool:
    """Whether SymPy could be given this giant as an `Integer` or a `Rational`."""
    return exact.fits(giant._value, min(WRITABLE_BITS, current().max_bits))


def _for_users(name: str, answer: Callable[[Giant], Any]) -> Callable[..., Any]:
    """Return a method that takes the giant for a coefficient, unless SymPy itself calls it."""
    inherited = getattr(Expr, name)

    @functools.wraps(inherited)
    def method(giant: Giant, *args: Any, **options: Any) -> Any:
        return (
            inherited(giant, *args, **options) if callers.is_called_by_sympy(1) else answer(giant)
        )

    return method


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

    # These need modules above this one, which supply them: `storage.pickles` and `floats`.
    _from_rows: ClassVar[Callable[[Any], Value]]
    _restore: ClassVar[Callable[..., Expr]]  # with `__reduce_ex__`, for pickles
    _sympyrepr: ClassVar[Callable[..., str]]
    _mpmath_: ClassVar[Callable[..., Any]]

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

    def _hashable_content(self) -> tuple[number.Exact]:
        return (number.wrap(self._value),)

    def __hash__(self) -> int:
        if self._hash is None:
            self._hash = exact.hash_of(self._value)
        return self._hash

    def __eq__(self, other: object) -> Any:
        """A giant may have a short value in a long form, so even a short number is compared.

        SymPy's cache gets no proof: keys that are not evidently the same are a miss.
        """
        is_rational = isinstance(other, Rational)
        if isinstance(other, Basic) and not (is_rational or type(other) is Giant):
            return False
        if (value := value_of(other)) is None:
            return NotImplemented
        if self._opened is None and exact.fits(value, SHORT_BITS):
            return False  # a deferred value is long
        found = exact.evidently_equal(self._value, value)
        if found is False or (found and not is_rational):
            if observers():
                report("eq", (self._value, value), found)
            return found
        return not callers.in_cache_lookup() and exact.equal(self._value, value)

    def __ne__(self, other: object) -> bool:
        return not self == other

    __add__, __radd__ = _operators("add", exact.add, Affine.add, Affine.add)
    __sub__, __rsub__ = _operators("sub", exact.subtract, Affine.subtract, Affine.subtract_from)
    __mul__, __rmul__ = _operators("mul", exact.multiply, Affine.multiply, Affine.multiply)
    __truediv__, __rtruediv__ = _operators("truediv", exact.divide, Affine.divide)
    __mod__, __rmod__ = _operators("mod", exact.remainder, Affine.remainder)
    __floordiv__, __rfloordiv__ = _operators(
        "floordiv", lambda a, b: exact.quotient_and_remainder(a, b)[0], Affine.floor_divide
    )
    __rdivmod__ = _operator("rdivmod", _divmod, None)
    __lt__, __le__, __gt__, __ge__ = map(_inequality, ("lt", "le", "gt", "ge"))
    __lshift__, __rlshift__ = _bitwise(exact.shift_left)
    __rshift__, __rrshift__ = _bitwise(exact.shift_right)
    __and__, __rand__ = _bitwise(exact.bit_and)
    __or__, __ror__ = _bitwise(exact.bit_or)
    __xor__, __rxor__ = _bitwise(exact.bit_xor)

    def __divmod__(self, other: object) -> Any:
        x, m = self._affine or _deferred(self), _natural(other)
        if isinstance(x, Affine) and 0 < m.bit_length() < SHORT_BITS and global_parameters.evaluate:
            try:
                whole, rest = x.divmod(m)
            except REFUSALS:  # the general path may leave the calls unevaluated
                whole = None
            if whole is not None:
                pair = Basic.__new__(Tuple, _of_deferred(whole), _of_deferred(rest))
                if observers():
                    _report("divmod", (self, other), pair)
                return pair
        return _opened_divmod(self, other)

    def __neg__(self) -> Expr:
        if (x := self._affine) is not None and self._opened is None:
            return _result("sub", 0, self, x.negated())
        return to_sympy(exact.negate(self._value))

    def __invert__(self) -> Expr:
        return to_sympy(
            ring.subtract(-MPZ_1, exact.require_integer(self._value, "the operand of ~"))
        )

    def __abs__(self) -> Expr:
        return to_sympy(exact.absolute(self._value))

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
        if exponent is S.NegativeInfinity:  # `Pow` has a rule for the other infinity alone
            return (1 / self) ** S.Infinity
        if exponent.is_Float and is_writable(self):
            return written_out(self._value) ** exponent
        value = value_of(exponent)
        return None if value is None else _power_or_none(self._value, value)

    def _eval_Eq(self, other: Basic) -> Basic | None:
        value = real_value_of(other)
        return None if value is None else sympify(exact.equal(self._value, value))

    @classmethod
    def class_key(cls) -> Any:
        return Number.class_key()

    def sort_key(self, order: object = None) -> Any:
        return self.class_key(), (0, ()), (), self

    def _eval_subs(self, old: Basic, new: Any) -> Any:
        return -new if isinstance(old, Giant) and old == -self else self

    def could_extract_minus_sign(self) -> bool:
        return exact.sign(self._value) < 0

    def as_numer_denom(self) -> tuple[Expr, Expr]:
        if self.is_integer:
            return self, S.One
        numer, denom = exact.numerator(self._value), exact.denominator(self._value)
        if callers.is_asked_by_user("as_numer_denom", "fraction", "numer", "denom"):
            numer, denom = exact.lowest_terms(self._value)
        return to_sympy(numer), to_sympy(denom)

    def _eval_is_extended_positive(self) -> bool:
        return exact.sign(self._value) > 0

    def _eval_is_extended_negative(self) -> bool:
        return exact.sign(self._value) < 0

    _eval_is_positive, _eval_is_negative = _eval_is_extended_positive, _eval_is_extended_negative

    def _eval_is_integer(self) -> bool | None:
        return exact.is_integer(self._value)

    def _eval_is_odd(self) -> bool | None:
        whole = self._eval_is_integer()
        return whole and _decided(lambda: bool(exact.residue(self._value, MPZ_2)))

    def _eval_is_even(self) -> bool | None:
        whole = self._eval_is_integer()
        return whole and _decided(lambda: not exact.residue(self._value, MPZ_2))

    def _eval_is_composite(self) -> bool | None:
        natural = self._eval_is_positive() and self._eval_is_integer()
        return natural and (exact.is_evidently_composite(self._value) or None)

    def _eval_is_prime(self) -> bool | None:
        natural = self._eval_is_positive() and self._eval_is_integer()
        return natural and (False if self._eval_is_composite() else None)

    p, q, numerator, denominator = map(_as_for_a_rational, ("p", "q", "numerator", "denominator"))
    gcd, lcm, cofactors, factors = map(_as_for_a_rational, ("gcd", "lcm", "cofactors", "factors"))
    limit_denominator = _as_for_a_rational("limit_denominator")

    as_coeff_Mul = _for_users("as_coeff_Mul", lambda self: (self, S.One))
    as_coeff_Add = _for_users("as_coeff_Add", lambda self: (self, S.Zero))
    as_coeff_mul = _for_users("as_coeff_mul", lambda self: (self, ()))
    as_coeff_add = _for_users("as_coeff_add", lambda self: (self, ()))
    as_content_primitive = _for_users(
        "as_content_primitive", lambda self: (abs(self), S(exact.sign(self._value)))
    )

    def _exact_(self) -> Value:
        return self._value

    def _hbn_(self) -> Num:
        return number.wrap(self._value)._hbn_()

    def __index__(self) -> int:
        if self.is_integer is False:
            raise TypeError("this giant is a fraction, not an integer")
        return int(exact.as_integer(self._value))

    def __int__(self) -> int:
        return int(number.wrap(self._value))

    def __float__(self) -> float:
        try:
            return number.as_float(self._value)
        except OverflowError:
            if not is_writable(self):
                raise
        return exact.sign(self._value) * math.inf  # as for an `Integer`

    def __complex__(self) -> complex:
        """Beyond a float's range this is infinite, as for an `Integer`.

        Printers sort terms by it.
        """
        try:
            return complex(float(self))
        except (OverflowError, UndecidedError):
            return complex(exact.sign(self._value) * math.inf)

    def __trunc__(self) -> Expr:
        return to_sympy(math.trunc(number.wrap(self._value))._value)

    def __floor__(self) -> Expr:
        return to_sympy(exact.floor(self._value))

    def __ceil__(self) -> Expr:
        return to_sympy(exact.ceiling(self._value))

    floor, ceiling = __floor__, __ceil__

    @property
    def precedence(self) -> int:
        return printing.precedence_of(self._value)

    _sympystr = printing.as_text
    _latex, _pretty = printing.as_latex, printing.as_picture
    _mcode = _maple = printing.as_formula
    _mathml_content = _mathml_presentation = printing.as_mathml

    def __deepcopy__(self, memo: object) -> Giant:
        return self
