"""Where `DomainMatrix`, `Matrix` and the linear solvers hand over to `elimination`."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeAlias

from sympy import EX
from sympy.polys.matrices import DomainMatrix
from sympy.polys.matrices.domainscalar import DomainScalar

from ...exact.number import Exact
from ..giant import Giant
from ..polys import contents, elimination
from ..polys.domains import QQ_HBN, exact, is_ours, narrowest
from ..polys.elimination import Rows
from .construct_domain import holds_giant
from .mechanism import Original

Sparse: TypeAlias = "dict[int, dict[int, Any]]"

_SPARSE_ROWS = 20  # a larger matrix with a few entries to a row is best left to sparse methods


def _is_sparse(matrix: Sparse) -> bool:
    return len(matrix) > _SPARSE_ROWS and sum(map(len, matrix.values())) <= 4 * len(matrix)


def _dense(matrix: Sparse) -> Rows:
    width = 1 + max(map(max, matrix.values()))
    return [[exact(row.get(j, QQ_HBN.zero)) for j in range(width)] for row in matrix.values()]


def _sparse(rows: list[list[Any]], convert: Callable[[Any], Any]) -> Sparse:
    """An entry that is a non-zero polynomial may yet stand for zero."""
    converted = ({j: convert(a) for j, a in enumerate(row) if a} for row in rows)
    return {i: {j: a for j, a in row.items() if a} for i, row in enumerate(converted)}


def sparse_rref(original: Original, matrix: Sparse) -> Any:
    """SymPy's Gauss-Jordan functions are given no domain, so the first entry stands for it."""
    first = next(iter(matrix.values()), {})
    if type(next(iter(first.values()), None)) is not Exact:
        return original(matrix)
    if _is_sparse(matrix):
        return original(elimination.sparse_echelon(matrix))
    found = elimination.echelon(_dense(matrix))
    return original(_sparse(found.rows, found.quotient))  # only to index the columns


def dense_rref(original: Original, rows: Rows, _partial_pivot: bool = False) -> Any:
    if not (rows and rows[0] and type(rows[0][0]) is Exact):
        return original(rows, _partial_pivot)
    found = elimination.echelon(rows)
    zeros = [[QQ_HBN.zero] * len(row) for row in rows[len(found.pivots) :]]
    rows[:] = [[*map(found.quotient, row)] for row in found.rows] + zeros
    return found.pivots


def sparse_rref_den(original: Original, A: Sparse, K: Any) -> Any:
    if not (is_ours(K) and A) or _is_sparse(A):
        return original(A, K)
    found = elimination.echelon(_dense(A))
    rows = _sparse(found.rows, found.number)
    rows = {i: {j: K.element(a) for j, a in row.items()} for i, row in rows.items()}
    return rows, K.element(found.number(found.denominator)), found.pivots


def det(original: Original, matrix: DomainMatrix) -> Any:
    size, width = matrix.shape
    if not (is_ours(matrix.domain) and size == width > 2):
        return original(matrix)
    rows = [[*map(exact, row)] for row in matrix.to_list()]
    return matrix.domain.element(elimination.determinant(rows))


def rank(original: Original, matrix: DomainMatrix) -> Any:
    """Standing on end, a matrix of full rank is known by its residues alone."""
    is_wide = is_ours(matrix.domain) and matrix.shape[0] < matrix.shape[1]
    return original(matrix.transpose() if is_wide else matrix)


def clear_denoms(original: Original, matrix: DomainMatrix, convert: bool = False) -> Any:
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


def clear_denoms_rowwise(original: Original, matrix: DomainMatrix, convert: bool = False) -> Any:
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


def to_domain_matrix(original: Original, matrix: Any, domain: Any = None, **options: Any) -> Any:
    """EXRAW cannot see that ``(G + I)*(G - I)`` is ``G**2 + 1``, and would get ranks wrong."""
    found = original(matrix, domain, **options)
    if domain is None and found.domain.is_EXRAW and holds_giant(matrix.values()):
        return found.convert_to(EX)
    return found


def _of_numbers(matrix: Any) -> DomainMatrix | None:
    """The matrix over QQ_HBN, if its entries are exact numbers and one is a giant."""
    entries = matrix.values() if hasattr(matrix, "_rep") and matrix._rep.domain.is_EXRAW else []
    if Giant in map(type, entries) and all(a.is_Rational or type(a) is Giant for a in entries):
        return matrix.to_DM(QQ_HBN)
    return None


def matrix_rref(original: Original, M: Any, *, pivots: bool = True, **options: Any) -> Any:
    if (numbers := _of_numbers(M)) is None:
        return original(M, pivots=pivots, **options)
    reduced, columns = numbers.rref()
    result = M._new(reduced.to_Matrix())
    return (result, columns) if pivots else result


def matrix_det(original: Original, M: Any, *args: Any, **options: Any) -> Any:
    numbers = _of_numbers(M) if M.is_square else None
    return original(M, *args, **options) if numbers is None else QQ_HBN.to_sympy(numbers.det())


def matrix_rank(original: Original, M: Any, *args: Any, **options: Any) -> Any:
    numbers = _of_numbers(M)
    return original(M, *args, **options) if numbers is None else numbers.rank()
