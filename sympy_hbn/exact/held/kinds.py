"""Every kind of held factor, by the name of its row. Defining a kind's class enters it here."""

from ..forms.factor import KINDS
from . import factorial, fibonacci, tower  # noqa: F401

__all__ = ["KINDS"]
