"""A smaller budget, or an earlier call, may turn an answer into a refusal and into nothing else.

Values remember what was proved of them, so each run is made in a fresh child process.
"""

import random

import pytest
import sympy

import sympy_hbn
from sympy_hbn import TooLargeError, UndecidedError, limits
from tests.isolated import in_child

NAMES = {**vars(sympy), **{name: getattr(sympy_hbn, name) for name in sympy_hbn.__all__}}
NAMES |= {"G": sympy_hbn.tower(6), "x": sympy.Symbol("x")}

# Each is true. They ask for equality, order, remainders, gcds, valuations, digits and hashes.
FACTS = """
gcd((G + 1) * (G + 3) * 3**G, (G + 1) * (G + 5) * 6**G) == (G + 1) * 3**G
lcm(3**G - 1, 9**G - 1) == 9**G - 1
fibonacci(2 * G) / (fibonacci(G) * lucas(G)) == 1
fibonacci(G + 2) - fibonacci(G + 1) == fibonacci(G)
binomial(G, 100) * (G - 100) / 101 / binomial(G, 101) == 1
factorial(G + 2) / factorial(G) == (G + 1) * (G + 2)
parse("30010!/30000!") == ff(30010, 10)
len({factorial(G + 1) / factorial(G), G + 1}) == 1
len({parse("(10^12)!/(10^12 - 1)!"), 10**12}) == 1
(9**G - 1) / (3**G - 1) == 3**G + 1
((9**G - 1) / (3**G + 1)).is_integer is not False
denom(parse("2000!/7^6000")) == power(7, 5670)
compare(power(3, 10**31 + 7), power(2, 15849625007211561814537389439489)) == 1
compare(sqrt(G**2 + G) - G, S.Half) == -1
compare(sqrt(2) + sqrt(3), sqrt(5 + 2 * sqrt(6))) == 0
compare(erf(G), 1) == -1
tower(40, 3) % 10**10 == 2464195387
(3**G + 1) // 2 % 1000 == 561
pow(S(3), G, 10**9 + 7) == 358215506
multiplicity(2, 3**G - 1) == power(2, 65536) + 2
multiplicity(10, parse("(10^12)!")) == 249999999997
compare(digit_count(power(9, 9**9)), 369693100) == 0
leading_digits(power(9, 9**9)) == "4281247731"
magnitude(G) == magnitude(G + 1)
isprime(3**G + 1) is False
Matrix([[G, 3**G], [2 * G, 2 * 3**G]]).rank() == 1
Matrix([[G + 1, 1], [G**2 - 1, G - 1]]).det() == 0
gcd(x**2 - 9**G, x - 3**G) == x - 3**G
solve(x * (G + 1) - G**2 + 1) == [G - 1]
""".strip().splitlines()
BUDGETS = [round(30 * 1.9**k) for k in range(13)]


def outcomes(facts, work):
    found = {}
    for fact in facts:
        try:
            with limits(max_work=work):
                found[fact] = bool(eval(fact, dict(NAMES)))
        except (TooLargeError, UndecidedError):
            found[fact] = None
    return found


@pytest.mark.parametrize("fact", FACTS)
def test_any_budget_gives_the_answer_or_a_refusal(fact):
    found = [in_child(outcomes, [fact], work, seconds=60)[fact] for work in [*BUDGETS, 10**6]]
    assert False not in found and found[-1], found


@pytest.mark.parametrize("seed", range(6))
def test_so_does_any_order(seed):
    def shuffled():
        draw = random.Random(seed)
        rounds = [outcomes([f], draw.choice(BUDGETS)) for f in draw.choices(FACTS, k=60)]
        return rounds, outcomes(draw.sample(FACTS, len(FACTS)), 10**6)

    rounds, last = in_child(shuffled, seconds=120)
    assert [found for found in rounds if False in found.values()] == []
    assert [fact for fact, holds in last.items() if not holds] == []
