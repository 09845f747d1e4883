"""A value as a flat table, for storing. `docs/stored-format.md` defines the rows.

These rows add sums, products, quotients, powers and arrows to the core's. They too are read by
doing the arithmetic that they state, so no table can make a form that breaks an invariant.
The reader charges the running meter, if there is one, so that a table from a stranger is safe.
"""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Sequence

from gmpy2 import mpz

from .. import budget
from ..core import arithmetic as num
from ..core.chunks import Position
from ..errors import TooLargeError, UndecidedError
from ..exact import arithmetic, forms, order, powers, ring, rounding
from ..exact.forms import SUM_1, Base, Form, HeldFactor, Sum, Value, is_mpz
from ..exact.held import kinds
from ..exact.trampoline import Steps, run
from ..limits import current, limits
from ..ntheory.factoring import TRIAL_BOUND
from . import binary_rows
from .binary_rows import Row

KINDS = frozenset(["int", "bits", "sum", "product", "quotient", "power", *kinds.KINDS])

# This layer charges no meter, so the reader does, in the steps of `core.work`.
_STEPS_PER_POWER = 5
_STEPS_PER_LEVEL = 100
_CANCELLING_STEPS = 500
_NEAR_TIE_STEPS = 100_000
_EASY_PRECISION = 1536


class Table(binary_rows.Table):
    def __init__(self) -> None:
        super().__init__()
        self._values: dict[Form | HeldFactor, int] = {}

    def value(self, a: Value) -> int:
        """Add the rows for a value, and give the number of the last."""
        return run(self._value(a))

    def _value(self, a: Base) -> Steps[int]:
        if not isinstance(a, (Form, HeldFactor)):
            return self.binary(a)
        if a not in self._values:
            if isinstance(a, HeldFactor):
                fields = []
                for part in a.arguments:
                    fields.append((yield self._value(part)))
                row = self.append(a.row, *fields)
            else:
                row = yield self._sum(a.numer)
                if a.denom != SUM_1:
                    row = self.append("quotient", row, (yield self._sum(a.denom)))
            self._values[a] = row
        return self._values[a]

    def _sum(self, terms: Sum) -> Steps[int]:
        products = []
        for monomial, coefficient in terms.items():
            factors = [] if monomial and coefficient == 1 else [self.binary(coefficient)]
            for base, exponent in monomial:
                row = yield self._value(base)
                if exponent != 1:
                    row = self.append("power", row, (yield self._value(exponent)))
                factors.append(row)
            products.append(self._joined("product", factors))
        return self._joined("sum", products)

    def _joined(self, kind: str, parts: list[int]) -> int:
        return parts[0] if len(parts) == 1 else self.append(kind, *sorted(parts))


def to_rows(a: Value) -> list[Row]:
    table = Table()
    table.value(a)
    return table.rows


def from_rows(table: Sequence[Row]) -> Value:
    """The last value of a table."""
    reader = Reader()
    for row, (kind, fields) in enumerate(table, 1):
        reader.read(row, kind, fields)
    return reader.value(len(table))


class Reader:
    """The values of the rows read so far. A malformed row is a ValueError."""

    def __init__(self) -> None:
        self._values: dict[int, Value] = {0: num.MPZ_0}
        self._positions: dict[int, Position] = {}
        self._bases: set[int] = set()

    def value(self, row: int) -> Value:
        if row not in self._values:
            raise ValueError("it refers to something other than an earlier number")
        return self._values[row]

    def read(self, row: int, kind: str, fields: Sequence[int]) -> None:
        self._values[row] = self._result(kind, fields)

    def _result(self, kind: str, fields: Sequence[int]) -> Value:
        if kind == "int" and len(fields) == 1:
            return mpz(fields[0])
        if kind == "bits" and fields and not len(fields) % 3:
            return binary_rows.bits_value(fields, self._position)
        parts = [charged(self.value(row)) for row in fields]
        _charge_for_bases(parts)
        if kind == "sum" and parts:
            return _sum(parts)
        if kind == "product" and parts:
            return _in_twos(ring.multiply, parts)
        if kind == "quotient" and len(parts) == 2:
            return _quotient(*parts)
        if kind == "power" and len(parts) == 2:
            if fields[0] not in self._bases:
                self._bases.add(fields[0])
                for terms in forms.sums(parts[0]):
                    budget.spend(
                        factoring_steps(min(map(num.max_bit_length, terms.values()), default=0))
                    )
            return _power(*parts)
        if kind in kinds.KINDS and len(parts) == kinds.KINDS[kind].arity:
            return kinds.KINDS[kind].build(*map(signed, parts))
        raise ValueError(f"there is no {kind} row with {len(fields)} fields")

    def _position(self, row: int) -> Position:
        if row not in self._positions:
            exponent = self.value(row)
            if isinstance(exponent, Form):
                raise ValueError("an exponent in a bits row must be a binary number")
            self._positions[row] = binary_rows.exponent_position(exponent)
        return self._positions[row]


def charged(a: Value) -> Value:
    """The value, once the meter has been charged for a pass over it."""
    if not isinstance(a, Form):
        budget.spend((len(a) if isinstance(a, tuple) else 1) + (num.stored_bits(a) >> 12))
    elif budget.running():
        for monomial, coefficient in (*a.numer.items(), *a.denom.items()):
            budget.spend(_STEPS_PER_POWER * len(monomial))
            charged(coefficient)
    return a


def factoring_steps(bits: float) -> int:
    """The cost of the brief attempt to factor a base of this length."""
    return 0 if bits <= 24 or bits > forms.HELD_BITS else 2000 + 4 * int(bits)


def signed(a: Value) -> Value:
    """`order.resolved`, which is charged for if it needs much precision."""
    if not isinstance(a, Form) or (a.bounds and a.sign):
        return a
    try:
        with limits(max_precision=min(_EASY_PRECISION, current().max_precision)):
            return order.resolved(a)
    except UndecidedError:
        budget.spend(_NEAR_TIE_STEPS)
        return order.resolved(a)


def _charge_for_bases(parts: Sequence[Value]) -> None:
    """Every two large bases that meet in a form are tested for a common divisor."""
    held = {base for a in parts if isinstance(a, Form) for base in a.parts()}
    sizes = [base.bit_length() for base in held if is_mpz(base) and base > TRIAL_BOUND]
    if len(sizes) > 1:
        budget.spend(len(sizes) * (len(sizes) + (sum(sizes) >> 6)) // 8)


def _charge_for_product(a: Value, b: Value) -> None:
    first, second = (sum(map(len, forms.sums(side))) - 1 for side in (a, b))
    budget.spend(_STEPS_PER_POWER * first * second)


def _is_whole(a: Value) -> bool:
    return not isinstance(a, Form) or a.denom == SUM_1


def _in_twos(operation: Callable[[Value, Value], Value], parts: list[Value]) -> Value:
    """So that no part is copied more than log(parts) times."""
    while len(parts) > 1:
        joined = []
        for a, b in zip(parts[::2], parts[1::2], strict=False):
            _charge_for_product(a, b)
            joined.append(charged(operation(a, b)))
        parts = joined + parts[len(parts) & -2 :]
    return parts[0]


def _sum(parts: list[Value]) -> Value:
    binary = [part for part in parts if not isinstance(part, Form)]
    if len(binary) == len(parts):
        return num.total(binary)
    if not all(map(_is_whole, parts)):
        return _in_twos(ring.add, parts)
    return arithmetic.total(parts)


def _quotient(a: Value, b: Value) -> Value:
    b = signed(b)
    if order.sign(b) <= 0:
        raise ValueError("a denominator must be positive")
    if isinstance(a, Form) or isinstance(b, Form):
        _charge_for_product(a, b if not (_is_whole(a) and _is_whole(b)) else num.MPZ_1)
        return ring.divide_by_positive(a, b)
    # The writer has cancelled what it could. A second search would fail, and at the same cost.
    if num.stored_bits(a) + num.stored_bits(b) <= num.DENSE_BITS:
        with contextlib.suppress(TooLargeError):
            return budget.attempt(_CANCELLING_STEPS, "cancelling", ring.divide_by_positive, a, b)
    return forms.value_of(forms.sums(a)[0], forms.sums(b)[0])


def _power(base: Value, exponent: Value) -> Value:
    base, exponent = signed(base), signed(exponent)
    if not ring.known_integer(exponent) and forms.max_bit_length(forms.denominator(exponent)) > 64:
        bits = forms.max_bit_length(forms.numerator(exponent))  # the proof may write it out
        budget.spend(2 * budget.gmp_steps(bits, bits) if bits <= current().max_bits else 0)
    exponent = rounding.require_integer(exponent, "an exponent")
    # A small power is multiplied out, and a sum is searched for a common factor.
    times = int(abs(exponent)) if is_mpz(exponent) and abs(exponent) <= 128 else 0
    if isinstance(base, Form):
        _charge_for_product(base, base)
    elif times > 1:
        budget.spend(budget.gmp_steps(num.stored_bits(base) * times, 1 << 13))
    result = charged(powers.power(base, exponent))
    if isinstance(result, Form):
        budget.spend(_STEPS_PER_LEVEL * times * (len(result.numer) + len(result.denom) - 2))
    return result
