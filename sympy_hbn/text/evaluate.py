"""`parse`: from text to a SymPy expression, a node at a time and within one budget."""

from __future__ import annotations

import copy
from collections.abc import Callable, Mapping

from gmpy2 import mpz
from mpmath.libmp import NoConvergence
from sympy import Basic, Dummy, Expr, Lambda, Symbol, SympifyError, sympify
from sympy.core.evalf import PrecisionExhausted
from sympy.core.parameters import evaluate as evaluating
from sympy.polys.polyerrors import BasePolynomialError

from .. import budget
from ..core import tree
from ..errors import REFUSALS, ParseError, TooLargeError, UndecidedError
from ..limits import exceeded
from ..symbolic import staying
from ..symbolic.callers import arose_in_sympy
from ..symbolic.functions.operands import Operand, as_sympy, is_exact, with_floats_as_giants
from ..symbolic.functions.operators import CONTINUES, OPERATORS, Partial
from ..symbolic.functions.table import subs
from ..symbolic.giant import value_of
from ..symbolic.guard import Guard
from .admission import Admission, rehearse_printing
from .functions import CONSTANTS as CONSTANTS
from .functions import FUNCTIONS
from .syntax import grammar
from .syntax.aliases import PLAIN
from .syntax.nodes import Definition, Node, is_series, postorder
from .syntax.tokens import tokenize
from .thresholds import LONG_RUN, LONGEST_REMEMBERED, READING_STEPS, STEPS_PER_NODE

# These never write a `Float` out. They are arithmetic on its parts, or give a number to our engine.
_FLOAT_ARITHMETIC = {"neg", "add", "sub", "mul", "div", "n"}
_FLOAT_QUESTIONS = {
    *("lt", "le", "gt", "ge", "eq", "ne", "sign", "compare", "magnitude"),
    *("floor", "ceiling", "round", "trunc", "floordiv", "digit_count", "leading_digits"),
}
_OF_A_SYMBOL = {"diff", "solve", "subs"}  # a defined function gets its argument after these


class DivisionByZero(ParseError, ZeroDivisionError):
    """Bad input with a place, and also what Python would raise."""


def parse(text: str, names: Mapping[str, object] | None = None) -> Basic:
    """The SymPy expression that `text` spells, with every long number in it a `Giant`.

    Python's notation, a calculator's, Unicode, LaTeX and Wolfram's calls may be mixed, and the text
    is never executed. A name is a symbol, unless `names` gives it a number or a SymPy expression.
    `ParseError` points at what cannot be read, has two readings or has no value. `TooLargeError`
    names the limit that the text would pass. `docs/syntax.md` has the whole notation.

    >>> from sympy_hbn import parse
    >>> parse("3^^4 mod 10^10")
    6100739387
    >>> parse("2a + x", names={"a": parse("10^10^100")})
    x + 2*10**(10**100)
    """
    return Evaluation(text, names).run()


def define(variables: list[str], text: str, names: Mapping[str, object]) -> Definition:
    """Read the text of a function, which keeps the values that its other names have now."""
    read = Evaluation(text, {**names, **{word: Symbol(word) for word in variables}})
    kept = {word: value for word, value in read.names.items() if word not in variables}
    return Definition(tuple(variables), text, read.root, kept)


def is_free_name(word: str) -> bool:
    """Whether a text would read this word as a symbol, so that naming a value by it hides nothing.

    >>> [is_free_name(word) for word in ("a", "x₁", "pi", "sqrt", "googol", "2a")]
    [True, True, False, False, False, False]
    """
    name = _canonical(word)
    return name is not None and name not in CONSTANTS


def is_function_name(word: str) -> bool:
    """Whether a text would read this word as one of our functions, if a bracket followed it."""
    return tokenize(f"{word}(x)")[0].function is not None


def _canonical(word: str) -> str | None:
    """The name as the reader spells it, ``x_1`` for ``x₁``; None if the word is not one."""
    try:
        node = grammar.read(word)
    except (ParseError, TooLargeError):
        return None
    whole = node.op == "name" and word[node.start : node.end] == word.strip()
    return str(node.value) if whole else None


def _by_canonical_name(names: Mapping[str, object] | None) -> dict[str, object]:
    if names is None:
        return {}
    if not isinstance(names, Mapping) or not all(isinstance(name, str) for name in names):
        raise TypeError("names must be a mapping whose keys are strings")
    return {
        name if name.isascii() and name.isidentifier() else _canonical(name) or name: value
        for name, value in names.items()
    }


def _given(name: str, value: object) -> Operand:
    if isinstance(value, Definition):
        return value
    if not isinstance(value, bool) and (rational := value_of(value)) is not None:
        return rational
    try:
        found = sympify(value, strict=True)
    except SympifyError:
        found = None
    if not isinstance(found, Basic) or found.is_Matrix or found.is_Poly:
        kind = type(value).__name__
        raise TypeError(f"names[{name!r}] must be a number or a SymPy expression, not {kind}")
    return found


def _ends_long_run(node: Node) -> bool:
    """Whether this is a late operator of ``a + b - c + ...`` or of ``a * b * c * ...``."""
    ops = ("mul",) if node.op == "mul" else ("add", "sub")
    for _ in range(LONG_RUN):
        node = node.args[0]
        if node.op not in ops:
            return False
    return True


def _substituted(formula: Operand, variables: list[Dummy], *arguments: Operand) -> Operand:
    for variable, argument in zip(variables, arguments, strict=True):
        formula = subs(formula, variable, argument)
    return formula


def _is_number(a: Operand) -> bool:
    return is_exact(a) or bool(a.is_number)


class Evaluation:
    """One text, read at once and evaluated by `run`. `values` has what each of `nodes` came to."""

    def __init__(self, text: str, names: Mapping[str, object] | None = None) -> None:
        given = _by_canonical_name(names)
        self.text = text
        self.root = grammar.read(text, given)
        self.nodes = list(postorder(self.root, into_series=False))
        self.values: dict[Node, Operand] = {}
        self.names: dict[str, Operand] = {}  # those of the given names that the text uses
        self._bound: dict[str, Operand] = {}  # the variables of the series under way
        self._remembered: dict[str, Operand] = {}
        self._admission = Admission()
        self._guard = Guard()
        for node in postorder(self.root) if any(map(is_series, self.nodes)) else self.nodes:
            if node.op in ("name", "apply") and node.value in given:
                self.names[node.value] = _given(node.value, given[node.value])
            elif node.op == "call" and (reason := FUNCTIONS[node.value].complaint(len(node.args))):
                raise ParseError(reason, text, node.start)

    @budget.metered("this text")
    def run(self) -> Basic:
        budget.spend(min(len(self.nodes) * READING_STEPS, budget.left() * 3 / 4))
        try:
            with evaluating(True):
                return as_sympy(self._evaluate(self.nodes, is_whole=True))
        except RecursionError:
            raise exceeded("max_nesting", "the depth of the work on this formula") from None

    def _evaluate(self, nodes: list[Node], is_whole: bool = False) -> Operand:
        node = nodes[-1]
        try:
            for node in nodes:
                self.values[node] = self._value(node)
            result = self._built(node)
            if is_whole and not is_exact(result) and result.args:
                self._guard.run(rehearse_printing, result)
        except (ParseError, TooLargeError, UndecidedError):
            raise
        except (PrecisionExhausted, NoConvergence):
            raise UndecidedError("SymPy cannot evaluate a part of this precisely enough") from None
        except ZeroDivisionError:
            place = node.args[-1] if node.op in ("div", "floordiv", "mod") else node
            raise DivisionByZero("division by zero", self.text, place.start) from None
        except (ValueError, TypeError, NotImplementedError, BasePolynomialError) as error:
            reason = " ".join(str(error).split())[:200] or "SymPy cannot evaluate this"
            raise ParseError(reason, self.text, node.start) from error
        except (ArithmeticError, AttributeError, LookupError) as error:
            if not arose_in_sympy(error):  # then the fault is ours, and must be seen
                raise
            raise UndecidedError(f"the evaluation failed: {error!r:.200}") from error
        return result

    def _value(self, node: Node) -> Operand:
        if node.op == "number":
            return node.value
        if node.op == "name":
            return self._named(node.value)
        if node.op == "term":
            return self._term(node)
        if node.op == "apply":
            return self._called(self.names[node.value], *map(self._built, node.args))
        if is_series(node):
            return self._series(node)
        is_tower = node.op == "arrow" or node.value in ("tower", "graham")
        if not is_tower or self._bound or node.end - node.start > LONGEST_REMEMBERED:
            return self._apply(node)
        spelling = self.text[node.start : node.end]  # a tall tower is often written twice
        if spelling not in self._remembered:
            self._remembered[spelling] = self._apply(node)
        return self._remembered[spelling]

    def _called(self, function: Lambda | Definition, *arguments: Operand) -> Operand:
        if len(arguments) != (count := len(function.variables)):
            raise ValueError(f"this function takes {count} argument{'s' * (count > 1)}")
        hidden = [Dummy() for _ in arguments]  # an argument may hold the name of another variable
        if not isinstance(function, Definition):
            return self._guarded(lambda: _substituted(function(*hidden), hidden, *arguments))
        nodes = list(postorder(function.root, into_series=False))
        budget.spend(len(nodes) * STEPS_PER_NODE)
        needs_symbols = any(node.op == "call" and node.value in _OF_A_SYMBOL for node in nodes)
        inner = copy.copy(self)  # which shares the guard
        inner.text, inner.names = function.text, dict(function.names)
        inner.values, inner._remembered = {}, {}
        values = hidden if needs_symbols else arguments
        inner._bound = dict(zip(function.variables, values, strict=True))
        found = inner._evaluate(nodes)
        return self._guarded(_substituted, found, hidden, *arguments) if needs_symbols else found

    def _named(self, name: str) -> Operand:
        if name in self._bound:
            return self._bound[name]
        value = self.names.get(name, CONSTANTS.get(name))
        if value is None:
            return Symbol(name)
        if isinstance(value, Definition):
            raise ValueError(f"{name} is a function; write {name}({', '.join(value.variables)})")
        return value if is_exact(value) or not value.args else self._guarded(lambda: value)

    def _series(self, node: Node) -> Operand:
        body, variable, first, last = node.args
        if variable.op != "name" or variable.value in CONSTANTS:
            raise ValueError(f"{node.value} needs a symbol as its second argument")
        nodes, outer = list(postorder(body, into_series=False)), self._bound
        used = {part.value for part in postorder(body) if part.op == "name"}
        for name in () if variable.value in used else sorted(used - CONSTANTS.keys()):
            if len(name) <= 3 and name.isalpha() and variable.value in name:
                raise ValueError(f"{name} is one name; for a product, write {'*'.join(name)}")

        def term(value: Operand) -> Operand:
            budget.spend(len(nodes) * STEPS_PER_NODE)
            self._bound = {**outer, variable.value: value}
            return self._evaluate(nodes)

        series = FUNCTIONS[node.value].operation.general
        assert series is not None
        try:
            return series(self._guarded, term, self._built(first), self._built(last))
        finally:
            self._bound = outer

    def _term(self, node: Node) -> Operand:
        try:
            return tree.from_term(self.text[node.start : node.end].translate(PLAIN))
        except ParseError as fault:
            raise ParseError(fault.reason, self.text, node.start + fault.position) from None

    def _apply(self, node: Node) -> Operand:
        op = node.op
        operation = FUNCTIONS[node.value].operation if op == "call" else OPERATORS[op]
        arguments = []
        for argument in node.args:
            value = self.values[argument]
            unfit = type(value) is Partial and value.kind is not CONTINUES.get(op)
            arguments.append(self._built(argument) if unfit else value)
        if op == "arrow":
            arguments.insert(1, mpz(node.value))
        elif op in ("add", "sub", "mul") and is_exact(arguments[1]):
            is_long = is_exact(arguments[0]) and _ends_long_run(node)
            if is_long or type(arguments[0]) is Partial:
                assert operation.general is not None
                return operation.general(*arguments)  # which only collects them
        name = node.value if op == "call" else op
        if operation.exact and all(map(is_exact, arguments)):
            try:
                result = operation.exact(*arguments)
            except REFUSALS:
                is_rounding = name in ("floor", "ceiling")  # as SymPy's, which always stay
                may_stay = name in staying.UNEVALUATED and staying.has_call_of_giant(*arguments)
                if not (is_rounding or may_stay):
                    raise
                return staying.UNEVALUATED[name](*map(as_sympy, arguments))
            if result is not None:
                return self._admission.admit(result) if isinstance(result, Expr) else result
        if operation.general is None:
            raise ValueError(f"an argument of {node.value} must be an integer")
        is_question = name in _FLOAT_QUESTIONS and all(map(_is_number, arguments))
        is_safe = is_question or name in _FLOAT_ARITHMETIC
        if is_safe or not any(map(self._admission.has_huge_float, arguments)):
            return self._guarded(operation.general, *arguments)
        return self._guarded(with_floats_as_giants, operation.general, *arguments)

    def _guarded(self, function: Callable[..., Operand], *arguments: Operand) -> Operand:
        def admitted() -> Operand:
            result = function(*arguments)
            return self._admission.admit(result) if isinstance(result, Basic) else result

        return self._guard.run(admitted)

    def _built(self, node: Node) -> Operand:
        if isinstance(partial := self.values[node], Partial):
            self.values[node] = (
                self._guarded(partial.built) if partial.others else partial.rational()
            )
        return self.values[node]
