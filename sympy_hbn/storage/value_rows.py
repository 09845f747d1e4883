"""A value as a flat table, for storing. `docs/stored-format.md` defines the rows.

These rows add sums, products, quotients, powers and held factors to the binary ones. They too are
read by doing the arithmetic that they state, which charges the budget, and so no table can make a
form that breaks an invariant.
"""

from __future__ import annotations

from collections.abc import Sequence

from gmpy2 import mpz

from .. import budget, exact
from ..core import arithmetic as num
from ..core.chunks import Position
from ..exact import SUM_1, Base, Form, HeldFactor, Steps, Sum, Value, ring, run
from ..ntheory.products import in_pairs
from . import binary_rows
from .binary_rows import Row

KINDS = frozenset(["int", "bits", "sum", "product", "quotient", "power", *exact.KINDS])

_CANCELLING_STEPS = 500  # enough for a fraction that was written by hand


class ValueTable(binary_rows.Table):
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
    table = ValueTable()
    table.value(a)
    return table.rows


def from_rows(table: Sequence[Row]) -> Value:
    """The last value of a pickle's table. It is trusted, so each row has a budget of its own."""
    reader = Reader()
    for row, (kind, fields) in enumerate(table, 1):
        reader.read(row, kind, fields)
    return reader.value(len(table))


class Reader:
    """The values of the rows read so far. A malformed row is a ValueError."""

    def __init__(self) -> None:
        self._values: dict[int, Value] = {0: num.MPZ_0}
        self._positions: dict[int, Position] = {}

    def value(self, row: int) -> Value:
        if row not in self._values:
            raise ValueError("it refers to something other than an earlier number")
        charge_for_pass(self._values[row])
        return self._values[row]

    @budget.metered("reading this stored value")
    def read(self, row: int, kind: str, fields: Sequence[int]) -> None:
        self._values[row] = self._result(kind, fields)

    def _result(self, kind: str, fields: Sequence[int]) -> Value:
        if kind == "int" and len(fields) == 1:
            return mpz(fields[0])
        if kind == "bits" and fields and not len(fields) % 3:
            return binary_rows.bits_value(fields, self._position)
        parts = [self.value(row) for row in fields]
        if kind == "sum" and parts:
            return exact.total(parts) if Form in map(type, parts) else num.total(parts)
        if kind == "product" and parts:
            return in_pairs(ring.multiply, parts)
        if kind == "quotient" and len(parts) == 2:
            return _quotient(*parts)
        if kind == "power" and len(parts) == 2:
            base, exponent = map(exact.resolved, parts)
            return exact.power(base, exact.require_integer(exponent, "an exponent"))
        if kind in exact.KINDS and exact.KINDS[kind].takes(len(parts)):
            return exact.KINDS[kind].build(*map(exact.resolved, parts))
        raise ValueError(f"there is no {kind} row with {len(fields)} fields")

    def _position(self, row: int) -> Position:
        if row not in self._positions:
            exponent = self.value(row)
            if isinstance(exponent, Form):
                raise ValueError("an exponent in a bits row must be a binary number")
            self._positions[row] = binary_rows.exponent_position(exponent)
        return self._positions[row]


def _quotient(a: Value, b: Value) -> Value:
    b = exact.resolved(b)
    if exact.sign(b) <= 0:
        raise ValueError("a denominator must be positive")
    if isinstance(a, Form) or isinstance(b, Form):
        return ring.divide_by_positive(a, b)
    # The writer has cancelled what it could. A second search would fail, and at the same cost.
    found = None
    if num.stored_bits(a) + num.stored_bits(b) <= num.DENSE_BITS:
        found = budget.shortcut(ring.divide_by_positive, a, b, steps=_CANCELLING_STEPS)
    return exact.from_sums(exact.sums(a)[0], exact.sums(b)[0]) if found is None else found


def charge_for_pass(a: Value) -> None:
    """A value is held once however often rows refer to it, but each use may read all of it."""
    terms = (*a.numer.values(), *a.denom.values()) if isinstance(a, Form) else (a,)
    budget.spend(
        sum((len(c) if type(c) is tuple else 1) + (num.stored_bits(c) >> 12) for c in terms)
    )
