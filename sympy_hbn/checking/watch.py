"""`checked`: a block in which gmpy2 repeats every operation that is small enough to write out.

Of our own code it trusts only the writing out of a number and the estimate of its length. On
request the referees for giants repeat the rest, from the printed formulas of the operands.
"""

from __future__ import annotations

import functools
import operator
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import gmpy2
from gmpy2 import mpq, mpz
from sympy import S

from .. import budget, exact
from ..core.arithmetic import write_out
from ..core.observers import observed_by
from ..errors import REFUSALS, CrossCheckError
from ..exact import Form, Value, formatting
from ..limits import current
from ..text.syntax.nodes import RELATIONS, Node
from . import by_gmpy2
from .comparators import Residues, Sizes, WrittenOut
from .referee import OPERATORS, OutOfReach
from .spelling import tree_of

_GCD_SHARE = 16  # a gcd takes about as long as a product this many times longer
_POWMOD_WORK = 1 << 37  # exponent bits times modulus bits**1.5: about a second


def _syracuse(n: mpz) -> mpz:
    return gmpy2.remove(3 * (2 * n + 1) + 1, 2)[0] // 2


def _power(base: mpz, exponent: mpz) -> mpz:
    # GMP wants a word-sized exponent even where only its parity matters.
    return base ** (2 - exponent % 2 if exponent and abs(base) <= 1 else exponent)


# For each operation: how gmpy2 does it on integers, and how a message writes it.
_OPERATIONS: dict[str, tuple[Callable[..., mpz], str]] = {
    "add": (operator.add, "{} + {}"),
    "sub": (operator.sub, "{} - {}"),
    "mul": (operator.mul, "{} * {}"),
    "floordiv": (operator.floordiv, "{} // {}"),
    "mod": (operator.mod, "{} % {}"),
    "pow": (_power, "{} ** {}"),
    "powmod": (pow, "pow({}, {}, {})"),
    "lshift": (lambda a, count: a and a << count, "{} << {}"),
    "rshift": (lambda a, count: a >> min(count, a.bit_length()), "{} >> {}"),
    "and": (operator.and_, "{} & {}"),
    "or": (operator.or_, "{} | {}"),
    "xor": (operator.xor, "{} ^ {}"),
    "eq": (operator.eq, "{} == {}"),
    "lt": (operator.lt, "{} < {}"),
    "le": (operator.le, "{} <= {}"),
    "gt": (operator.gt, "{} > {}"),
    "ge": (operator.ge, "{} >= {}"),
    "neg": (operator.neg, "-{}"),
    "invert": (operator.invert, "~{}"),
    "abs": (abs, "abs({})"),
    "hash": (hash, "hash({})"),
    "bit_length": (gmpy2.bit_length, "bit_length({})"),
    "bit_count": (lambda a: gmpy2.popcount(abs(a)), "bit_count({})"),
    "trailing_zeros": (gmpy2.bit_scan1, "trailing_zeros({})"),
    "isqrt": (gmpy2.isqrt, "isqrt({})"),
    "gcd": (gmpy2.gcd, "gcd({}, {})"),
    "lcm": (gmpy2.lcm, "lcm({}, {})"),
    "bitsize": (lambda a: (a + 1).bit_length() - 1, "bitsize({})"),
    "ilog2": (lambda a: a.bit_length() - 1, "ilog2({})"),
    "syracuse": (_syracuse, "syracuse({})"),
}
_LAYOUTS = {"div": "{} / {}"}


@dataclass
class Tally:
    """How many operations have been confirmed, and how many were out of reach.

    >>> from sympy_hbn import HBN, checked
    >>> with checked() as tally:
    ...     _ = HBN(6) * 7
    >>> tally.checked, tally.skipped
    (1, 0)
    """

    checked: int = 0
    skipped: int = 0


@contextmanager
def checked(giants: bool = False) -> Iterator[Tally]:
    """Have gmpy2 repeat what `HBN`s and `Giant`s do in this thread or task, inside a `with` block.

    The block receives the counts `checked` and `skipped`. An operation is skipped if its operands
    or its result pass `max_bits`, or if it would keep GMP for long. With `giants`, residues and
    logarithms repeat those where they can. A disagreement raises `CrossCheckError` from the
    operation itself.

    >>> from sympy_hbn import HBN, checked
    >>> with checked() as tally:
    ...     small, giant = HBN(2) ** 100_000 - 1, HBN(2) ** 10**100
    >>> tally
    Tally(checked=2, skipped=1)
    """
    tally = Tally()

    def check(name: str, operands: tuple[Any, ...], result: Any) -> None:
        if name == "divmod":
            for part, found in zip(("floordiv", "mod"), result, strict=True):
                check(part, operands, found)
            return
        if isinstance(result, str):
            result = mpz(result, int(operands[-1]))
        operands = tuple(mpz(a) if isinstance(a, int) else a for a in operands)
        if _by_gmpy2(name, operands, result) or (giants and _by_formulas(name, operands, result)):
            tally.checked += 1
        else:
            tally.skipped += 1

    with observed_by(functools.partial(budget.unmetered, check)):
        yield tally


def _as_value(result: Any) -> Value:
    found: Value = mpz(result) if isinstance(result, int) else result
    return found


def _text(name: str, operands: tuple[Value, ...], spell: Callable[[Value], str]) -> str:
    layout = _OPERATIONS[name][1] if name in _OPERATIONS else _LAYOUTS.get(name)
    layout = layout or f"{name}({', '.join(['{}'] * len(operands))})"
    texts = map(spell, operands)
    return layout.format(*(texts if "(" in layout else map(_bracketed, texts)))


def _dispute(referee: str, name: str, operands: Any, theirs: str, result: Any) -> CrossCheckError:
    ours = result if isinstance(result, bool) else formatting.brief(_as_value(result))
    expression = _text(name, operands, formatting.brief)
    return CrossCheckError(referee, expression, f"it gives {theirs}, the core {ours}")


def _by_gmpy2(name: str, operands: tuple[Value, ...], result: Any) -> bool:
    """Whether gmpy2 could repeat the operation."""
    try:
        expected = _repeat(name, operands)
        if expected is None or WrittenOut.agrees(expected, _as_value(result)):
            return expected is not None
    except (*REFUSALS, OutOfReach):
        return False
    theirs = str(bool(expected)) if isinstance(result, bool) else WrittenOut.statement(expected)
    raise _dispute("gmpy2", name, operands, theirs, result)


def _by_formulas(name: str, operands: tuple[Value, ...], result: Any) -> bool:
    """Whether a referee for giants has confirmed the operation."""
    trees = tuple(tree for a in operands if (tree := tree_of(a)) is not None)
    if len(trees) < len(operands):
        return False
    is_operator = name in RELATIONS or name in OPERATORS
    root = Node(name if is_operator else "call", trees, None if is_operator else name, 0, 0)
    value = S(result) if isinstance(result, bool) else _as_value(result)
    is_confirmed = False
    for referee in (Residues(root, {}), Sizes(root, {})):
        verdict = budget.attempt(current().max_work, "this check", referee.verdict, root, value)
        if verdict is False:
            is_truth = isinstance(result, bool)
            theirs = str(not result) if is_truth else referee.statement(referee.opinions[root])
            raise _dispute(referee.name, name, operands, theirs, result)
        is_confirmed |= bool(verdict and referee.is_evidence(root))
    return is_confirmed


def _room() -> int:
    return current().max_bits


def _repeat(name: str, operands: tuple[Value, ...]) -> mpq | None:
    """What gmpy2 makes of an operation, or None if it is out of reach."""
    room = _room()
    if not all(exact.fits(a, room) for a in operands):
        return None
    values = [exact.as_fraction(a) if isinstance(a, Form) else write_out(a) for a in operands]
    if name in RELATIONS:
        return mpq(getattr(operator, name)(*values))
    is_whole = all(a.denominator == 1 for a in values) and not (name == "pow" and values[1] < 0)
    if not (is_whole and name in _OPERATIONS):
        return by_gmpy2.repeated(name, *map(mpq, values))
    values = [a.numerator for a in values]
    if not _within_reach(name, values, room):
        return None
    expected = mpz(_OPERATIONS[name][0](*values))
    return mpq(expected) if expected.bit_length() < room else None


def _within_reach(name: str, values: list[mpz], room: int) -> bool:
    """Judged before the call, because GMP aborts the process on an oversized result."""
    bits = [value.bit_length() for value in values]
    if name == "mul":
        return bool(sum(bits) <= room)
    if name == "lshift":
        return bool(not values[0] or bits[0] + values[1] <= room)
    if name == "pow":
        return bool(bits[0] <= 1 or (abs(values[0]) - 1).bit_length() * values[1] <= room)
    if name in ("gcd", "lcm"):
        return bool(min(bits) * _GCD_SHARE <= room)
    if name == "powmod":
        return bool(max(bits[1], _GCD_SHARE) * bits[2] ** 1.5 <= _POWMOD_WORK)
    return True


def _bracketed(text: str) -> str:
    return text if re.fullmatch(r"[\d.]+", text) else f"({text})"
