"""A SymPy expression as a text, which is what the referees read. Nothing in it is evaluated."""

from __future__ import annotations

from sympy import Basic, Function, S
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational
from sympy.functions.elementary.miscellaneous import MinMaxBase

from ..errors import REFUSALS, ParseError
from ..exact import formatting
from ..symbolic.functions.operands import Operand, is_exact
from ..symbolic.giant import real_value_of, value_of
from ..symbolic.real_tower import RealTower
from ..symbolic.recurrences import Linrec
from ..text.functions import CONSTANTS, FUNCTIONS
from ..text.syntax import grammar
from ..text.syntax.nodes import Node

_CONSTANT_NAMES = {value: name for name, value in CONSTANTS.items()}


class Spelling:
    """`names` has the parts that the notation cannot spell, under names made up for them."""

    def __init__(self) -> None:
        self.names: dict[str, object] = {}

    def of(self, a: Basic, exact_floats: bool = False) -> str:
        if (value := real_value_of(a) if exact_floats else value_of(a)) is not None and a.is_Atom:
            text = formatting.text(value)
            return self._named(a) if "..." in text else text if text.isdigit() else f"({text})"
        if isinstance(a, RealTower):
            base, height, top = (self.of(S(part), exact_floats) for part in a.parts)
            return f"iterexp({base}, {height}, {top})"
        if isinstance(a, Linrec):
            return str(a)
        if a.is_Symbol or (a.is_Atom and a in _CONSTANT_NAMES):
            return str(_CONSTANT_NAMES.get(a, a))
        joint = " + " if a.is_Add else " * " if a.is_Mul else "^" if a.is_Pow else None
        joint = f" {a.rel_op} " if isinstance(a, Relational) else joint
        name = type(a).__name__.lower()
        is_call = isinstance(a, Function | MinMaxBase) and not isinstance(a, AppliedUndef)
        if not (joint or (is_call and name in FUNCTIONS and len(a.args) in FUNCTIONS[name].arity)):
            return self._named(a)
        parts = [self.of(part, exact_floats) for part in a.args]
        if joint:
            return f"({joint.join(parts)})"
        return f"{FUNCTIONS[name].usage.partition('(')[0]}({', '.join(parts)})"

    def _named(self, a: Basic) -> str:
        name = f"part_{len(self.names)}"
        self.names[name] = a
        return name


def tree_of(value: Operand) -> Node | None:
    """The syntax tree of a value's own formula, if that can be spelt whole."""
    spelling = Spelling()
    try:
        text = formatting.text(value) if is_exact(value) else spelling.of(value, exact_floats=True)
        return None if spelling.names or "..." in text else grammar.read(text)
    except (*REFUSALS, ParseError, RecursionError):
        return None
