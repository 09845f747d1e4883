"""`checked`: a block in which gmpy2 repeats every `HBN` operation small enough to write out.

Of the core it trusts only the writing out of a number and the estimate of its length.
"""

from __future__ import annotations

import functools
import operator
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import gmpy2
from gmpy2 import mpz

from .. import budget
from ..core import formatting
from ..core.arithmetic import Num, max_bit_length, write_out
from ..core.observers import observed_by
from ..errors import CrossCheckError
from ..limits import current

_GCD_SHARE = 16  # a gcd takes about as long as a product this many times longer
_POWMOD_WORK = 1 << 37  # exponent bits times modulus bits**1.5: about a second


def _syracuse(n: mpz) -> mpz:
    return gmpy2.remove(3 * (2 * n + 1) + 1, 2)[0] // 2


def _power(base: mpz, exponent: mpz) -> mpz:
    # GMP wants a word-sized exponent even where only its parity matters.
    return base ** (2 - exponent % 2 if exponent and abs(base) <= 1 else exponent)


# For each operation: how gmpy2 does it, and how a message writes it.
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


@dataclass
class Tally:
    """How many operations gmpy2 has confirmed, and how many were too large for it.

    >>> from sympy_hbn import HBN, checked
    >>> with checked() as tally:
    ...     _ = HBN(6) * 7
    >>> tally.checked, tally.skipped
    (1, 0)
    """

    checked: int = 0
    skipped: int = 0


@contextmanager
def checked() -> Iterator[Tally]:
    """Have gmpy2 repeat each `HBN` operation of this thread or task inside a `with` block.

    The block receives the counts `checked` and `skipped`. An operation is skipped if its operands
    or its result pass `max_bits`, or if it is a gcd or modular power that would keep GMP for long.
    A disagreement raises `CrossCheckError` from the operation itself.

    >>> from sympy_hbn import HBN, checked
    >>> with checked() as tally:
    ...     small, giant = HBN(2) ** 100_000 - 1, HBN(2) ** 10**100
    >>> tally
    Tally(checked=2, skipped=1)
    """
    tally = Tally()

    def compare(name: str, operands: tuple[Num, ...], result: Num) -> None:
        expected = _repeat(name, operands)
        if expected is None:
            tally.skipped += 1
            return
        found = result if isinstance(result, tuple) else mpz(result)
        if max_bit_length(found) > expected.bit_length() + 1 or write_out(found) != expected:
            layout = _OPERATIONS[name][1]
            texts = map(formatting.brief, operands)
            expression = layout.format(*(texts if "(" in layout else map(_bracketed, texts)))
            if isinstance(result, bool):
                detail = f"it gives {bool(expected)}, the core {result}"
            else:
                detail = (
                    f"it gives {formatting.brief(expected)}, the core {formatting.brief(found)}"
                )
            raise CrossCheckError("gmpy2", expression, detail)
        tally.checked += 1

    with observed_by(functools.partial(budget.unmetered, compare)):
        yield tally


def _repeat(name: str, operands: tuple[Num, ...]) -> mpz | None:
    """What gmpy2 makes of an operation, or None if it is out of reach."""
    room = current().max_bits
    if max(map(max_bit_length, operands)) > room:
        return None
    values = [write_out(operand) for operand in operands]
    if not _within_reach(name, values, room):
        return None
    expected = mpz(_OPERATIONS[name][0](*values))
    return expected if expected.bit_length() < room else None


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
