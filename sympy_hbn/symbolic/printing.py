"""SymPy's printers for values. Each draws the value's short form and evaluates nothing."""

from __future__ import annotations

import functools
import operator
from typing import Any, Protocol

from sympy.printing.precedence import PRECEDENCE
from sympy.printing.pretty.stringpict import prettyForm, stringPict

from .. import exact
from ..core import shapes
from ..core.shapes import Shape
from ..errors import TooLargeError
from ..exact import KINDS, Value
from ..exact.formatting import FormFormatter
from ..limits import current, exceeded

_BY_BINDING = [PRECEDENCE[name] for name in ("Add", "Mul", "Pow", "Atom")]
_MAX_PICTURE_LENGTH = 400  # a longer formula is clearer on one line

# In other systems, the special cases that are printed under another name than their kind's.
_SPECIAL_CASES = {
    "_mcode": {
        "tower": "Nest[Power[$1, #] &, 1, $0]",
        "tribonacci": "First[LinearRecurrence[{1, 1, 1}, {0, 1, 1}, {$0 + 1}]]",
    },
    "_maple": {"tower": "((t -> ($1)^t)@@($0))(1)"},
}


class Holder(Protocol):
    _value: Value


def _shape(a: Value) -> Shape:
    return FormFormatter().number(a)


def precedence_of(a: Value) -> int:
    return int(_BY_BINDING[shapes.binding(_shape(a))])


def is_sum(a: Value) -> bool:
    """Whether the short form is a sum, or starts with a minus sign."""
    return shapes.binding(_shape(a)) == 0


def as_text(holder: Holder, printer: object = None) -> str:
    return shapes.render(_shape(holder._value))


def as_latex(holder: Holder, printer: object = None) -> str:
    shape = _shape(holder._value)
    text = shapes.render(shape, latex=True)
    # `precedence` calls a tower an atom, so inside a formula it brings its own brackets.
    inside = getattr(printer, "_print_level", 0) > 1
    return rf"\left({text}\right)" if inside and shape.kind in ("tower", "arrow") else text


def as_picture(holder: Holder, printer: object = None) -> Any:
    shape = _shape(holder._value)
    text = shapes.render(shape)
    if len(text) <= _MAX_PICTURE_LENGTH and "..." not in text:
        return _picture(shape)
    bindings = [prettyForm.ADD, prettyForm.MUL, prettyForm.POW, prettyForm.ATOM]
    return prettyForm(text, binding=bindings[shapes.binding(shape)])


def _bracketed(shape: Shape, needed: int) -> Any:
    picture = _picture(shape)
    return picture if shapes.binding(shape) >= needed else prettyForm(*picture.parens())


def _picture(shape: Shape) -> Any:
    parts = shape.children()
    if shape.kind in ("sum", "minus"):
        row: list[Any] = []
        for part in parts if shape.kind == "sum" else [shape]:
            negative = part.kind == "minus"
            row.append((" - " if negative else " + ") if row else "-" * negative)
            row.append(_bracketed(part.children()[0] if negative else part, 1))
        return prettyForm(*stringPict.next(*row), binding=prettyForm.ADD)
    if shape.kind == "product":
        return functools.reduce(operator.mul, (_bracketed(part, 2) for part in parts))
    if shape.kind == "quotient":
        stack = stringPict.stack(_picture(parts[0]), stringPict.LINE, _picture(parts[1]))
        return prettyForm(*stack, binding=prettyForm.DIV)
    if shape.kind == "power":
        return _bracketed(parts[0], 3) ** _picture(parts[1])
    return prettyForm(shapes.render(shape))


def as_mathml(holder: Holder, printer: Any) -> Any:
    """Return a number element that holds the short form."""
    element = printer.dom.createElement("cn" if "content" in printer.printmethod else "mn")
    element.appendChild(printer.dom.createTextNode(as_text(holder)))
    return element


def as_python_code(printer: Any, holder: Holder) -> str:
    """Hexadecimal, because Python refuses to read a long decimal literal."""
    if not exact.fits(holder._value, current().max_bits // 16):
        what = f"writing {shapes.brief(_shape(holder._value))} out as code, at 16 times its length,"
        raise exceeded("max_bits", what, "pass it as an argument")
    numer, denom = map(hex, exact.as_fraction(holder._value).as_integer_ratio())
    if denom == "0x1":
        return numer
    if type(printer).__name__ == "MpmathPrinter":
        numer = f"{printer._module_format('mpmath.mpf')}({numer})"
    return f"({numer}/{denom})"


def as_formula(holder: Holder, printer: Any) -> str:
    """Print the formula for a system of computer algebra, which may hold the number as we do."""
    shape = _shape(holder._value)
    hook = printer.printmethod
    calls = {kind.name: kind.languages[hook] for kind in KINDS.values() if hook in kind.languages}
    try:
        text = shapes.in_language(shape, calls | _SPECIAL_CASES[hook])
    except KeyError as error:
        reason = f"{printer.language} has no function {error.args[0]}"
    else:
        if text is not None:
            return text
        reason = "its formula is too long"
    raise TooLargeError(f"{shapes.brief(shape)} cannot be written as code: {reason}")


def as_other_code(printer: Any, holder: Holder) -> str:
    language = printer.language or "this language"
    raise TooLargeError(
        f"no number type of {language} holds {shapes.brief(_shape(holder._value))}",
        in_python="use materialize() or N() first if it is short enough",
    )
