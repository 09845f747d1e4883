"""`Giant`, the SymPy atom for every exact value, and the conversions at its border.

Its arithmetic is in `operators`.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, ClassVar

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
    sympify,
)

from .. import budget
from ..core import arithmetic as num
from ..core import formatting
from ..core.arithmetic import MPZ_1, MPZ_2, Num
from ..core.observers import observers, report
from ..errors import REFUSALS, UndecidedError
from ..exact import equality, forms, operations, order
from ..exact import number as exact
from ..exact.arithmetic import residues
from ..exact.deferred import SHORT_BITS, Affine
from ..exact.digits import value_of_float
from ..exact.divisibility import divisors, primality, quotients
from ..exact.forms import Form, Value, expand
from . import callers, printing
from .atoms import GiantAtom, start_using_giants
from .atoms import has_giant as has_giant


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
    return new_giant(value, None)


def new_giant(opened: Value | None, affine: Affine | None) -> Giant:
    start_using_giants()
    giant: Giant = AtomicExpr.__new__(Giant)
    giant._opened, giant._affine, giant._hash = opened, affine, None
    return giant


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
        return operations.multiply(exact.ratio(a.args[0].p, a.args[0].q), a.args[1]._value)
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
            self._hash = equality.hash_of(self._value)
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
        if self._opened is None and expand.fits(value, SHORT_BITS):
            return False  # a deferred value is long
        found = equality.evidently_equal(self._value, value)
        if found is False or (found and not is_rational):
            if observers():
                report("eq", (self._value, value), found)
            return found
        return not callers.in_cache_lookup() and operations.equal(self._value, value)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def _eval_Eq(self, other: Basic) -> Basic | None:
        value = real_value_of(other)
        return None if value is None else sympify(operations.equal(self._value, value))

    @classmethod
    def class_key(cls) -> Any:
        return Number.class_key()

    def sort_key(self, order: object = None) -> Any:
        return self.class_key(), (0, ()), (), self

    def _eval_subs(self, old: Basic, new: Any) -> Any:
        return -new if isinstance(old, Giant) and old == -self else self

    def could_extract_minus_sign(self) -> bool:
        return operations.sign(self._value) < 0

    def as_numer_denom(self) -> tuple[Expr, Expr]:
        if self.is_integer:
            return self, S.One
        numer, denom = forms.numerator(self._value), forms.denominator(self._value)
        if callers.is_asked_by_user("as_numer_denom", "fraction", "numer", "denom"):
            numer, denom = divisors.lowest_terms(self._value)
        return to_sympy(numer), to_sympy(denom)

    def _eval_is_extended_positive(self) -> bool:
        return operations.sign(self._value) > 0

    def _eval_is_extended_negative(self) -> bool:
        return operations.sign(self._value) < 0

    _eval_is_positive, _eval_is_negative = _eval_is_extended_positive, _eval_is_extended_negative

    def _eval_is_integer(self) -> bool | None:
        return quotients.is_integer(self._value)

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
            return complex(operations.sign(self._value) * math.inf)

    def __trunc__(self) -> Expr:
        return to_sympy(math.trunc(exact.wrap(self._value))._value)

    def __floor__(self) -> Expr:
        return to_sympy(operations.floor(self._value))

    def __ceil__(self) -> Expr:
        return to_sympy(operations.ceiling(self._value))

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
