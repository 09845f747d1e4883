"""Python and SymPy objects as rows of the stored format, on top of the rows for numbers."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

import sympy
from gmpy2 import mpz
from mpmath.libmp import from_man_exp
from sympy import Basic, Dummy, Expr, Float, Integer, Poly, Rational, Symbol
from sympy.core.function import AppliedUndef, UndefinedFunction

from .. import budget, exact
from ..core import hbn
from ..core.hbn import HBN
from ..exact import HELD_BITS, Form, Steps, number, run
from ..exact.number import Exact
from ..symbolic import reals
from ..symbolic.constants import read_real
from ..symbolic.giant import Giant, to_sympy
from ..symbolic.real_tower import RealTower
from . import polys, sequence_calls, value_rows
from .classes import (
    ASSUMPTIONS,
    CLASSES,
    CONSTANTS,
    KNOW_COMMUTATIVITY,
    PREMISES,
    SIGNATURES,
    UNORDERED,
    assembled,
    named,
)

Field: TypeAlias = "int | str"
ObjectRow: TypeAlias = "tuple[str, tuple[Field, ...]]"

_MATRICES = named(sympy, "Matrix SparseMatrix ImmutableMatrix ImmutableSparseMatrix")
_MATRIX_KINDS = {cls: name for name, cls in _MATRICES.items()}
_MUTABLE = {"py.list", "py.dict", "Matrix", "SparseMatrix"}
_CONSTANT_KINDS = {type(constant): name for name, constant in CONSTANTS.items()}
_COMMUTES: dict[Field, bool | None] = {"noncommutative": False, "undecided": None}
_KEYS = (Basic, UndefinedFunction, str, int, HBN, Exact)  # a tuple's hash would recurse

# What a table may spend besides its reserve, so that the time to read it follows its length.
_STEPS_PER_FIELD = 25
_STEPS_PER_FORMULA = {"sum": 100, "product": 100, "power": 100, "quotient": 700, "arrow": 1000}
_BITS_PER_STEP = 64
_STEPS_PER_BASE, _STEPS_PER_BIT_OF_BASE = 2000, 4  # for the brief attempt to factor it


class BadRow(Exception):
    def __init__(self, index: int, reason: str) -> None:
        self.index, self.reason = index, reason


def to_rows(value: object) -> Sequence[ObjectRow]:
    writer = _Writer()
    run(writer.write(value))
    return writer.rows


class _Writer(value_rows.ValueTable):
    def __init__(self) -> None:
        super().__init__()
        # By identity, since `==` recurses. Each entry keeps its object, and so its id, alive.
        self._seen: dict[int, tuple[object, int | None]] = {}

    def write(self, item: Any) -> Steps[int]:
        if id(item) in self._seen:
            row = self._seen[id(item)][1]
            if row is None:
                raise TypeError(f"cannot store a {type(item).__name__} that contains itself")
            return row
        self._seen[id(item)] = item, None
        fields: list[Any]
        if type(item) in (HBN, Exact, Giant):
            kind, fields = type(item).__name__, [self.value(item._value)]
        elif atom := _atom(item):
            kind, *fields = atom
        else:
            kind, parts = _compound(item)
            fields = []
            for part in parts:
                fields.append(part.field if type(part) is _LiteralRow else (yield self.write(part)))
        if kind in _MUTABLE:  # two equal lists must not come back as one
            self.rows.append((kind, tuple(fields)))
        row = len(self.rows) if kind in _MUTABLE else self.append(kind, *fields)
        self._seen[id(item)] = item, row
        return row


class _LiteralRow(NamedTuple):
    """A field that stands for itself, among the parts that get rows."""

    field: Field


def _atom(item: Any) -> tuple[Any, ...] | None:
    """The kind and fields of something that refers to no other row."""
    cls = type(item)
    if item is None or cls is bool:
        return (f"py.{item}",)
    if cls in (int, mpz):
        return "py.int" if cls is int else "py.mpz", int(item)
    if cls in (str, float):
        return f"py.{cls.__name__}", item.hex() if cls is float else item
    if cls is Fraction:
        return "py.Fraction", item.numerator, item.denominator
    if isinstance(item, Rational) and cls.__module__ == Rational.__module__:
        return ("Integer", int(item.p)) if item.q == 1 else ("Rational", int(item.p), int(item.q))
    if cls is Float:
        negative, mantissa, exponent, _ = item._mpf_
        return "Float", int(-mantissa if negative else mantissa), int(exponent), int(item._prec)
    if cls in (Symbol, Dummy):
        index = [item.dummy_index] if cls is Dummy else []
        return cls.__name__, item.name, *index, *_flags(item._assumptions_orig)
    if cls is UndefinedFunction:
        if item.__bases__ != (AppliedUndef,) or not ASSUMPTIONS.issuperset(item._kwargs):
            raise TypeError(f"cannot store the function {item}: it has more than assumptions")
        return "Function", item.name, *_flags(item._kwargs)
    return (_CONSTANT_KINDS[cls],) if cls in _CONSTANT_KINDS else None


def _flags(assumptions: dict[str, bool]) -> list[Field]:
    return [field for name in sorted(assumptions) for field in (name, int(assumptions[name]))]


def _compound(item: Any) -> tuple[str, Sequence[object]]:
    cls = type(item)
    if isinstance(item, AppliedUndef):
        return "apply", [cls, *item.args]
    if cls is RealTower:
        base, height, top = item.parts
        if not isinstance(height, int):
            return "GiantTower", item.parts
        return "RealTower", [base, _LiteralRow(height), top]
    if cls in KNOW_COMMUTATIVITY and not item.is_commutative:
        mark = "undecided" if item.is_commutative is None else "noncommutative"
        return cls.__name__, [*item.args, _LiteralRow(mark)]
    if cls in SIGNATURES and sequence_calls.has_value(cls, item.args):
        return "unevaluated", [_LiteralRow(cls.__name__), *item.args]
    if cls in SIGNATURES:
        return cls.__name__, item.args
    if cls in (tuple, list):
        return f"py.{cls.__name__}", item
    if cls is dict:
        return "py.dict", [part for pair in item.items() for part in pair]
    if cls is Poly:
        return "Poly", polys.taken_apart(item)
    if cls in _MATRIX_KINDS:
        parts: list[object] = [_LiteralRow(int(side)) for side in item.shape]
        if cls is sympy.ImmutableMatrix:
            return "ImmutableMatrix", parts + item.flat()
        for (i, j), entry in sorted(item.todok().items()):
            parts += [_LiteralRow(int(i)), _LiteralRow(int(j)), entry]
        return _MATRIX_KINDS[cls], parts
    raise TypeError(f"cannot store {cls.__name__}: the stored format has no row for it")


def from_rows(table: Sequence[ObjectRow], reserve: float) -> Any:
    """The object in the last row, unless that takes more work than the table's length allows."""
    steps = reserve
    for kind, fields in table:
        steps += _STEPS_PER_FORMULA.get(kind, 0) + _STEPS_PER_FIELD * (1 + len(fields))
        for field in fields:
            if isinstance(field, int) and (bits := field.bit_length()) > 24:
                steps += bits // _BITS_PER_STEP
                if kind == "int" and bits <= HELD_BITS:
                    steps += _STEPS_PER_BASE + _STEPS_PER_BIT_OF_BASE * bits
    return budget.attempt(steps, "reading this stored value", _RowReader(table).read)


class _RowReader:
    def __init__(self, table: Sequence[ObjectRow]) -> None:
        self._table = table
        # A `Poly` may have such a call as a generator, which a number cannot be.
        self._evaluates_calls = all(kind != "Poly" for kind, _ in table)
        self._changed: set[int] = set()  # by id: the objects that hold the value of such a call
        self._numbers = value_rows.Reader()
        self._objects: dict[int, Any] = {}
        self._sizes: dict[int, int] = {}  # by id: the nodes, counting a shared one each time

    def read(self) -> Any:
        table = self._table
        for row, (kind, fields) in enumerate(table, 1):
            try:
                if kind in value_rows.KINDS:
                    self._numbers.read(row, kind, _integers(fields))
                else:
                    self._objects[row] = self._object(kind, fields)
            except (ValueError, TypeError, ZeroDivisionError) as error:
                raise BadRow(row - 1, str(error)[:200]) from None
            except RecursionError:
                raise BadRow(row - 1, "SymPy cannot compare parts nested so deeply") from None
        if len(table) not in self._objects:
            raise BadRow(len(table) - 1, "the last row must say what type the number has")
        return self._objects[len(table)]

    def _object(self, kind: str, fields: Sequence[Field]) -> Any:
        if kind in ("Symbol", "Dummy", "Function"):
            return self._named(kind, fields)
        if kind in CONSTANTS and not fields:
            return CONSTANTS[kind]
        if kind in _ATOMS:
            types, make = _ATOMS[kind]
            if tuple(map(type, fields)) != types:
                raise ValueError(f"these are not the fields of {kind}")
            return make(*fields)
        if CLASSES.get(kind) in KNOW_COMMUTATIVITY and fields and fields[-1] in _COMMUTES:
            args = self._parts(_integers(fields[:-1]))
            return self._expression(CLASSES[kind], args, _COMMUTES[fields[-1]])
        if kind == "unevaluated" and fields and fields[0] in CLASSES:
            return self._assembled(CLASSES[str(fields[0])], self._parts(_integers(fields[1:])))
        numbers = _integers(fields)
        if kind in ("HBN", "Exact", "Giant") and len(numbers) == 1:
            return self._number(kind, numbers[0])
        if kind == "RealTower" and len(numbers) == 3:
            return _real_tower(numbers[1], *self._parts(numbers[::2]))
        if kind == "GiantTower" and len(numbers) == 3:
            base, height, top = self._parts(numbers)
            if not (type(height) is Giant and height.is_integer):
                raise ValueError("these are not the fields of GiantTower")
            return _real_tower(height, base, top)
        if kind in _MATRICES and len(numbers) >= 2:
            return self._matrix(_MATRICES[kind], numbers[0], numbers[1], numbers[2:])
        if kind in CLASSES:
            return self._expression(CLASSES[kind], self._parts(numbers))
        if kind in ("apply", "py.tuple", "py.list", "py.dict", "Poly"):
            return self._holder(kind, self._parts(numbers))
        raise ValueError(f"there is no such row, or SymPy {sympy.__version__} has no such class")

    def _parts(self, numbers: Sequence[int]) -> list[Any]:
        if not all(row in self._objects for row in numbers):
            raise ValueError("it refers to something other than an earlier object")
        return [self._objects[row] for row in numbers]

    def _holder(self, kind: str, parts: list[Any]) -> Any:
        if kind == "apply":
            if not (parts and isinstance(parts[0], UndefinedFunction)):
                raise ValueError("only a Function row can be applied")
            return self._expression(parts[0], parts[1:])
        if kind == "py.dict":
            if len(parts) % 2 or not all(isinstance(key, _KEYS) for key in parts[::2]):
                raise ValueError("each key needs a value, and must be a number, str or expression")
            self._charge_for_set(parts[::2])
            return dict(zip(parts[::2], parts[1::2], strict=True))
        if kind == "Poly":
            return polys.put_together(parts, self._charge_for_set)
        return parts if kind == "py.list" else tuple(parts)

    def _number(self, kind: str, row: int) -> Any:
        value = self._numbers.value(row)
        if kind != "HBN":
            return number.wrap(value) if kind == "Exact" else to_sympy(exact.resolved(value))
        if isinstance(value, Form):
            raise ValueError("an HBN must be a binary number")
        return hbn.wrap(value)

    def _named(self, kind: str, fields: Sequence[Any]) -> Any:
        head = (str, int) if kind == "Dummy" else (str,)
        flags = fields[len(head) :]
        if tuple(map(type, fields)) != head + (str, int) * (len(flags) // 2):
            raise ValueError(f"these are not the fields of {kind}")
        assumptions = dict(zip(flags[::2], map(bool, flags[1::2]), strict=True))
        if kind == "Function" and not ASSUMPTIONS.issuperset(assumptions):
            raise ValueError("a function has an unknown assumption")
        for derived, premise in PREMISES.items():
            if assumptions.get(derived) and assumptions.get(premise):
                del assumptions[derived]
        make = {"Symbol": Symbol, "Dummy": Dummy, "Function": UndefinedFunction}[kind]
        return make(*fields[: len(head)], **assumptions)

    def _expression(self, cls: Any, args: list[Any], commutative: bool | None = True) -> Basic:
        """As it stands, but for the calls that `sequence_calls` evaluates, and their numbers."""
        result = self._assembled(cls, args, commutative)
        is_call = self._evaluates_calls and sequence_calls.has_value(cls, args)
        if is_call or not self._changed.isdisjoint(map(id, args)):
            budget.spend(self._size(result))  # its parts may be sorted
            result = self._noted(sequence_calls.evaluated(result), args)
            self._changed.add(id(result))
        return result

    def _assembled(self, cls: Any, args: list[Any], commutative: bool | None = True) -> Basic:
        if any(isinstance(arg, Poly) for arg in args):
            raise ValueError("a Poly can be stored only alone or in a Python container")
        if cls in UNORDERED and all(isinstance(arg, Basic) for arg in args):
            self._charge_for_set(args)
        return self._noted(assembled(cls, args, commutative), args)

    def _noted(self, result: Any, parts: Sequence[object]) -> Any:
        self._sizes[id(result)] = min(1 + sum(map(self._size, parts)), 1 << 60)
        return result

    def _size(self, item: object) -> int:
        return self._sizes.get(id(item), 1)

    def _charge_for_set(self, members: Sequence[object]) -> None:
        """Members with equal hashes are compared, and `==` visits a shared part each time."""
        hashes: Counter[int] = Counter()
        for member in {id(member): member for member in members}.values():
            polys.charge_for_copy(member)
            code = hash(member)
            budget.spend(hashes[code] * self._size(member))
            hashes[code] += 1

    def _matrix(self, cls: Any, height: int, width: int, numbers: Sequence[int]) -> Any:
        if cls is sympy.ImmutableMatrix:
            entries = self._parts(numbers)
            whole = len(entries) == height * width
            places = [divmod(index, width) for index in range(len(entries))]
        else:
            entries = self._parts(numbers[2::3])
            whole = not len(numbers) % 3
            places = list(zip(numbers[::3], numbers[1::3], strict=False))
        inside = all(0 <= i < height and 0 <= j < width for i, j in places)
        if not (whole and inside and 0 <= min(height, width) <= max(height, width) < 1 << 31):
            raise ValueError("the entries do not fit the shape")
        if not all(isinstance(entry, Expr) for entry in entries):
            raise ValueError("an entry is not an Expr")
        by_row: dict[int, dict[int, Expr]] = defaultdict(dict)
        for (i, j), entry in zip(places, entries, strict=True):
            polys.charge_for_copy(entry)
            if entry is not sympy.S.Zero:
                by_row[i][j] = entry
        types = set(map(type, entries))
        result = cls._fromrep(cls._dod_to_DomainMatrix(height, width, dict(by_row), types))
        return self._noted(result, entries)


def _integers(fields: Sequence[Any]) -> Sequence[int]:
    if str in map(type, fields):
        raise ValueError("a string stands where an integer is needed")
    return fields


def _real_tower(height: Any, base: Any, top: Any) -> RealTower:
    """It claims to be positive, so that is checked."""
    if height < 0 or not (isinstance(base, Expr) and isinstance(top, Expr)):
        raise ValueError("these are not the fields of RealTower")
    if reals.sign(base) != 1 or read_real(top) is None or (not height and reals.sign(top) != 1):
        raise ValueError("a real tower must be positive")
    return RealTower(base, height, top)


def _float(mantissa: int, exponent: int, precision: int) -> Float:
    if not 0 < precision < 1 << 40:
        raise ValueError("the precision is out of range")
    negative, odd, shift, bits = from_man_exp(mantissa, 0)
    result = Expr.__new__(Float)
    result._mpf_, result._prec = (negative, odd, shift + exponent if odd else 0, bits), precision
    return result


def _rational(top: int, bottom: int) -> Rational:
    if bottom <= 0:
        raise ValueError("a denominator must be positive")
    return Rational(top, bottom)


def _python_float(text: str) -> float:
    try:
        return float.fromhex(text)
    except OverflowError:
        raise ValueError("it is too large for a float") from None


_ATOMS: dict[str, tuple[tuple[type, ...], Callable[..., object]]] = {
    "py.None": ((), lambda: None),
    "py.True": ((), lambda: True),
    "py.False": ((), lambda: False),
    "py.int": ((int,), int),
    "py.mpz": ((int,), mpz),
    "py.str": ((str,), str),
    "py.float": ((str,), _python_float),
    "py.Fraction": ((int, int), lambda top, bottom: Fraction(_rational(top, bottom))),
    "Integer": ((int,), Integer),
    "Rational": ((int, int), _rational),
    "Float": ((int, int, int), _float),
}
