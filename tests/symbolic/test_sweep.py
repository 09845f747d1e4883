"""Giants go through SymPy beside `Integer`s, and a part of the wider sweep in `sweep/`.

What must be answered and what must be refused are listed apart, so that neither can pass for the
other.
"""

import sys

import pytest
import sympy as sp

from sympy_hbn import UndecidedError, materialize, power, tower

from .sweep import NAMES, moderate, promoted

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

# No short form, so the giant must come back inside the result.
STAYS = """
harmonic(a); zeta(a); sin(a); exp(a); log(a, 7); erf(a); floor(a*pi); asin(sin(a)); (x + 1)**a
expand((x + 1)**a); re(x**a); log(x**a, x); Sum(1/n, (n, 1, a)).doit(); N(sin(a)); N(exp(a))
expand_complex(x**a); factorial(a); fibonacci(a); binomial(2*a, a); Max(sin(a), 0)
"""

REFUSES = """
Poly(x**a); solve(x**a - 1, x); diophantine(a*x + y - 1); int(a*pi); bool(sin(a) > 0)
sin(a) in Interval(0, 1); solve(sqrt(x) - sin(a), x); solve(p - sin(a), p); solve(log(x) - a*I, x)
integrate(1/(x - sin(a))**2, (x, 0, 2)); integrate(1/x**2, (x, sin(a), 2))
integrate(1/cos(x)**2, (x, 0, a)); limit(sqrt(-1 + I*x*sin(a)), x, 0)
roots(x**2 - sin(a), x, filter="R"); singularities(x**sin(a), x); is_increasing(x*sin(a), R, x)
Interval(sin(a), 2).is_disjoint(Interval(-2, 0)); solveset(sin(x) > 0, x, Interval(0, a))
Matrix([[floor(a*pi), 1], [floor(a*pi + 1/a), 1]]).rank(); residue(1/(x**a*(1 - x)), x, 0)
expand((x + 1/x)**a).coeff(x); next(iter(Range(a))); Range(floor(a*pi))
dsolve(f(x).diff(x, 2) - sin(a)*f(x)); residue(x**-a + 1/x, x, 0)
limit((1 - cos(x**a))/x**(2*a), x, 0)
"""

DECIDES = """
solve(sqrt(x) + x + a, x); solve(atan(x) - a, x); solve((x**2 - a**2)/(x - a), x)
solve(x - sin(a), x); solve(1/x - sin(a), x); solve(x*log(x) - a, x); Max(sin(a), 2)
integrate(1/(x**2 + sin(a)), x) -> atan(x/sqrt(sin(a)))/sqrt(sin(a)); integrate(x, (x, 0, sin(a)))
integrate(1/(x - atan(a))**2, (x, 0, 2)); limit(a**x, x, -oo) -> S(0)
residue(gamma(x), x, -a) -> (-1)**a/factorial(a); residue(harmonic(x), x, -a) -> S(-1)
limit((x + a)*digamma(x), x, -a) -> S(-1); expand((x + 1)**a).coeff(x, 2)
maximum(sin(x), x, Interval(0, a)) -> S(1); Piecewise((1, 1 > sin(a) + cos(a)), (2, True))
solveset(sin(x), x, Interval(0, a)).contains(3*pi) -> true; solve(sqrt(x) + T, x) -> []
solve(x*factorial(a) - factorial(a + 1), x); solve(acos(x) - 1/a, x); solve(sin(r) - a, r)
integrate(x**a*(1 - x)**2, (x, 0, 1)) -> 2/((a + 1)*(a + 2)*(a + 3)); factorrat(2/b)
residue(gamma(x), x, -a) == -1/factorial(a) -> True
simplify(-r*sin(a) > sin(a)); simplify(r*sin(a) > sin(a))
Matrix([[floor(a*pi), 1], [ceiling(a*pi) - 1, 1]]).rank() -> 1
"""

# The giant of the wider sweep is 3**5**(10**20 + 1) + 4. These depend on more than its likeness.
UNLIKE_MODERATE = {
    "a % 1000": pow(3, pow(5, 10**20 + 1, 100), 1000) + 4,
    "mod_inverse(a, 1009)": pow(pow(3, pow(5, 10**20 + 1, 1008), 1009) + 4, -1, 1009),
    "a > 1e300": True,
}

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
    assert moderate.outcome(f"{call} -> {UNLIKE_MODERATE.get(call, call)}", 4) == "right"


@pytest.mark.parametrize("call", calls(STAYS))
def test_what_has_no_short_form_keeps_its_giant(call):
    for giant in (tower(7) + 3, 3 ** tower(6)):
        assert "2**65536" in str(eval(call, NAMES, {"a": giant}))


@pytest.mark.parametrize("call", calls(REFUSES))
def test_what_cannot_be_told_is_refused(call):
    assert moderate.outcome(call, 4) == "refused"


@pytest.mark.parametrize("call", calls(DECIDES))
def test_what_can_be_told_is_answered(call):
    assert moderate.outcome(call, 4) == "right"


def test_the_sweep_sees_a_wrong_answer():
    assert moderate.outcome("x/a -> x/(a + 1)", 4).startswith("WRONG")
    assert moderate.outcome("Interval(0, a) -> Interval.Ropen(0, a)", 4).startswith("WRONG")
    assert moderate.outcome("[a] -> [a, 0]", 4).startswith("WRONG")


def test_the_promoted_sweep_sees_a_wrong_value_a_wrong_type_and_a_refusal():
    assert promoted.outcome("[a % 7, x/b]", "[a % 7, x/b]") == "right"
    assert promoted.outcome("x/a", "x/(a*2)").startswith("WRONG")
    assert promoted.outcome("a/a", "Float(1)").startswith("gives Integer")
    assert promoted.outcome("int(a**a)", "1").startswith("fails with TooLargeError")


def test_an_open_question_is_refused_only_to_an_algorithm_and_every_time():
    unknown = sp.sin(tower(6))
    for _ in range(2):
        assert unknown.is_positive is None and sp.Abs(unknown).args == (unknown,)
        with pytest.raises(UndecidedError, match=r"whether sin\(2.*65536\)\) is a value"):
            sp.solve(NAMES["p"] - unknown)
    with pytest.raises(TypeError):
        bool(unknown > 0)
