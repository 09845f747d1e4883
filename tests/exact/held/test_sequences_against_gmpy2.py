"""With the thresholds shrunk, small factorials are held, and gmpy2 can check every answer."""

import itertools
import operator
import pickle
from fractions import Fraction

import gmpy2
import pytest
from gmpy2 import mpq, mpz
from hypothesis import given
from hypothesis import strategies as st

from sympy_hbn.exact import digits, forms, order
from sympy_hbn.exact.arithmetic import residues
from sympy_hbn.exact.divisibility import divisors, quotients
from sympy_hbn.exact.forms import expand, sizes
from sympy_hbn.exact.held import factorial, fibonacci
from sympy_hbn.exact.number import Exact, wrap
from sympy_hbn.exact.order import intervals
from sympy_hbn.exact.trampoline import run
from tests.thresholds import powers_held

KINDS = {
    "factorial": (factorial.factorial, gmpy2.fac),
    "factorial2": (factorial.factorial2, gmpy2.double_fac),
    "binomial": (factorial.binomial, gmpy2.comb),
    "fibonacci": (fibonacci.fibonacci, gmpy2.fib),
    "lucas": (fibonacci.lucas, gmpy2.lucas),
}
# Clusters, so that neighbours, doubles and sums meet.
indices = st.sampled_from([30, 31, 32, 33, 60, 61, 62, 63, 90, 92, 150]) | st.integers(0, 400)
calls = st.one_of(
    st.tuples(st.sampled_from(sorted(KINDS.keys() - {"binomial"})), indices),
    st.tuples(st.just("binomial"), indices, indices),
)
leaves = st.one_of(calls, calls, calls, st.integers(-30, 30), st.tuples(st.just("power"), indices))


def trees(*operations):
    pairs = lambda children: st.tuples(st.sampled_from(operations), children, children)  # noqa: E731
    return st.recursive(leaves, pairs, max_leaves=4)


integers = trees(operator.add, operator.sub, operator.mul)
fractions = trees(operator.add, operator.sub, operator.mul, operator.truediv)
moduli = st.integers(1, 3000) | st.sampled_from([2**70, 3**40, 10**30, 2**61 - 1, 7**9 * 1009**2])


def both(tree):
    if isinstance(tree, int):
        return Exact(tree), mpq(tree)
    head, *rest = tree
    if head == "power":
        return Exact(6) ** rest[0], mpq(6 ** rest[0])
    if head in KINDS:
        ours, theirs = KINDS[head]
        return wrap(ours(*map(mpz, rest))), mpq(theirs(*rest))
    (a, x), (b, y) = map(both, rest)
    return (a, x) if head is operator.truediv and not y else (head(a, b), head(x, y))


@pytest.fixture(autouse=True, scope="module")
def _held():
    with powers_held():
        yield


@pytest.mark.parametrize("name", KINDS)
def test_each_kind_is_held_and_knows_its_size(name):
    for n in range(21, 200, 6):
        ours, theirs = both((name, n, n // 3) if name == "binomial" else (name, n))
        assert forms.has_held(ours._value)
        low, high = map(sizes.as_float, forms.bounds(ours._value))
        assert low <= gmpy2.log2(theirs) <= high
        low, high = run(order.SignContext().at(200).enclose(ours._value))
        assert (
            low <= theirs <= high
            and intervals.floor(high) - intervals.floor(low) <= 2 + theirs / n**3
        )


@given(fractions)
def test_value_sign_hash_and_pickle(tree):
    ours, theirs = both(tree)
    assert expand.fraction(ours._value) == theirs
    assert (ours > 0, ours < 0) == (theirs > 0, theirs < 0)
    assert hash(ours) == hash(Fraction(int(theirs.numerator), int(theirs.denominator)))
    assert expand.fraction(pickle.loads(pickle.dumps(ours))._value) == theirs
    assert quotients.is_integer(ours._value) == (theirs.denominator == 1)


@given(fractions, fractions, st.integers(-1, 1))
def test_order(first, second, nudge):
    (a, x), (b, y) = both(first), both(second)
    assert (a < b, a == b) == (x < y, x == y)
    assert (a < x + nudge, a == x + nudge) == (nudge > 0, nudge == 0)


@given(fractions)
def test_a_proof_keeps_the_value(tree):
    ours, theirs = both(tree)
    numer = forms.numerator(ours._value)
    for factor in numer.held_factors() if isinstance(numer, forms.Form) else ():
        assert expand.fraction(factor.in_common_terms(numer)) == expand.fraction(numer)
    assert expand.fraction(numer) == theirs * expand.fraction(forms.denominator(ours._value))


@given(integers, moduli)
def test_residues_without_writing_out(tree, modulus):
    ours, theirs = both(tree)
    assert residues._reduce(ours._value, mpz(modulus)) == theirs % modulus


@given(calls, st.sampled_from([2, 3, 5, 7, 61]), st.integers(1, 12), moduli)
def test_valuations_units_and_quotients_by_them(call, prime, count, modulus):
    ours, theirs = both(call)
    if theirs:
        (term,) = forms.sums(ours._value)[0].items()
        rest, held = gmpy2.remove(theirs.numerator, prime)
        assert residues.valuation(term, mpz(prime)) == held
        assert residues.unit(term, mpz(prime), count) == rest % prime**count
        quotient = (ours + Exact(prime) ** (held + 1)) / Exact(prime) ** held
        modulus *= prime**count
        assert residues._reduce(quotient._value, mpz(modulus)) == (rest + prime) % modulus


@given(integers)
def test_digits(tree):
    ours, theirs = both(tree)
    if theirs:
        size = order.absolute(order.resolved(ours._value))
        assert digits.floor_log(size, mpz(10)) == len(str(abs(theirs))) - 1


@given(st.sampled_from(sorted(KINDS)), st.integers(1, 5), moduli)
def test_an_argument_that_is_a_form(name, multiple, modulus):
    n = multiple * Exact(3) ** 6
    assert isinstance(n._value, forms.Form)
    more = (70,) * (name == "binomial")
    ours, theirs = KINDS[name][0](n._value, *map(mpz, more)), KINDS[name][1](729 * multiple, *more)
    assert residues._reduce(ours, mpz(modulus)) == theirs % modulus
    assert digits.floor_log(ours, mpz(2)) == theirs.bit_length() - 1


@given(calls, calls)
def test_gcds(first, second):
    (a, x), (b, y) = both(first), both(second)
    assert expand.integer(divisors.gcd(a._value, b._value)) == gmpy2.gcd(mpz(x), mpz(y))


def test_gcds_of_recurrences_need_no_writing_out():
    kinds = (fibonacci.Fibonacci, gmpy2.fib), (fibonacci.Lucas, gmpy2.lucas)
    for (f, x), (g, y), m, n in itertools.product(kinds, kinds, range(18, 37), range(18, 37)):
        assert expand.integer(f.of(mpz(m)).gcd(g.of(mpz(n)))) == gmpy2.gcd(x(m), y(n))


multiples = st.lists(st.integers(-9, 9), min_size=3, max_size=3)


@given(st.sampled_from([2, 3, 7]), st.integers(1, 4), multiples, multiples)
def test_long_runs_of_digits_may_be_shortened(prime, count, first, second):
    def sparse(lead, lower):
        terms = zip([lead, *lower], (1500, 900, 300, 0), strict=True)
        return sum(c * Exact(prime) ** e for c, e in terms)._value

    n, k = sparse(2, first), sparse(1, [0, *second[1:]])
    x, y = map(expand.integer, (n, k))
    expected = factorial._by_primes([(x, 1), (y, -1), (x - y, -1)], mpz(0), mpz(prime**count))
    assert factorial._sparse_residue(factorial.Binomial.of(n, k), mpz(prime), count) == expected
