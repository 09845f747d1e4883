"""Our domains are chosen, unified with SymPy's, and converted to them."""

from __future__ import annotations

import functools
import itertools
import re
from collections.abc import Sequence
from typing import Any

from gmpy2 import mpz
from sympy import EX, Add, Expr, Float, Integer, symbols
from sympy.polys.constructor import construct_domain
from sympy.polys.domains import Domain
from sympy.polys.polyerrors import CoercionFailed, PolynomialError
from sympy.polys.polyutils import parallel_dict_from_basic

from ... import exact
from ...core.hbn import HBN
from ...errors import TooLargeError, UndecidedError
from ...exact.number import Exact, wrap
from .. import open_calls
from ..floats import as_float_beside
from ..giant import Giant, has_giant, value_of, written_out
from ..polys import unproved_factors
from ..polys.domains import QQ_HBN, ZZ_HBN, ground_of, has_our_domain, is_ours, narrowest
from ..real_tower import RealTower, base_and_exponent
from .mechanism import Original, patch

_NAME = re.compile(r"(ZZ|QQ)_HBN(?:\[(.+)\]|\((.+)\))?")
_LONG_TEXT = 1000

# Our domains can be named before any giant exists, so rules about them do not wait for one.
patch_domains = functools.partial(patch, when=has_our_domain, at_import=True)


class GiantDegreeError(PolynomialError, UndecidedError):
    """A refusal of ours, which SymPy's own code takes for "not a polynomial"."""


def _as_floats(expr: Expr, like: Float) -> Expr | None:
    """The expression with floats for its giants, if they are all moderate."""
    floats = {giant: as_float_beside(giant, like) for giant in expr.atoms(Giant)}
    return None if any(f is None for f in floats.values()) else expr.xreplace(floats)


@patch("sympy.polys.constructor:_construct_simple", on="coeffs")
def simple_domain(original: Original, coeffs: list[Expr], opt: Any) -> Any:
    """A domain of numbers and the elements; None asks for a composite domain, False for EX."""
    values = [wrap(value) for value in map(value_of, coeffs) if value is not None]
    if len(values) == len(coeffs):
        domain = QQ_HBN if opt.field else narrowest(values)
        return domain, [*map(domain.element, values)]
    if not unproved_factors.is_on():
        for c in filter(open_calls.has_recurrence_call, coeffs):
            open_calls.require_nonzero(c)
    if not all(c.is_number for c in coeffs):
        return None
    if floats := set().union(*(c.atoms(Float) for c in coeffs)):
        rounded = [_as_floats(c, max(floats, key=lambda f: f._prec)) for c in coeffs]
        if all(c is not None for c in rounded):
            return original(rounded, opt)
    # SymPy's number fields, ZZ_I among them, are built on its own rationals.
    return False if all(c.is_algebraic for c in coeffs) else None


@patch("sympy.polys.constructor:_construct_composite", on="coeffs")
def composite_domain(original: Original, coeffs: list[Expr], opt: Any) -> Any:
    """A domain of polynomials or of their fractions, and the elements; None asks for EX."""
    with unproved_factors.lenient():
        polys, gens = parallel_dict_from_basic([p for c in coeffs for p in c.as_numer_denom()])
    free = [symbol for gen in gens for symbol in gen.free_symbols]
    related = len(set(free)) < len(free) or any(g.is_number and g.is_algebraic for g in gens)
    if not gens or ((related or _related_powers(gens)) and opt.composite is None):
        return None
    one = (0,) * len(gens)
    tops, bottoms = polys[::2], polys[1::2]
    fractions = opt.field or any(denom.keys() != {one} for denom in bottoms)
    if not fractions:
        polys = [{m: c / b[one] for m, c in t.items()} for t, b in zip(tops, bottoms, strict=True)]
    ground, numbers = construct_domain([c for p in polys for c in p.values()], composite=False)
    if ground.is_EX:
        return None
    elements = iter(numbers)
    polys = [dict(zip(p, elements, strict=False)) for p in polys]
    if not fractions:
        domain = ground.poly_ring(*gens)
        return domain, [*map(domain, polys)]
    domain = ground.frac_field(*gens)
    return domain, [*map(domain, zip(polys[::2], polys[1::2], strict=True))]


@patch("sympy.polys.polyutils:_parallel_dict_from_expr_no_gens", on="exprs")
def generators(original: Original, exprs: Sequence[Expr], opt: Any) -> Any:
    """A giant that SymPy took for a generator goes back into the coefficients."""
    polys, gens = original(exprs, opt)
    if not has_giant(gens):
        return polys, gens
    if not unproved_factors.is_on() and (power := next(filter(has_giant_degree, gens), None)):
        # As a generator it would count as unrelated to its base, and as of degree one.
        raise GiantDegreeError(f"the degree of {power} is too large for a polynomial")
    numbers = {gen for gen in gens if isinstance(gen, Giant)}
    if not unproved_factors.is_on() and not all(gen.is_number for gen in gens):
        numbers |= _related_powers(gens)
    kept = [i for i, gen in enumerate(gens) if gen not in numbers]
    folded = []
    for poly in polys:
        terms: dict[tuple[int, ...], list[Expr]] = {}
        for monomial, c in poly.items():
            for gen, degree in zip(gens, monomial, strict=True):
                c = c * gen**degree if degree and gen in numbers else c
            terms.setdefault(tuple(monomial[i] for i in kept), []).append(c)
        folded.append({monomial: Add(*group) for monomial, group in terms.items()})
    return folded, tuple(gens[i] for i in kept)


def _related_powers(gens: Sequence[Expr]) -> set[Expr]:
    """Return the constant powers of one base that must not pass for independent generators.

    SymPy would read them as powers of one generator, if no giant hid their exponents. Two are
    related at a degree within reach only if those exponents have a short ratio. Three with rational
    exponents may be, as ``E``, ``exp(G)`` and ``exp(G + 1)`` are.
    """
    by_base: dict[Expr, dict[Expr, Expr]] = {}
    for gen in gens:
        if gen.is_number and not isinstance(gen, Giant):
            base, exponent = base_and_exponent(gen)
            by_base.setdefault(base, {})[gen] = exponent
    related: set[Expr] = set()
    for powers in by_base.values():
        rationals = [gen for gen, exponent in powers.items() if value_of(exponent) is not None]
        groups = [rationals] if len(rationals) > 2 else []
        pairs = itertools.combinations(powers, 2)
        groups += [[a, b] for a, b in pairs if (powers[a] / powers[b]).is_Rational]
        related = related.union(*filter(has_giant, groups))
    is_stiff = any(isinstance(a, RealTower) and not a.has_rational_exponent for a in related)
    if is_stiff and not unproved_factors.is_on():  # its powers keep forms of their own
        raise UndecidedError("two towers among the coefficients are powers of each other")
    return related


@patch("sympy.polys.polyutils:_sort_gens", on="gens")
def sorted_generators(original: Original, gens: Any, **options: Any) -> Any:
    """Put the giants last, and just before them any constant with a long text.

    SymPy sorts by text. It would read the digits that end a giant as an index, and its search for
    one takes quadratic time.
    """
    giants = [gen for gen in gens if isinstance(gen, Giant)]
    rest = [gen for gen in gens if not isinstance(gen, Giant)]
    long = [gen for gen in rest if has_giant(gen) and gen.is_number and len(str(gen)) > _LONG_TEXT]
    others = original([gen for gen in rest if gen not in long], **options)
    return (*others, *sorted(long, key=str), *giants)


def has_giant_degree(gen: Expr) -> bool:
    return bool(gen.is_Pow and not gen.base.is_number and gen.exp.is_number and has_giant(gen.exp))


@patch_domains("sympy.polys.domains:Domain.unify", on="K0 K1")
def unify(original: Original, first: Any, second: Any, symbols: Any) -> Any:
    if symbols is not None:
        return original(first, second, symbols)
    if first.is_Composite or second.is_Composite:
        found = original(first, second)
        if found.is_Composite and found.dom.is_EX:
            return EX
        # SymPy moves denominators out of the ground of a fraction field, but 3**G has none.
        wide = QQ_HBN in (ground_of(first), ground_of(second))
        return found.set_domain(QQ_HBN) if wide and ground_of(found) == ZZ_HBN else found
    ours, other = (first, second) if is_ours(first) else (second, first)
    if is_ours(other) or other.is_ZZ or other.is_QQ:
        return QQ_HBN if other.is_Field else ours
    if other.is_AlgebraicField or other.is_GaussianRing or other.is_GaussianField:
        return EX
    return original(first, second)


def from_ours(domain: Any, a: HBN | Exact, base: Any) -> Any:
    """`from_ZZ_HBN` and `from_QQ_HBN`, for all of SymPy's domains."""
    try:
        return domain.from_sympy(base.to_sympy(a))
    except ValueError:  # the composite domains' word for it
        raise CoercionFailed(f"{a} cannot be held in {domain}") from None


@patch(
    "IntegerRing.from_sympy",
    "RationalField.from_sympy",
    "FiniteField.from_sympy",
    "AlgebraicField.from_sympy",
    "sympy.polys.domains.gaussiandomains:GaussianDomain.from_sympy",
    on="a",
)
@patch("RealField.from_sympy", "ComplexField.from_sympy", on="expr")
def from_sympy(original: Original, domain: Any, a: Any) -> Any:
    """One of SymPy's domains of numbers gets a remainder, a float, or the giant written out."""
    if not isinstance(a, Expr):
        return original(domain, a)
    if not domain.is_Exact:
        plain = _as_floats(a, Float(1, precision=domain.precision))
    elif domain.is_FiniteField:
        value = value_of(a) if a.is_integer else None
        modulus = mpz(int(domain.characteristic()))
        plain = None if value is None else Integer(exact.residue(value, modulus))
    elif a.is_rational and not (domain.is_Field or a.is_integer):
        plain = None
    else:
        plain = _with_giants_written(a, short=domain.is_AlgebraicField and value_of(a) is None)
    if plain is None:
        raise CoercionFailed(f"{a} cannot be held in {domain}")
    return original(domain, plain)


def _with_giants_written(a: Expr, *, short: bool) -> Expr | None:
    if short and any(has_giant(f) and not isinstance(f, Giant) for f in _factors(a)):
        return None  # a radical of a long Integer would set SymPy factoring it
    try:
        written = {giant: written_out(giant._value) for giant in a.atoms(Giant)}
    except TooLargeError:
        return None
    return a.xreplace(written)


def _factors(a: Expr) -> list[Expr]:
    return [f for term in Add.make_args(a) for f in (term.args if term.is_Mul else [term])]


def _is_our_name(name: object) -> bool:
    return isinstance(name, str) and bool(_NAME.fullmatch(name))


@patch("sympy.polys.polyoptions:Domain.preprocess", on="domain", when=_is_our_name, at_import=True)
def named_domain(original: Original, cls: type, name: Any) -> Any:
    """The `domain` option reads the names that a `Poly` prints."""
    match = _NAME.fullmatch(name)
    assert match
    ground = ZZ_HBN if match[1] == "ZZ" else QQ_HBN
    if match[2]:
        return ground.poly_ring(*symbols(match[2], seq=True))
    return ground.frac_field(*symbols(match[3], seq=True)) if match[3] else ground


Domain.from_ZZ_HBN = Domain.from_QQ_HBN = from_ours
