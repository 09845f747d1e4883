"""Time against tower height, for as far as each contender can go."""

from operator import mul

from gmpy2 import mpz

from sympy_hbn import HBN, paper

from .growth import tower_on
from .timing import Trial, seconds, word

HEIGHTS = (1, 2, 3, 4, 5, 6, 10, 30, 100, 300, 1000, 10_000, 100_000)
BOTTOM = 1
GMP_HEIGHT = 5  # tower(6) has 2**65536 bits
PAPER_HEIGHT = 30


def _products(operation, convert, height, count):
    """``(T + r) * (T + s)`` for the tower T and fresh 40-bit r and s."""
    tower = tower_on(BOTTOM, height)

    def operands():
        return [(convert(tower + word(40)), convert(tower + word(40))) for _ in range(count)]

    return seconds(Trial(operation, operands))[0]


def draw(path):
    from matplotlib.figure import Figure

    def term(number):
        return paper.read(number.to_term())

    contenders = {
        "sympy_hbn": (mul, HBN, HEIGHTS[-1], 200),
        "gmpy2": (mul, lambda number: mpz(int(number)), GMP_HEIGHT, 200),
        "the paper's algorithms, in Python": (paper.mul, term, PAPER_HEIGHT, 1),
    }
    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.subplots()
    for name, (operation, convert, highest, count) in contenders.items():
        heights = [height for height in HEIGHTS if height <= highest]
        times = [_products(operation, convert, height, count) for height in heights]
        axes.loglog(heights, times, marker="o", markersize=4, label=name)
        if name == "gmpy2":
            note = "gmpy2 runs out: tower(6)\nhas $2^{65536}$ bits"
            arrow = {"arrowstyle": "->"}
            end = heights[-1], times[-1]
            axes.annotate(note, end, (30, 20), textcoords="offset points", arrowprops=arrow)
    axes.set_title("(tower(h) + r) × (tower(h) + s), for random 40-bit r and s")
    axes.set(xlabel="height h", ylabel="CPU seconds")
    axes.grid(alpha=0.3)
    axes.legend(loc="upper right")
    figure.savefig(path, dpi=110)
