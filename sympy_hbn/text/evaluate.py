"""`parse`: from text to a SymPy expression, a node at a time and within one allowance of work."""

from __future__ import annotations

from gmpy2 import mpz
from sympy import Basic, S, Symbol
from sympy.core.evalf import PrecisionExhausted
from sympy.core.parameters import evaluate as evaluating
from sympy.polys.polyerrors import BasePolynomialError

from ..core import tree
from ..errors import ParseError, TooLargeError, UndecidedError
from ..limits import current
from . import grammar
from .aliases import PLAIN
from .functions import FUNCTIONS, Function
from .guard import foresee, metered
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

_RING = {name: OPERATORS[name] for name in ("add", "sub", "mul", "neg")}
_SHORT_BITS = 256
_READING_COST = 3  # of a node, in characters of `max_text`
_LEAST_STEPS = 40  # for a power, or for a new symbol
_LEAST_SHARE = 0.25
_LONGEST_REMEMBERED = 40


class DivisionByZero(ParseError, ZeroDivisionError):
    """Bad input with a place, and also what Python would raise."""


def parse(text: str) -> Basic:
    """The SymPy expression that `text` spells, with every long number in it a `Giant`.

    The text is never executed. `ParseError` points at what cannot be read or has no value, and
    `TooLargeError` names the limit that the text would pass. `docs/syntax.md` has the notation.
    """
    return Evaluation(text).run()


def _is_short(a: Operand) -> bool:
    return type(a) is mpz and a.bit_length() < _SHORT_BITS


class Evaluation:
    """One text, read at once and evaluated by `run`. `values` has what each node came to."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.root = grammar.read(text, FUNCTIONS)
        self.nodes = list(postorder(self.root))
        self.values: dict[Node, Operand] = {}
        self._remembered: dict[str, Operand] = {}
        self._admission = Admission()
        names = {node.value for node in self.nodes if node.op == "name"}
        self._least_steps = _LEAST_STEPS * (len(names) + sum(n.op == "pow" for n in self.nodes))
        for node in self.nodes:
            if node.op == "call" and (reason := complaint(node.value, len(node.args))):
                raise ParseError(reason, text, node.start)

    def run(self) -> Basic:
        self._do_short_arithmetic()
        # Reading a long text has used up part of its time.
        share = max(1 - len(self.nodes) * _READING_COST / current().max_text, _LEAST_SHARE)
        with evaluating(True):
            return metered(self._evaluate, share)

    def _do_short_arithmetic(self) -> None:
        """Sums and products of short integers take less time than reading them: no meter."""
        for node in self.nodes:
            if node.op == "number":
                self.values[node] = node.value
            elif node.op in _RING:
                arguments = [self.values.get(argument) for argument in node.args]
                if all(map(_is_short, arguments)):
                    self.values[node] = _RING[node.op](*arguments)

    def _evaluate(self) -> Basic:
        foresee(self._least_steps)
        node = self.root
        try:
            for node in self.nodes:
                if node not in self.values:
                    self.values[node] = self._value(node)
            result = as_sympy(self._built(self.root))
            rehearse_printing(result)
        except (ParseError, TooLargeError, UndecidedError):
            raise
        except PrecisionExhausted:
            raise UndecidedError("SymPy cannot evaluate a part of this precisely enough") from None
        except ZeroDivisionError:
            place = node.args[-1] if node.op in ("div", "floordiv", "mod") else node
            raise DivisionByZero("division by zero", self.text, place.start) from None
        except (ValueError, TypeError, NotImplementedError, BasePolynomialError) as error:
            reason = " ".join(str(error).split())[:200] or "SymPy cannot evaluate this"
            raise ParseError(reason, self.text, node.start) from error
        except (ArithmeticError, AttributeError, LookupError) as error:  # SymPy has its bugs
            raise UndecidedError(f"the evaluation failed: {error!r:.200}") from error
        return result

    def _value(self, node: Node) -> Operand:
        if node.op in OPERATORS:
            return self._apply(OPERATORS[node.op], node)
        if node.end - node.start > _LONGEST_REMEMBERED:
            return self._named(node)
        spelling = self.text[node.start : node.end]  # a tall tower is often written twice
        if spelling not in self._remembered:
            self._remembered[spelling] = self._named(node)
        return self._remembered[spelling]

    def _named(self, node: Node) -> Operand:
        if node.op == "name":
            return CONSTANTS[node.value] if node.value in CONSTANTS else Symbol(node.value)
        if node.op == "term":
            return self._apply(lambda: self._term(node), node)
        if node.op == "arrow":
            return self._apply(lambda a, b: arrow(a, mpz(node.value), b), node)
        return self._apply(FUNCTIONS[node.value], node)

    def _term(self, node: Node) -> Operand:
        try:
            return tree.from_term(self.text[node.start : node.end].translate(PLAIN))
        except ParseError as fault:
            raise ParseError(fault.reason, self.text, node.start + fault.position) from None

    def _apply(self, function: Function, node: Node) -> Operand:
        arguments = []
        for argument in node.args:
            value = self.values[argument]
            unfit = type(value) is Chain and value.kind is not CONTINUES.get(node.op)
            arguments.append(self._built(argument) if unfit else value)
        result = function(*arguments)
        if type(result) is Chain or _is_short(result):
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
