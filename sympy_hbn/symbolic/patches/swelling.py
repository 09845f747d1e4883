"""An algorithm whose numbers swell has one budget for all the arithmetic that it asks of us."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ..polys.domains import has_giant_or_our_domain
from .mechanism import Original, patch

_ALGORITHMS = {
    "MatrixBase.": """
        LUdecomposition_Simple LUdecompositionFF QRdecomposition QRsolve LDLsolve
        cholesky_solve adjugate charpoly echelon_form eigenvects inv jordan_form pinv pow
        """,
    "sympy.matrices.decompositions:": "_cholesky _LDLdecomposition",
    "sympy.polys.matrices:DomainMatrix.": "charpoly inv_den lu lu_solve pow solve_den",
    "Poly.": "compose discriminant div pdiv pow prem quo rem resultant sturm subresultants",
    "sympy.polys.groebnertools:": "groebner",
    "": "apart reduced solve_poly_system",
}


def _targets() -> Iterator[str]:
    return (owner + name for owner, names in _ALGORITHMS.items() for name in names.split())


@patch(*_targets(), when=has_giant_or_our_domain)
def as_one_call(original: Original, *args: Any, **options: Any) -> Any:
    """Being a rule is all that it takes."""
    return original(*args, **options)
