"""SymPy's warnings of deprecation name the caller's line, though a patch adds a frame."""

from __future__ import annotations

from typing import Any

from ..callers import true_level
from .mechanism import Original, patch


@patch("sympy.utilities.exceptions:sympy_deprecation_warning", on="", also=lambda: True)
def deprecation(original: Original, message: str, *, stacklevel: int, **options: Any) -> Any:
    return original(message, stacklevel=true_level(stacklevel), **options)
