"""How each function is written, for the reader, the prompt's help and the manual's check.

>>> FUNCTIONS["tower"].usage, FUNCTIONS["tower"].arity
('tower(h[, base])', range(1, 3))
>>> SPELLINGS["ncr"]
'binomial'
"""

from __future__ import annotations

import functools
import sys
from typing import Literal, NamedTuple

from sympy import S

from ..exact import SEQUENCES, NamedSequence
from ..symbolic.functions.operands import Operation
from ..symbolic.functions.table import MEANINGS

Reach = Literal["operand", "lone operand", "text"]
_MANY = sys.maxsize
_RESERVED = "factorial", "binomial"

CONSTANTS = {
    "pi": S.Pi,
    "E": S.Exp1,
    "I": S.ImaginaryUnit,
    "oo": S.Infinity,
    "zoo": S.ComplexInfinity,
    "nan": S.NaN,
    "True": S.true,
    "False": S.false,
    "GoldenRatio": S.GoldenRatio,
}


class Notation(NamedTuple):
    """One row of the table."""

    usage: str  # gives the name and the arity: [x] is optional, and ... stands for any more
    help: str
    aliases: str = ""  # in any letter case; one with a capital is Wolfram's, and may take [ ] too
    # What the name covers without brackets: by convention `ln x + 1` is ln(x) + 1, `floor x + 1`
    # has two readings, and `factor x + 1` covers the rest of the text.
    reach: Reach = "lone operand"
    reserved: bool = True  # if not, the name is a symbol where no argument follows, like an alias

    @property
    def name(self) -> str:
        return self.usage.partition("(")[0].lower()

    @property
    def operation(self) -> Operation:
        return MEANINGS[self.name]

    @property
    def arity(self) -> range:
        fewest = self.usage.partition("[")[0].count(",") + 1
        if self.is_variadic:
            return range(fewest - 1, _MANY)
        return range(fewest, self.usage.count(",") + 2)

    @property
    def is_variadic(self) -> bool:
        return "..." in self.usage

    def complaint(self, given: int) -> str | None:
        """What is wrong with a call on so many arguments, if anything."""
        counts = self.arity
        if given in counts:
            return None
        if self.is_variadic:
            wanted = f"at least {counts.start} arguments"
        elif len(counts) > 1:
            wanted = f"{counts[0]} {'or' if len(counts) == 2 else 'to'} {counts[-1]} arguments"
        else:
            wanted = f"{counts.start} argument{'s' * (counts.start > 1)}"
        return f"{self.usage.partition('(')[0]} takes {wanted}, not {given}: {self.usage}"


def _elementary(name: str, meaning: str, aliases: str) -> Notation:
    return Notation(f"{name}(x)", meaning, aliases, "operand")


def _sequence(kind: type[NamedSequence]) -> Notation:
    """Only the two oldest of these names are reserved. The others may be symbols too."""
    return Notation(kind.usage, kind.summary, kind.aliases, reserved=kind.name in _RESERVED)


_Unreserved = functools.partial(Notation, reserved=False)

# fmt: off
TOPICS: dict[str, list[Notation]] = {
    "Giants": [
        Notation("tower(h[, base])", "a tower of h twos, or of h times another base"),
        Notation("arrow(a, n, b)", "a and b with n of Knuth's arrows between them"),
        Notation("ackermann(m, n)", "the Ackermann-Péter function", "ack A"),
        _Unreserved("tetrate(a, h)", "a^^h", "tetration"),
        _Unreserved("iterexp(base, n, x)", "base^base^...^x with n bases, or (base^)^n x",
                    "iteratedexp"),
        _Unreserved("iterate(f, x, start[, count])",
                    "the rule x -> f applied count times to start; a named rule needs no x"),
        _Unreserved("slog(x[, base])", "the height at which a tower of tens, or of base, is x"),
        _Unreserved("chain(a, b, ...)", "Conway's chain a → b → ..."),
        _Unreserved("graham(n)", "the n-th step to Graham's number, which is graham(64)"),
        Notation("fermat(n)", "2^2^n + 1"),
        Notation("mersenne(p)", "2^p - 1"),
        Notation("perfect(p)", "2^(p - 1) * (2^p - 1)"),
    ],
    "Sequences": [
        *map(_sequence, SEQUENCES.values()),
        _Unreserved("tribonacci(n)", "the n-th of 0, 1, 1, 2, 4, 7, 13, ..."),
        _Unreserved("linrec(coeffs, init, n)", "a linear recurrence: linrec([2, 1], [0, 1], 5)"),
        _Unreserved("Tuple(a, ...)", "a list for linrec, or [a, ...]"),
        _Unreserved("gamma(x)", "Euler's gamma function, (x - 1)!", "Gamma Γ"),
        _Unreserved("permutations(n, k)", "n!/(n - k)!", "perm permute nPr"),
        _Unreserved("catalan(n)", "binomial(2n, n)/(n + 1)", "CatalanNumber"),
        _Unreserved("sum(f, k, first, last)", "the sum of f as k runs from first to last",
                    "Sum summation", "text"),
        _Unreserved("product(f, k, first, last)", "the product of f as k runs from first to last",
                    "Product prod", "text"),
    ],
    "Powers and roots": [
        Notation("power(a, b)", "a^b", "Power"),
        Notation("pow(a, b[, m])", "a^b, or its remainder by m; with b = -1, the inverse modulo m",
                 "powmod PowerMod"),
        Notation("sqrt(x)", "the principal square root", "Sqrt", "operand"),
        Notation("cbrt(x)", "the principal cube root", "", "operand"),
        Notation("root(x, n)", "the principal n-th root"),
        Notation("real_root(x, n)", "as root, but an odd root of a negative number is negative",
                 "Surd"),
        _Unreserved("radical_sign(x, n)", "ⁿ√x: real_root of a number, and root of a formula"),
        _Unreserved("CubeRoot(x)", "real_root(x, 3)", "CubeRoot"),
        Notation("isqrt(n)", "the floor of the square root"),
    ],
    "Digits and size": [
        Notation("digit_count(x[, base])", "the number of digits before the point",
                 "IntegerLength num_digits"),
        Notation("leading_digits(x[, count])", "the first ten digits, or so many, as an integer"),
        Notation("last_digits(n[, count])", "the last ten digits, or so many, as an integer"),
        _Unreserved("digit_sum(n)", "the sum of the decimal digits", "DigitSum"),
        _Unreserved("N(x[, digits])", "x as a decimal of 15 digits, or so many", "N evalf"),
        Notation("magnitude(x)", "the pair (levels, top) for which x is about (10^)^levels top"),
        Notation("bit_length(n)", "the number of binary digits"),
        Notation("bit_count(n)", "the number of ones among the binary digits"),
        Notation("trailing_zeros(n)", "the zeros at the end in binary; see valuation(n, 10)"),
        Notation("ilog2(n)", "the floor of the binary logarithm"),
    ],
    "Number theory": [
        Notation("Mod(a, m)", "the remainder, which has the sign of m", "Mod"),
        Notation("gcd(a, b, ...)", "the greatest common divisor", "GCD gcf hcf"),
        Notation("lcm(a, b, ...)", "the least common multiple", "LCM"),
        Notation("isprime(n)", "whether n is prime", "is_prime PrimeQ", "text"),
        _Unreserved("nextprime(n)", "the least prime above n", "NextPrime next_prime"),
        _Unreserved("primepi(n)", "the number of primes up to n", "PrimePi"),
        _Unreserved("quotient(a, b)", "a // b", "Quotient"),
        _Unreserved("divisible(n, d)", "whether d divides n", "Divisible"),
        _Unreserved("valuation(n, p)", "how many times p divides n", "IntegerExponent"),
        _Unreserved("multiplicity(p, n)", "valuation(n, p), in SymPy's order"),
        _Unreserved("totient(n)", "Euler's totient", "EulerPhi euler_phi phi varphi φ"),
        _Unreserved("divisor_count(n)", "the number of divisors", "numdiv"),
        _Unreserved("divisor_sigma(n[, k])", "the sum of the divisors, or of their k-th powers"),
        _Unreserved("mod_inverse(a, m)", "the inverse of a modulo m", "ModularInverse modinv"),
        _Unreserved("jacobi_symbol(a, n)", "Jacobi's symbol, for an odd n", "JacobiSymbol jacobi"),
        _Unreserved("numerator(x)", "of a fraction in lowest terms", "Numerator"),
        _Unreserved("denominator(x)", "of a fraction in lowest terms", "Denominator"),
    ],
    "Order and rounding": [
        Notation("floor(x)", "the greatest integer that is not above x", "Floor"),
        Notation("ceiling(x)", "the least integer that is not below x", "ceil Ceiling"),
        _Unreserved("round(x[, places])", "the nearest integer or decimal; a tie goes to the even",
                    "Round"),
        _Unreserved("trunc(x)", "x rounded towards 0", "IntegerPart"),
        Notation("abs(x)", "the absolute value", "Abs"),
        Notation("sign(x)", "-1, 0 or 1", "Sign sgn"),
        Notation("compare(a, b)", "-1, 0 or 1 as a is below, equal to or above b"),
        Notation("min(a, b, ...)", "the least", "Min"),
        Notation("max(a, b, ...)", "the greatest", "Max"),
        Notation("Eq(a, b)", "a = b"),
        Notation("Ne(a, b)", "a != b"),
        Notation("Integer(n)", "n, which must be an integer", "int hbn mpz"),
        Notation("Rational(a, b)", "a/b", "fraction"),
    ],
    "Elementary functions": [
        _elementary("exp", "E^x", "Exp"),
        Notation("log(x[, base])", "the natural logarithm, or that to a base", "Log", "operand"),
        _elementary("ln", "the natural logarithm", ""),
        Notation("log2(x)", "the binary logarithm", "Log2", "operand"),
        Notation("log10(x)", "the decimal logarithm", "Log10", "operand"),
        _elementary("sin", "the sine, of radians", "Sin"),
        _elementary("cos", "the cosine", "Cos"),
        _elementary("tan", "the tangent", "Tan"),
        _elementary("cot", "the cotangent", "Cot"),
        _elementary("sec", "the secant", "Sec"),
        _elementary("csc", "the cosecant", "Csc cosec"),
        _elementary("asin", "the inverse sine", "ArcSin"),
        _elementary("acos", "the inverse cosine", "ArcCos"),
        _elementary("atan", "the inverse tangent", "ArcTan"),
        _elementary("sinh", "the hyperbolic sine", "Sinh"),
        _elementary("cosh", "the hyperbolic cosine", "Cosh"),
        _elementary("tanh", "the hyperbolic tangent", "Tanh"),
        _elementary("coth", "the hyperbolic cotangent", "Coth"),
        _elementary("asinh", "the inverse hyperbolic sine", "ArcSinh arsinh"),
        _elementary("acosh", "the inverse hyperbolic cosine", "ArcCosh arcosh"),
        _elementary("atanh", "the inverse hyperbolic tangent", "ArcTanh artanh"),
        _Unreserved("radians(x)", "x degrees in radians, or x°"),
        _Unreserved("degrees(x)", "x radians in degrees"),
        _elementary("re", "the real part", "Re real"),
        _elementary("im", "the imaginary part", "Im imag"),
        _elementary("conjugate", "the complex conjugate", "Conjugate conj"),
    ],
    "Special functions": [
        _Unreserved("erf(x)", "the error function", "Erf"),
        _Unreserved("erfc(x)", "1 - erf(x)", "Erfc"),
        _Unreserved("Ei(x)", "the exponential integral", "ExpIntegralEi"),
        _Unreserved("li(x)", "the logarithmic integral", "LogIntegral"),
        _Unreserved("zeta(s)", "Riemann's zeta function", "Zeta ζ"),
        _Unreserved("harmonic(n)", "1 + 1/2 + ... + 1/n", "HarmonicNumber"),
        _Unreserved("digamma(x)", "the derivative of log(gamma(x))"),
        _Unreserved("polygamma(n, x)", "the n-th derivative of digamma(x)"),
        _Unreserved("LambertW(x[, k])", "the w with w*E^w = x, on the branch k", "lambert_w"),
        *(_Unreserved(f"bessel{kind.lower()}(n, x)", f"the Bessel function {kind} of order n",
                      f"Bessel{kind}") for kind in "JYIK"),
    ],
    "Algebra": [
        Notation("expand(f)", "f multiplied out", "Expand", "text"),
        Notation("factor(f)", "f as a product; the command also shows an integer's primes",
                 "Factor FactorInteger factorize factorise", "text"),
        Notation("simplify(f)", "f as simple as SymPy can make it", "Simplify FullSimplify",
                 "text"),
        Notation("cancel(f)", "f as a quotient in lowest terms", "Cancel", "text"),
        Notation("together(f)", "f over one denominator", "Together", "text"),
        Notation("diff(f[, x, n])", "the derivative of f by x, or the n-th", "D derivative"),
        Notation("subs(f, x, a)", "f at x = a"),
        Notation("solve(f[, x])", "the solutions of an equation, or the condition of an inequality",
                 "Solve", "text"),
    ],
    "The paper": [
        Notation("tsize(n)", "the number of nodes below the root of the tree"),
        Notation("bitsize(n)", "the number of digits in bijective base 2"),
        Notation("best_case(k)", "the largest number of tree size k"),
        Notation("worst_case(k)", "the number whose 2k bits alternate"),
        Notation("syracuse(n)",
                 "the Collatz step from the odd number 2n + 1 to the next, as its n"),
    ],
}
# fmt: on

FUNCTIONS = {function.name: function for rows in TOPICS.values() for function in rows}
# The function that each name or alias stands for, all in lower case.
SPELLINGS = {
    spelling.lower(): name
    for name, function in FUNCTIONS.items()
    for spelling in (name, *function.aliases.split())
}
WOLFRAM = frozenset(
    alias
    for function in FUNCTIONS.values()
    for alias in function.aliases.split()
    if alias < "a" and alias not in "AC"
)
