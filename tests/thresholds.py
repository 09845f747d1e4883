"""Shrunk thresholds, under which small numbers take the paths meant for giants."""

from contextlib import ExitStack, contextmanager
from unittest import mock
from weakref import WeakValueDictionary

from sympy_hbn.core import arithmetic, chunks
from sympy_hbn.exact import forms


@contextmanager
def shrunk(gap=4, span_bits=6, dense_bits=8):
    """Numbers made inside the block must not meet numbers made outside it."""
    table = WeakValueDictionary({(): chunks.ANCHOR_0})
    span = 1 << span_bits
    with ExitStack() as stack:
        stack.enter_context(
            mock.patch.multiple(chunks, GAP=gap, SPAN_BITS=span_bits, SPAN=span, HALF=span // 2)
        )
        stack.enter_context(mock.patch.object(chunks.anchors, "table", table))
        stack.enter_context(mock.patch.object(arithmetic, "DENSE_BITS", dense_bits))
        yield


@contextmanager
def powers_held(held_bits=8, large_exponent=256):
    """Inside the block, small powers are held as forms, and so are modest exponents."""
    with mock.patch.multiple(forms, HELD_BITS=held_bits, LARGE_EXPONENT=large_exponent):
        yield
