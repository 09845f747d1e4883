"""How the core's time and memory grow with height and with the number of blocks."""

import functools
import subprocess
import sys
from operator import add, lt

from sympy_hbn import HBN
from sympy_hbn.core import arithmetic
from sympy_hbn.core.hbn import wrap

from .timing import Growth, Trial, word

HEIGHTS = 10_000, 100_000
BLOCKS = 1000, 10_000
GIANT = HBN(2) ** HBN(2) ** 65536


def tower_on(bottom, height):
    value = HBN(bottom)
    for _ in range(height):
        value = 2**value
    return value


def uneven_tower_on(bottom, height):
    """With 1 added at each level, so that every level has to be stored and visited."""
    value = HBN(bottom)
    for _ in range(height):
        value = 2**value + 1
    return value


@functools.cache
def twin_towers(height):
    """Equal until the bottom level, so that no shortcut by height can order them."""
    bottom = word(100)
    return uneven_tower_on(bottom, height), uneven_tower_on(bottom + 1, height)


def terms(count):
    """Numbers of one block each, every one at a giant position of its own."""
    return [HBN(word(40)) << GIANT * word(60) for _ in range(count)]


def merged(numbers):
    """Their sum, in one merge. Adding them one by one would copy the sum each time."""
    return wrap(arithmetic.total(number._value for number in numbers))


@functools.cache
def twin_rows(count):
    """Equal in all their blocks but the lowest."""
    shared = merged(terms(count - 1))
    return shared + 1, shared + 2


def questions(label, sizes, twins):
    def ask(operation, arity):
        # A new HBN has not stored its hash.
        return lambda size: Trial(operation, lambda: [tuple(map(HBN, twins(size)[:arity]))])

    return [
        Growth(f"{label}: adding", sizes, ask(add, 2)),
        Growth(f"{label}: comparing", sizes, ask(lt, 2)),
        Growth(f"{label}: hashing", sizes, ask(hash, 1)),
        Growth(f"{label}: residue", sizes, ask(lambda a: a % (10**9 + 7), 1)),
        Growth(f"{label}: tsize", sizes, ask(HBN.tsize, 1)),
    ]


def building(build):
    """The low tower is built ten times a round, or its short rounds alone would dodge the noise."""
    return lambda size: Trial(build, lambda: [(1, size)] * (HEIGHTS[1] // size))


GROWTH = [
    Growth("height: building 2**v", HEIGHTS, building(tower_on), 12),
    Growth("height: building 2**v + 1", HEIGHTS, building(uneven_tower_on), 12),
    *questions("height", HEIGHTS, twin_towers),
    Growth("blocks: building", BLOCKS, lambda size: Trial(lambda: merged(terms(size)))),
    *questions("blocks", BLOCKS, twin_rows),
]

_RESIDENT = """
import resource, sys
from sympy_hbn import HBN
def resident():
    if sys.platform == "linux":  # where ru_maxrss starts from the parent's peak
        return int(open("/proc/self/statm").read().split()[1]) * resource.getpagesize()
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
before = resident()
tower = HBN(1)
for _ in range({}):
    tower = 2**tower + 1
print(resident() - before)
"""


def tower_bytes(height):
    """The resident memory that an uneven tower adds to a fresh process, GMP's included."""
    return int(subprocess.check_output([sys.executable, "-c", _RESIDENT.format(height)]))
