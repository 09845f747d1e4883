"""What modular arithmetic costs, in steps of the budget."""

from __future__ import annotations

from gmpy2 import mpz


def _squaring_steps(bits: int) -> float:
    """Inside GMP. The exponents fit its timings from 2**6 to 2**20 bits."""
    if bits <= 1 << 14:
        return float(0.012 + 0.4 * (bits / 1024) ** 1.7)
    return float(45 * (bits / (1 << 14)) ** 1.35)


def power_steps(exponent_bits: float, modulus: mpz) -> float:
    """The cost of modular powers whose exponents have this many bits in all."""
    return exponent_bits * _squaring_steps(modulus.bit_length())


def product_steps(modulus: mpz) -> float:
    """The cost of one product and its remainder, in a loop of Python's."""
    return 0.25 + 1.3 * _squaring_steps(modulus.bit_length())
