"""The one table of functions, behind the reader, the prompt's help and the manual's check.

>>> FUNCTIONS["tower"].usage, FUNCTIONS["tower"].arity
('tower(h[, base])', range(1, 3))
>>> SPELLINGS["ncr"]
'binomial'
"""

from __future__ import annotations

import functools
import math
import sys
from collections.abc import Callable
from typing import Literal, NamedTuple

import sympy
from gmpy2 import mpz
from sympy import S

from .. import families
from ..core.arithmetic import MPZ_2
from ..core.hbn import HBN
from ..exact import number as exact
from ..exact import operations
from ..exact.divisibility import divisors
from ..symbolic import constructors, questions
from ..symbolic.functions import algebra, integers, numeric, operators, series
from ..symbolic.functions.operands import Operand, Operation, integer, of_expressions
from ..symbolic.functions.operators import OPERATORS

Reach = Literal["operand", "lone operand", "text"]
_MANY = sys.maxsize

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


class Function(NamedTuple):
    """One row of the table."""

    usage: str  # gives the name and the arity: [x] is optional, and ... stands for any more
    help: str
    operation: Operation
    aliases: str = ""  # in any letter case; one with a capital is Wolfram's, and may take [ ] too
    # What the name covers without brackets: by convention `ln x + 1` is ln(x) + 1, `floor x + 1`
    # has two readings, and `factor x + 1` covers the rest of the text.
    reach: Reach = "lone operand"
    reserved: bool = True  # if not, the name is a symbol where no argument follows, like an alias

    @property
    def name(self) -> str:
        return self.usage.partition("(")[0].lower()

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


def _both(exact: Callable[..., Operand] | None, general: Callable[..., Operand]) -> Operation:
    return Operation(exact, of_expressions(general))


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
    """It changes the form of a formula or a relation, and leaves a number alone."""
    return Operation(lambda a: a, function)


def _elementary(name: str, meaning: str, aliases: str) -> Function:
    operation = _general(functools.partial(constructors.apply, getattr(sympy, name)))
    return Function(f"{name}(x)", meaning, operation, aliases, "operand")


_Unreserved = functools.partial(Function, reserved=False)


def _special(usage: str, meaning: str, function: type, aliases: str) -> Function:
    return _Unreserved(
        usage, meaning, _general(functools.partial(constructors.apply, function)), aliases
    )


# fmt: off
TOPICS: dict[str, list[Function]] = {
    "Giants": [
        Function("tower(h[, base])", "a tower of h twos, or of h times another base",
                 _tower(lambda h, base=MPZ_2: (base, h))),
        Function("arrow(a, n, b)", "a and b with n of Knuth's arrows between them",
                 OPERATORS["arrow"]),
        Function("ackermann(m, n)", "the Ackermann-Péter function",
                 Operation(operations.ackermann), "ack A"),
        _Unreserved("tetrate(a, h)", "a^^h", _tower(lambda a, h: (a, h)), "tetration"),
        _Unreserved("iterexp(base, n, x)", "base^base^...^x with n bases, or (base^)^n x",
                    _general(numeric.iterexp), "iteratedexp"),
        _Unreserved("chain(a, b, ...)", "Conway's chain a → b → ...", Operation(integers.chain)),
        _Unreserved("graham(n)", "the n-th step to Graham's number, which is graham(64)",
                    Operation(integers.graham)),
        Function("fermat(n)", "2^2^n + 1", _binary(families.fermat)),
        Function("mersenne(p)", "2^p - 1", _binary(families.mersenne)),
        Function("perfect(p)", "2^(p - 1) * (2^p - 1)", _binary(families.perfect)),
    ],
    "Sequences": [
        Function("factorial(n)", "n!", integers.sequence("factorial"), "Factorial fact"),
        _Unreserved("factorial2(n)", "the double factorial n * (n - 2) * ...",
                    integers.sequence("factorial2"), "Factorial2 double_factorial"),
        _Unreserved("gamma(x)", "Euler's gamma function, (x - 1)!",
                    _general(numeric.gamma), "Gamma Γ"),
        Function("binomial(n, k)", "the number of ways to choose k things from n",
                 integers.sequence("binomial"), "Binomial binom comb choose nCr C"),
        _Unreserved("permutations(n, k)", "n!/(n - k)!",
                    Operation(integers.permutations), "perm permute nPr"),
        _Unreserved("catalan(n)", "binomial(2n, n)/(n + 1)",
                    Operation(integers.catalan), "CatalanNumber"),
        _Unreserved("fibonacci(n)", "the n-th Fibonacci number",
                    integers.sequence("fibonacci"), "Fibonacci fib"),
        _Unreserved("lucas(n)", "the n-th Lucas number", integers.sequence("lucas"), "LucasL"),
        _Unreserved("sum(f, k, first, last)", "the sum of f as k runs from first to last",
                    Operation(general=series.SUM.evaluate), "Sum summation", "text"),
        _Unreserved("product(f, k, first, last)", "the product of f as k runs from first to last",
                    Operation(general=series.PRODUCT.evaluate), "Product prod", "text"),
    ],
    "Powers and roots": [
        Function("power(a, b)", "a^b", OPERATORS["pow"], "Power"),
        Function("pow(a, b[, m])", "a^b, or its remainder by m; with b = -1, the inverse modulo m",
                 _both(integers.power, numeric.power), "powmod PowerMod"),
        Function("sqrt(x)", "the principal square root",
                 _general(lambda a: numeric.root(a, 2)), "Sqrt", "operand"),
        Function("cbrt(x)", "the principal cube root",
                 _general(lambda a: numeric.root(a, 3)), "", "operand"),
        Function("root(x, n)", "the principal n-th root", _general(numeric.root)),
        Function("real_root(x, n)", "as root, but an odd root of a negative number is negative",
                 _general(numeric.real_root), "Surd"),
        _Unreserved("radical_sign(x, n)", "ⁿ√x: real_root of a number, and root of a formula",
                    _general(numeric.radical_sign)),
        _Unreserved("CubeRoot(x)", "real_root(x, 3)",
                    _general(lambda a: numeric.real_root(a, S(3))), "CubeRoot"),
        Function("isqrt(n)", "the floor of the square root",
                 Operation(integers.isqrt, numeric.isqrt)),
    ],
    "Digits and size": [
        Function("digit_count(x[, base])", "the number of digits before the point",
                 _general(numeric.digit_count), "IntegerLength num_digits"),
        Function("leading_digits(x[, count])", "the first ten digits, or so many, as an integer",
                 _general(numeric.some_digits(questions.leading_digits))),
        Function("last_digits(n[, count])", "the last ten digits, or so many, as an integer",
                 _general(numeric.some_digits(questions.last_digits))),
        _Unreserved("digit_sum(n)", "the sum of the decimal digits",
                    Operation(integers.digit_sum), "DigitSum"),
        _Unreserved("N(x[, digits])", "x as a decimal of 15 digits, or so many",
                    _general(numeric.decimal), "N evalf"),
        Function("magnitude(x)", "the pair (levels, top) for which x is about (10^)^levels top",
                 _general(numeric.magnitude)),
        Function("bit_length(n)", "the number of binary digits", Operation(integers.bit_length)),
        Function("bit_count(n)", "the number of ones among the binary digits",
                 _binary(HBN.bit_count)),
        Function("trailing_zeros(n)", "the zeros at the end in binary; see valuation(n, 10)",
                 Operation(integers.trailing_zeros)),
        Function("ilog2(n)", "the floor of the binary logarithm", _binary(HBN.ilog2)),
    ],
    "Number theory": [
        Function("Mod(a, m)", "the remainder, which has the sign of m", OPERATORS["mod"], "Mod"),
        Function("gcd(a, b, ...)", "the greatest common divisor",
                 _both(integers.folded(operations.gcd), algebra.common(sympy.gcd)), "GCD gcf hcf"),
        Function("lcm(a, b, ...)", "the least common multiple",
                 _both(integers.folded(operations.lcm), algebra.common(sympy.lcm)), "LCM"),
        Function("isprime(n)", "whether n is prime",
                 Operation(integers.isprime), "is_prime PrimeQ", "text"),
        _Unreserved("nextprime(n)", "the least prime above n",
                    Operation(general=integers.nextprime), "NextPrime next_prime"),
        _Unreserved("primepi(n)", "the number of primes up to n",
                    Operation(general=integers.primepi), "PrimePi"),
        _Unreserved("quotient(a, b)", "a // b", OPERATORS["floordiv"], "Quotient"),
        _Unreserved("divisible(n, d)", "whether d divides n",
                    Operation(integers.divisible), "Divisible"),
        _Unreserved("valuation(n, p)", "how many times p divides n",
                    Operation(integers.valuation), "IntegerExponent"),
        _Unreserved("multiplicity(p, n)", "valuation(n, p), in SymPy's order",
                    Operation(lambda p, n: integers.valuation(n, p))),
        _Unreserved("totient(n)", "Euler's totient",
                    Operation(integers.totient), "EulerPhi euler_phi phi varphi φ"),
        _Unreserved("divisor_count(n)", "the number of divisors",
                    Operation(lambda n: integers.divisor_sigma(n, mpz(0))), "numdiv"),
        _Unreserved("divisor_sigma(n[, k])", "the sum of the divisors, or of their k-th powers",
                    Operation(integers.divisor_sigma)),
        _Unreserved("mod_inverse(a, m)", "the inverse of a modulo m",
                    Operation(integers.inverse), "ModularInverse modinv"),
        _Unreserved("jacobi_symbol(a, n)", "Jacobi's symbol, for an odd n",
                    Operation(integers.jacobi), "JacobiSymbol jacobi"),
        _Unreserved("numerator(x)", "of a fraction in lowest terms",
                    Operation(lambda a: divisors.lowest_terms(a)[0]), "Numerator"),
        _Unreserved("denominator(x)", "of a fraction in lowest terms",
                    Operation(lambda a: divisors.lowest_terms(a)[1]), "Denominator"),
    ],
    "Order and rounding": [
        Function("floor(x)", "the greatest integer that is not above x",
                 _both(operations.floor, operators.floor), "Floor"),
        Function("ceiling(x)", "the least integer that is not below x",
                 _both(operations.ceiling, numeric.ceiling), "ceil Ceiling"),
        _Unreserved("round(x[, places])", "the nearest integer or decimal; a tie goes to the even",
                    _both(integers.rounded, numeric.rounded), "Round"),
        _Unreserved("trunc(x)", "x rounded towards 0",
                    _both(lambda a: math.trunc(exact.wrap(a))._value, numeric.truncated),
                    "IntegerPart"),
        Function("abs(x)", "the absolute value",
                 _both(operations.absolute, numeric.absolute), "Abs"),
        Function("sign(x)", "-1, 0 or 1",
                 _both(lambda a: mpz(operations.sign(a)), numeric.sign), "Sign sgn"),
        Function("compare(a, b)", "-1, 0 or 1 as a is below, equal to or above b",
                 _both(lambda a, b: mpz(operations.compare(a, b)), numeric.compare)),
        Function("min(a, b, ...)", "the least", numeric.extreme(-1, sympy.Min), "Min"),
        Function("max(a, b, ...)", "the greatest", numeric.extreme(1, sympy.Max), "Max"),
        Function("Eq(a, b)", "a = b", OPERATORS["eq"]),
        Function("Ne(a, b)", "a != b", OPERATORS["ne"]),
        Function("Integer(n)", "n, which must be an integer",
                 Operation(lambda a: integer(a, "the argument")), "int hbn mpz"),
        Function("Rational(a, b)", "a/b", OPERATORS["div"], "fraction"),
    ],
    "Elementary functions": [
        _elementary("exp", "E^x", "Exp"),
        Function("log(x[, base])", "the natural logarithm, or that to a base",
                 _general(sympy.log), "Log", "operand"),
        _elementary("ln", "the natural logarithm", ""),
        Function("log2(x)", "the binary logarithm",
                 _general(lambda a: sympy.log(a, S(2))), "Log2", "operand"),
        Function("log10(x)", "the decimal logarithm",
                 _general(lambda a: sympy.log(a, S(10))), "Log10", "operand"),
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
        _Unreserved("radians(x)", "x degrees in radians, or x°",
                    _general(lambda a: a * S.Pi / 180)),
        _Unreserved("degrees(x)", "x radians in degrees", _general(lambda a: a * 180 / S.Pi)),
        _elementary("re", "the real part", "Re real"),
        _elementary("im", "the imaginary part", "Im imag"),
        _elementary("conjugate", "the complex conjugate", "Conjugate conj"),
    ],
    "Special functions": [
        _special("erf(x)", "the error function", sympy.erf, "Erf"),
        _special("erfc(x)", "1 - erf(x)", sympy.erfc, "Erfc"),
        _special("Ei(x)", "the exponential integral", sympy.Ei, "ExpIntegralEi"),
        _special("li(x)", "the logarithmic integral", sympy.li, "LogIntegral"),
        _special("zeta(s)", "Riemann's zeta function", sympy.zeta, "Zeta ζ"),
        _special("harmonic(n)", "1 + 1/2 + ... + 1/n", sympy.harmonic, "HarmonicNumber"),
        _special("digamma(x)", "the derivative of log(gamma(x))", sympy.digamma, ""),
        _special("polygamma(n, x)", "the n-th derivative of digamma(x)", sympy.polygamma, ""),
        _special("LambertW(x[, k])", "the w with w*E^w = x, on the branch k", sympy.LambertW,
                 "lambert_w"),
        *(_special(f"bessel{kind.lower()}(n, x)", f"the Bessel function {kind} of order n",
                   getattr(sympy, f"bessel{kind.lower()}"), f"Bessel{kind}") for kind in "JYIK"),
    ],
    "Algebra": [
        Function("expand(f)", "f multiplied out", _rewriting(algebra.expand), "Expand", "text"),
        Function("factor(f)", "f as a product; the command also shows an integer's primes",
                 _rewriting(sympy.factor), "Factor FactorInteger factorize factorise", "text"),
        Function("simplify(f)", "f as simple as SymPy can make it",
                 _rewriting(sympy.simplify), "Simplify FullSimplify", "text"),
        Function("cancel(f)", "f as a quotient in lowest terms",
                 _rewriting(sympy.cancel), "Cancel", "text"),
        Function("together(f)", "f over one denominator",
                 _rewriting(sympy.together), "Together", "text"),
        Function("diff(f[, x, n])", "the derivative of f by x, or the n-th",
                 Operation(None, algebra.diff), "D derivative"),
        Function("subs(f, x, a)", "f at x = a", Operation(None, algebra.subs)),
        Function("solve(f[, x])", "the solutions of an equation, or the condition of an inequality",
                 Operation(None, algebra.solve), "Solve", "text"),
    ],
    "The paper": [
        Function("tsize(n)", "the number of nodes below the root of the tree", _binary(HBN.tsize)),
        Function("bitsize(n)", "the number of digits in bijective base 2", _binary(HBN.bitsize)),
        Function("best_case(k)", "the largest number of tree size k", _binary(families.best_case)),
        Function("worst_case(k)", "the number whose 2k bits alternate",
                 _binary(families.worst_case)),
        Function("syracuse(n)", "the Collatz step from the odd number 2n + 1 to the next, as its n",
                 _binary(families.syracuse)),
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
