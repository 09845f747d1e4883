"""The calls that `calls.txt` spells.

A line ``X: a; b; c`` names a pool of operands. Any other line is a call, in which each ``{X}``
stands for an operand from that pool. Operands are drawn with the line itself as the seed, so a new
line changes no other's calls.
"""

import random
import re
from pathlib import Path

DRAWS = 6  # of each line that has operands
STORED = "stored "  # starts a line whose value is to be pickled and dumped


def calls():
    pools, found = {}, {}
    for line in Path(__file__).with_name("calls.txt").read_text(encoding="utf-8").splitlines():
        if pool := re.fullmatch(r"([A-Z]): (.*)", line):
            pools.setdefault(pool[1], []).extend(pool[2].split("; "))
        elif line and not line.startswith("#"):
            found |= dict.fromkeys(_drawn(line, pools))
    return list(found)


def _drawn(line, pools):
    # Python promises the same numbers from a seed for `random()` alone.
    draw = random.Random(line).random

    def operand(match):
        pool = pools[match[1]]
        chosen = pool[int(draw() * len(pool))]
        return chosen if re.fullmatch(r"\w+(\([^()]*\))?", chosen) else f"({chosen})"

    return [re.sub(r"\{([A-Z])\}", operand, line) for _ in range(DRAWS)]
