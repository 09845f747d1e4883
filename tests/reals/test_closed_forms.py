"""Near ties between a held factor and the first terms of its asymptotic formula."""

import pytest
from sympy import E, GoldenRatio, binomial, factorial, factorial2, fibonacci, lucas, pi, sqrt

from sympy_hbn import compare, tower

G = tower(6)

# Each function, its leading term, and the side on which the next term puts it.
TIES = {
    "factorial": (factorial, lambda n: sqrt(2 * pi * n) * (n / E) ** n, (1, 1)),
    "even factorial2": (
        lambda n: factorial2(2 * n),
        lambda n: sqrt(2 * pi * n) * (2 * n / E) ** n,
        (1, 1),
    ),
    "odd factorial2": (
        lambda n: factorial2(2 * n - 1),
        lambda n: sqrt(2) * (2 * n / E) ** n,
        (-1, -1),
    ),
    "binomial": (lambda n: binomial(2 * n, n), lambda n: 4**n / sqrt(pi * n), (-1, -1)),
    "fibonacci": (fibonacci, lambda n: GoldenRatio**n / sqrt(5), (-1, 1)),
    "lucas": (lucas, lambda n: GoldenRatio**n, (1, -1)),
}


@pytest.mark.parametrize("parity", [0, 1])
@pytest.mark.parametrize("name", TIES)
def test_the_next_term_decides(name, parity):
    function, leading, sides = TIES[name]
    small = 20 + parity
    assert (function(small) - leading(small)).evalf(50) * sides[parity] > 0
    assert compare(function(G + parity), leading(G + parity)) == sides[parity]
