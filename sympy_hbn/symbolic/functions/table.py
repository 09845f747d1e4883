"""The one table of what each named function means. Texts and SymPy's own calls both use it.

>>> from sympy import S
>>> exact_value("catalan", S(10)), exact_value("catalan", S.Half)
(16796, None)
"""

from __future__ import annotations

import functools
import math
from collections.abc import Callable

import sympy
from gmpy2 import mpz
from sympy import Expr, S
from sympy.concrete.expr_with_limits import ExprWithLimits
from sympy.core.function import AppliedUndef

from ... import exact, families
from ...core.arithmetic import MPZ_2
from ...core.hbn import HBN
from ...exact import SEQUENCES, Pole, number
from .. import constructors, hyperoperations, questions, sequences
from ..giant import value_of
from ..guard import untraced
from . import algebra, integers, numeric, operators, series
from .operands import (
    Operand,
    Operation,
    as_operand,
    as_sympy,
    expression,
    integer,
    of_expressions,
    with_floats_as_giants,
)
from .operators import OPERATORS

# These are SymPy's own, given an argument that it cannot hang on.
_APPLIED = """exp ln sin cos tan cot sec csc asin acos atan sinh cosh tanh coth asinh acosh atanh
    re im conjugate erf erfc Ei li zeta harmonic digamma polygamma LambertW
    besselj bessely besseli besselk"""

_BINDERS = (sympy.Derivative, sympy.CRootOf, sympy.Lambda, sympy.Limit, sympy.Subs, ExprWithLimits)
_RELATIONS = {"<": "lt", "<=": "le", ">": "gt", ">=": "ge", "==": "eq", "!=": "ne"}
_POLYNOMIALS = (sympy.fibonacci, sympy.tribonacci)  # with a second argument, which texts lack


def meaning_of(call: Expr) -> Operation:
    """Return what the table has for one of SymPy's calls, which may be nothing."""
    is_polynomial = isinstance(call, _POLYNOMIALS) and len(call.args) > 1
    if call.is_Relational:
        return OPERATORS[_RELATIONS[call.rel_op]]
    name = "" if is_polynomial or isinstance(call, AppliedUndef) else type(call).__name__.lower()
    return MEANINGS.get(name, Operation())


def exact_value(name: str, *arguments: Expr) -> Expr | None:
    """Return the value of the named function, or None unless every argument is an integer."""
    return _at_integers(MEANINGS[name], *arguments)


def _at_integers(meaning: Operation, *arguments: Expr) -> Expr | None:
    if (function := meaning.exact) is None:
        return None
    values = [a for a in map(value_of, arguments) if a is not None and exact.is_integer(a)]
    try:
        found = function(*values) if len(values) == len(arguments) else None
    except Pole:
        return S.ComplexInfinity
    return None if found is None else as_sympy(found)


def subs(a: Operand, variable: Operand, value: Operand) -> Operand:
    """As `Basic.subs`, but by this table, so that ``subs(x^x^x, x, 10)`` is a giant."""
    formula = as_sympy(a)
    replaced = {algebra.variable_of(formula, variable, "subs"): expression(value)}
    if formula.has(*_BINDERS):
        return formula.subs(replaced)
    for part in sympy.postorder_traversal(formula):
        if any(argument in replaced for argument in part.args):
            arguments = [replaced.get(x, x) for x in part.args]
            replaced[part] = as_sympy(_rebuilt(part, arguments))
    return replaced.get(formula, formula)


def _rebuilt(part: Expr, arguments: list[Expr]) -> Operand:
    """Return a call like this one on other arguments. SymPy's own might write a huge power out."""
    if part.is_Add or part.is_Mul:
        return part.func(*arguments)
    meaning = Operation() if isinstance(part, hyperoperations.Call) else meaning_of(part)
    if (found := _at_integers(meaning, *arguments)) is not None:
        return found
    if meaning.general:
        return with_floats_as_giants(meaning.general, *map(as_operand, arguments))
    return with_floats_as_giants(part.func, *arguments)


def _both(
    of_rationals: Callable[..., Operand] | None, general: Callable[..., Operand]
) -> Operation:
    return Operation(of_rationals, of_expressions(general))


def _general(function: Callable[..., Operand]) -> Operation:
    return _both(None, function)


def _binary(function: Callable[[HBN], HBN]) -> Operation:
    return Operation(integers.of_binary(function))


def _tower(base_and_height: Callable[..., tuple[Operand, Operand]]) -> Operation:
    def by(arrow: Callable[..., Operand] | None) -> Callable[..., Operand]:
        def apply(*arguments: Operand) -> Operand:
            base, height = base_and_height(*arguments)
            return arrow and arrow(base, MPZ_2, height)

        return apply

    return Operation(*map(by, OPERATORS["arrow"]))


def _rewriting(function: Callable[..., Operand]) -> Operation:
    """Return the meaning of a function that rewrites a formula, and leaves a number alone."""
    return Operation(lambda a: a, function)


def _applied(function: type) -> Operation:
    return _general(functools.partial(constructors.apply, function))


MEANINGS: dict[str, Operation] = {
    # Giants
    "tower": _tower(lambda h, base=MPZ_2: (base, h)),
    "arrow": OPERATORS["arrow"],
    "ackermann": _both(exact.ackermann, functools.partial(untraced, hyperoperations.ackermann)),
    "slog": _general(functools.partial(untraced, hyperoperations.slog)),
    "tetrate": _tower(lambda a, h: (a, h)),
    "chain": Operation(integers.chain),
    "graham": Operation(integers.graham),
    "fermat": integers.of_family(families.fermat, integers.fermat),
    "mersenne": integers.of_family(families.mersenne, integers.mersenne),
    "perfect": integers.of_family(families.perfect, integers.perfect),
    # Sequences
    **{name: integers.sequence(name) for name in SEQUENCES},
    "tribonacci": Operation(integers.tribonacci, of_expressions(sequences.tribonacci)),
    "linrec": Operation(None, lambda *a: untraced(sequences.linrec, *map(as_sympy, a))),
    "tuple": _general(sympy.Tuple),
    "gamma": _both(integers.gamma, functools.partial(constructors.apply, sympy.gamma)),
    "permutations": Operation(integers.permutations),
    "catalan": Operation(integers.catalan),
    "sum": Operation(general=series.SumOrProduct(sympy.Add, sympy.summation, subs).evaluate),
    "product": Operation(general=series.SumOrProduct(sympy.Mul, sympy.product, subs).evaluate),
    # Powers and roots
    "power": OPERATORS["pow"],
    "pow": _both(integers.power, numeric.power),
    "sqrt": _general(lambda a: numeric.root(a, 2)),
    "cbrt": _general(lambda a: numeric.root(a, 3)),
    "root": _general(numeric.root),
    "real_root": _general(numeric.real_root),
    "radical_sign": _general(numeric.radical_sign),
    "cuberoot": _general(lambda a: numeric.real_root(a, S(3))),
    "isqrt": Operation(integers.isqrt, numeric.isqrt),
    # Digits and size
    "digit_count": _general(numeric.digit_count),
    "leading_digits": _general(numeric.some_digits(questions.leading_digits)),
    "last_digits": _general(numeric.some_digits(questions.last_digits)),
    "digit_sum": Operation(integers.digit_sum),
    "n": _general(numeric.decimal),
    "magnitude": _general(numeric.magnitude),
    "bit_length": Operation(integers.bit_length),
    "bit_count": _binary(HBN.bit_count),
    "trailing_zeros": Operation(integers.trailing_zeros),
    "ilog2": Operation(integers.ilog2),
    # Number theory
    "mod": OPERATORS["mod"],
    "gcd": _both(integers.folded(exact.gcd), algebra.common(sympy.gcd)),
    "lcm": _both(integers.folded(exact.lcm), algebra.common(sympy.lcm)),
    "isprime": Operation(integers.isprime),
    "nextprime": Operation(general=integers.nextprime),
    "primepi": Operation(general=integers.primepi),
    "quotient": OPERATORS["floordiv"],
    "divisible": Operation(integers.divisible),
    "valuation": Operation(integers.valuation),
    "multiplicity": Operation(lambda p, n: integers.valuation(n, p)),
    "totient": Operation(integers.totient),
    "divisor_count": Operation(lambda n: integers.divisor_sigma(n, mpz(0))),
    "divisor_sigma": Operation(integers.divisor_sigma),
    "mod_inverse": Operation(integers.inverse),
    "jacobi_symbol": Operation(integers.jacobi),
    "reduced_totient": Operation(exact.carmichael),
    "mobius": Operation(integers.mobius),
    "primenu": Operation(lambda n: mpz(len(integers.prime_counts(n)))),
    "primeomega": Operation(lambda n: exact.total(integers.prime_counts(n))),
    "legendre_symbol": Operation(integers.legendre),
    "kronecker_symbol": Operation(lambda a, n: mpz(exact.kronecker(a, n))),
    "numerator": Operation(lambda a: exact.lowest_terms(a)[0]),
    "denominator": Operation(lambda a: exact.lowest_terms(a)[1]),
    # Order and rounding
    "floor": _both(exact.floor, operators.floor),
    "ceiling": _both(exact.ceiling, numeric.ceiling),
    "round": _both(integers.rounded, numeric.rounded),
    "trunc": _both(lambda a: math.trunc(number.wrap(a))._value, numeric.truncated),
    "abs": _both(exact.absolute, numeric.absolute),
    "sign": _both(lambda a: mpz(exact.sign(a)), numeric.sign),
    "compare": _both(lambda a, b: mpz(exact.compare(a, b)), numeric.compare),
    "min": numeric.extreme(-1, sympy.Min),
    "max": numeric.extreme(1, sympy.Max),
    "eq": OPERATORS["eq"],
    "ne": OPERATORS["ne"],
    "integer": Operation(lambda a: integer(a, "the argument")),
    "rational": OPERATORS["div"],
    # Elementary and special functions
    **{name.lower(): _applied(getattr(sympy, name)) for name in _APPLIED.split()},
    "log": _general(sympy.log),
    "log2": _general(lambda a: sympy.log(a, S(2))),
    "log10": _general(lambda a: sympy.log(a, S(10))),
    "radians": _general(lambda a: a * S.Pi / 180),
    "degrees": _general(lambda a: a * 180 / S.Pi),
    # Algebra
    "expand": _rewriting(algebra.expand),
    "factor": _rewriting(sympy.factor),
    "simplify": _rewriting(sympy.simplify),
    "cancel": _rewriting(sympy.cancel),
    "together": _rewriting(sympy.together),
    "diff": Operation(None, algebra.diff),
    "subs": Operation(None, subs),
    "solve": Operation(None, algebra.solve),
    # The paper
    "tsize": _binary(HBN.tsize),
    "bitsize": _binary(HBN.bitsize),
    "best_case": _binary(families.best_case),
    "worst_case": _binary(families.worst_case),
    "syracuse": _binary(families.syracuse),
}
