"""Shrunk thresholds, under which small numbers take the paths meant for giants."""

from contextlib import contextmanager
from unittest import mock

from sympy_hbn.core import arithmetic, chunks
from sympy_hbn.core.interning import Interner


@contextmanager
def shrunk(gap=4, span_bits=6, dense_bits=8):
    """Numbers made inside the block must not meet numbers made outside it."""
    anchors = Interner()
    anchors.get((), lambda _: chunks.ANCHOR_0)
    span = 1 << span_bits
    sizes = {"GAP": gap, "SPAN_BITS": span_bits, "SPAN": span, "HALF": span // 2}
    with (
        mock.patch.multiple(chunks, anchors=anchors, **sizes),
        mock.patch.object(arithmetic, "DENSE_BITS", dense_bits),
    ):
        yield
