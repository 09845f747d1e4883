"""Every patch finds its target, is listed in the manual, and cannot be seen without a giant.

``python -m tests.symbolic.test_patches`` rewrites the manual's list.
"""

import inspect
import itertools
import pickle
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import mpmath
import pytest
import sympy as sp
from sympy.core.cache import clear_cache

from sympy_hbn import HBN, QQ_HBN, TooLargeError, UndecidedError, budget, limits, tower
from sympy_hbn.symbolic import patches
from sympy_hbn.symbolic.giant import has_giant
from sympy_hbn.symbolic.patches import helpers, mechanism
from sympy_hbn.symbolic.patches.mechanism import patch

x, y = sp.symbols("x y")
G = tower(6)
MANUAL = Path(__file__).parents[2] / "docs" / "contributing.md"
HEADING = "| What it achieves | Patched |\n| --- | --- |\n"


def output_of(program, *arguments):
    return subprocess.check_output([sys.executable, "-c", program, *arguments], text=True)


def test_every_target_is_found():
    assert mechanism.missing == []
    assert len(mechanism.declared) > 100


def test_a_changed_signature_is_noticed(monkeypatch):
    monkeypatch.setattr(mechanism, "missing", [])
    patch("sympy.core.mul:_keep_coeff")(lambda original, coeff: None)
    mechanism.relies_on("sympy.polys.densetools:dup_eval", 2)
    assert [entry.split()[1] for entry in mechanism.missing] == ["(it", "(it"]


def test_every_private_function_that_we_import_is_checked():
    listed = {name for functions in helpers.CALLED.values() for name in functions}
    for name, module in sys.modules.copy().items():
        for key, member in vars(module).items() if name.startswith("sympy_hbn.") else ():
            is_sympys = inspect.isfunction(member) and member.__module__.startswith("sympy.")
            assert not is_sympys or hasattr(sp, key) or key in listed


APPEARANCE = """
import inspect, pickle, pkgutil, re, sys

def appearance(target):
    found = pkgutil.resolve_name(target if ":" in target else f"sympy:{target}")
    found = found.fget if isinstance(found, property) else found
    try:
        pickled = pickle.loads(pickle.dumps(found)) == found
    except pickle.PicklingError:
        pickled = None
    inner = inspect.unwrap(found)
    return re.sub("0x[0-9a-f]+", "", ascii([
        target, found.__name__, found.__qualname__, found.__module__, found.__doc__, pickled,
        inspect.signature(found), inspect.getfullargspec(found), inspect.getsourcefile(inner),
        inspect.findsource(inner)[1], inspect.isgeneratorfunction(inner), sorted(vars(found)),
    ]))
"""


def test_no_patch_changes_how_its_target_looks():
    targets = [declared.target for declared in mechanism.declared]
    plain = output_of(APPEARANCE + "print(*map(appearance, sys.argv[1:]), sep='\\n')", *targets)
    exec(APPEARANCE, names := {})
    assert [*map(names["appearance"], targets)] == plain.splitlines()


ORDINARY = [
    sp.Rational(2, 3),
    *(None, 7, 2**20000, 0.5, "x", object(), int, HBN(3), sp.Integer(2) ** 20000, sp.Float(1)),
    *(
        x,
        2 * x**3,
        sp.exp(x) + sp.pi,
        sp.Symbol,
        sp.ZZ,
        sp.QQ[x],
        sp.Matrix([x]),
        sp.Poly(x * y, x),
    ),
    *([], [x, 2 * y], [[1]], (x, 1), {x: object()}, {0: {0: 1}}, mpmath.mpf(3)._mpf_),
]


def echo(*args, **named):
    return [args, named]


def test_no_rule_sees_a_call_without_a_giant(monkeypatch):
    """Each parameter in turn gets each ordinary value, by keyword where it can."""
    for declared in {d.function: d for d in mechanism.declared}.values():
        if declared.name == "sympy_deprecation_warning":  # its rule is for all code
            continue
        innermost = declared
        ordinary = ORDINARY
        if declared.name == "Rational.__eq__":  # for speed, its rule takes an HBN of any size
            ordinary = [a for a in ORDINARY if type(a) not in declared.when]
        with monkeypatch.context() as patched:
            patched.setattr(innermost, "run", None)
            while innermost.below:
                innermost = innermost.below
                patched.setattr(innermost, "run", None)
            is_generator = inspect.isgeneratorfunction(declared.function)
            code = declared.function.__code__
            constants = (echo if c is innermost.original else c for c in code.co_consts)
            patched.setattr(declared.function, "__code__", code.replace(co_consts=(*constants,)))
            signature = inspect.signature(declared.function)
            parameters = signature.parameters.values()
            for shift in range(len(ORDINARY)):
                values = itertools.islice(itertools.cycle(ordinary), shift, None)
                args = [next(values) for p in parameters if p.kind == p.POSITIONAL_ONLY]
                named = {
                    p.name: next(values)
                    for p in parameters
                    if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)
                }
                result = declared.function(*args, **dict(reversed(named.items())))
                passed = list(result) if is_generator else result
                got = signature.bind(*passed[0], **passed[1]).arguments
                wanted = signature.bind(*args, **named).arguments
                assert [*map(id, got.values())] == [*map(id, wanted.values())], declared.target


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


def test_mpmath_prints_what_we_refuse():
    huge = mpmath.mpf(2) ** (2**300)
    with limits(max_precision=64, max_work=1):
        refused = mpmath.nstr(huge, 30)
    assert refused == mpmath.nstr(huge, 30)


def test_a_fraction_with_an_integer_for_its_denominator_still_hashes():
    third = sp.Expr.__new__(sp.Rational)
    third.p, third.q = 1, sp.Integer(3)  # as SymPy builds it for 3**-oo
    assert hash(third) == hash(sp.Rational(1, 3))


def test_unused_substitutions_are_left_alone():
    assert x.evalf(subs={x: 1, y: object()}) == sp.Float(1)


def test_the_deep_test_looks_everywhere():
    holders = [
        *(sp.sin(x + G), [(1, {x: G})], sp.Matrix([1, G]), sp.ImmutableMatrix([x * G])),
        *(sp.Poly(G * x), sp.Poly(G * x * y, x), sp.Poly(sp.sqrt(G) * x + 1, x), HBN(G)),
        *(sp.Poly(sp.sin(G) * x, x), sp.Poly(G * x / y, x), sp.Poly(sp.sin(G * x))),
    ]
    assert [a for a in holders if not has_giant(a)] == []
    assert not has_giant([*ORDINARY, sp.Poly(x, domain=QQ_HBN)])


def test_the_deep_test_visits_a_shared_part_once():
    shared = x
    for _ in range(100):
        shared = [shared, shared]
    assert not has_giant(shared)


@pytest.fixture
def toy(monkeypatch):
    """A module to patch, and a table of patches of its own."""
    module = type(sys)("toy")
    source = """
def mixed(a, /, b, c=3, *rest, d=4, **more): return "plain"
def counting(a): yield a
class Base:
    def method(self, a): return __class__
class Heir(Base): pass
"""
    exec(source, vars(module))
    monkeypatch.setitem(sys.modules, "toy", module)
    for name, empty in (("declared", []), ("missing", []), ("_outermost", {})):
        monkeypatch.setattr(mechanism, name, empty)
    return module


def test_a_rule_gets_its_arguments_in_the_order_of_the_original(toy):
    patch("toy:mixed", on="1 more")(lambda original, *args, **named: (args, named))
    assert toy.mixed(1, c=5, b=G) == ((1, G, 5), {"d": 4})
    assert toy.mixed(1, 2, 3, 9, e=G) == ((1, 2, 3, 9), {"d": 4, "e": G})
    assert toy.mixed(G, 2) == "plain"


def test_rules_stack_and_share_a_budget(toy):
    patch("toy:counting")(lambda original, a: [*original(a), budget.running()])
    patch("toy:counting")(lambda original, a: [*original(a), budget.running()])
    value, inner, outer = toy.counting(G)
    assert value == G and inner is outer is not None
    assert list(toy.counting(1)) == [1]


def test_an_inherited_method_changes_only_for_its_heir(toy):
    patch("toy:Heir.method")(lambda original, self, a: "rule")
    assert [toy.Heir().method(G), toy.Heir().method(1)] == ["rule", toy.Base]
    assert toy.Base().method(G) is toy.Base


@pytest.mark.parametrize("target", ["toy:gone", "toy.gone:mixed", "toy:counting", "toy:Base"])
def test_a_moved_target_is_reported(toy, target):
    patch(target, on="b")(lambda original: None)
    with pytest.warns(RuntimeWarning, match=target):
        mechanism.apply_all()


def test_a_moved_import_is_reported(toy, tmp_path, monkeypatch):
    (tmp_path / "outdated.py").write_text("from sympy.core.mul import _gone")
    monkeypatch.setattr(patches, "__path__", [str(tmp_path)])
    patches.install()
    with pytest.warns(RuntimeWarning, match=r"outdated.*_gone"):
        mechanism.apply_all()


def test_patched_functions_pickle():
    assert pickle.loads(pickle.dumps(sp.Expr.evalf))(1 / G * G) == sp.Float(1)


# Public calls only: each patch must be reached the way a user would reach it.
PROBES = """
Poly(a*x + y, x); Poly(x, domain="ZZ_HBN"); p*Poly(x); str(p); latex(p); p.trunc(7)
[K.from_sympy(b) for K in (ZZ, QQ, GF(7), ZZ_I, QQ.algebraic_field(sqrt(2)), RR, CC)]
p.gcd(p); p.lcm(p); p.cofactors(p); p.primitive(); p.sqf_part(); p.sqf_list(); p.sqf_list_include()
p.factor_list(); p.clear_denoms(); p.eval(a); p.shift(a); p.add_ground(a); p.sub_ground(a)
p.mul_ground(a); p.quo_ground(a); (p*a).exquo_ground(a); p.is_cyclotomic; p.count_roots()
q.intervals(); q.refine_root(1, 2); p.gcdex(p + 1); p.half_gcdex(p + 1)
p.cancel(p); ring("x", QQ_HBN)[1].cancel(ring("x", QQ_HBN)[1]); factor(a*x*x - a*y*y); degree(a)
ring("x", QQ_HBN)[0].dup_factor_list(ring("x", QQ_HBN)[1])
gcd_terms(a*x + a); cancel((a*x + a)/(x + 1)); minimal_polynomial(a, x); solve(sqrt(x)+x-a)
diophantine(a*x + y); integrate(1/(x*x + 1) + a, x); ratsimp(1/x + a); simplify(a*x + x*y)
terms_gcd(a*x + a); roots(x*x - a); roots(x**3 - 2*x + 1); real_roots(p); CRootOf(x - a, 0)
integrate(1/(x*x + a*a), x); Poly(x**4 - 3*x*x + 1).all_roots(); Poly(x*y*a + a).content()
m.LUsolve(m); Matrix([[a, 1], [0, a]]).jordan_form()
m.det(); m.rank(); m.rref(); d.det(); d.rank(); d.clear_denoms(); d.clear_denoms_rowwise()
d.to_field().to_dense().to_ddm().rref(); d.to_sparse().rref_den(); d.to_field().to_sdm().rref()
p.content(); factor_list(x*x - a*a); roots(x**3 - a); solveset(x*x > a, x, S.Reals)
Poly(a*x*y + y).gcd(Poly(x*y))
"""


def test_sympy_still_calls_what_polynomials_and_matrices_patch(monkeypatch):
    jobs = ("construct_domain", "matrices", "polys", "polytools", "roots")
    unreached = {d for d in mechanism.declared if d.rule.__module__.endswith(jobs)}
    for declared in unreached:

        def noting(*args, declared=declared, run=declared.run, **named):
            unreached.discard(declared)
            return run(*args, **named)

        monkeypatch.setattr(declared, "run", noting)
    clear_cache()
    m = sp.Matrix([[G, 1], [2, G]])
    names = {**vars(sp), "x": x, "y": y, "a": G, "b": tower(5), "m": m, "QQ_HBN": QQ_HBN}
    names |= {"p": sp.Poly(x**2 - G**2), "q": sp.Poly(x**2 - 2, domain=QQ_HBN), "d": m.to_DM()}
    for probe in PROBES.strip().replace("\n", ";").split(";"):
        with suppress(TooLargeError, UndecidedError, sp.CoercionFailed, NotImplementedError):
            eval(probe.strip(), names)
    assert [declared.target for declared in unreached] == []


def manual_with_current_list():
    jobs = {}
    for declared in mechanism.declared:
        jobs.setdefault(declared.rule.__module__, {})[f"`{declared.name}`"] = None
    rows = [
        f"| {sys.modules[job].__doc__.splitlines()[0]} | {', '.join(sorted(names))} |\n"
        for job, names in sorted(jobs.items())
    ]
    before, _, rest = MANUAL.read_text(encoding="utf-8").partition(HEADING)
    return before + HEADING + "".join(rows) + rest[rest.index("\n\n") + 1 :]


def test_there_are_no_more_rules_than_there_were():
    assert len(mechanism.declared) <= 298


@pytest.mark.skipif("dev" in sp.__version__, reason="the list is for the released versions")
def test_the_manual_lists_every_patch():
    assert MANUAL.read_text(encoding="utf-8") == manual_with_current_list(), __doc__


if __name__ == "__main__":
    MANUAL.write_text(manual_with_current_list(), encoding="utf-8")
