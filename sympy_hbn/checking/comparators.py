"""Sets a referee's opinions beside the core's values, each in the referee's own terms.

Every question here has three answers: true, false, or None where the two cannot be compared.
"""

from __future__ import annotations

import operator
from abc import ABC, abstractmethod
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, ClassVar

import gmpy2
from gmpy2 import mpq, mpz
from sympy import Basic
from sympy.logic.boolalg import BooleanAtom

from .. import budget, exact, paper
from ..core import arithmetic as num
from ..core import costs, tree
from ..errors import REFUSALS
from ..exact import Form, Value, formatting, sizes
from ..symbolic.functions.operands import Operand, is_exact
from ..text.syntax.nodes import RELATIONS, Node, postorder
from . import by_gmpy2, by_logarithms, by_paper, by_residues
from .by_library import Library
from .by_logarithms import Layered
from .by_residues import Opinion
from .referee import Definitions, OutOfReach
from .spelling import tree_of

_PAPER_CALLS = 100_000  # for one comparison
_QUESTIONS = {
    *("digit_count", "leading_digits", "floor_log", "bit_length", "ilog2"),
    *("compare", "sign", "floor", "ceiling"),
}


class Comparator(ABC):
    """Making one lets its referee work through the expression."""

    name: str
    most_nodes: ClassVar[int] = 20_000  # in a longer expression it would run out of work
    opinions: Mapping[Node, Any]

    @abstractmethod
    def agrees(self, opinion: Any, value: Value) -> bool | None:
        """Whether the referee's opinion is this value of the core's."""

    def agrees_on_real(self, opinion: Any, value: Basic) -> bool | None:
        """The same, for a value that is not rational."""
        return None

    @abstractmethod
    def holds(self, node: Node, left: Any, right: Any, claimed: bool) -> bool | None:
        """The referee's view of a relation between two of its opinions."""

    @abstractmethod
    def statement(self, opinion: Any) -> str:
        """The opinion, as a message gives it."""

    def is_evidence(self, node: Node) -> bool:
        """Whether its agreement on this node would be unlikely for a wrong value."""
        return True

    def verdict(self, node: Node, value: Operand) -> bool | None:
        """Whether the referee agrees with the core's value for a node."""
        is_truth = isinstance(value, BooleanAtom)
        with suppress(*REFUSALS, OutOfReach):
            if is_truth and node.op in RELATIONS:
                sides = [self.opinions[side] for side in node.args if side in self.opinions]
                holds = self.holds(node, sides[0], sides[1], bool(value)) if sides[1:] else None
                return None if holds is None else holds == bool(value)
            if node not in self.opinions or not (is_exact(value) or isinstance(value, Basic)):
                return None
            if is_truth or is_exact(value):  # a congruence is 1 or 0 to a referee
                return self.agrees(self.opinions[node], mpz(bool(value)) if is_truth else value)
            return self.agrees_on_real(self.opinions[node], value)
        return None


class WrittenOut(Comparator):
    name = "gmpy2"
    most_nodes = 100_000

    def __init__(self, root: Node, definitions: Definitions) -> None:
        self.opinions = by_gmpy2.values(root, definitions)

    @staticmethod
    def agrees(opinion: mpq, value: Value) -> bool | None:
        # A wrong value may be far too long to write out.
        if sizes.as_float(exact.bounds(value or num.MPZ_1)[0]) > opinion.numerator.bit_length() + 1:
            return False
        top, bottom = map(exact.as_integer, (exact.numerator(value), exact.denominator(value)))
        if bottom == opinion.denominator:
            return bool(top == opinion.numerator)
        budget.spend(2 * costs.product(top.bit_length(), bottom.bit_length()))
        return bool(top * opinion.denominator == bottom * opinion.numerator)

    def holds(self, node: Node, left: mpq, right: mpq, claimed: bool) -> bool | None:
        return bool(getattr(operator, node.op)(left, right))

    @staticmethod
    def statement(opinion: mpq) -> str:
        return "/".join(map(formatting.brief, opinion.as_integer_ratio())).removesuffix("/1")


class Residues(Comparator):
    name = "residues"

    def __init__(self, root: Node, definitions: Definitions) -> None:
        self.opinions = by_residues.residues(root, definitions)

    def agrees(self, opinion: Opinion, value: Value) -> bool | None:
        verdict = None
        for prime, expected in opinion.items():
            if bottom := exact.residue(exact.denominator(value), mpz(prime)):
                if (exact.residue(exact.numerator(value), mpz(prime)) - expected * bottom) % prime:
                    return False
                verdict = True
        return verdict

    def holds(self, node: Node, left: Opinion, right: Opinion, claimed: bool) -> bool | None:
        """Unequal residues refute an equality; equal ones can only bear a claim of it out."""
        primes = left.keys() & right.keys()
        if node.op not in ("eq", "ne") or not primes:
            return None
        if any(left[prime] != right[prime] for prime in primes):
            return node.op == "ne"
        return claimed if claimed == (node.op == "eq") else None

    def is_evidence(self, node: Node) -> bool:
        parts = node.args if node.op in RELATIONS else [node]
        return all(self.opinions[part].is_evidence for part in parts)

    def statement(self, opinion: Opinion) -> str:
        return " and ".join(f"{residue} modulo {prime}" for prime, residue in opinion.items())


class Trees(Comparator):
    name = "paper"

    def __init__(self, root: Node, definitions: Definitions) -> None:
        self.opinions = by_paper.terms(root, definitions)

    def agrees(self, opinion: by_paper.Signed, value: Value) -> bool | None:
        if isinstance(value, Form) and exact.is_integer(value) is False:
            return False
        binary = exact.as_binary(value)
        terms: dict[num.Num, paper.Term] = {}
        for part, children in tree.subtrees(num.absolute(binary)).items():
            blocks = [terms[child] for child in children]
            kind = paper.v if num.is_odd(part) else paper.w
            terms[part] = kind(blocks[0], blocks[1:]) if blocks else paper.e
        return opinion == (num.sign(binary), terms[part])

    def holds(
        self, node: Node, left: by_paper.Signed, right: by_paper.Signed, claimed: bool
    ) -> bool | None:
        order = gmpy2.cmp(left[0], right[0])
        try:
            with paper.budget(_PAPER_CALLS):
                order = order or left[0] * ("<=>".index(paper.cmp(left[1], right[1])) - 1)
        except paper.OutOfBudget:
            return None
        return bool(getattr(operator, node.op)(order, 0))

    def statement(self, opinion: by_paper.Signed) -> str:
        term = repr(opinion[1])
        return "-" * (opinion[0] < 0) + (term if len(term) <= 120 else term[:117] + "...")


class Sizes(Comparator):
    """It can dispute any value by its size, and confirms only what estimates can settle."""

    name = "logarithms"

    def __init__(self, root: Node, definitions: Definitions) -> None:
        self.referee, self.opinions = by_logarithms.estimates(root, definitions)

    def agrees(self, opinion: Layered, value: Operand) -> bool | None:
        formula = tree_of(value)
        found = None if formula is None else self.referee.evaluate(formula).get(formula)
        return None if found is None else not self.referee.order(opinion, found)

    agrees_on_real = agrees

    def holds(self, node: Node, left: Layered, right: Layered, claimed: bool) -> bool | None:
        order = self.referee.order(left, right)
        return None if order is None else bool(getattr(operator, node.op)(order, 0))

    def is_evidence(self, node: Node) -> bool:
        """Arithmetic that an interval happens to hold exactly is left to the other referees."""
        if node.op in RELATIONS or node.value == "n":
            return True
        is_asked = any(part.op == "call" and part.value in _QUESTIONS for part in postorder(node))
        return is_asked and self.opinions[node].is_exact

    def statement(self, opinion: Layered) -> str:
        text = (
            f"{opinion.low:.20Ng}"
            if opinion.is_exact
            else f"{opinion.low:.20Dg}..{opinion.high:.20Ug}"
        )
        if not opinion.level:
            return text
        return f"{'-' * (opinion.sign < 0)}{'1/' * (opinion.power < 0)}(E^)^{opinion.level} {text}"


class Foreign(WrittenOut):
    def __init__(self, kind: Any, root: Node, truths: Mapping[Node, mpq]) -> None:
        self.name = getattr(kind, "__name__", repr(kind))
        self.library = Library(kind, root, truths)
        self.opinions = self.library.opinions

    def holds(self, node: Node, left: mpq, right: mpq, claimed: bool) -> bool | None:
        return self.library.holds(node)

    def is_evidence(self, node: Node) -> bool:
        return self.library.complete.issuperset(node.args if node.op in RELATIONS else [node])
