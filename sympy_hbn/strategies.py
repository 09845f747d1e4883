"""Strategies for `HBN`s and for texts. They need Hypothesis, which the extra `strategies` has.

>>> from hypothesis import given, settings
>>> from sympy_hbn.strategies import giants, ordinary
>>> @settings(max_examples=10, database=None)
... @given(giants(), ordinary())
... def test_subtraction(a, b):
...     assert a + b - a == b
>>> test_subtraction()
"""

from __future__ import annotations

from hypothesis import strategies as st

from .core.hbn import HBN

__all__ = ["expressions", "giants", "ordinary", "run_heavy"]


def _signs(signed: bool) -> st.SearchStrategy[int]:
    return st.sampled_from((1, -1) if signed else (1,))


def ordinary(max_bits: int = 256, *, signed: bool = True) -> st.SearchStrategy[HBN]:
    """A strategy for numbers of up to `max_bits` bits, with no particular pattern.

    >>> from hypothesis import find
    >>> from sympy_hbn.strategies import ordinary
    >>> find(ordinary(8, signed=False), lambda n: n > 100)
    101
    """
    largest = (1 << max_bits) - 1
    return st.integers(-largest if signed else 0, largest).map(HBN)


def run_heavy(
    max_runs: int = 8, max_run: int = 5000, *, signed: bool = True
) -> st.SearchStrategy[HBN]:
    """A strategy for numbers made of long runs of equal bits, and small enough for `int`.

    Run lengths cluster around powers of two, where representations tend to change.

    >>> from hypothesis import find
    >>> from sympy_hbn.strategies import run_heavy
    >>> bin(find(run_heavy(max_runs=1, max_run=4), lambda n: n > 7))
    '0b1111'
    """
    near_powers = st.builds(
        lambda exponent, nudge: min(max((1 << exponent) + nudge, 1), max_run),
        st.integers(0, max_run.bit_length() - 1),
        st.integers(-3, 3),
    )

    def assemble(lengths: list[int], ones: bool, sign: int) -> HBN:
        value = 0
        for length in lengths:
            value = (value << length) | ((1 << length) - 1) * ones
            ones = not ones
        return HBN(sign * value)

    runs = st.lists(near_powers | st.integers(1, max_run), min_size=1, max_size=max_runs)
    return st.builds(assemble, runs, st.booleans(), _signs(signed))


@st.composite
def giants(draw: st.DrawFn, max_height: int = 4, max_terms: int = 3, *, signed: bool = True) -> HBN:
    """A strategy for numbers that no memory could write out.

    Each is a sum of up to `max_terms` multiples of powers of two, whose exponents are such sums
    again, to a depth of `max_height`.

    >>> from hypothesis import find
    >>> from sympy_hbn.strategies import giants
    >>> find(giants(), lambda n: True).bit_length() > 2**64
    True
    """
    exponents = [HBN(draw(st.integers(1 << 64, 1 << 70)))]
    for _ in range(draw(st.integers(1, max_height))):
        # The leading term outweighs the others, whose exponents are lower.
        value = HBN(2 * draw(st.integers(0, 50)) + 1) << exponents[-1] + 64
        for _ in range(draw(st.integers(0, max_terms - 1))):
            exponent = draw(st.sampled_from([HBN(0), *exponents])) + draw(st.integers(0, 40))
            value += HBN(draw(st.integers(-1000, 1000))) << exponent
        exponents.append(value)
    result: HBN = draw(_signs(signed)) * exponents[-1]
    return result


_GIANTS = (
    *("2^^{small}", "3^^{small}", "{base}^(10^{count})", "{base}^2^^6", "arrow(3, 3, {small})"),
    *("factorial({long})", "factorial2({long})", "fibonacci({long})", "lucas({long})"),
    *("binomial({long}, {count})", "tribonacci({long})", "linrec([{base}, 1], [0, 1], {long})"),
    "iterate({base}^x - 1, x, {small}, {long})",
)
_LONG = ("2^{bits}", "{base}^{bits}", "(2^{bits} - 1)", "{base}^{count}", "{count}")


def expressions(max_leaves: int = 5, *, giants: bool = True) -> st.SearchStrategy[str]:
    """A strategy for texts of integer arithmetic, for `parse` and `cross_check`.

    They mix every kind of giant with ordinary and long numbers. None is bad input, though a few are
    refused. Without `giants`, each is short enough for an `int`, and uses Python's operators alone.

    >>> from hypothesis import find
    >>> from sympy_hbn import parse
    >>> from sympy_hbn.strategies import expressions
    >>> parse(find(expressions(), lambda text: "^" in text)).is_integer
    True
    """
    fields = {
        "small": st.integers(5, 9),
        "base": st.integers(2, 12),
        "count": st.integers(2, 100),
        "bits": st.sampled_from([63, 64, 65, 4096]) | st.integers(1, 20_000),
        "long": st.sampled_from(["9001", "30000", "10^12 + 1", "2^^6", "3^^4"]),
    }
    leaves = st.sampled_from(_LONG) | st.sampled_from(_GIANTS if giants else _LONG)
    divisors = st.integers(1, 1000) | st.sampled_from([2**32, 2**64 - 1, 10**9 + 7, 10**20])

    @st.composite
    def leaf(draw: st.DrawFn) -> str:  # Hypothesis prints the whole strategy, so this has a name
        return draw(st.builds(str.format, leaves, **fields))

    def grown(inner: st.SearchStrategy[str]) -> st.SearchStrategy[str]:
        return (
            st.builds("({} {} {})".format, inner, st.sampled_from("+-*"), inner)
            | st.builds("({} {} {})".format, inner, st.sampled_from(["//", "%"]), divisors)
            | st.builds("({})^{}".format, inner, st.integers(2, 3))
        )

    return st.recursive(leaf(), grown, max_leaves=max_leaves)
