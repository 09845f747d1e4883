"""A giant small enough to write out goes through SymPy beside the `Integer` with its value.

Each result, written out, must equal the Integer's. The calls that may instead stay unevaluated or
refuse are listed apart, so that refusing cannot pass for agreeing. Every call must also return
for a tower.
"""

import sys

import pytest
import sympy as sp

from sympy_hbn import TooLargeError, UndecidedError, materialize, power, tower

NAMES = {**vars(sp), **{name: sp.Symbol(name) for name in "xyz"}}
NAMES |= {"n": sp.Symbol("n", integer=True), "f": sp.Function("f")}

AGREES = """
a + 1; a - a*a; (a + 1)/(a - 1); a**3; a**-2; -a // 7; a % 1000; -a % (a + 5); divmod(a*a + 7, a)
a/6; Mod(a, 7); Mod(7, a); Mod(a/3, 5); Mod(a + n, 7); pow(a, 5, 1001); (-1)**a; I**a
floor(a/7); ceiling(-a/7); frac(a/7); round(a/7); Abs(-a); sign(-a); Abs(a*x); re(a + I); im(a*I)
conjugate(a + I); arg(-a); arg(a*I); sqrt(a*a); cbrt(a**3); sqrt(-a*a); Max(a, a + 1, 3)
Min(a, -a, pi); Max(a, x); Heaviside(a); DiracDelta(a); KroneckerDelta(a, a + 1); sin(pi*a)
cos(pi*a/3); tan(pi*a/4); sin(x + 2*pi*a); exp(2*pi*I*a); exp(log(a)); sinh(a*x).diff(x)
binomial(a, 2); binomial(3, a); rf(a, 3); ff(a, 2); gcd(a, 6); lcm(a, 4); gcd(a*a, 3*a)
fraction(x/a); numer(a*x/y); denom(x/(a*y)); (x/a + y).as_numer_denom(); mod_inverse(a, 1009); a > 5
a <= a; Eq(a, a + 1); Ne(a, 0); a > pi; a*pi > 3*a; a < oo; a > 1e300; And(x > a, x > a).args
a.is_integer; a.is_even; a.is_odd; (a/7).is_integer; (-a).is_negative; (a*n).is_integer; a.is_real
(a + pi).is_irrational; (a*I).is_imaginary; (a - pi).is_positive; ask(Q.odd(a))
ask(Q.positive(a - 1)); ask(Q.integer(a/7)); ask(Q.rational(a/7))
ask(Q.positive(a*x), Q.positive(x)); refine(Abs(a*x), Q.positive(x)); Interval(0, a).contains(a - 1)
Interval(0, a).measure; Interval(0, a) | Interval(5, 2*a); Interval(0, a) - Interval(5, 2*a)
FiniteSet(a, 1) & FiniteSet(a, 2); a in S.Naturals; a/7 in S.Integers; Range(0, a, 3).size
Range(a)[-1]; Piecewise((1, x > a), (0, True)).subs(x, a); sorted([a, -a, 3]); expand((x + a)**3)
expand((a + I)**2); expand((a*x + 1)*(x - a)); expand(a*(x + 1)/y); (x + a).subs(x, a)
collect(a*x + y*x + a, x); (a*x**2 + x).coeff(x, 2); (a*x + 2).as_independent(x)
factor_terms(a*x + a); together(1/x + 1/a); cancel((x**2 - a**2)/(x - a))
apart(1/((x - a)*(x + 1)), x); ratsimp(1/x + 1/(x + a)); simplify((x + a)**2 - x**2)
trigsimp(a*sin(x)**2 + a*cos(x)**2); powsimp(x**a*x); nsimplify(a/7); expand_trig(sin(x + y)*a)
radsimp(1/(a + sqrt(2))); combsimp(a*factorial(n + 1)/factorial(n)); cse([a*x + 1])
factor(x**2 - a**2); factor(a*x + a*y); factor_list(x**2 - a**2); sqf_list((x + a)**2*(x - 1))
horner(a*x**2 + x); gcd(x**2 - a**2, x - a); lcm(x - a, x + a); div(x**2 + 1, a*x - 1)
rem(x**3, x - a); gcdex(x - a, x + 1); resultant(x - a, x**2 + 1); discriminant(x**2 + a*x + 1)
degree(a*x**2); LC(a*x + 1); content(a*x + a); primitive(a*x + 2*a); monic(a*x + 1)
compose(x**2, x + a); invert(x, x - a); trunc(a*x + a, 7); degree(a); Poly(a*x + 1).all_coeffs()
Poly(x**2 + a).eval(a); Poly(x**2).shift(a); list(groebner([x - a*y, y**2 - 1]))
roots((x - a)*(x + 1)); count_roots(x**2 - a, 0); interpolate([a, 1, 2], x)
minimal_polynomial(a, x); solve(a*x - 1); set(solve(x**2 - a**2)); solve([x + a*y - 1, x - y])
linsolve([x + a*y, x - y - 1], x, y); solveset(a*x - 1, x); solveset(x**2 > a**2, x, S.Reals)
solve(exp(x) - a, x)[0].args; reduce_inequalities(a*x > 1)
rsolve(f(n + 1) - f(n) - a, f(n), {f(0): 1}); dsolve(f(x).diff(x) - a, f(x))
nonlinsolve([x*y - a, y - 1], x, y); diff(a*x**3, x); diff(exp(a*x), x, 2); integrate(a*x, x)
integrate(x, (x, 0, a)); integrate(exp(a*x), x); integrate(1/(x + a), x)
limit((a*x + 1)/(x + 1), x, oo); limit(sin(a*x)/x, x, 0); residue(1/(x - a), x, a)
series(1/(1 - a*x), x, 0, 3); O(a*x); summation(n, (n, 1, a)); summation(a*n, (n, 1, 5))
product(a, (n, 1, 3)); Matrix([[a, 1], [2, a]]).det(); Matrix([[a, 1], [2, a]]).inv()
Matrix([[1, a], [a, a*a]]).rank(); Matrix([[1, a], [a, a*a]]).nullspace()
Matrix([[1, a], [a, a*a]]).eigenvals(); Matrix([[a, 1], [2, a]]).rref(); Matrix([[a, 1], [0, 1]])**3
Matrix([[a, 1], [2, a]]).charpoly(x).as_expr(); Matrix([3*a, 4*a]).norm()
Matrix([[a, 1], [2, a]]).LUsolve(Matrix([1, 2])); Matrix([[a, x], [1, 1]]).trace()
(a*MatrixSymbol("M", 2, 2))[0, 0]; Point(0, 0).distance(Point(3*a, 4*a))
Point(0, 0).midpoint(Point(a, 2)).args; Line((0, 0), (1, a)).slope
Triangle((0, 0), (a, 0), (0, 2)).area; Quaternion(a, 1, 0, 0).conjugate().args; AccumBounds(0, 1)*a
"""

# For these, an Integer that long takes too long or has no exact answer to compare with.
MAY_DECLINE = """
factorial(a); gamma(a); fibonacci(a); harmonic(a); totient(a); zeta(a); sin(a); exp(a); log(a, 7)
erf(a); floor(a*pi); Mod(a, pi); binomial(2*a, a); asin(sin(a)); (x + 1)**a; expand((x + 1)**a)
re(x**a); log(x**a, x); diff(sin(x), (x, a)); Sum(1/n, (n, 1, a)).doit(); N(sin(a)); N(exp(a))
N(x**a); expand_complex(x**a); Poly(x**a, x); solve(x**a - 1, x); series(x**a + x, x, 0, 3)
diophantine(a*x + y - 1); int(a*pi)
"""

REFUSALS = (TooLargeError, UndecidedError, sp.PolynomialError)
WRITABLE = {"binary": power(2, 16_384) + 3, "ternary": power(3, 10_400)}


def calls(text):
    return [call.strip() for line in text.strip().splitlines() for call in line.split(";")]


@pytest.fixture(autouse=True)
def _long_integers_print():
    """SymPy prints Integers in passing, and Python refuses to print long ones."""
    before = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    yield
    sys.set_int_max_str_digits(before)


def agree(ours, theirs):
    if isinstance(ours, (list, tuple, sp.Tuple, sp.MatrixBase)):
        return len(ours) == len(theirs) and all(map(agree, ours, theirs))
    if ours == theirs:
        return True
    return isinstance(ours, sp.Expr) and sp.expand(sp.numer(sp.together(ours - theirs))) == 0


@pytest.mark.parametrize("call", calls(AGREES))
def test_a_giant_gives_what_the_integer_gives(call):
    for giant in WRITABLE.values():
        ours, theirs = (eval(call, NAMES, {"a": a}) for a in (giant, materialize(giant)))
        assert bool(agree(materialize(ours), theirs))
    assert str(eval(call, NAMES, {"a": tower(7) + 3}))


@pytest.mark.parametrize("call", calls(MAY_DECLINE))
def test_the_rest_keeps_its_giant_or_refuses(call):
    for giant in (tower(7) + 3, 3 ** tower(6)):
        try:
            result = eval(call, NAMES, {"a": giant})
        except REFUSALS:
            continue
        assert "2**65536" in str(result) or result.has(sp.Order)
