"""What people ask of a giant: its length, its two ends, its size and its tree's."""

from __future__ import annotations

from collections.abc import Callable

from sympy import Basic, Expr

from .. import budget
from ..core import shapes, tree
from ..errors import TooLargeError, UndecidedError
from ..exact import expand, order
from ..exact.formatting import Formatter
from ..exact.forms import Form, Value
from ..symbolic.giant import Giant, value_of
from ..symbolic.questions import digit_count, last_digits, leading_digits, magnitude

LABELS = {
    "digit_count": "digits",
    "leading_digits": "first digits",
    "last_digits": "last digits",
    "decimal": "decimal",
    "magnitude": "magnitude",
    "tree_size": "tree size",
}

_END_DIGITS = 20
_AT_A_GLANCE = 40  # characters
_TREE_BITS = 1 << 18  # a longer held power is not multiplied out just to measure its tree


def about(number: Basic, everything: bool) -> dict[str, str]:
    """The facts within reach. Unless `everything`, those that the short form shows are left out."""
    value = value_of(number)
    if value is None:
        return {}
    spell = _exactly if everything else _briefly
    questions: dict[str, Callable[[], str | None]] = {
        "digit_count": lambda: spell(digit_count(number)),
        "leading_digits": lambda: leading_digits(number, _END_DIGITS),
        "last_digits": lambda: last_digits(number, _END_DIGITS),
        "magnitude": lambda: str(magnitude(number)),
        "tree_size": lambda: _tree_size(value, spell),
    }
    if not number.is_integer:
        questions = _of_fraction(number)
    elif not (everything or isinstance(number, Giant)):
        long = abs(number) >= 10**_AT_A_GLANCE
        questions = {name: questions[name] for name in ("digit_count", "tree_size") if long}
    return {name: text for name, ask in questions.items() if (text := _within_reach(ask))}


def _within_reach(question: Callable[[], str | None]) -> str | None:
    try:
        return budget.attempt(budget.left(), "this question", question)
    except (TooLargeError, UndecidedError):
        return None


def _of_fraction(number: Expr) -> dict[str, Callable[[], str | None]]:
    def decimal() -> str | None:
        nearest = float(number)
        return f"{nearest:.15g}" if abs(nearest) > 1e-300 else None

    def size() -> str:
        return str(magnitude(number)) if abs(number) > 1 else f"1/{magnitude(1 / number)}"

    return {"decimal": decimal} if _within_reach(decimal) else {"magnitude": size}


def _tree_size(value: Value, spell: Callable[[object], str | None]) -> str | None:
    if order.sign(value) < 0 or (isinstance(value, Form) and not expand.fits(value, _TREE_BITS)):
        return None
    return spell(tree.tsize(expand.binary(value)))


def _shape(count: object) -> shapes.Shape:
    value = value_of(count)
    assert value is not None
    return Formatter().part(value)


def _exactly(count: object) -> str | None:
    text = shapes.render(_shape(count))
    return None if "..." in text else text


def _briefly(count: object) -> str:
    text = shapes.brief(_shape(count), length=2 * _AT_A_GLANCE)
    return f"about {magnitude(count)}" if "..." in text else text
