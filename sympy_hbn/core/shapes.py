"""The layout of a short form, and its rendering as plain text or LaTeX.

Shared parts can make a formula exponentially larger than its number is in memory. So a shape
holds its exponents as functions, called only when a renderer gets that far.
"""

from __future__ import annotations

import functools
import re
from collections.abc import Callable, Iterator, Mapping
from typing import Any, Literal, NamedTuple, TypeAlias

from gmpy2 import mpz

Layout = Literal[
    "sum", "minus", "quotient", "product", "power", "digits", "text", "tower", "arrow", "call"
]
Part: TypeAlias = "Shape | Callable[[], Shape]"
ShapeOf: TypeAlias = "Callable[[Any], Part]"

MAX_LENGTH = 100_000
MAX_DEPTH = 150  # in brackets, so that `parse` and Python can both read the text back


class Shape(NamedTuple):
    """A tower's parts are height and base; an arrow's are a, the number of arrows, and b."""

    kind: Layout
    parts: tuple[Part, ...] = ()
    leaf: mpz | str = ""
    template: str = ""

    def children(self) -> list[Shape]:
        return [part if isinstance(part, Shape) else part() for part in self.parts]


DOTS = Shape("text", leaf="...")
_BINDING = {"sum": 0, "minus": 0, "quotient": 1, "product": 1, "power": 2}


def digits(natural: mpz) -> Shape:
    return Shape("digits", leaf=mpz(natural))


def call(name: str, latex: str, parts: tuple[Part, ...]) -> Shape:
    r"""A named function of one or more parts.

    In the LaTeX template, ``#0`` is the first part as it is, and ``@0`` the same in brackets
    unless it is a literal.

    >>> inner = call("factorial", "@0!", (digits(9),))
    >>> outer = call("factorial", "@0!", (inner,))
    >>> print(render(outer), render(outer, latex=True))
    factorial(factorial(9)) \left(9!\right)!
    """
    return Shape("call", parts, name, latex)


def joined(kind: Layout, parts: list[Shape]) -> Shape:
    """A sum or product, flattened, or its only part."""
    flat = [item for part in parts for item in (part.parts if part.kind == kind else [part])]
    return parts[0] if len(parts) == 1 else Shape(kind, tuple(flat))


def signed(sign: int, shape: Shape) -> Shape:
    return Shape("minus", (shape,)) if sign < 0 else shape


def binding(shape: Shape, latex: bool = False) -> int:
    """0 for a sum or negation, 1 for a product or quotient, 2 for a power, 3 for an atom."""
    return 0 if latex and shape.kind in ("tower", "arrow") else _BINDING.get(shape.kind, 3)


def _plain(shape: Shape, calls: Mapping[str, str] | None = None) -> Iterator[Shape | str]:
    def tight(part: Shape, needed: int) -> list[Shape | str]:
        return [part] if binding(part) >= needed else ["(", part, ")"]

    parts = shape.children()
    if shape.kind == "sum":
        yield parts[0]
        for part in parts[1:]:
            yield from (
                (" - ", *tight(part.children()[0], 1)) if part.kind == "minus" else (" + ", part)
            )
    elif shape.kind == "minus":
        yield from ("-", *tight(parts[0], 1))
    elif shape.kind == "product":
        yield from [item for part in parts for item in ("*", *tight(part, 2))][1:]
    elif shape.kind == "quotient":
        yield from (*tight(parts[0], 1), "/", *tight(parts[1], 2))
    elif shape.kind == "power":
        yield from (*tight(parts[0], 3), "**" if calls is None else "^", *tight(parts[1], 3))
    elif calls is not None:
        pieces = re.split(r"\$(\d)", calls[shape.leaf or shape.kind])
        yield from (parts[int(piece)] if i % 2 else piece for i, piece in enumerate(pieces))
    else:
        if shape.kind == "tower" and parts[1].leaf == 2:
            parts.pop()
        name = shape.leaf or shape.kind
        yield from (f"{name}(", *[item for part in parts for item in (", ", part)][1:], ")")


def _latex(shape: Shape) -> Iterator[Shape | str]:
    def tight(part: Shape, needed: int) -> list[Shape | str]:
        return [part] if binding(part, True) >= needed else [r"\left(", part, r"\right)"]

    parts = shape.children()
    if shape.kind == "sum":
        for index, part in enumerate(parts):
            if part.kind == "minus":
                yield from (" - " if index else "- ", *tight(part.children()[0], 1))
            else:
                yield from (" + " if index else "", *tight(part, 1))
    elif shape.kind == "minus":
        yield from ("- ", *tight(parts[0], 1))
    elif shape.kind == "product":
        yield from [item for part in parts for item in (r" \cdot ", *tight(part, 2))][1:]
    elif shape.kind == "quotient":
        yield from (r"\frac{", parts[0], "}{", parts[1], "}")
    elif shape.kind == "power":
        yield from (*tight(parts[0], 3), "^{", parts[1], "}")
    elif shape.kind == "call":
        for piece in re.split(r"([#@]\d)", shape.template):
            if piece.startswith(("#", "@")):
                part = parts[int(piece[1])]
                yield from tight(part, 4 if piece[0] == "@" and part.parts else 0)
            else:
                yield piece
    elif shape.kind == "tower":
        yield from (*tight(parts[1], 3), r" \uparrow\uparrow ", *tight(parts[0], 3))
    else:
        count = parts[1].leaf if parts[1].kind == "digits" else 0
        few = isinstance(count, mpz) and count <= 5
        arrows = [r"\uparrow" * int(count)] if few else [r"\uparrow^{", parts[1], "}"]
        yield from (*tight(parts[0], 3), " ", *arrows, " ", *tight(parts[2], 3))


def in_language(shape: Shape, calls: Mapping[str, str]) -> str | None:
    """The formula for another system. In its template for a function, ``$0`` is the first part.

    It is None if that would be too long, and a function that has no template is a `KeyError`.
    """
    return _whole(shape, False, calls)


def _whole(shape: Shape, latex: bool, calls: Mapping[str, str] | None = None) -> str | None:
    """The text, unless it is too long or too deep."""
    pieces = []
    length = depth = 0
    layout = _latex if latex else functools.partial(_plain, calls=calls)
    stack: list[Iterator[Shape | str]] = [iter([shape])]
    while stack:
        item = next(stack[-1], None)
        if item is None:
            stack.pop()
            continue
        if isinstance(item, Shape):
            if item.parts:
                stack.append(layout(item))
                continue
            if not isinstance(item.leaf, str) and item.leaf.bit_length() > 4 * MAX_LENGTH:
                return None
            item = str(item.leaf).replace("...", r"\ldots{}" if latex else "...")
        else:
            depth += item.endswith(("(", "{")) - item.lstrip().startswith((")", "}", r"\right"))
        pieces.append(item)
        length += len(item)
        if length > MAX_LENGTH or depth > MAX_DEPTH:
            return None
    return "".join(pieces)


def pruned(shape: Shape, depth: int, width: int, max_digits: int) -> Shape:
    """The shape with dots in place of deep exponents, long sums and long literals."""
    if not isinstance(shape.leaf, str):
        return _shortened(shape.leaf) if shape.leaf.num_digits() > max_digits else shape
    parts = shape.parts
    if len(parts) > max(width, 3):
        parts = (*parts[: width - 1], DOTS, parts[-1])
    kept = [
        pruned(part, depth, width, max_digits)
        if isinstance(part, Shape)
        else (pruned(part(), depth - 1, max(width - 1, 2), max_digits) if depth else DOTS)
        for part in parts
    ]
    return shape._replace(parts=tuple(kept))


def _shortened(literal: mpz) -> Shape:
    # Leading digits cost a conversion of the whole literal.
    head = str(literal)[:10] if literal.bit_length() < 1 << 23 else ""
    return Shape("text", leaf=f"{head}...{int(literal % 10**10):010}")


def render(shape: Shape, latex: bool = False) -> str:
    """The whole formula if that is reasonable, or else one abbreviated with dots."""
    return _whole(shape, latex) or brief(shape, latex, 2000)


def brief(shape: Shape, latex: bool = False, length: int = 120) -> str:
    """A form short enough for a message."""
    for depth, width in ((5, 6), (3, 4), (1, 3)):
        text = _whole(pruned(shape, depth, width, 40), latex)
        if text and len(text) <= length:
            return text
    return _whole(pruned(shape, 0, 2, 24), latex) or "..."
