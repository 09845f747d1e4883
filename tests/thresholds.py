"""Shrunk thresholds, under which small numbers take the paths meant for giants."""

from contextlib import contextmanager
from unittest import mock

from sympy_hbn.exact import thresholds
from tests.core.thresholds import shrunk as shrunk


@contextmanager
def powers_held(held_bits=8, large_exponent=256):
    """Inside the block, small powers are held as forms, and so are modest exponents."""
    with mock.patch.multiple(thresholds, HELD_BITS=held_bits, LARGE_EXPONENT=large_exponent):
        yield
