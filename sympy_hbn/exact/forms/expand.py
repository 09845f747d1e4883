"""Values multiplied out: as binary numbers, or as GMP fractions."""

from __future__ import annotations

from gmpy2 import mpq, mpz

from ...core import arithmetic as num
from ...core import division, divisors
from ...core.arithmetic import Num
from ...errors import TooLargeError
from ...limits import current, exceeded
from .. import forms
from ..trampoline import Steps, run
from . import Form, HeldFactor, Sum, Value, is_mpz, sizes


def too_long() -> TooLargeError:
    return exceeded("max_bits", "writing the number out", "ask for its remainders or digits")


def _sum(terms: Sum, known: dict[Form, Num]) -> Steps[Num]:
    products = []
    bits = 0.0
    for monomial in terms:
        for base, exponent in monomial:
            if is_mpz(base) and base != 2:
                least = sizes.as_float(forms.bounds(exponent)[0])
                bits += 2.0 ** min(least, 99) * num.log2(base)
    if bits > 2 * current().max_bits:  # a quick look, before any long power is begun
        raise too_long()
    for monomial, product in terms.items():
        for base, exponent in monomial:
            root = (
                base.written_out()
                if isinstance(base, HeldFactor)
                else (yield _integer(base, known))
            )
            count = yield _integer(exponent, known)
            try:
                product = num.multiply(product, num.power(root, count))
            except TooLargeError:
                raise too_long() from None
        products.append(product)
    return num.total(products) if len(products) > 1 else products[0]


def _integer(a: Value, known: dict[Form, Num]) -> Steps[Num]:
    if not isinstance(a, Form):
        return a
    if a not in known:
        numer, denom = (yield _sum(a.numer, known)), (yield _sum(a.denom, known))
        known[a], rest = division.divide(numer, denom) if denom != 1 else (numer, None)
        if rest:
            raise ValueError("the number is not an integer")
    return known[a]


def binary(a: Value) -> Num:
    """Return an integer as a number of the core, or refuse if it has no short binary form."""
    return run(_integer(a, {})) if isinstance(a, Form) else a


def integer(a: Value) -> mpz:
    if isinstance(a, Form) and sizes.as_float(a.bounds[0]) > current().max_bits:
        raise too_long()
    return num.write_out(binary(a))


def fraction(a: Value) -> mpq:
    numer, denom = integer(forms.numerator(a)), integer(forms.denominator(a))
    if denom > 1:
        divisors.dense_gcd(numer, denom)  # refuses if reducing the fraction would take too long
    return mpq(numer, denom)


def floor(a: Value) -> mpz:
    return integer(forms.numerator(a)) // integer(forms.denominator(a))


def fits(a: Value, bits: float) -> bool:
    """Whether the numerator and the denominator are both surely within so many bits."""
    if not isinstance(a, Form):
        return num.max_bit_length(a) <= bits
    if forms.max_bit_length(a) > bits + 2:
        return False
    return all(forms.max_bit_length(forms.value_of(part)) <= bits for part in (a.numer, a.denom))
