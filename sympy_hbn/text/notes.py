"""Notes on an evaluated text, for where its writer probably meant something else.

A note never changes a value, and its advice is notation, so it holds in the command and in Python.

>>> from sympy_hbn.text.evaluate import Evaluation
>>> evaluation = Evaluation("3^-1 mod 7")
>>> evaluation.run()
1/3
>>> about(evaluation)
['this is the remainder of a fraction; with the inverse modulo 7 it is 5, as pow(3, -1, 7) gives']
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress

from gmpy2 import mpz
from sympy import Basic

from .. import budget, exact
from ..errors import REFUSALS
from ..exact import Value, ring
from ..symbolic.functions import integers
from ..symbolic.functions.operands import as_sympy, is_exact
from ..symbolic.giant import to_sympy
from .evaluate import CONSTANTS, Evaluation
from .functions import FUNCTIONS, SPELLINGS
from .syntax.nodes import Node, is_series, postorder

_HALF = exact.divide(mpz(1), mpz(2))
_MEANT = {
    "e": "Euler's number, write E",
    "i": "the imaginary unit, write I",
    "tau": "the circle constant, write 2pi",
    "τ": "the circle constant, write 2pi",
    "phi": "the golden ratio, write (1 + sqrt(5))/2",
    "φ": "the golden ratio, write (1 + sqrt(5))/2",
    **dict.fromkeys(["graham", "Graham", "g64", "g_64"], "Graham's number, write graham(64)"),
}
_NAME_AND_DIGITS = re.compile(r"([A-Za-z]+)([0-9]+)")


@budget.metered("a note")
def about(evaluation: Evaluation) -> list[str]:
    """One sentence for each likely misunderstanding in a text that has been run."""
    notes: list[str] = []
    for node in evaluation.nodes:
        with suppress(*REFUSALS):
            notes += _on_node(evaluation, node)
    return list(dict.fromkeys(notes))


def factored(evaluation: Evaluation) -> Basic | None:
    """The rational number whose factors the text asks for, as ``factor(2^32 + 1)`` does."""
    root = evaluation.root
    if root.op == "call" and root.value == "factor" and is_exact(evaluation.values[root]):
        return to_sympy(evaluation.values[root])
    return None


def _on_node(evaluation: Evaluation, node: Node) -> Iterator[str]:
    if node.op == "name":
        is_symbol = node.value not in evaluation.names and node.value not in CONSTANTS
        if is_symbol and (meant := _meant(node.value)):
            yield f"{node.value} was read as a symbol; for {meant}"
        given = evaluation.names.get(node.value)
        is_bracketed = evaluation.text[node.end :].lstrip().startswith("(")
        if is_bracketed and isinstance(given, Basic) and given.free_symbols:
            variables = ", ".join(sorted(map(str, given.free_symbols)))
            yield (
                f"{node.value} is a value, so this is a product; for a function, define "
                f"{node.value}({variables}) = ..."
            )
        return
    if is_series(node):
        yield from _on_series(evaluation, *node.args[:2])
    arguments = [evaluation.values.get(argument) for argument in node.args]
    if node.op == "call" and node.value == "radical_sign":
        radicand, degree = map(as_sympy, arguments)
        if not radicand.is_number and degree.is_odd:
            yield (
                "over a symbol, the radical sign is the principal root, which is complex for a "
                f"negative value; for the real one, write real_root(x, {degree})"
            )
    if not all(map(is_exact, arguments)):
        return
    name = node.value if node.op == "call" else node.op
    if name == "mod":
        yield from _on_remainder(*arguments)
    elif name == "trailing_zeros":
        yield _on_trailing_zeros(*arguments)
    elif name == "round" and len(arguments) == 1:
        if exact.is_integer(ring.subtract(arguments[0], _HALF)):
            yield "a tie is rounded to the even side; to round it up, write floor(x + 1/2)"
    elif name == "log" and len(arguments) == 1:
        yield "log is the natural logarithm here; for base 10, write log10"


def _on_series(evaluation: Evaluation, body: Node, variable: Node) -> Iterator[str]:
    x = variable.value
    for name in (node.value for node in postorder(body) if node.op == "name" and node.value != x):
        given = evaluation.names.get(name)
        if isinstance(given, Basic) and x in map(str, given.free_symbols):
            yield f"{name} is a value, whose {x} does not vary here; define {name}({x}) = ..."


def _on_trailing_zeros(a: Value) -> str:
    found = ""
    with suppress(*REFUSALS):
        found = f", which is {to_sympy(integers.valuation(a, mpz(10)))}"
    return f"trailing_zeros counts zero bits; the decimal count is valuation(n, 10){found}"


def _meant(name: str) -> str | None:
    if name in _MEANT:
        return _MEANT[name]
    if match := _NAME_AND_DIGITS.fullmatch(name):
        word, digits = match.groups()
        if word in ("e", "E", "EE") and len(word + digits) > 2:
            return f"a power of ten, write 1e{digits}"
        if len(word) > 1 and word.lower() in SPELLINGS:
            return f"the function, write {word}({digits})"
    elif len(name) > 2 and name.lower() in SPELLINGS:
        return f"the function, write {FUNCTIONS[SPELLINGS[name.lower()]].usage}"
    return None


def _on_remainder(a: Value, modulus: Value) -> Iterator[str]:
    if exact.is_integer(a) is not False or not exact.is_integer(modulus):
        return
    if exact.compare(modulus, mpz(1)) <= 0:
        return
    numer, denom = exact.lowest_terms(a)
    with suppress(ValueError):  # there is no inverse
        inverse = integers.inverse(denom, modulus)
        residue = exact.remainder(exact.multiply(numer, inverse), modulus)
        call = f"pow({_shown(denom)}, -1, {_shown(modulus)})"
        advice = call if numer == 1 else f"{_shown(numer)} * {call} mod {_shown(modulus)}"
        yield (
            f"this is the remainder of a fraction; with the inverse modulo {_shown(modulus)} "
            f"it is {_shown(residue)}, as {advice} gives"
        )


def _shown(a: Value) -> str:
    text = str(to_sympy(a))
    return text if text.lstrip("-").isdigit() else f"({text})"
