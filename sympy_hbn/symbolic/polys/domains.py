"""`ZZ_HBN` and `QQ_HBN`: the integers and the rationals of any size, as domains of `sympy.polys`.

They do not claim `is_ZZ` or `is_QQ`, since SymPy hands such elements to GMP or FLINT.
"""

from __future__ import annotations

from typing import Any

from gmpy2 import mpz
from sympy import QQ, Expr, Poly
from sympy.polys.domains import Domain
from sympy.polys.domains.characteristiczero import CharacteristicZero
from sympy.polys.domains.field import Field
from sympy.polys.domains.ring import Ring
from sympy.polys.domains.simpledomain import SimpleDomain
from sympy.polys.matrices import DomainMatrix
from sympy.polys.polyerrors import CoercionFailed, ExactQuotientFailed, NotInvertible
from sympy.polys.rings import PolyElement, PolyRing

from ... import exact
from ...core import arithmetic as num
from ...core.hbn import HBN
from ...errors import TooLargeError, UndecidedError
from ...exact.number import Exact, wrap, wrap_integer
from ..giant import has_giant, to_sympy, value_of
from . import contents

_WITNESSES = [mpz(p) for p in range(3, 400, 2) if mpz(p).is_prime()]


def as_exact(a: HBN | Exact) -> Exact:
    return wrap(a._value)


def _rational_root(a: Exact) -> Exact | None:
    """The square root, or None with a proof that it is not rational."""
    if a <= 0:
        return None if a else a
    square = as_exact(a.numerator) * a.denominator  # a square just when a is
    if (root := exact.exact_root(square._value, num.MPZ_2)) is not None:
        return Exact(wrap(root), a.denominator)
    for p in _WITNESSES:
        if pow(exact.cheap_residue(square._value, p) or 0, p // 2, p) == p - 1:
            return None
    if not exact.fits(square._value, 1 << 24):
        raise UndecidedError("this number has no evident square root, nor a proof that it has none")
    floor = HBN(square).isqrt()
    return Exact(floor, a.denominator) if floor * floor == square else None


class ExactDomain(CharacteristicZero, SimpleDomain):
    """What the domains share. Each has one instance."""

    is_Numerical = has_assoc_Ring = has_assoc_Field = is_PID = True

    def __init__(self) -> None:
        pass

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self)

    def __hash__(self) -> int:
        return hash(self.rep)

    def __reduce__(self) -> str:
        return str(self.rep)

    def get_ring(self) -> HBNIntegerRing:
        return ZZ_HBN

    def get_field(self) -> HBNRationalField:
        return QQ_HBN

    def element(self, a: Exact) -> Any:
        """The element with this value, which must belong here."""
        return a

    def from_exact(self, a: Exact) -> Any:
        if not (self.is_Field or contents.is_integer(a)):
            raise CoercionFailed(f"expected an integer, got {a}")
        try:
            return self.element(a)
        except TooLargeError:
            raise CoercionFailed(f"{a} has no short binary form; use QQ_HBN") from None

    def to_sympy(self, a: HBN | Exact) -> Expr:
        return to_sympy(Exact(a)._value)

    def from_sympy(self, a: Expr) -> Any:
        if a.is_Float:
            if abs(a._mpf_[2]) > num.DENSE_BITS:
                raise CoercionFailed("expected a Float of moderate size")
            return self.from_QQ(QQ.from_sympy(a), QQ)
        value = value_of(a)
        if value is None and a.is_number and has_giant(a):
            value = value_of(a.doit())
        if value is None:
            raise CoercionFailed(f"expected a rational number, got {a}")
        return self.from_exact(wrap(value))

    def from_ZZ(self, a: Any, base: Any) -> Any:
        return self.dtype(int(a))

    def from_QQ(self, a: Any, base: Any) -> Any:
        return self.from_exact(Exact(int(a.numerator), int(a.denominator)))

    def from_ZZ_HBN(self, a: HBN | Exact, base: Any) -> Any:
        return self.from_exact(Exact(a))

    def _through_sympy(self, a: Any, base: Any) -> Any:
        return self.from_sympy(base.to_sympy(a))

    from_ZZ_python = from_ZZ_gmpy = from_ZZ
    from_QQ_python = from_QQ_gmpy = from_QQ
    from_QQ_HBN = from_ZZ_HBN
    from_FF = from_FF_python = from_FF_gmpy = from_RealField = from_ComplexField = _through_sympy
    from_GaussianIntegerRing = from_GaussianRationalField = _through_sympy
    from_AlgebraicField = from_FractionField = _through_sympy

    def gcd(self, a: Any, b: Any) -> Any:
        return self.element(contents.content([Exact(a), Exact(b)]))

    def lcm(self, a: Any, b: Any) -> Any:
        a, b = Exact(a), Exact(b)
        if contents.is_integer(a) and contents.is_integer(b):
            return self._loosely(contents.lcm([a, b]))
        return abs(a * b) / contents.content([a, b])

    def _loosely(self, a: Exact) -> Any:
        """Return an element, or an `Exact` for an integer that has no binary form.

        SymPy asks the ring for the lcm of QQ_HBN's denominators, and for the cofactors of numbers.
        """
        return a if self.dtype is Exact else wrap_integer(a._value)

    def cofactors(self, a: Any, b: Any) -> tuple[Any, Any, Any]:
        common = self.gcd(a, b)
        return common, self._loosely(Exact(a, common)), self._loosely(Exact(b, common))

    def half_gcdex(self, a: Any, b: Any) -> tuple[Any, Any]:
        scale = contents.common_denominator([Exact(a), Exact(b)])
        s, h = contents.half_gcdex(contents.whole(scale * a), contents.whole(scale * b))
        return self._loosely(s), self._loosely(h / scale)

    def gcdex(self, a: Any, b: Any) -> tuple[Any, Any, Any]:
        s, h = self.half_gcdex(a, b)
        return s, self._loosely(Exact(h - s * a, b)) if b else self.zero, h

    def invert(self, a: Any, b: Any) -> Any:
        s, h = self.half_gcdex(a, b)
        if h != 1:
            raise NotInvertible("zero divisor")
        return s % b

    def exsqrt(self, a: Any) -> Any:
        root = _rational_root(Exact(a))
        return None if root is None else self.element(root)

    def is_square(self, a: Any) -> bool:
        return _rational_root(Exact(a)) is not None


class HBNIntegerRing(ExactDomain, Ring):
    """`ZZ_HBN`, the domain of the integers that have a short binary form. Its elements are `HBN`s.

    SymPy chooses it by itself for a polynomial or matrix with such a giant in it. Other giant
    integers, such as ``3**tower(6)``, need `QQ_HBN`.

    >>> from sympy import Poly, Symbol
    >>> from sympy_hbn import ZZ_HBN, tower
    >>> Poly(Symbol("x") + tower(6)).domain
    ZZ_HBN
    >>> ZZ_HBN.gcd(ZZ_HBN.convert(tower(6)), ZZ_HBN(12))
    4
    """

    __module__ = "sympy_hbn"  # pickles name the instance, so it must never seem to move
    rep = alias = "ZZ_HBN"
    dtype: Any = HBN
    zero: Any = HBN(0)
    one: Any = HBN(1)

    def element(self, a: Exact) -> Any:
        return HBN(a)

    def exquo(self, a: Any, b: Any) -> Any:
        quotient, rest = divmod(a, b)
        if rest:
            raise ExactQuotientFailed(a, b, self)
        return quotient

    def sqrt(self, a: Any) -> HBN:
        return HBN(a).isqrt()


class AllIntegers(HBNIntegerRing):
    """Every integer, as an `Exact`. A `Poly` visits it to be normalised as it would be over ZZ."""

    rep = "ZZ_HBN+"
    dtype = Exact
    zero, one = Exact(0), Exact(1)

    def get_ring(self) -> AllIntegers:
        return self

    def element(self, a: Exact) -> Exact:
        return a

    def exquo(self, a: Any, b: Any) -> Exact:
        return as_exact(super().exquo(as_exact(a), b))


class HBNRationalField(ExactDomain, Field):
    """`QQ_HBN`, the field of the rational numbers of any size.

    SymPy chooses it by itself for giant fractions, and for integers that `ZZ_HBN` cannot hold. Its
    elements behave like `Fraction`s, but are not always in lowest terms.

    >>> from sympy import Poly, Symbol
    >>> from sympy_hbn import QQ_HBN, tower
    >>> Poly(Symbol("x") + 3 ** tower(6)).domain
    QQ_HBN
    >>> QQ_HBN(tower(6), 3) * 3 - QQ_HBN(tower(6)) + QQ_HBN(1, 2)
    1/2
    """

    __module__ = "sympy_hbn"
    rep = alias = "QQ_HBN"
    dtype = Exact
    zero, one = Exact(0), Exact(1)

    def new(self, top: Any = 0, bottom: Any = 1) -> Exact:
        return Exact(self.convert(top), self.convert(bottom))

    def numer(self, a: Exact) -> HBN | Exact:
        """SymPy takes this for an element of the ring, so ``(G - 1)/3`` gives ``G - 1``."""
        return a.numerator

    def denom(self, a: Exact) -> HBN | Exact:
        return a.denominator


ZZ_HBN = HBNIntegerRing()
QQ_HBN = HBNRationalField()
ALL_INTEGERS = AllIntegers()


def is_ours(domain: object) -> bool:
    return isinstance(domain, ExactDomain)


def has_our_domain(a: Any) -> bool:
    """Whether this is a domain built on one of ours, or a polynomial or matrix over such."""
    if not isinstance(a, Domain):
        if isinstance(a, Poly):
            a = a.rep.dom
        elif isinstance(a, PolyElement):
            a = a.ring.domain
        elif isinstance(a, (DomainMatrix, PolyRing)):
            a = a.domain
        else:
            return False
    while a.is_Composite:
        a = a.dom
    return isinstance(a, ExactDomain)


def has_giant_or_our_domain(a: object) -> bool:
    return has_our_domain(a) or has_giant(a)


def ground_of(domain: Any) -> Any:
    """The domain of the numbers in a domain of polynomials or of their fractions."""
    while domain.is_Composite:
        domain = domain.dom
    return domain


def narrowest(values: list[Exact]) -> ExactDomain:
    return ZZ_HBN if all(map(contents.is_binary, values)) else QQ_HBN
