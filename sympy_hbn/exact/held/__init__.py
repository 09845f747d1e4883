"""Held factors: positive integers that are known by a recipe, and seldom or never written out.

`forms.factor` has the protocol, and `sequence` its defaults. Each kind is one file.
The rest of the package knows the protocol, and the constructors that are named below. So a kind may
use all of `exact`.

>>> from gmpy2 import mpz
>>> from sympy_hbn.exact import formatting
>>> from sympy_hbn.exact.arithmetic import residues
>>> from sympy_hbn.exact.held import tower
>>> held = tower.arrow(mpz(3), mpz(3), mpz(3))
>>> formatting.text(held), residues.residue(held, mpz(1000))
('tower(7625597484987, 3)', mpz(387))
"""

from .iterate import last_power
from .recurrence import (
    TRIBONACCI,
    dominated_term,
    has_positive_dominant_root,
    reduced_index,
    written_term,
)
from .tower import BUILT_HEIGHT, BeyondTowers, ackermann, arrow, between_arrows, lifted
from .tower import built as built_tower
from .tower import tower as tower_of

__all__ = [
    "BUILT_HEIGHT",
    "TRIBONACCI",
    "BeyondTowers",
    "ackermann",
    "arrow",
    "between_arrows",
    "built_tower",
    "dominated_term",
    "has_positive_dominant_root",
    "last_power",
    "lifted",
    "reduced_index",
    "tower_of",
    "written_term",
]
