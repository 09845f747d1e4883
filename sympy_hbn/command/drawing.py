"""A number as a graph in Graphviz's language, with each shared part drawn once."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from .. import exact
from ..core import arithmetic as num
from ..core import shapes, tree
from ..core.arithmetic import Num
from ..exact import Form, Value
from ..exact.formatting import FormFormatter
from ..storage import value_rows

_LABEL_LENGTH = 30
_LISTED_PLACES = 4
_ROLES = {
    "quotient": ("top", "bottom"),
    "power": ("base", "exponent"),
    "arrow": ("base", "arrows", "count"),
}
_TREE_BITS = 1 << 16  # a longer held power is drawn as a power


def graph(value: Value) -> str:
    """The paper's tree of a natural number in binary; for any other, its stored rows."""
    if isinstance(value, Form) and exact.fits(value, _TREE_BITS) and exact.is_integer(value):
        value = exact.as_binary(value)
    body = _rows(value) if isinstance(value, Form) or num.sign(value) < 0 else _tree(value)
    lines = [
        'node [shape=box, style=rounded, fontname="sans-serif", fontsize=12];',
        'edge [fontname="sans-serif", fontsize=10];',
        *body,
    ]
    return "\n".join(["digraph number {", *(f"  {line}" for line in lines), "}"])


def _label(formatter: FormFormatter, number: Num) -> str:
    return shapes.brief(formatter.part(number), length=_LABEL_LENGTH)


def _edges(parent: int, children: Iterable[int]) -> Iterator[str]:
    """One edge for each distinct child, which lists the child's places, counted from 1."""
    places: dict[int, list[int]] = {}
    for place, child in enumerate(children, 1):
        places.setdefault(child, []).append(place)
    for child, found in places.items():
        label = ", ".join(map(str, found[:_LISTED_PLACES]))
        more = f" and {len(found) - _LISTED_PLACES} more" if len(found) > _LISTED_PLACES else ""
        yield f'n{parent} -> n{child} [label=" {label}{more}"];'


def _tree(natural: Num) -> Iterator[str]:
    parts = tree.subtrees(natural)
    names = {number: name for name, number in enumerate(parts)}
    formatter = FormFormatter()
    for number, children in reversed(parts.items()):
        letter = "e" if not children else "v" if num.is_odd(number) else "w"
        yield rf'n{names[number]} [label="{letter}\n{_label(formatter, number)}"];'
        yield from _edges(names[number], map(names.__getitem__, children))


def _rows(value: Value) -> Iterator[str]:
    """A binary number is a leaf here, however many rows it takes."""
    table = value_rows.ValueTable()
    root = table.value(value)
    leaves = {row: number for number, row in table.binaries.items()}
    formatter = FormFormatter()
    pending, drawn = [root], {root}
    while pending:
        row = pending.pop()
        if row in leaves:
            yield f'n{row} [label="{_label(formatter, leaves[row])}"];'
            continue
        kind, fields = table.rows[row - 1]
        yield f'n{row} [label="{kind}", shape=ellipse];'
        for child, role in zip(fields, _ROLES.get(kind, [""] * len(fields)), strict=True):
            yield f'n{row} -> n{child} [label=" {role}"];'
            if child not in drawn:
                drawn.add(child)
                pending.append(child)
