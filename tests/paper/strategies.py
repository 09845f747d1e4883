"""Operands for the paper's algorithms, drawn without help from the rest of the package."""

from hypothesis import strategies as st

from sympy_hbn.paper import e, v, w


def _from_runs(lengths):
    bits = "".join("10"[position % 2] * length for position, length in enumerate(lengths))
    return int(bits, 2) - 1


small = st.integers(0, 40)
naturals = st.one_of(
    small,
    st.integers(0, 2**32),
    st.lists(st.integers(1, 40), min_size=1, max_size=6).map(_from_runs),
)
terms = st.recursive(
    st.just(e),
    lambda parts: st.builds(
        lambda make, x, xs: make(x, xs), st.sampled_from([v, w]), parts, st.lists(parts, max_size=2)
    ),
    max_leaves=8,
)
