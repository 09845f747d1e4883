"""Where an algorithm of SymPy would take "cannot tell" for an answer, it is refused.

SymPy's core has three truth values: if the sign of ``sin(G)`` is unknown, ``Abs(sin(G))`` stays as
it is. Its algorithms have two. They write ``if root.is_real`` or ``(a < b) == True``, since with
ordinary numbers they can always tell. So an open question about a number with a giant in it is
None for the core and for users, and an `UndecidedError` for the algorithms. Only who asks tells
the two apart, and it is looked up only when a question stays open.
"""

from __future__ import annotations

from typing import Any

from sympy import Expr, expand_mul, sympify
from sympy.core.relational import Relational

from ...errors import UndecidedError
from .. import open_calls
from ..callers import asker
from ..giant import has_giant, is_giant
from .mechanism import Original, patch
from .signs import is_giant_number  # its rules answer the questions, so they go under these

_ALGORITHMS = tuple(
    f"sympy.{package}."
    for package in "calculus concrete geometry integrals matrices polys series solvers".split()  # noqa: SIM905
)
# Algorithms that are methods of expressions, and so live in the core.
_METHODS = {"_eval_nseries", "_eval_as_leading_term", "_eval_interval"}

# Among the algorithms, those that are right whatever the answer, or that pass the doubt on.
_CAREFUL = {
    "eigen._is_positive_definite_GE",
    "ellipse.encloses_point",
    "inequalities._pt",
    "integrals.doit",
    "limits.set_signs",
    "matrixbase._has_nonnegative_diagonals",
    "matrixbase._has_positive_diagonals",
    "meijerint.meijerint_definite",
    "polyroots.roots_binomial",
    "polyroots.roots_quadratic",
    "polytools._symbolic_factor_list",
    "rationaltools._include_sign",
    "solvers.checksol",
    "solveset._invert_abs",
}

# The functions of the core that only hand on a question about an order.
_ORDER_MESSENGERS = (
    "__ge__", "__gt__", "__le__", "__lt__", "_func", "_subs", "fallback", "subs", "wrapper",
)  # fmt: skip

# SymPy knows these of any ordinary number, from its float. It often does not know the others.
_SIGNS = ("positive", "negative", "nonpositive", "nonnegative", "real")
_EVIDENT = {*_SIGNS, *(f"extended_{fact}" for fact in _SIGNS)}

_MAX_QUOTED = 200  # characters of a number in a message


class UndecidedTruthError(UndecidedError, TypeError):
    """Our refusal, where SymPy and its callers expect a `TypeError`."""


class _UnfinishedError(UndecidedError, NotImplementedError):
    """Our refusal, where they expect a `NotImplementedError`."""


class UndecidedValueError(UndecidedError, ValueError):
    """Our refusal, where they expect a `ValueError`."""


def refusal(question: str, *parts: object, kind: type = UndecidedError) -> Exception:
    texts = [t if len(t) <= _MAX_QUOTED else f"{t[:_MAX_QUOTED]}..." for t in map(str, parts)]
    error: Exception = kind(f"the answer depends on {question.format(*texts)}, which is not known")
    return error


def would_assume(*messengers: str) -> bool:
    """Whether the function that asks would go on as if it knew."""
    module, name = asker(_ALGORITHMS, messengers)
    file = module.rpartition(".")[2]
    if file == "accumulationbounds" or f"{file}.{name}" in _CAREFUL:
        return False
    return module.startswith(_ALGORITHMS) or (name in _METHODS and module.startswith("sympy."))


@patch("sympy.core.assumptions:_ask", on="obj", when=is_giant_number)
def fact(original: Original, name: str, number: Expr) -> bool | None:
    known = number._assumptions
    if (name, None) not in known:
        if (found := original(name, number)) is not None:
            return bool(found)
        # SymPy would remember the None, and the next to ask would not come here.
        known[name, None] = known.pop(name, None)
    if name in _EVIDENT and would_assume("getit"):
        raise refusal("whether {} is {}", number, name.removeprefix("extended_"))
    return None


@patch("check_assumptions", on="expr", when=is_giant_number)
def meets_assumptions(original: Original, number: Expr, *rest: Any, **facts: Any) -> Any:
    found = original(number, *rest, **facts)
    if found is None and would_assume():
        raise refusal("whether {} is a value that the unknown may take", number)
    return found


@patch("sympy.core.relational:_Inequality.__new__", on="lhs rhs", when=is_giant_number)
def inequality(original: Original, cls: type, lhs: Any, rhs: Any, **options: Any) -> Any:
    found = original(cls, lhs, rhs, **options)
    if _is_open(found) and options.get("evaluate", True) and would_assume(*_ORDER_MESSENGERS):
        raise refusal("whether {}", found)
    return found


def _is_open(relation: object) -> bool:
    """Whether this relation is true or false, and a giant keeps us from knowing which."""
    if not isinstance(relation, Relational):
        return False
    return all(side.is_number for side in relation.args) and has_giant(relation)


@patch("Expr.is_comparable", when=is_giant_number)
def is_comparable(original: Original, number: Expr) -> bool:
    found = bool(original(number))
    if found or number.is_extended_real is False:
        return found
    if would_assume():
        raise refusal("the sign of {}", number)
    return asker()[1] == "_new_args_filter"  # `Max` and `Min` keep what they cannot compare


@patch("sympy.core.relational:Relational.__bool__", when=_is_open)
def truth(original: Original, relation: Relational) -> bool:
    """It may be open only because it was built under `evaluate(False)`."""
    if not (decided := relation.func(*relation.args)).is_Relational:
        return bool(decided)
    raise refusal("whether {}", relation, kind=UndecidedTruthError)


@patch("sympy.utilities.misc:as_int", on="n", when=is_giant_number)
def as_integer(original: Original, number: Expr, strict: bool) -> Any:
    """The lenient `as_int` is SymPy's test for a whole number, so it need not write a giant out.

    `subs` tries it on any ratio of exponents, and does without if it fails.
    """
    if not strict and is_giant(number) and number.is_integer:
        return number
    if strict or number.is_integer:
        return original(number, strict)
    if number.is_integer is None:
        raise refusal("whether {} is an integer", number, kind=UndecidedValueError)
    raise ValueError(f"{number} is not an integer")


@patch("sympy.core.relational:Relational._eval_simplify", on="self")
def simplified(original: Original, relation: Relational, **options: Any) -> Any:
    """SymPy would go by the float of a difference, or divide by a coefficient of unknown sign."""
    sides = [side.simplify(**options) for side in relation.args]
    if not all(isinstance(side, Expr) for side in sides):
        return relation.func(*sides)
    if is_giant_number(gap := sides[0] - sides[1]):
        found = relation.func(gap, 0)
        return relation.func(*sides) if found.is_Relational else found
    if unknowns := relation.free_symbols:
        terms = expand_mul(gap).as_coefficients_dict(*unknowns)
        if any(t != 1 and is_giant_number(c) and not c.is_comparable for t, c in terms.items()):
            return relation.func(*sides)
    return original(relation, **options)


@patch("sympy.core.relational:_canonical_coeff", when=_is_open)
def canonical(original: Original, relation: Relational) -> Relational:
    """`Piecewise` expects a symbol on the left of a condition, and would divide by zero."""
    return relation


@patch(
    "sympy.matrices.determinant:_find_reasonable_pivot",
    on="col",
)
def pivot(original: Original, *args: Any) -> Any:
    """As a last resort SymPy takes an entry that it could not prove to be zero."""
    found = _, entry, is_assumed, _ = original(*args)
    if is_assumed and is_giant_number(entry) and entry.is_zero is not False:
        raise refusal("whether the pivot {} is zero", entry)
    return found


@patch(
    "Expr.series",
    "Integral.doit",
    "Set.measure",
    "reduce_inequalities",
    "solve",
    "solveset",
    "sympy.calculus.util:continuous_domain",
    "sympy.calculus.util:function_range",
)
def algorithm(original: Original, *args: Any, **options: Any) -> Any:
    """The whole call shares one budget, and if SymPy gives up, that is a refusal too."""
    try:
        found = original(*args, **options)
    except NotImplementedError as error:
        raise _UnfinishedError(*error.args) from error
    except RecursionError:
        raise UndecidedError("SymPy exceeded the recursion limit on this formula") from None
    for divisor in open_calls.divisors(found):
        open_calls.require_nonzero(divisor)
    return found


# Terms of one recurrence have many relations, which elimination would not see.
patch("MatrixBase.inv", "linsolve", on="0", when=open_calls.has_recurrence_call)(algorithm)


def _require_no_hidden_pole(expression: Expr, x: Expr, point: Expr) -> None:
    for divisor in open_calls.divisors(expression):
        open_calls.require_nonzero(divisor.subs(x, point))


@patch("Limit.doit")
def limit(original: Original, call: Any, **hints: Any) -> Any:
    _require_no_hidden_pole(*call.args[:3])
    return algorithm(original, call, **hints)


@patch("residue")
def residue(original: Original, expression: Any, x: Any, point: Any) -> Any:
    _require_no_hidden_pole(sympify(expression), x, point)
    return algorithm(original, expression, x, point)
