"""Sums, products and powers in which giants fold as `Integer`s do.

A product holds at most one giant, and that is positive: the sign stays outside, as in
``Mul(-1, G, x)``, because `Mul.__neg__` puts it there without evaluating.
"""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterable
from typing import Any, TypeAlias

from sympy import AccumBounds, Add, Basic, Expr, Mul, Pow, S, exp
from sympy.core.parameters import global_parameters

from ... import exact
from ...core.arithmetic import MPZ_1
from ...exact import Value
from ...ntheory.products import in_pairs
from .. import constructors, promotion
from ..floats import as_float_beside
from ..giant import Giant, has_giant_factor, to_sympy, value_of
from ..real_tower import RealTower, base_and_exponent
from ..recurrences import Linrec, with_neighbours_added
from .mechanism import patch
from .powers import evaluated

Flattened: TypeAlias = tuple[list[Expr], list[Expr], Any]

_SUMMED = frozenset([Giant, Linrec])
_canonical_order = functools.cmp_to_key(Basic.compare)


def _holds_giant(terms: Iterable[Expr]) -> bool:
    return any(map(has_giant_factor, terms))


def _is_giant_sum(terms: Any) -> bool:
    """Whether a giant is a term or a coefficient. Every sum pays for this, hence the plain loop."""
    if type(terms) is not list:
        return False
    for term in terms:
        kind = type(term)
        if kind is Mul:
            for factor in term._args:
                if type(factor) in _SUMMED:
                    return True
        elif kind in _SUMMED or (kind is Add and _is_giant_sum([*term._args])):
            return True
    return False


def _is_giant_product(factors: Any) -> bool:
    """Whether a giant is a factor, or can become one or be added to one when powers meet."""
    if type(factors) is not list:
        return False
    waiting = factors.copy()
    for factor in waiting:
        kind = type(factor)
        if kind is Mul or kind is Pow or kind is exp:
            waiting += factor._args
        elif kind is Giant or kind is RealTower:
            return True
    return False


def _without_numbers(factors: Iterable[Expr]) -> tuple[Value, list[Expr]]:
    """The product of the exact numbers, and the other factors in their order."""
    values: list[Value] = []
    others = []
    for factor in factors:
        for part in factor.args if type(factor) is Mul else [factor]:
            if part.is_Rational or type(part) is Giant:
                found = value_of(part)
                assert found is not None
                values.append(found)
            else:
                others.append(part)
    return in_pairs(exact.multiply, values or [MPZ_1]), others


# Constructor postprocessors would fold under `evaluate=False` too; `flatten` does not.
@patch("Mul.flatten", on="seq", when=_is_giant_product, also=promotion.is_on)
def flatten_product(original: Callable[..., Flattened], cls: type, seq: list[Expr]) -> Flattened:
    if promotion.is_on():
        parts = [part for f in seq for part in (f.args if type(f) is Mul else [f])]
        promoted = [*map(evaluated, parts)]
        seq = promoted if _holds_giant(promoted) else seq
    value: Value = MPZ_1
    if _holds_giant(seq):
        value, seq = _without_numbers(seq)
    factors, ordered, big_o = original(cls, seq)
    if value is MPZ_1 and not _is_giant_product(factors):
        return factors, ordered, big_o
    if (gathered := _with_exponents_gathered(factors)) is not None:
        factors = original(cls, gathered)[0]
    if value == 1 and not _holds_giant(factors):
        return factors, ordered, big_o
    more, factors = _without_numbers(factors)  # powers that met may have made numbers
    coefficient = to_sympy(exact.multiply(value, more))
    if not isinstance(coefficient, Giant):
        lead = [] if coefficient is S.One else [coefficient]
        return *original(cls, [*lead, *factors, *ordered])[:2], big_o
    return _scaled(coefficient, factors, bool(ordered)), ordered, big_o


def _with_exponents_gathered(factors: list[Expr]) -> list[Expr] | None:
    """The factors with like exponents of one base added, if a giant had kept any apart."""
    if not any(map(_is_kept_apart, factors)):
        return None
    like: dict[tuple[Expr, ...], list[Expr]] = {}
    found = [f for f in factors if f.is_Number or f is S.ImaginaryUnit]
    for factor in factors:
        if factor not in found:
            base, exponent = base_and_exponent(factor)
            like.setdefault((base, *_without_numbers([exponent])[1]), []).append(factor)
    if not any(len(group) > 1 and any(map(_is_kept_apart, group)) for group in like.values()):
        return None
    for (base, *_), group in like.items():
        total = Add(*(base_and_exponent(factor)[1] for factor in group))
        raised = constructors.power if any(map(_is_held_power, group)) else Pow
        found.append(raised(base, total) if len(group) > 1 else group[0])
    return [factor for factor in found if factor is not S.One]


def _is_held_power(factor: Expr) -> bool:
    held = factor.base if factor.is_Pow else factor
    return type(held) is RealTower and held.has_rational_exponent


def _is_kept_apart(factor: Expr) -> bool:
    """Whether SymPy would not add the exponent of this factor to that of a like one."""
    is_power = factor.is_Pow or type(factor) is exp
    return _is_held_power(factor) or (is_power and has_giant_factor(factor.exp))


def _scaled(giant: Giant, factors: list[Expr], more_follow: bool) -> list[Expr]:
    """The arguments of a product of a giant and factors that have no exact coefficient."""
    sign = exact.sign(giant._value)
    lead = factors[0] if factors else S.One
    if lead is S.NaN or lead is S.ComplexInfinity:
        return factors
    if isinstance(lead, AccumBounds):
        return [lead * giant, *factors[1:]]
    if factors and lead.is_Number:
        inexact = as_float_beside(giant, lead) if lead.is_Float else sign
        if inexact is not None:
            return [lead * inexact, *factors[1:]]
        return [lead * sign, *sorted([abs(giant), *factors[1:]], key=_canonical_order)]
    if not more_follow and not factors:
        return [giant]
    if not more_follow and len(factors) == 1 and lead.is_Add and global_parameters.distribute:
        return [Add(*[giant * term for term in lead.args])]
    return [S.NegativeOne] * (sign < 0) + sorted([abs(giant), *factors], key=_canonical_order)


@patch("Add.flatten", on="seq", when=_is_giant_sum, also=promotion.is_on)
def flatten_sum(original: Callable[..., Flattened], cls: type, seq: list[Expr]) -> Flattened:
    if len(giants := [a for a in seq if type(a) is Giant]) > 1:  # or SymPy would sort them first
        seq = [*_added((), giants), *(a for a in seq if type(a) is not Giant)]
    commuting, others, big_o = original(cls, seq)
    if len([t for t in commuting if type(t) is Linrec or Linrec in map(type, t._args)]) > 1:
        commuting, others, big_o = original(cls, with_neighbours_added(commuting))
    terms = commuting or others
    if not _holds_giant(terms):
        return commuting, others, big_o
    like: dict[tuple[Expr, ...], list[Expr]] = {}
    for term in terms:
        factors = term.args if type(term) is Mul else [term]
        key = tuple(f for f in factors if not (f.is_Rational or type(f) is Giant))
        like.setdefault(key, []).append(term)
    folded = [term for key, group in like.items() for term in _added(key, group)]
    folded = _with_floats_joined(folded)
    constants = [term for term in folded if term.is_Number or isinstance(term, AccumBounds)]
    folded = constants + sorted((t for t in folded if t not in constants), key=_canonical_order)
    if others and not all(term.is_commutative for term in folded):
        return [], folded, big_o
    return folded, [], big_o


def _added(key: tuple[Expr, ...], group: list[Expr]) -> list[Expr]:
    """Like terms as one term, or none."""
    if len(group) == 1 and _is_folded(group[0]):
        return group
    total = exact.total(_without_numbers([term])[0] for term in group)
    term = Mul(to_sympy(exact.reduced(total)), *key)
    return [] if term is S.Zero else list(Add.make_args(term))


def _is_folded(term: Expr) -> bool:
    if type(term) is not Mul:
        return True
    numbers = [f for f in term.args if f.is_Rational or type(f) is Giant]
    if len(numbers) == 2:
        return numbers[0] is S.NegativeOne and len(term.args) > 2
    return len(numbers) < 2


def _with_floats_joined(terms: list[Expr]) -> list[Expr]:
    """A giant beside a like term with a Float coefficient becomes a Float, if it is moderate."""
    inexact = {}
    for term in terms:
        coefficient, rest = term.as_coeff_Mul()
        if coefficient.is_Float:
            inexact[rest] = coefficient
    if not inexact:
        return terms
    joined = []
    for term in terms:
        value, others = _without_numbers([term])
        beside = inexact.get(Mul(*others)) if _holds_giant([term]) else None
        rounded = None if beside is None else as_float_beside(to_sympy(value), beside)
        joined.append(term if rounded is None else Mul(rounded, *others))
    return terms if joined == terms else [t for t in Add.make_args(Add(*joined)) if t is not S.Zero]
