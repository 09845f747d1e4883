"""Binomial coefficients of a giant."""

from __future__ import annotations

from typing import Any

from sympy import sympify

from ..giant import Giant
from .mechanism import Original, patch

MAX_BINOMIAL = 64  # the result has that many blocks, and costs their square


@patch("binomial.eval", on="n")
def binomial(original: Original, cls: Any, n: Any, k: Any) -> Any:
    n, k = sympify(n), sympify(k)
    if not isinstance(n, Giant) or not k.is_integer or not k.is_number:
        return original(cls, n, k)
    if n.is_integer and n.is_positive and n - k < k:
        k = n - k
    return original(cls, n, k) if k <= MAX_BINOMIAL else None
