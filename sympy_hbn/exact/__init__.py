"""The ring of exact rationals: fractions, and powers in any base, on top of the binary core.

A `Value` is a plain number of the core or a `Form`, a quotient of sums of products of powers.
The layers above use the names here. From the bottom up, the parts are:

- `forms/`: the data, its ring, and the protocol of held factors;
- `order/`: signs and comparisons, proved with intervals;
- `arithmetic/`: the four operations, powers and residues;
- `divisibility/`: floor division, congruences, gcds, valuations, primes and bits;
- `held/`: a file for each kind of held factor;
- `deferred`, `digits`, `equality`, `formatting`, `operations`, `number`: what users ask.

>>> from gmpy2 import mpz
>>> from sympy_hbn import exact
>>> giant = exact.power(mpz(3), mpz(10**30))
>>> exact.formatting.text(exact.divide(exact.add(giant, giant), mpz(9)))
'2*3**(10**30 - 2)'
"""

from . import deferred, digits, formatting, number
from .arithmetic import (
    as_exponent,
    base_power,
    cancelled,
    common_factor,
    first_chunk,
    product,
    reduced,
    total,
)
from .arithmetic.powers import exact_log, exact_root, power_by_exponents, split_root
from .arithmetic.powers import exponents as exponents_by_base
from .arithmetic.residues import cheap_residue, fraction_residue, residue
from .divisibility.divisors import lowest_terms
from .divisibility.factorization import carmichael, divisor_sigma, prime_factors, totient
from .divisibility.naturals import natural
from .divisibility.primality import is_evidently_composite, is_prime
from .divisibility.quotients import is_integer, require_integer
from .divisibility.reciprocity import inverse as modular_inverse
from .divisibility.reciprocity import kronecker
from .divisibility.valuations import exact_quotient
from .equality import evidently_equal, hash_of
from .forms import (
    MONOMIAL_1,
    SUM_1,
    Base,
    Form,
    HeldFactor,
    Monomial,
    Sum,
    Term,
    Value,
    bounds,
    canonical,
    denominator,
    has_held,
    is_mpz,
    is_plain,
    kinds,
    marked_integer,
    max_bit_length,
    numerator,
    ring,
    sizes,
    sums,
)
from .forms import held as single_power
from .forms import value_of as from_sums
from .forms.bases import factors as base_factors
from .forms.expand import binary as as_binary
from .forms.expand import fits
from .forms.expand import fraction as as_fraction
from .forms.expand import integer as as_integer
from .forms.sizes import Bounds
from .held import (
    BUILT_HEIGHT,
    TRIBONACCI,
    BeyondTowers,
    between_arrows,
    dominated_term,
    has_positive_dominant_root,
    last_power,
    lifted,
    reduced_index,
    written_term,
)
from .held.kinds import KINDS, SEQUENCES
from .held.sequence import NamedSequence, Pole
from .operations import (
    absolute,
    ackermann,
    add,
    arrow,
    bit_and,
    bit_or,
    bit_xor,
    ceiling,
    compare,
    divide,
    equal,
    floor,
    floor_log,
    gcd,
    last_digits,
    lcm,
    leading_digits,
    multiplicity,
    multiply,
    negate,
    power,
    quotient_and_remainder,
    remainder,
    shift_left,
    shift_right,
    sign,
    subtract,
    tower,
)
from .order import SignContext, by_value, intervals, leading_term, resolved
from .order.elementary import EVERYTHING, Elementary
from .order.estimates import FIRST_PRECISION
from .order.intervals import INTERVAL_0, INTERVAL_1, Interval, length
from .thresholds import HELD_BITS
from .trampoline import Steps, run

__all__ = [
    "BUILT_HEIGHT",
    "EVERYTHING",
    "FIRST_PRECISION",
    "HELD_BITS",
    "INTERVAL_0",
    "INTERVAL_1",
    "KINDS",
    "MONOMIAL_1",
    "SEQUENCES",
    "SUM_1",
    "TRIBONACCI",
    "Base",
    "BeyondTowers",
    "Bounds",
    "Elementary",
    "Form",
    "HeldFactor",
    "Interval",
    "Monomial",
    "NamedSequence",
    "Pole",
    "SignContext",
    "Steps",
    "Sum",
    "Term",
    "Value",
    "absolute",
    "ackermann",
    "add",
    "arrow",
    "as_binary",
    "as_exponent",
    "as_fraction",
    "as_integer",
    "base_factors",
    "base_power",
    "between_arrows",
    "bit_and",
    "bit_or",
    "bit_xor",
    "bounds",
    "by_value",
    "cancelled",
    "canonical",
    "carmichael",
    "ceiling",
    "cheap_residue",
    "common_factor",
    "compare",
    "deferred",
    "denominator",
    "digits",
    "divide",
    "divisor_sigma",
    "dominated_term",
    "equal",
    "evidently_equal",
    "exact_log",
    "exact_quotient",
    "exact_root",
    "exponents_by_base",
    "first_chunk",
    "fits",
    "floor",
    "floor_log",
    "formatting",
    "fraction_residue",
    "from_sums",
    "gcd",
    "has_held",
    "has_positive_dominant_root",
    "hash_of",
    "intervals",
    "is_evidently_composite",
    "is_integer",
    "is_mpz",
    "is_plain",
    "is_prime",
    "kinds",
    "kronecker",
    "last_digits",
    "last_power",
    "lcm",
    "leading_digits",
    "leading_term",
    "length",
    "lifted",
    "lowest_terms",
    "marked_integer",
    "max_bit_length",
    "modular_inverse",
    "multiplicity",
    "multiply",
    "natural",
    "negate",
    "number",
    "numerator",
    "power",
    "power_by_exponents",
    "prime_factors",
    "product",
    "quotient_and_remainder",
    "reduced",
    "reduced_index",
    "remainder",
    "require_integer",
    "residue",
    "resolved",
    "ring",
    "run",
    "shift_left",
    "shift_right",
    "sign",
    "single_power",
    "sizes",
    "split_root",
    "subtract",
    "sums",
    "total",
    "totient",
    "tower",
    "written_term",
]
