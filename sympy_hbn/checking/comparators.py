"""Sets a referee's opinions beside the core's values, each in the referee's own terms.

Every question here has three answers: true, false, or None where the two cannot be compared.
"""

from __future__ import annotations

import operator
from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, ClassVar

import gmpy2
from gmpy2 import mpq, mpz

from .. import budget, paper
from ..core import arithmetic as num
from ..core import costs, tree
from ..exact import expand, formatting, forms, residues, rounding, sizes
from ..exact.forms import Form, Value
from ..text.nodes import Node
from . import by_gmpy2, by_paper, by_residues

_PAPER_CALLS = 100_000  # for one comparison


class Comparator(ABC):
    name: ClassVar[str]
    most_nodes: ClassVar[int] = 20_000  # in a longer expression it would run out of work
    opinions: Mapping[Node, Any]

    @abstractmethod
    def __init__(self, root: Node) -> None:
        """Let the referee work through the expression."""

    @abstractmethod
    def agrees(self, opinion: Any, value: Value) -> bool | None:
        """Whether the referee's opinion is this value of the core's."""

    @abstractmethod
    def holds(self, relation: str, left: Any, right: Any, claimed: bool) -> bool | None:
        """The referee's view of a relation between two of its opinions."""

    @abstractmethod
    def statement(self, opinion: Any) -> str:
        """The opinion, as a message gives it."""


class WrittenOut(Comparator):
    name = "gmpy2"
    most_nodes = 100_000

    def __init__(self, root: Node) -> None:
        self.opinions = by_gmpy2.values(root)

    def agrees(self, opinion: mpq, value: Value) -> bool | None:
        # A wrong value may be far too long to write out.
        if sizes.as_float(forms.bounds(value or num.MPZ_1)[0]) > opinion.numerator.bit_length() + 1:
            return False
        top, bottom = map(expand.integer, (forms.numerator(value), forms.denominator(value)))
        if bottom == opinion.denominator:
            return bool(top == opinion.numerator)
        budget.spend(2 * costs.product(top.bit_length(), bottom.bit_length()))
        return bool(top * opinion.denominator == bottom * opinion.numerator)

    def holds(self, relation: str, left: mpq, right: mpq, claimed: bool) -> bool:
        return bool(getattr(operator, relation)(left, right))

    def statement(self, opinion: mpq) -> str:
        return "/".join(map(formatting.brief, opinion.as_integer_ratio())).removesuffix("/1")


class Residues(Comparator):
    name = "residues"

    def __init__(self, root: Node) -> None:
        self.opinions = by_residues.residues(root)

    def agrees(self, opinion: dict[int, int], value: Value) -> bool | None:
        verdict = None
        for prime, expected in opinion.items():
            if bottom := residues.residue(forms.denominator(value), mpz(prime)):
                if (
                    residues.residue(forms.numerator(value), mpz(prime)) - expected * bottom
                ) % prime:
                    return False
                verdict = True
        return verdict

    def holds(
        self, relation: str, left: dict[int, int], right: dict[int, int], claimed: bool
    ) -> bool | None:
        """Unequal residues refute an equality; equal ones can only bear a claim of it out."""
        primes = left.keys() & right.keys()
        if relation not in ("eq", "ne") or not primes:
            return None
        if any(left[prime] != right[prime] for prime in primes):
            return relation == "ne"
        return claimed if claimed == (relation == "eq") else None

    def statement(self, opinion: dict[int, int]) -> str:
        return " and ".join(f"{residue} modulo {prime}" for prime, residue in opinion.items())


class Trees(Comparator):
    name = "paper"

    def __init__(self, root: Node) -> None:
        self.opinions = by_paper.terms(root)

    def agrees(self, opinion: by_paper.Signed, value: Value) -> bool | None:
        if isinstance(value, Form) and rounding.is_integer(value) is False:
            return False
        binary = expand.binary(value)
        terms: dict[num.Num, paper.Term] = {}
        for part, children in tree.subtrees(num.absolute(binary)).items():
            blocks = [terms[child] for child in children]
            kind = paper.v if num.is_odd(part) else paper.w
            terms[part] = kind(blocks[0], blocks[1:]) if blocks else paper.e
        return opinion == (num.sign(binary), terms[part])

    def holds(
        self, relation: str, left: by_paper.Signed, right: by_paper.Signed, claimed: bool
    ) -> bool | None:
        order = gmpy2.cmp(left[0], right[0])
        try:
            with paper.budget(_PAPER_CALLS):
                order = order or left[0] * ("<=>".index(paper.cmp(left[1], right[1])) - 1)
        except paper.OutOfBudget:
            return None
        return bool(getattr(operator, relation)(order, 0))

    def statement(self, opinion: by_paper.Signed) -> str:
        term = repr(opinion[1])
        return "-" * (opinion[0] < 0) + (term if len(term) <= 120 else term[:117] + "...")
