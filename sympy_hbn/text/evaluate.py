"""`parse`: from text to a SymPy expression, a node at a time and within one allowance of work."""

from __future__ import annotations

from gmpy2 import mpz
from sympy import Basic, S, Symbol
from sympy.core.parameters import evaluate as evaluating
from sympy.core.parameters import global_parameters
from sympy.polys.polyerrors import BasePolynomialError

from ..core import tree
from ..errors import ParseError, TooLargeError, UndecidedError
from . import grammar
from .functions import FUNCTIONS
from .metering import metered
from .nodes import Node, postorder
from .operands import Admission, Operand, as_sympy, pay_for_holding, rehearse_printing
from .operators import CONTINUES, OPERATORS, Chain, arrow
from .signatures import complaint

CONSTANTS = {
    "pi": S.Pi,
    "E": S.Exp1,
    "I": S.ImaginaryUnit,
    "oo": S.Infinity,
    "zoo": S.ComplexInfinity,
    "nan": S.NaN,
    "True": S.true,
    "False": S.false,
}


class DivisionByZero(ParseError, ZeroDivisionError):
    """Bad input with a place, and also what Python would raise."""


def parse(text: str) -> Basic:
    """The SymPy expression that `text` spells, with every long number in it a `Giant`.

    The text is never executed. `ParseError` points at what cannot be read or has no value, and
    `TooLargeError` names the limit that the text would pass. `docs/syntax.md` has the notation.
    """
    return Evaluation(text).run()


class Evaluation:
    """One text, read at once and evaluated by `run`. `values` has what each node came to."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.root = grammar.read(text, FUNCTIONS)
        self.nodes = list(postorder(self.root))
        self.values: dict[Node, Operand] = {}
        self._admission = Admission()
        for node in self.nodes:
            if node.op == "call" and (reason := complaint(node.value, len(node.args))):
                raise ParseError(reason, text, node.start)

    def run(self) -> Basic:
        if global_parameters.evaluate:
            return metered(self._evaluate)
        with evaluating(True):
            return metered(self._evaluate)

    def _evaluate(self) -> Basic:
        try:
            for node in self.nodes:
                self.values[node] = node.value if node.op == "number" else self._apply(node)
            result = as_sympy(self._built(self.root))
            rehearse_printing(result)
        except (ParseError, TooLargeError, UndecidedError):
            raise
        except ZeroDivisionError:
            place = node.args[-1] if node.op in ("div", "floordiv", "mod") else node
            raise DivisionByZero("division by zero", self.text, place.start) from None
        except (ValueError, TypeError, NotImplementedError, BasePolynomialError) as error:
            reason = " ".join(str(error).split())[:200] or "SymPy cannot evaluate this"
            raise ParseError(reason, self.text, node.start) from error
        return result

    def _apply(self, node: Node) -> Operand:
        if node.op == "name":
            return CONSTANTS[node.value] if node.value in CONSTANTS else Symbol(node.value)
        kind = CONTINUES.get(node.op)
        arguments = []
        for argument in node.args:
            value = self.values[argument]
            unfit = type(value) is Chain and value.kind is not kind
            arguments.append(self._built(argument) if unfit else value)
        if node.op == "term":
            result = tree.from_term(node.value)
        elif node.op == "arrow":
            result = arrow(arguments[0], mpz(node.value), arguments[1])
        else:
            result = (FUNCTIONS[node.value] if node.op == "call" else OPERATORS[node.op])(*arguments)
        if type(result) is Chain or (type(result) is mpz and result.bit_length() < 256):
            return result
        if isinstance(result, Basic):
            result = self._admission.admit(result)
        if not isinstance(result, Basic):
            pay_for_holding(result)
        return result

    def _built(self, node: Node) -> Operand:
        if isinstance(self.values[node], Chain):
            self.values[node] = self._admission.admit(self.values[node].built())
        return self.values[node]
