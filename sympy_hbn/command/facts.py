"""What people ask of a number: its decimal value, its length, its two ends and its size."""

from __future__ import annotations

import functools
from fractions import Fraction

from gmpy2 import mpz
from sympy import Basic, Expr, FiniteSet, Float, S, ceiling, default_sort_key, floor
from sympy.core.evalf import pure_complex

from .. import budget, exact
from ..core import shapes, tree
from ..exact import Form, Value, formatting
from ..symbolic import constructors, reals
from ..symbolic.constants import read_real
from ..symbolic.giant import Giant, to_sympy, value_of
from ..symbolic.guard import guarded
from ..symbolic.hyperoperations import slog
from ..symbolic.questions import Between, digit_count, last_digits, leading_digits, magnitude

Facts = dict[str, "str | None"]

LABELS = {
    "prime_factors": "factors",
    "partial_factors": "some factors",
    "decimal": "decimal",
    "digit_count": "digits",
    "leading_digits": "first digits",
    "last_digits": "last digits",
    "trailing_zeros": "trailing zeros",
    "last_nonzero_digits": "before them",
    "magnitude": "magnitude",
    "slog": "slog",
    "tree_size": "tree size",
}

_TEN = mpz(10)
_END_DIGITS = (20, 10, 5)  # fewer are tried where a remainder by 10**20 is out of reach
_DECIMAL_DIGITS, _DECIMAL_BITS = 15, 53
_TALL_LEVELS = 5
_MANY_ZEROS = 5
_AT_A_GLANCE = 40  # characters
_TREE_BITS = 1 << 18  # a longer held power is not multiplied out just to measure its tree
_SEQUENCE_TREE_BITS = 1 << 22  # a factorial has its tree for as long as max_blocks allows one
_SPARE_SHARE = 0.25  # of the budget, for a fact that the reader may well not want

# Each fact has a budget of its own, so that one which is out of reach costs no other.
_within_reach = functools.partial(budget.shortcut, share=1)


def about(number: Basic, everything: bool) -> dict[str, str]:
    """The facts within reach. Unless `everything`, those that the short form shows are left out.

    >>> from sympy_hbn import parse
    >>> about(parse("sqrt(2)"), everything=False)
    {'decimal': '1.41421356237310'}
    """
    value = value_of(number)
    if value is not None and number.is_integer:
        found = _of_integer(number, value, everything)
    elif number.has(Float):  # it is rounded already
        found = {}
    elif isinstance(number, FiniteSet):
        found = {"decimal": _within_reach(_decimals, number, share=_SPARE_SHARE)}
    elif isinstance(number, Expr) and number.is_number and not _is_plain(number):
        found = _of_real(number, everything)
    else:
        found = {}
    return {name: text for name, text in found.items() if text}


def _of_integer(number: Expr, value: Value, everything: bool) -> Facts:
    is_written = not (everything or isinstance(number, Giant))
    if is_written and abs(number) < 10**_AT_A_GLANCE:
        return {}
    found: Facts = {"digit_count": _within_reach(lambda: _count(digit_count(number), everything))}
    last = _last_digits(value)
    if not is_written:
        found["leading_digits"] = _within_reach(leading_digits, number, _END_DIGITS[0])
        found["last_digits"] = last
        found["magnitude"] = _within_reach(lambda: str(magnitude(number)))
        found["slog"] = _within_reach(_height, number)
    if value and last and last.endswith("0" * (1 if everything else _MANY_ZEROS)):
        found |= _of_zeros(value, everything)
    return found | {"tree_size": _within_reach(_tree_size, value, everything)}


def _height(number: Expr) -> str | None:
    """The super-logarithm, if the number is tall, with a giant whole part apart from the rest."""
    size = magnitude(number)
    if isinstance(size, Between) or size.levels < _TALL_LEVELS:
        return None
    # The top is above 10, so the whole part is at least this.
    whole = size.levels + 1
    rest = slog(number * reals.sign(number)) - whole
    if whole < 10**6:
        return f"{whole + float(reals.evalf(rest, _DECIMAL_DIGITS)):.10g}"
    return f"{whole} + {float(reals.evalf(rest, _DECIMAL_DIGITS)):.10g}"


def _last_digits(value: Value, share: float = 1) -> str | None:
    for count in _END_DIGITS:
        if found := _within_reach(exact.last_digits, value, count, _TEN, share=share):
            return found
        share = _SPARE_SHARE
    return None


def _of_zeros(value: Value, everything: bool) -> Facts:
    zeros = _within_reach(exact.multiplicity, _TEN, value)
    if zeros is None:
        return {}
    rest = _within_reach(lambda: exact.exact_quotient(value, exact.power(_TEN, zeros)))
    return {
        "trailing_zeros": _within_reach(_count, to_sympy(zeros), everything),
        "last_nonzero_digits": None if rest is None else _last_digits(rest, _SPARE_SHARE),
    }


def _tree_size(value: Value, everything: bool) -> str | None:
    most = _SEQUENCE_TREE_BITS if exact.has_held(value) else _TREE_BITS
    if exact.sign(value) < 0 or (isinstance(value, Form) and not exact.fits(value, most)):
        return None
    return _count(to_sympy(mpz(tree.tsize(exact.as_binary(value)))), everything)


def _count(count: Expr, exactly: bool) -> str | None:
    """Its short form. A reader gets the magnitude of one that is long, and a program nothing."""
    if (value := value_of(count)) is not None:
        text = shapes.render(formatting.FormFormatter().part(value))
        if "..." not in text and (exactly or len(text) <= 4 * _AT_A_GLANCE):
            return text
    return None if exactly or isinstance(size := magnitude(count), Between) else f"about {size}"


def _of_real(number: Expr, everything: bool) -> Facts:
    """Of a fraction, an irrational or a complex number."""
    size = _within_reach(_size, number)
    levels = 0 if size is None else size[0]
    found: Facts = {}
    if levels < 2:  # or the decimal's own exponent would pass ten digits
        found["decimal"] = _within_reach(_decimal, number)
    if size is None or (not levels and found["decimal"]):
        return found
    found["magnitude"] = size[1]
    found["slog"] = _within_reach(_height, number)
    if not size[1].startswith("1/"):
        found["digit_count"] = _within_reach(lambda: _count(digit_count(number), everything))
    if not found.get("decimal"):
        found["leading_digits"] = _within_reach(leading_digits, number, _END_DIGITS[0])
    if number.has(floor, ceiling) and _within_reach(guarded, lambda: number.is_integer):
        found["last_digits"] = _within_reach(
            last_digits, number, _END_DIGITS[0], share=_SPARE_SHARE
        )
    return found


def _size(number: Expr) -> tuple[int, str] | None:
    """The levels in the magnitude of a real number, or of a small one's inverse, and its text."""
    if read_real(number) is None or not reals.sign(number):
        return None
    size = magnitude(number)
    if isinstance(size, Between):
        return _TALL_LEVELS, str(size)
    if size.levels or size.top >= 1:
        return abs(size.levels), str(size)
    size = magnitude(constructors.power(reals.hidden(number), -1))
    return _TALL_LEVELS if isinstance(size, Between) else size.levels, f"1/{size}"


def _decimal(number: Expr) -> str | None:
    """Every digit is proved. Zeros at the end are dropped only where the decimal is exact."""
    if value_of(number) is not None:
        nearest = _within_reach(float, number)
        if nearest and abs(nearest) > 1e-300:
            short = f"{nearest:.{_DECIMAL_DIGITS}g}"
            return short if number == Fraction(short) else f"{nearest:#.{_DECIMAL_DIGITS}g}"
    found = guarded(reals.evalf, number, _DECIMAL_DIGITS)
    parts = [part for part in pure_complex(found, or_real=True) or () if part is not S.Zero]
    # SymPy marks the digits that it lost, in a function that only it knows, by a low precision.
    is_right = all(part.is_Float and part._prec >= _DECIMAL_BITS for part in parts)
    return str(found) if is_right and (parts or found is S.Zero) else None


def _decimals(numbers: FiniteSet) -> str | None:
    """Of the solutions of an equation, in the order in which they are printed."""
    if all(map(_is_plain, numbers.args)) or numbers.free_symbols:
        return None
    shown = []
    for number in guarded(lambda: sorted(numbers.args, key=default_sort_key)):
        if (
            not isinstance(number, Expr)
            or not (text := _decimal(number))
            or len(text) > 2 * _AT_A_GLANCE
        ):
            return None
        shown.append(text)
    return f"{{{', '.join(shown)}}}"


def _is_plain(number: Basic) -> bool:
    """Whether a decimal would say nothing more, as of ``1 + 2*I``."""
    parts = pure_complex(number, or_real=True) if isinstance(number, Expr) else None
    return bool(parts) and all(part.is_Integer for part in parts or ())
