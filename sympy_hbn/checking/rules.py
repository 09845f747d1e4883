"""The constants of a rule that is repeated, read from its syntax for the referees."""

from __future__ import annotations

from typing import NamedTuple

from gmpy2 import mpq, mpz

from ..text.syntax.nodes import Node, postorder

_MAX_EXPONENT = 4096  # of a constant power in a rule


class Exponential(NamedTuple):
    a: mpq
    b: mpq
    c: mpq
    d: mpq
    e: mpq


class _Line(NamedTuple):
    """``slope*t + constant``, where t is the variable, or the power that `power` describes."""

    slope: mpq
    constant: mpq
    power: tuple[mpq, mpq, mpq] | None = None


def exponential(rule: Node, variable: str) -> Exponential | None:
    """Return the constants, if the rule is ``a*b**(c*x + d) + e`` and grows."""
    if (line := _line(rule, variable)) is None:
        return None
    a, e, power = line
    is_growing = power and a > 0 and power[0] > 1 and power[1] > 0 and power[0].denominator == 1
    return Exponential(a, *power, e) if power and is_growing else None


def affine(rule: Node, variable: str) -> tuple[mpq, mpq] | None:
    """Return c and d, if the rule is ``c*x + d``."""
    line = _line(rule, variable)
    return None if line is None or line.power else (line.slope, line.constant)


def degree(rule: Node, variable: str) -> mpz | None:
    """Return k, if the rule is ``x**k``."""
    if rule.op != "pow" or rule.args[1].op != "number":
        return None
    return rule.args[1].value if affine(rule.args[0], variable) == (1, 0) else None


def _line(rule: Node, variable: str) -> _Line | None:
    lines: dict[Node, _Line] = {}
    for node in postorder(rule):
        if node.op == "number" or (node.op, node.value) == ("name", variable):
            lines[node] = (
                _Line(mpq(0), mpq(node.value)) if node.op == "number" else _Line(mpq(1), mpq(0))
            )
        elif (found := _combined(node.op, *(lines[part] for part in node.args))) is not None:
            lines[node] = found
        else:
            return None
    return lines[rule]


def _combined(op: str, *parts: _Line) -> _Line | None:
    if op == "neg":
        op, parts = "mul", (*parts, _Line(mpq(0), mpq(-1)))
    if len(parts) != 2 or (parts[0].slope and parts[1].slope):
        return None
    x, y = parts
    if op in ("add", "sub"):
        sign = 1 if op == "add" else -1
        return _Line(x.slope + sign * y.slope, x.constant + sign * y.constant, x.power or y.power)
    if op == "mul":
        slope = x.slope * y.constant + y.slope * x.constant
        return _Line(slope, x.constant * y.constant, x.power or y.power)
    if op == "div" and y.constant and not y.slope:
        return _Line(x.slope / y.constant, x.constant / y.constant, x.power)
    if op != "pow" or x.slope or y.power or x.constant <= 0:
        return None
    if y.slope:
        return _Line(mpq(1), mpq(0), (x.constant, y.slope, y.constant))
    bits = max(x.constant.numerator, x.constant.denominator).bit_length()
    is_short = y.constant.denominator == 1 and abs(y.constant) * bits <= _MAX_EXPONENT
    return _Line(mpq(0), x.constant**y.constant.numerator) if is_short else None
