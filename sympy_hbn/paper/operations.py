"""The public face of each predicate: check the arguments, run the goal, return the answer."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator
from typing import SupportsIndex

from . import appendix, blockwise, complexity, conversion, successor
from .blockwise import Order
from .engine import Answer, Goal, run
from .guards import MAX_INT_BITS, MAX_ROUNDS, capped_value, digits_exceed, too_many_rounds
from .terms import Term, e, require_terms


def _solve(predicate: Callable[..., Goal[Answer]], *arguments: Term) -> Answer:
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
    """The int that a term stands for. OverflowError if it has more than 2**28 digits o and i."""
    require_terms("n", x)
    if digits_exceed(x, MAX_INT_BITS):
        raise OverflowError(f"n() will not build an int of more than {MAX_INT_BITS} bits")
    return run(conversion.n(x))


def t(number: SupportsIndex) -> Term:
    """The term for a natural number, built one digit at a time."""
    if not isinstance(number, SupportsIndex):
        raise TypeError(f"t() needs an integer, not {type(number).__name__}")
    natural = operator.index(number)
    if natural < 0:
        raise ValueError("t() needs a natural number, not a negative one")
    return run(conversion.t(natural))


def s(x: Term) -> Term:
    """``x + 1``."""
    return _solve(successor.s, x)


def pred(x: Term) -> Term:
    """``x - 1``. ValueError for ``e``."""
    return _solve(successor.pred, x)


def o(x: Term) -> Term:
    """``2*x + 1``."""
    return _solve(successor.o, x)


def o_inverse(x: Term) -> Term:
    """``(x - 1) / 2``. ValueError unless ``is_o(x)``."""
    return _solve(successor.o_inverse, x)


def i(x: Term) -> Term:
    """``2*x + 2``."""
    return _solve(successor.i, x)


def i_inverse(x: Term) -> Term:
    """``(x - 2) / 2``. ValueError unless ``is_i(x)``."""
    return _solve(successor.i_inverse, x)


def is_s(x: Term) -> bool:
    """Whether ``x`` is a successor, that is, positive."""
    require_terms("is_s", x)
    return x is not e


def is_o(x: Term) -> bool:
    """Whether ``x`` is a result of ``o``, that is, odd."""
    require_terms("is_o", x)
    return x.kind == "v"


def is_i(x: Term) -> bool:
    """Whether ``x`` is a result of ``i``, that is, even and positive."""
    require_terms("is_i", x)
    return x.kind == "w"


def db(x: Term) -> Term:
    """``2*x``."""
    return _solve(successor.db, x)


def hf(x: Term) -> Term:
    """``x / 2``. ValueError for an odd number."""
    return _solve(successor.hf, x)


def exp2(x: Term) -> Term:
    """``2**x``."""
    return _solve(successor.exp2, x)


def otimes(k: Term, y: Term) -> Term:
    """``o`` applied ``k`` times to ``y``: ``2**k * (y + 1) - 1``."""
    return _solve(blockwise.otimes, k, y)


def itimes(k: Term, y: Term) -> Term:
    """``i`` applied ``k`` times to ``y``: ``2**k * (y + 2) - 2``."""
    return _solve(blockwise.itimes, k, y)


def add(x: Term, y: Term) -> Term:
    """``x + y``, one block at a time."""
    return _solve(blockwise.add, x, y)


def sub(x: Term, y: Term) -> Term:
    """``x - y``, one block at a time. ValueError if that is negative."""
    return _solve(blockwise.sub, x, y)


def cmp(x: Term, y: Term) -> Order:
    """``"<"``, ``"="`` or ``">"``, as ``x`` stands to ``y``."""
    return _solve(blockwise.cmp, x, y)


def reversed_dual(x: Term) -> Term:
    """The number with the digits of ``x`` in the opposite order."""
    return _solve(blockwise.reversed_dual, x)


def bitsize(x: Term) -> Term:
    """The number of digits ``o`` and ``i`` in ``x``: ``floor(log2(x + 1))``."""
    return _solve(blockwise.bitsize, x)


def ilog2(x: Term) -> Term:
    """``floor(log2(x))``. ValueError for ``e``."""
    return _solve(blockwise.ilog2, x)


def left_shift_by(n: Term, k: Term) -> Term:
    """``k * 2**n``. The shift comes first, as in the paper."""
    return _solve(blockwise.left_shift_by, n, k)


def tsize(x: Term) -> Term:
    """The number of nodes in the tree of ``x``, not counting the root."""
    require_terms("tsize", x)
    if x._nodes > MAX_ROUNDS:
        raise too_many_rounds("tsize", "node")
    return run(complexity.tsize(x))


def iterated(f: Callable[[Term], Term], k: Term, x: Term) -> Term:
    """``f`` applied ``k`` times to ``x``."""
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
    """A tower of ``k + 1`` twos, less 2, whose tree is one chain of ``k`` nodes."""
    _require_few_repeats("best_case", k)
    return run(complexity.best_case(k))


def worst_case(k: Term) -> Term:
    """``4 * (4**k - 1) / 3``, whose tree has a node for every digit."""
    _require_few_repeats("worst_case", k)
    return run(complexity.worst_case(k))


def mul(x: Term, y: Term) -> Term:
    """``x * y``. A block of ``o`` goes in one round, but a block of ``i`` digit by digit."""
    _require_one_short("mul", x, y, "w", "digit i of the operand with fewer")
    return run(appendix.mul(x, y))


def add0(x: Term, y: Term) -> Term:
    """``x + y``, one digit at a time."""
    _require_one_short("add0", x, y, "vw", "digit of the shorter operand")
    return run(appendix.add0(x, y))


def sub0(x: Term, y: Term) -> Term:
    """``x - y``, one digit at a time. ValueError if that is negative."""
    _require_one_short("sub0", x, y, "vw", "digit of the shorter operand")
    return run(appendix.sub0(x, y))


def tl(x: Term) -> Term:
    """The ``y`` for which ``x == 2**k * (2*y + 1)``. ValueError for ``e``."""
    return _solve(appendix.tl, x)


def syracuse(x: Term) -> Term:
    """``tl(3*x + 2)``: the Collatz step from the odd number ``2*x + 1`` to the next odd one."""
    return _solve(appendix.syracuse, x)


def syracuse_sequence(x: Term) -> Iterator[Term]:
    """``x``, ``syracuse(x)`` and so on down to ``e``; lazily, since a giant's is vast."""
    require_terms("syracuse_sequence", x)

    def sequence(term: Term) -> Iterator[Term]:
        while term is not e:
            yield term
            term = syracuse(term)
        yield e

    return sequence(x)


def fermat(k: Term) -> Term:
    """``2**2**k + 1``."""
    return _solve(appendix.fermat, k)


def mersenne(p: Term) -> Term:
    """``2**p - 1``."""
    return _solve(appendix.mersenne, p)


def perfect(p: Term) -> Term:
    """``2**(p - 1) * (2**p - 1)``, perfect when ``mersenne(p)`` is prime. Needs ``p >= 2``."""
    return _solve(appendix.perfect, p)
