"""The public face of each predicate: check the arguments, run the goal, return the answer."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator
from typing import SupportsIndex

from . import appendix, blockwise, complexity, conversion, successor
from .blockwise import Order
from .engine import Goal, Outcome, run
from .guards import MAX_INT_BITS, MAX_ROUNDS, capped_value, digits_exceed, too_many_rounds
from .terms import Term, e, require_terms


def _solve(predicate: Callable[..., Goal[Outcome]], *arguments: Term) -> Outcome:
    require_terms(predicate.__name__, *arguments)
    return run(predicate(*arguments))


def _require_few_repeats(operation: str, k: Term) -> None:
    require_terms(operation, k)
    if capped_value(k, MAX_ROUNDS + 1) > MAX_ROUNDS:
        raise too_many_rounds(operation, "repetition")


def _require_one_short(operation: str, x: Term, y: Term, kinds: str, unit: str) -> None:
    """For a recursion that strips digits of these kinds off both operands until one is spent."""
    require_terms(operation, x, y)
    if digits_exceed(x, MAX_ROUNDS, kinds) and digits_exceed(y, MAX_ROUNDS, kinds):
        raise too_many_rounds(operation, unit)


def n(x: Term) -> int:
    """The int that a term stands for. OverflowError if it has more than 2**28 digits o and i.

    >>> from sympy_hbn.paper import n, read
    >>> n(read("w(v(e,[]),[e,e,e])"))
    42
    """
    require_terms("n", x)
    if digits_exceed(x, MAX_INT_BITS):
        raise OverflowError(f"n() will not build an int of more than {MAX_INT_BITS} bits")
    return run(conversion.n(x))


def t(number: SupportsIndex) -> Term:
    """The term for a natural number, built one digit at a time.

    >>> from sympy_hbn.paper import t
    >>> t(42)
    w(v(e,[]),[e,e,e])
    """
    if not isinstance(number, SupportsIndex):
        raise TypeError(f"t() needs an integer, not {type(number).__name__}")
    natural = operator.index(number)
    if natural < 0:
        raise ValueError("t() needs a natural number, not a negative one")
    return run(conversion.t(natural))


def s(x: Term) -> Term:
    """The successor of a term, ``x + 1``.

    >>> from sympy_hbn.paper import n, s, t
    >>> n(s(t(41)))
    42
    """
    return _solve(successor.s, x)


def pred(x: Term) -> Term:
    """The predecessor of a term, ``x - 1``. ValueError for zero.

    >>> from sympy_hbn.paper import n, pred, t
    >>> n(pred(t(42)))
    41
    """
    return _solve(successor.pred, x)


def o(x: Term) -> Term:
    """A term with the digit ``o`` applied: ``2*x + 1``.

    >>> from sympy_hbn.paper import n, o, t
    >>> n(o(t(10)))
    21
    """
    return _solve(successor.o, x)


def o_inverse(x: Term) -> Term:
    """An odd term without its digit ``o``: ``(x - 1) / 2``. ValueError for an even one.

    >>> from sympy_hbn.paper import n, o_inverse, t
    >>> n(o_inverse(t(21)))
    10
    """
    return _solve(successor.o_inverse, x)


def i(x: Term) -> Term:
    """A term with the digit ``i`` applied: ``2*x + 2``.

    >>> from sympy_hbn.paper import i, n, t
    >>> n(i(t(10)))
    22
    """
    return _solve(successor.i, x)


def i_inverse(x: Term) -> Term:
    """A positive even term without its digit ``i``: ``(x - 2) / 2``. ValueError for others.

    >>> from sympy_hbn.paper import i_inverse, n, t
    >>> n(i_inverse(t(22)))
    10
    """
    return _solve(successor.i_inverse, x)


def is_s(x: Term) -> bool:
    """Whether a term is a successor, that is, positive.

    >>> from sympy_hbn.paper import is_s, t
    >>> is_s(t(0)), is_s(t(1))
    (False, True)
    """
    require_terms("is_s", x)
    return x is not e


def is_o(x: Term) -> bool:
    """Whether a term is a result of ``o``, that is, odd.

    >>> from sympy_hbn.paper import is_o, t
    >>> is_o(t(1)), is_o(t(2))
    (True, False)
    """
    require_terms("is_o", x)
    return x.kind == "v"


def is_i(x: Term) -> bool:
    """Whether a term is a result of ``i``, that is, even and positive.

    >>> from sympy_hbn.paper import is_i, t
    >>> is_i(t(0)), is_i(t(2))
    (False, True)
    """
    require_terms("is_i", x)
    return x.kind == "w"


def db(x: Term) -> Term:
    """The double of a term, ``2*x``.

    >>> from sympy_hbn.paper import db, n, t
    >>> n(db(t(21)))
    42
    """
    return _solve(successor.db, x)


def hf(x: Term) -> Term:
    """Half of an even term, ``x / 2``. ValueError for an odd one.

    >>> from sympy_hbn.paper import hf, n, t
    >>> n(hf(t(42)))
    21
    """
    return _solve(successor.hf, x)


def exp2(x: Term) -> Term:
    """Two to the power of a term, ``2**x``.

    >>> from sympy_hbn.paper import exp2, n, t
    >>> n(exp2(t(10)))
    1024
    """
    return _solve(successor.exp2, x)


def otimes(k: Term, y: Term) -> Term:
    """The digit ``o`` applied ``k`` times to the term ``y``: ``2**k * (y + 1) - 1``.

    >>> from sympy_hbn.paper import n, otimes, t
    >>> n(otimes(t(3), t(4)))
    39
    """
    return _solve(blockwise.otimes, k, y)


def itimes(k: Term, y: Term) -> Term:
    """The digit ``i`` applied ``k`` times to the term ``y``: ``2**k * (y + 2) - 2``.

    >>> from sympy_hbn.paper import itimes, n, t
    >>> n(itimes(t(3), t(4)))
    46
    """
    return _solve(blockwise.itimes, k, y)


def add(x: Term, y: Term) -> Term:
    """The sum of two terms, found one block of equal digits at a time.

    >>> from sympy_hbn.paper import add, n, t
    >>> n(add(t(40), t(2)))
    42
    """
    return _solve(blockwise.add, x, y)


def sub(x: Term, y: Term) -> Term:
    """The difference of two terms, a block at a time. ValueError if it is negative.

    >>> from sympy_hbn.paper import n, sub, t
    >>> n(sub(t(44), t(2)))
    42
    """
    return _solve(blockwise.sub, x, y)


def cmp(x: Term, y: Term) -> Order:
    """``"<"``, ``"="`` or ``">"``, as the term ``x`` stands to the term ``y``.

    >>> from sympy_hbn.paper import cmp, t
    >>> cmp(t(3), t(4))
    '<'
    """
    return _solve(blockwise.cmp, x, y)


def reversed_dual(x: Term) -> Term:
    """The term with the digits ``o`` and ``i`` of ``x`` in the opposite order.

    >>> from sympy_hbn.paper import n, reversed_dual, t
    >>> n(reversed_dual(t(4)))
    5
    """
    return _solve(blockwise.reversed_dual, x)


def bitsize(x: Term) -> Term:
    """The number of digits ``o`` and ``i`` in a term: ``floor(log2(x + 1))``.

    >>> from sympy_hbn.paper import bitsize, n, t
    >>> n(bitsize(t(123456)))
    16
    """
    return _solve(blockwise.bitsize, x)


def ilog2(x: Term) -> Term:
    """The floor of the binary logarithm of a term. ValueError for zero.

    >>> from sympy_hbn.paper import ilog2, n, t
    >>> n(ilog2(t(1000)))
    9
    """
    return _solve(blockwise.ilog2, x)


def left_shift_by(n: Term, k: Term) -> Term:
    """The term ``k * 2**n``. The shift comes first, as in the paper.

    >>> from sympy_hbn.paper import left_shift_by, n, t
    >>> n(left_shift_by(t(4), t(3)))
    48
    """
    return _solve(blockwise.left_shift_by, n, k)


def tsize(x: Term) -> Term:
    """The number of nodes in a term's tree, not counting the root.

    >>> from sympy_hbn.paper import n, t, tsize
    >>> n(tsize(t(123456)))
    12
    """
    require_terms("tsize", x)
    if x._nodes > MAX_ROUNDS:
        raise too_many_rounds("tsize", "node")
    return run(complexity.tsize(x))


def iterated(f: Callable[[Term], Term], k: Term, x: Term) -> Term:
    """The function ``f`` applied ``k`` times to ``x``, where ``k`` and ``x`` are terms.

    >>> from sympy_hbn.paper import db, iterated, n, t
    >>> n(iterated(db, t(5), t(3)))
    96
    """
    if not callable(f):
        raise TypeError(f"iterated() needs a function first, not {type(f).__name__}")
    require_terms("iterated", x)
    _require_few_repeats("iterated", k)
    # f may run goals of its own, so it is called between runs: each sees what the last spent.
    while k is not e:
        k, x = pred(k), f(x)
        if not isinstance(x, Term):
            raise TypeError(f"iterated() needs f to return a Term, not {type(x).__name__}")
    return x


def best_case(k: Term) -> Term:
    """A tower of ``k + 1`` twos, less 2, whose tree is one chain of ``k`` nodes.

    >>> from sympy_hbn.paper import best_case, t
    >>> best_case(t(3))
    w(w(w(e,[]),[]),[])
    """
    _require_few_repeats("best_case", k)
    return run(complexity.best_case(k))


def worst_case(k: Term) -> Term:
    """The term ``4 * (4**k - 1) / 3``, whose tree has a node for every digit.

    >>> from sympy_hbn.paper import t, worst_case
    >>> worst_case(t(3))
    w(e,[e,e,e,e,e])
    """
    _require_few_repeats("worst_case", k)
    return run(complexity.worst_case(k))


def mul(x: Term, y: Term) -> Term:
    """The product of two terms. A block of ``o`` takes one round, one of ``i`` a round a digit.

    >>> from sympy_hbn.paper import mul, n, t
    >>> n(mul(t(6), t(7)))
    42
    """
    _require_one_short("mul", x, y, "w", "digit i of the operand with fewer")
    return run(appendix.mul(x, y))


def add0(x: Term, y: Term) -> Term:
    """The sum of two terms, found one digit at a time.

    >>> from sympy_hbn.paper import add0, n, t
    >>> n(add0(t(40), t(2)))
    42
    """
    _require_one_short("add0", x, y, "vw", "digit of the shorter operand")
    return run(appendix.add0(x, y))


def sub0(x: Term, y: Term) -> Term:
    """The difference of two terms, a digit at a time. ValueError if it is negative.

    >>> from sympy_hbn.paper import n, sub0, t
    >>> n(sub0(t(44), t(2)))
    42
    """
    _require_one_short("sub0", x, y, "vw", "digit of the shorter operand")
    return run(appendix.sub0(x, y))


def tl(x: Term) -> Term:
    """The term ``y`` for which ``x == 2**k * (2*y + 1)``. ValueError for zero.

    >>> from sympy_hbn.paper import n, t, tl
    >>> n(tl(t(56)))
    3
    """
    return _solve(appendix.tl, x)


def syracuse(x: Term) -> Term:
    """``tl(3*x + 2)``: the Collatz step from the odd number ``2*x + 1`` to the next odd one.

    >>> from sympy_hbn.paper import n, syracuse, t
    >>> n(syracuse(t(3)))
    5
    """
    return _solve(appendix.syracuse, x)


def syracuse_sequence(x: Term) -> Iterator[Term]:
    """The terms ``x``, ``syracuse(x)`` and so on down to zero, lazily.

    >>> from sympy_hbn.paper import n, syracuse_sequence, t
    >>> [n(x) for x in syracuse_sequence(t(3))]
    [3, 5, 8, 6, 2, 0]
    """
    require_terms("syracuse_sequence", x)

    def sequence(term: Term) -> Iterator[Term]:
        while term is not e:
            yield term
            term = syracuse(term)
        yield e

    return sequence(x)


def fermat(k: Term) -> Term:
    """The Fermat number ``2**2**k + 1``, for a term ``k``.

    >>> from sympy_hbn.paper import fermat, n, t
    >>> n(fermat(t(4)))
    65537
    """
    return _solve(appendix.fermat, k)


def mersenne(p: Term) -> Term:
    """The Mersenne number ``2**p - 1``, for a term ``p``.

    >>> from sympy_hbn.paper import mersenne, n, t
    >>> n(mersenne(t(7)))
    127
    """
    return _solve(appendix.mersenne, p)


def perfect(p: Term) -> Term:
    """The term ``2**(p - 1) * (2**p - 1)``, perfect if ``2**p - 1`` is prime. Needs ``p >= 2``.

    >>> from sympy_hbn.paper import n, perfect, t
    >>> n(perfect(t(5)))
    496
    """
    return _solve(appendix.perfect, p)
