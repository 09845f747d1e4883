"""The protocol: what the rest of the package may ask of a held factor."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Hashable
from typing import TYPE_CHECKING, ClassVar, TypeAlias, TypeVar

from gmpy2 import mpz

from ...core.arithmetic import Num
from ...core.interning import Interner
from ...core.shapes import Part, Shape, ShapeOf
from ...errors import UndecidedError
from ..trampoline import Steps
from .remainders import Remainders
from .sizes import Bounds, as_float

if TYPE_CHECKING:
    from ..order.intervals import Interval, Intervals
    from . import Base, Form, Value

Powers: TypeAlias = "list[tuple[Base, Value]]"  # a product: bases with their exponents
# A sum of real constants times values. A key names each constant, so that equal ones can cancel.
Constants: TypeAlias = "list[tuple[Hashable, Interval, Value]]"
ResidueOf: TypeAlias = "Callable[[Value, mpz], Steps[mpz]]"
Factor = TypeVar("Factor", bound="HeldFactor")

_HASHED_BITS = 1 << 24  # a hash can afford to write a number of this length out

KINDS: dict[str, type[HeldFactor]] = {}  # by row
serials = itertools.count()  # shared with forms: a value is built only from older ones

_factors: Interner[tuple[type[HeldFactor], tuple[Value, ...]], HeldFactor] = Interner()


class HeldFactor:
    """An integer above 1, given by the `name` of its kind and its natural `arguments`.

    A kind must set `name`, `since` and `bounds`, and supply the methods that raise
    `NotImplementedError` here. Every other default is safe: it claims nothing.
    """

    name: ClassVar[str]  # of the function that gives it
    row: ClassVar[str]  # in the stored format, where SymPy's classes have the plain names
    since: ClassVar[int]  # the version of the stored format that brought that row
    arity: ClassVar[int] = 1
    # Its function in other systems, by their printers' hook. ``$0`` is the first argument.
    languages: ClassVar[dict[str, str]] = {}
    is_tall: ClassVar[bool] = False  # whether its `logarithm` is such a factor again, and so on
    bounds: Bounds  # on its binary logarithm

    def __init_subclass__(cls) -> None:
        if "name" in vars(cls):
            if "since" not in vars(cls):
                raise TypeError(f"{cls.name} must say `since` which version it is stored")
            cls.row = vars(cls).get("row", f"held.{cls.name}")
            KINDS[cls.row] = cls

    def __init__(self, *arguments: Value) -> None:
        self.arguments = arguments
        self.serial = next(serials)
        self.depth: int = 1 + max(getattr(a, "depth", 0) for a in arguments)
        inside = (getattr(a, "kinds", ()) for a in arguments)
        self.kinds: frozenset[type[HeldFactor]] = frozenset([type(self)]).union(*inside)
        self.remainders = Remainders()

    @classmethod
    def of(cls: type[Factor], *arguments: Value) -> Factor:
        """The one factor with these canonical arguments."""
        found = _factors.get((cls, arguments), lambda _: cls(*arguments))
        assert isinstance(found, cls)
        return found

    # Its name and arguments.

    @classmethod
    def takes(cls, count: int) -> bool:
        """Whether it may have so many arguments."""
        return count == cls.arity

    @classmethod
    def build(cls, *arguments: Value) -> Value:
        """Return the value, written out if it is short. Unfit arguments raise `ValueError`."""
        raise NotImplementedError

    @property
    def function(self) -> str:
        """The name by which it is printed, which for a special case may not be its kind's."""
        return self.name

    def shape(self, parts: list[Part]) -> Shape:
        """How it is printed, given the shapes of its arguments."""
        raise NotImplementedError

    def whole_shape(self, a: Form, shape_of: ShapeOf) -> Shape | None:
        """How a form with no other held factor is printed, if it has a better name as a whole."""
        return None

    # Its size.

    def logarithm(self, real: Intervals) -> tuple[Powers, Constants]:
        """Powers of older bases, and the binary logarithm of what is left of the factor.

        The exponents may be any rationals. The caller cancels them exactly before it rounds.
        """
        raise NotImplementedError

    def shortened(self) -> tuple[Value, Value] | None:
        """Return ``(k, v)``, where v is this factor with k levels of exponents removed; or None.

        Both have the same `magnitude(...).top`.
        """
        return None

    def lead_over(self, other: Base) -> int:
        """1 if it is proved to exceed any short power of the other, -1 for the reverse, or 0."""
        return 0

    # Its arithmetic.

    def residue(self, modulus: mpz, residue_of: ResidueOf) -> Steps[mpz]:
        """Return its remainder by a modulus above 1.

        ``yield residue_of(a, m)`` gives that of an argument.
        """
        raise NotImplementedError

    @property
    def factor_count(self) -> Value:
        """How many numbers its residue by a large prime multiplies, if that may be very many."""
        return mpz(0)

    def can_hash(self, modulus: mpz) -> bool:
        """Whether its residue is sure to be affordable, for a modulus that a hash asks about."""
        return as_float(self.bounds[1]) <= _HASHED_BITS

    def valuation(self, prime: mpz) -> Value | None:
        """The exponent of a prime in it; or None, to have it found by unfolding or by residues."""
        return None

    def unit(self, prime: mpz, count: int) -> mpz | None:
        """What is left without that prime, modulo ``prime**count``; or None, as above."""
        return None

    def gcd(self, other: Base) -> Value | None:
        """Return its gcd with a positive integer or another factor, or None if not evident."""
        return None

    def prime_bound(self) -> Value | None:
        """A number that none of its primes exceeds, if a small one is known."""
        return None

    def is_composite(self) -> bool:
        """Whether that is evident. False proves nothing."""
        return False

    # Its relations.

    def unfolded(self, most: int = 16, *, named: bool = True) -> Powers | None:
        """The factor as a product of about `most` powers or fewer, one level lower, if it is one.

        Unless `named`, an exponent may have no notation. It is then fit for a proof alone.
        """
        return None

    @staticmethod
    def shorter(a: Form) -> Value:
        """The same value, with its related factors of this family cancelled if that is shorter."""
        return a

    @staticmethod
    def in_common_terms(a: Form) -> Value:
        """The same for a proof: however long, related factors are expressed by the same ones."""
        return a

    # Its value.

    def written_out(self) -> Num:
        """The number itself, or a refusal."""
        raise NotImplementedError


def no_rule(what: str) -> UndecidedError:
    return UndecidedError(f"no rule is known for {what}")
