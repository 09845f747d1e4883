"""The type of hereditarily binary numbers (section 3 of the paper).

A Prolog list shares its tail, and the paper's costs depend on that. So a term is held here as
its first block and the term that the other blocks spell, the ``U`` of the paper's definition
of ``n``:

    v(X,[])       is  V(X, e)
    v(X,[Y|Ys])   is  V(X, U)   where U is w(Y,Ys)

and likewise for ``w``. The fields ``_count`` and ``_rest`` are thus what ``osplit`` and ``isplit``
give. Nothing in this module recurses.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import Literal, NoReturn

Kind = Literal["e", "v", "w"]

# Shared parts can make the text exponentially larger than the term is in memory.
MAX_PRINTED_NODES = 2**24
MAX_REPR_NODES = 2**16


class Term:
    """An immutable natural number: ``e``, ``v(x, xs)`` or ``w(x, xs)``.

    A natural number is a unique sequence of the digits ``o(x) = 2*x + 1`` and ``i(x) = 2*x + 2``,
    applied to zero, which is ``e``. A term lists the lengths of its blocks of equal digits.

    >>> from sympy_hbn.paper import e, t, v, w
    >>> t(42) == w(v(e, []), [e, e, e])
    True
    """

    __slots__ = ("_count", "_hash", "_kind", "_nodes", "_rest")

    _kind: Kind
    _count: Term
    _rest: Term
    _hash: int
    _nodes: int  # below the root, counting a shared part each time it appears

    def __init__(self, *arguments: NoReturn) -> None:
        raise TypeError("build a Term with e, v(x, xs), w(x, xs), t(number) or read(text)")

    @property
    def kind(self) -> Kind:
        """``"e"`` for zero, ``"v"`` for an odd number, ``"w"`` for any other.

        >>> from sympy_hbn.paper import t
        >>> [t(number).kind for number in range(3)]
        ['e', 'v', 'w']
        """
        return self._kind

    @property
    def blocks(self) -> tuple[Term, ...]:
        """The paper's ``[X|Xs]``: each block's length less one, lowest block first.

        >>> from sympy_hbn.paper import t
        >>> t(42).blocks
        (v(e,[]), e, e, e)
        """
        return tuple(suffix._count for suffix in suffixes(self))

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Term):
            return NotImplemented
        pending = [(self, other)]
        visited = set()
        while pending:
            x, y = pending.pop()
            while x is not y:
                if x._hash != y._hash or x._kind != y._kind:
                    return False
                pair = id(x), id(y)
                if pair in visited:
                    break
                visited.add(pair)
                pending.append((x._count, y._count))
                x, y = x._rest, y._rest
        return True

    def __str__(self) -> str:
        if self._nodes > MAX_PRINTED_NODES:
            raise OverflowError(f"cannot print a term of more than {MAX_PRINTED_NODES} nodes")
        pieces = []
        pending: list[Term | str] = [self]
        while pending:
            item = pending.pop()
            if isinstance(item, str):
                pieces.append(item)
            elif item is e:
                pieces.append("e")
            else:
                pieces.append(item._kind + "(")
                pending.append("])")
                for position, block in enumerate(reversed(item._rest.blocks)):
                    pending += [",", block] if position else [block]
                pending += [",[", item._count]
        return "".join(pieces)

    def __repr__(self) -> str:
        if self._nodes > MAX_REPR_NODES:
            return f"<Term {self._kind}(...) of more than {MAX_REPR_NODES} nodes>"
        return str(self)

    def __reduce__(self) -> tuple[object, ...]:
        # Left to themselves, pickle and deepcopy would recurse on the height.
        return _from_table, (_to_table(self),)


_allocate = object.__new__

# The only term of its kind, so `x is e` tests for zero.
e = _allocate(Term)
e._kind, e._count, e._rest, e._hash, e._nodes = "e", e, e, 0, 0


def _node(kind: Kind, count: Term, rest: Term) -> Term:
    term = _allocate(Term)
    term._kind = kind
    term._count = count
    term._rest = rest
    term._hash = hash((kind, count._hash, rest._hash))
    term._nodes = 1 + count._nodes + rest._nodes
    return term


def V(count: Term, even_rest: Term) -> Term:
    """``o`` applied ``count + 1`` times to a term that must be ``e`` or a ``w``."""
    return _node("v", count, even_rest)


def W(count: Term, odd_rest: Term) -> Term:
    """``i`` applied ``count + 1`` times to a term that must be ``e`` or a ``v``."""
    return _node("w", count, odd_rest)


def v(x: Term, xs: Iterable[Term]) -> Term:
    """The odd number with ``x + 1`` applications of ``o``, then alternating blocks ``xs``.

    >>> from sympy_hbn.paper import n, t, v
    >>> n(v(t(9), []))
    1023
    """
    return from_blocks("v", _checked_blocks("v", x, xs))


def w(x: Term, xs: Iterable[Term]) -> Term:
    """The even number with ``x + 1`` applications of ``i``, then alternating blocks ``xs``.

    >>> from sympy_hbn.paper import n, t, w
    >>> n(w(t(9), []))
    2046
    """
    return from_blocks("w", _checked_blocks("w", x, xs))


def from_blocks(kind: str, blocks: Sequence[Term]) -> Term:
    """The term of the given kind whose ``[X|Xs]`` is ``blocks``."""
    builders = (V, W) if kind == "v" else (W, V)
    term = e
    for position in reversed(range(len(blocks))):
        term = builders[position % 2](blocks[position], term)
    return term


def suffixes(term: Term) -> Iterator[Term]:
    """The term, then what is left as each block is split off, up to but without ``e``."""
    while term is not e:
        yield term
        term = term._rest


def require_terms(operation: str, *arguments: object) -> None:
    for argument in arguments:
        if not isinstance(argument, Term):
            raise TypeError(
                f"{operation}() needs a Term, not {type(argument).__name__}; "
                "t(number) and read(text) make one"
            )


def _checked_blocks(operation: str, x: Term, xs: Iterable[Term]) -> list[Term]:
    if not isinstance(xs, Iterable):
        raise TypeError(f"{operation}(x, xs) needs a list of Terms as xs, not {type(xs).__name__}")
    blocks = [x, *xs]
    require_terms(operation, *blocks)
    return blocks


def _to_table(term: Term) -> list[tuple[Kind, int, int]]:
    """One row for each node, naming its parts by earlier row numbers; ``e`` is number 0."""
    rows: list[tuple[Kind, int, int]] = []
    numbers = {id(e): 0}
    pending = [term]
    while pending:
        node = pending.pop()
        if id(node) in numbers:
            continue
        if id(node._count) in numbers and id(node._rest) in numbers:
            rows.append((node._kind, numbers[id(node._count)], numbers[id(node._rest)]))
            numbers[id(node)] = len(rows)
        else:
            pending += [node, node._count, node._rest]
    return rows


def _from_table(rows: list[tuple[Kind, int, int]]) -> Term:
    terms = [e]
    for kind, count, rest in rows:
        terms.append(_node(kind, terms[count], terms[rest]))
    return terms[-1]
