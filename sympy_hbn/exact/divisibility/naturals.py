"""The check on an argument that must be a natural number."""

from __future__ import annotations

from .. import arithmetic, forms, order
from ..forms import Value
from . import quotients


def natural(a: Value, role: str) -> Value:
    """The number as a held factor may have it for an argument."""
    a = quotients.require_integer(order.resolved(a), role)
    if order.sign(a) < 0:
        raise ValueError(f"{role} must not be negative")
    return forms.canonical(arithmetic.as_exponent(a))
