"""SymPy still calls what we wrap, the manual lists it, and giant-free results do not change."""

import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import sympy as sp
from sympy.core.cache import clear_cache

from sympy_hbn import QQ_HBN, TooLargeError, UndecidedError, tower
from sympy_hbn.symbolic.patches import mechanism

# Public calls only: each wrapper must be reached the way a user would reach it.
PROBES = """
(x + a)*x; 2**x; S.Half**x; (-1)**x; I**x; a.n(); (a + pi).n(); round(a + pi); (a + pi).round()
str(sin(a) + x); (a - pi).is_positive; Max(a*pi, 3); Float(1) < a; a > pi; str(N(S(2)**2**4*a))
Mod(a, 7); floor(a/3); expand_log(log(a)); Range(a); series(x**a); binomial(a, 2); sin(a*pi)
[g(sin(a)) for g in (asin, acos, atan, acot, asec, acsc)]; (x**a).subs(x**2, y); nsimplify(a)
(x**a).is_polynomial(x); (x**a).is_rational_function(x); (x**a).is_algebraic_expr(x)
(x**a).is_meromorphic(x, 0); mod_inverse(a, 3); isprime(a); latex(x*(a + 1) - a - 1)
Poly(a*x + y, x); Poly(x, domain="ZZ_HBN"); p*Poly(x); str(p); latex(p); p.trunc(7)
[K.from_sympy(S(2)) for K in (ZZ, QQ, GF(7), ZZ_I, QQ.algebraic_field(sqrt(2)), RR, CC)]
p.gcd(p); p.lcm(p); p.cofactors(p); p.primitive(); p.sqf_part(); p.sqf_list(); p.sqf_list_include()
p.factor_list(); p.clear_denoms(); p.eval(a); p.shift(a); p.add_ground(a); p.sub_ground(a)
p.mul_ground(a); p.quo_ground(1); p.exquo_ground(1); p.is_cyclotomic; p.count_roots(); p.content()
Poly(x - 1).intervals(); Poly(x*x - 2).refine_root(1, 2); p.gcdex(p + 1); p.half_gcdex(p + 1)
p.cancel(p); ring("x", QQ_HBN)[1].cancel(ring("x", QQ_HBN)[1]); factor(a*x*x - a*y*y); degree(a*x)
ring("x", QQ_HBN)[0].dup_factor_list(ring("x", QQ_HBN)[1])
gcd_terms(a*x + a); cancel((a*x + a)/(x + 1)); minimal_polynomial(a, x); solve(sqrt(x) - a)
diophantine(a*x + y); integrate(1/(x*x + 1) + a, x); ratsimp(1/x + a); simplify(a*x + x*y)
terms_gcd(a*x + a); roots(x*x - a); roots(x**3 - 2*x + 1); real_roots(p); CRootOf(x - a, 0)
integrate(1/(x*x + a*a), x); Poly(x**4 - 3*x*x + 1).all_roots(); Poly(x*y*a + a).content()
m.det(); m.rank(); m.rref(); d.det(); d.rank(); d.clear_denoms(); d.clear_denoms_rowwise()
d.to_field().to_dense().to_ddm().rref(); d.to_sparse().rref_den(); d.to_field().to_sdm().rref()
int(pi/a); nfloat(a*x); ask(Q.even(a)); arg(a + I); floor(a*pi); pretty(a*x); str(a*x)
factor_list(x*x - a*a); solveset(x*x > 2, x, S.Reals); Poly(a*x*y + y).gcd(Poly(x*y))
"""


def test_sympy_reaches_every_wrapper():
    x, y = sp.symbols("x y")
    a = tower(6)
    m = sp.Matrix([[a, 1], [2, a]])
    names = {**vars(sp), "x": x, "y": y, "a": a, "m": m, "QQ_HBN": QQ_HBN}
    labels = {id(wrapper.__wrapped__): label for label, wrapper in mechanism.installed.items()}
    code = next(iter(mechanism.installed.values())).__code__
    reached = set()

    def note(frame, event, argument):
        if event == "call" and frame.f_code is code:
            reached.add(id(frame.f_locals["original"]))

    clear_cache()
    sys.setprofile(note)
    try:
        names |= {"p": sp.Poly(x**2 - a**2), "d": m.to_DM()}
        for probe in PROBES.strip().replace("\n", ";").split(";"):
            with suppress(TooLargeError, UndecidedError):
                eval(probe.strip(), names)
    finally:
        sys.setprofile(None)
    assert [label for key, label in labels.items() if key not in reached] == []


def test_the_manual_lists_every_wrapper():
    page = (Path(__file__).parents[2] / "docs" / "sympy.md").read_text(encoding="utf-8")
    listed = page[page.index("## What we wrap") :]
    assert [name for name in mechanism.installed if f"`{name.split('.')[-1]}`" not in listed] == []


GIANT_FREE = """
import sys
from sympy import *
x, y = symbols("x y")
if sys.argv[1:]:
    import sympy_hbn
    sympy_hbn.tower(6)
print(srepr([
    expand((2*x + y/3 + I)**4), factor(x**6 - y**6), apart(1/(x**3 - x)), solve(x**2 - 8),
    N(pi**E), Mod(x + 9, 7), floor(pi*7), log(8, 2),
    Matrix([[1, x], [2, 3]]).inv(), sqrt(12)*2**x > 1,
    integrate(1/(x**2 + 1), x), (Integer(2)**20000).is_Integer, Range(1, 9, 3),
    latex(x - 2*(y + 1)),
]))
"""


def test_results_without_a_giant_do_not_change():
    without, imported = (
        subprocess.check_output([sys.executable, "-c", GIANT_FREE, *extra], text=True)
        for extra in ([], ["import"])
    )
    assert without == imported != ""
