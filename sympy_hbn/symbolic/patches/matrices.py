"""Matrices and linear systems are eliminated without fractions."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeAlias

from sympy import EX, Dummy
from sympy.matrices import eigen
from sympy.polys.matrices import DomainMatrix
from sympy.polys.matrices.domainscalar import DomainScalar

from ...exact.number import Exact
from ..giant import Giant
from ..polys import contents, elimination
from ..polys.domains import QQ_HBN, as_exact, is_ours, narrowest
from ..polys.elimination import Rows
from .construct_domain import patch_domains
from .mechanism import Original, patch

_HAS_RATIONAL_JORDAN_FORM = hasattr(eigen, "_jordan_form_rational_matrix")

Sparse: TypeAlias = "dict[int, dict[int, Any]]"

_SPARSE_ROWS = 20  # a larger matrix with a few entries to a row is best left to sparse methods


def _is_sparse(matrix: Sparse) -> bool:
    return len(matrix) > _SPARSE_ROWS and sum(map(len, matrix.values())) <= 4 * len(matrix)


def _dense(matrix: Sparse) -> Rows:
    width = 1 + max(map(max, matrix.values()))
    return [[as_exact(row.get(j, QQ_HBN.zero)) for j in range(width)] for row in matrix.values()]


def _sparse(rows: list[list[Any]], convert: Callable[[Any], Any]) -> Sparse:
    """An entry that is a non-zero polynomial may yet stand for zero."""
    converted = ({j: convert(a) for j, a in enumerate(row) if a} for row in rows)
    return {i: {j: a for j, a in row.items() if a} for i, row in enumerate(converted)}


def _has_exact_entries(rows: Any) -> bool:
    """SymPy's Gauss-Jordan functions are given no domain, so the first entry stands for it."""
    while isinstance(rows, (dict, list)):
        rows = next(iter(rows.values() if isinstance(rows, dict) else rows), None)
    return type(rows) is Exact


@patch("sympy.polys.matrices.sdm:sdm_irref", when=_has_exact_entries, at_import=True)
def sparse_rref(original: Original, matrix: Sparse) -> Any:
    if _is_sparse(matrix):
        return original(elimination.sparse_echelon(matrix))
    found = elimination.echelon(_dense(matrix))
    return original(_sparse(found.rows, found.quotient))  # only to index the columns


@patch("sympy.polys.matrices.dense:ddm_irref", on="a", when=_has_exact_entries, at_import=True)
def dense_rref(original: Original, rows: Rows, _partial_pivot: bool) -> Any:
    found = elimination.echelon(rows)
    zeros = [[QQ_HBN.zero] * len(row) for row in rows[len(found.pivots) :]]
    rows[:] = [[*map(found.quotient, row)] for row in found.rows] + zeros
    return found.pivots


@patch_domains("sympy.polys.matrices.sdm:sdm_rref_den", on="K")
def sparse_rref_den(original: Original, A: Sparse, K: Any) -> Any:
    if not (is_ours(K) and A) or _is_sparse(A):
        return original(A, K)
    found = elimination.echelon(_dense(A))
    rows = _sparse(found.rows, found.number)
    rows = {i: {j: K.element(a) for j, a in row.items()} for i, row in rows.items()}
    return rows, K.element(found.number(found.denominator)), found.pivots


@patch_domains("sympy.polys.matrices:DomainMatrix.det")
def det(original: Original, matrix: DomainMatrix) -> Any:
    size, width = matrix.shape
    if not (is_ours(matrix.domain) and size == width > 2):
        return original(matrix)
    rows = [[*map(as_exact, row)] for row in matrix.to_list()]
    return matrix.domain.element(elimination.determinant(rows))


@patch_domains("sympy.polys.matrices:DomainMatrix.rank")
def rank(original: Original, matrix: DomainMatrix) -> Any:
    """Transpose a wide matrix, since residues can prove only a full rank of the columns."""
    is_wide = is_ours(matrix.domain) and matrix.shape[0] < matrix.shape[1]
    return original(matrix.transpose() if is_wide else matrix)


@patch_domains("sympy.polys.matrices:DomainMatrix.clear_denoms", on="self")
def clear_denoms(original: Original, matrix: DomainMatrix, convert: bool) -> Any:
    """The integers stay in QQ_HBN if one of them has no binary form."""
    if matrix.domain is not QQ_HBN:
        return original(matrix, convert)
    entries, places = matrix.to_flat_nz()
    common = contents.common_denominator(entries)
    entries = [contents.whole(entry * common) for entry in entries]
    cleared = matrix.from_flat_nz(entries, places, QQ_HBN)
    domain = narrowest([common, *entries])
    scalar = DomainScalar(domain.element(common), domain)
    return scalar, cleared.convert_to(domain) if convert else cleared


@patch_domains("sympy.polys.matrices:DomainMatrix.clear_denoms_rowwise", on="self")
def clear_denoms_rowwise(original: Original, matrix: DomainMatrix, convert: bool) -> Any:
    if matrix.domain is not QQ_HBN:
        return original(matrix, convert)
    commons = [*map(contents.common_denominator, matrix.to_list())]
    cleared = matrix.from_dod_like(
        {
            i: {j: contents.whole(a * commons[i]) for j, a in row.items()}
            for i, row in matrix.to_dod().items()
        }
    )
    domain = narrowest([*commons, *cleared.to_flat_nz()[0]])
    diagonal = DomainMatrix.diag([*map(domain.element, commons)], domain)
    return diagonal, cleared.convert_to(domain) if convert else cleared


@patch("sympy.matrices.repmatrix:RepMatrix.to_DM", on="self")
def to_domain_matrix(original: Original, matrix: Any, domain: Any, **options: Any) -> Any:
    """EXRAW cannot see that ``(G + I)*(G - I)`` is ``G**2 + 1``, and would get ranks wrong."""
    found = original(matrix, domain, **options)
    if domain is None and found.domain.is_EXRAW:
        return found.convert_to(EX)
    return found


def _of_numbers(matrix: Any) -> DomainMatrix | None:
    """The matrix over QQ_HBN, if its entries are exact numbers and one is a giant."""
    entries = matrix.values() if hasattr(matrix, "_rep") and matrix._rep.domain.is_EXRAW else []
    if Giant in map(type, entries) and all(a.is_Rational or type(a) is Giant for a in entries):
        return matrix.to_DM(QQ_HBN)
    return None


@patch("sympy.matrices.reductions:_rref", on="M")
def matrix_rref(
    original: Original, M: Any, iszerofunc: Any, simplify: Any, pivots: bool, *rest: Any
) -> Any:
    if (numbers := _of_numbers(M)) is None:
        return original(M, iszerofunc, simplify, pivots, *rest)
    reduced, columns = numbers.rref()
    result = M._new(reduced.to_Matrix())
    return (result, columns) if pivots else result


@patch("sympy.matrices.solvers:_LUsolve", on="M rhs")
def matrix_solution(original: Original, M: Any, rhs: Any, *rest: Any) -> Any:
    """LU factors are fractions of fractions, which swell far beyond the solution."""
    numbers = _of_numbers(M.row_join(rhs)) if M.rows == M.cols == rhs.rows else None
    if numbers is not None:
        reduced, pivots = numbers.rref()
        if pivots == tuple(range(M.rows)):
            return rhs._new(reduced[:, M.rows :].to_Matrix())
    return original(M, rhs, *rest)


@patch("sympy.matrices.determinant:_det", on="M")
def matrix_det(original: Original, M: Any, *args: Any, **options: Any) -> Any:
    numbers = _of_numbers(M) if M.is_square else None
    return original(M, *args, **options) if numbers is None else QQ_HBN.to_sympy(numbers.det())


@patch("sympy.matrices.reductions:_rank", on="M")
def matrix_rank(original: Original, M: Any, *args: Any, **options: Any) -> Any:
    numbers = _of_numbers(M)
    return original(M, *args, **options) if numbers is None else numbers.rank()


# After SymPy 1.14, a rational matrix takes a path that needs algebraic fields over its domain.
@patch(*["sympy.matrices.eigen:_jordan_form_rational_matrix"] * _HAS_RATIONAL_JORDAN_FORM, on="0")
def jordan_form(original: Original, matrix: Any, calc_transform: bool) -> Any:
    """A shift by a symbol moves every eigenvalue and no vector, and takes the general path."""
    shift = Dummy() * matrix.eye(matrix.rows)
    transform, blocks = (matrix + shift).jordan_form()
    return (transform, blocks - shift) if calc_transform else blocks - shift
