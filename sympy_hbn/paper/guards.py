"""Size estimates that refuse hopeless work before it starts. These are not in the paper."""

from __future__ import annotations

from .engine import OutOfBudget
from .terms import Term, suffixes

MAX_INT_BITS = 2**28
MAX_ROUNDS = 2**20


def capped_value(x: Term, cap: int) -> int:
    """``min(n(x), cap)``, for a term of any size."""
    value = position = 0
    for suffix in suffixes(x):
        if value >= cap:
            break
        # A block as long as the cap has bits reaches the cap by itself. So the cap shrinks to
        # its logarithm at each level, and the recursion is at most six deep.
        length = capped_value(suffix._count, cap.bit_length() - 1) + 1
        digit = 1 if suffix._kind == "v" else 2
        value += digit * (2**length - 1) << position
        position += length
    return min(value, cap)


def digits_exceed(x: Term, limit: int, kinds: str = "vw") -> bool:
    """Whether the blocks of these kinds hold more than ``limit`` digits between them."""
    digits = 0
    for suffix in suffixes(x):
        if suffix._kind in kinds:
            digits += capped_value(suffix._count, limit) + 1
            if digits > limit:
                return True
    return False


def too_many_rounds(operation: str, unit: str) -> OutOfBudget:
    return OutOfBudget(
        f"{operation}() takes one round for each {unit}, and would need more than {MAX_ROUNDS}"
    )
