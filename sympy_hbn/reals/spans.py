"""Reals known by two exact bounds. Unlike MPFR's intervals, these have no largest exponent."""

from __future__ import annotations

import functools
from typing import TypeAlias

from ..exact import order, ring
from ..exact.forms import Value

Span: TypeAlias = "tuple[Value, Value]"

_by_value = functools.cmp_to_key(order.compare)


def around(a: Value, parts: Value) -> Span:
    """Within one part in so many of `a`."""
    slack = ring.divide_by_positive(order.absolute(a), parts)
    return ring.subtract(a, slack), ring.add(a, slack)


def add(x: Span, y: Span) -> Span:
    return ring.add(x[0], y[0]), ring.add(x[1], y[1])


def multiply(x: Span, y: Span) -> Span:
    products = [ring.multiply(a, b) for a in x for b in y]
    return min(products, key=_by_value), max(products, key=_by_value)
