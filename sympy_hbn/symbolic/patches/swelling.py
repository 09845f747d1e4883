"""An algorithm whose numbers swell has one budget for all the arithmetic that it asks of us.

This needs no rule. When an operation of ours is about to open a budget, it looks for one of these
algorithms among the calls in progress, and joins the budget of the outermost.
"""

from __future__ import annotations

import functools

from ... import budget
from .. import callers
from . import mechanism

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
_names: dict[tuple[str, int], str] = {}  # by the place of the code, which a patch keeps

for _owner, _listed in _ALGORITHMS.items():
    for _name in _listed.split():
        if (_code := mechanism.code_of(_owner + _name)) is not None:
            _names[_code.co_filename, _code.co_firstlineno] = _name.lstrip("_")


def _new_budget(name: str) -> budget.Meter:
    return budget.for_algorithm(f"{name}() with a giant")


budget.find_algorithm = functools.partial(callers.state_of_outermost, _names, _new_budget)
