"""The functions that a text may call, and how many arguments each takes."""

from __future__ import annotations

import sys

MANY = sys.maxsize

ARGUMENT_COUNTS = {
    name: range(fewest, most + 1)
    for fewest, most, names in [
        (1, 1, "fermat mersenne perfect best_case worst_case syracuse magnitude"),
        (1, 1, "isqrt bit_length bit_count trailing_zeros bitsize ilog2 tsize isprime"),
        (1, 1, "abs sign floor ceiling integer sqrt cbrt factorial re im conjugate"),
        (1, 1, "exp ln log2 log10 sin cos tan cot sec csc asin acos atan"),
        (1, 1, "sinh cosh tanh coth asinh acosh atanh"),
        (1, 1, "expand factor simplify cancel together"),
        (1, 2, "tower digit_count leading_digits last_digits log solve"),
        (1, 3, "diff"),
        (2, 2, "power ackermann compare mod binomial root real_root rational eq ne"),
        (2, 3, "pow"),
        (3, 3, "arrow subs"),
        (2, MANY - 1, "gcd lcm min max"),
    ]
    for name in names.split()
}


def complaint(name: str, given: int) -> str | None:
    """What is wrong with calling the function on so many arguments, if anything."""
    counts = ARGUMENT_COUNTS[name]
    if given in counts:
        return None
    if counts.stop == MANY:
        wanted = f"at least {counts.start} arguments"
    elif len(counts) > 1:
        wanted = f"{counts[0]} {'or' if len(counts) == 2 else 'to'} {counts[-1]} arguments"
    else:
        wanted = f"{counts.start} argument{'s' * (counts.start > 1)}"
    return f"{name} takes {wanted}, not {given}"
