"""A value as a flat table, for storing. `docs/stored-format.md` defines the rows.

These rows add sums, products, quotients, powers and arrows to the core's. They too are read by
doing the arithmetic that they state, so no table can make a form that breaks an invariant.
"""

from __future__ import annotations

import functools
from collections.abc import Sequence

from gmpy2 import mpz

from ..core import arithmetic as num
from ..core import rows
from ..core.rows import Row
from . import arithmetic, arrows, powers, rounding, writing
from .forms import WHOLE, Base, Form, Sum, Tall, Value
from .steps import Steps, run


class Table(rows.Table):
    def __init__(self) -> None:
        super().__init__()
        self._values: dict[Form | Tall, int] = {}

    def value(self, a: Value) -> int:
        """Add the rows for a value, and give the number of the last."""
        return run(self._value(a))

    def _value(self, a: Base) -> Steps[int]:
        if not isinstance(a, (Form, Tall)):
            return self.binary(a)
        if a not in self._values:
            if isinstance(a, Tall):
                fields = []
                for part in (a.base, a.arrows, a.count):
                    fields.append((yield self._value(part)))
                row = self.append("arrow", *fields)
            else:
                row = yield self._sum(a.top)
                if a.bottom != WHOLE:
                    row = self.append("quotient", row, (yield self._sum(a.bottom)))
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


KINDS = frozenset(["int", "bits", "sum", "product", "quotient", "power", "arrow"])


def references(kind: str, fields: Sequence[int]) -> Sequence[int]:
    """The fields of a row that are numbers of earlier rows."""
    return () if kind == "int" else fields[1::3] if kind == "bits" else fields


def row_value(kind: str, fields: Sequence[int], parts: Sequence[Value]) -> Value:
    """The value of one row, given those of its `references`. A malformed row is a ValueError."""
    if kind == "int" and len(fields) == 1:
        return mpz(fields[0])
    if kind == "bits" and fields and not len(fields) % 3:
        exponents = map(writing.binary, parts)
        return rows.bits_value(list(zip(fields[::3], exponents, fields[2::3], strict=True)))
    if kind in ("sum", "product") and parts:
        return functools.reduce(arithmetic.add if kind == "sum" else arithmetic.multiply, parts)
    if kind == "quotient" and len(parts) == 2:
        return arithmetic.divide(*parts)
    if kind == "power" and len(parts) == 2:
        return powers.power(parts[0], rounding.require_integer(parts[1], "an exponent"))
    if kind == "arrow" and len(parts) == 3:
        return arrows.arrow(*parts)
    raise ValueError(f"there is no {kind} row with {len(fields)} fields")


def from_rows(table: Sequence[Row]) -> Value:
    """The last value of a table."""
    values: list[Value] = [num.NOUGHT]
    for kind, fields in table:
        values.append(row_value(kind, fields, [values[row] for row in references(kind, fields)]))
    return values[-1]


def to_rows(a: Value) -> list[Row]:
    table = Table()
    table.value(a)
    return table.rows
