"""Every kind of held factor, by the name of its row. Defining a kind's class enters it here."""

from . import factorial, fibonacci, tower  # noqa: F401
from .factor import KINDS

__all__ = ["KINDS"]
