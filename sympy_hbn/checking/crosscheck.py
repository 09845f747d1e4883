"""`cross_check`: the core evaluates a text, and so does every referee that can reach it."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from sympy import Basic, Float, sympify
from sympy.logic.boolalg import BooleanAtom

from .. import budget
from ..errors import CrossCheckError, ParseError
from ..exact import formatting
from ..limits import current
from ..symbolic.functions.operands import Operand, is_exact
from ..symbolic.giant import value_of
from ..text.evaluate import CONSTANTS, Evaluation
from ..text.syntax.nodes import RELATIONS, Definition, Node
from .comparators import Comparator, Foreign, Residues, Sizes, Trees, WrittenOut
from .spelling import Spelling, tree_of

_COMPARATORS = WrittenOut, Residues, Trees, Sizes
_ROUTINE_SHARE = 0.1  # of `max_work`, for the parts of an expression found right
_STEPS_PER_NODE = 5  # for looking at it, apart from any arithmetic
_LONGEST_QUOTE = 300


@dataclass(frozen=True)
class Report:
    """A value, and the referees that reached the whole expression and agree with it.

    >>> from sympy_hbn import cross_check
    >>> report = cross_check("3^^4 mod 1000")
    >>> report.value, report.referees, report.verdict
    (387, ('residues',), 'confirmed by residues')
    """

    value: Basic
    referees: tuple[str, ...]

    @property
    def verdict(self) -> str:
        """Who confirmed the value, in words."""
        if not self.referees:
            return "unchecked: no referee can reach this expression"
        *others, last = self.referees
        return f"confirmed by {', '.join(others)}{' and ' * bool(others)}{last}"

    def __str__(self) -> str:
        return f"{self.value} ({self.verdict})"


def cross_check(
    text: str | Basic, names: Mapping[str, object] | None = None, against: Any = None
) -> Report:
    """Evaluate a numeric text as `parse` does, and have independent referees repeat it.

    A SymPy expression, evaluated or not, is taken as the text that spells it. The report's
    `referees` are those of ``"gmpy2"``, ``"residues"``, ``"paper"`` and ``"logarithms"`` that
    reached the whole of it, and whose agreement is evidence. `against` is one more: a type of
    number that is made from an `int` and has Python's operators. A disagreement raises
    `CrossCheckError` for the smallest part that shows it.

    >>> from fractions import Fraction
    >>> from sympy_hbn import cross_check, tower
    >>> print(cross_check("(2^100000 - 1)^2"))
    2**200000 - 2**100001 + 1 (confirmed by gmpy2, residues and paper)
    >>> cross_check("fibonacci(a) mod 1000", names={"a": tower(6)})
    Report(value=627, referees=('residues',))
    >>> cross_check("3^500 / 7^20", against=Fraction).referees
    ('gmpy2', 'residues', 'Fraction')
    """
    if not (against is None or callable(against)):
        raise TypeError(f"against must be a type of number, not {type(against).__name__}")
    if not isinstance(text, str):
        if not (isinstance(text, Basic) or value_of(text) is not None):
            raise TypeError(f"cross_check needs a text or an expression, not {type(text).__name__}")
        spelling = Spelling()
        text = spelling.of(sympify(text))
        names = {**(names or {}), **spelling.names}
    return report_on(Evaluation(text, names), against)


def report_on(evaluation: Evaluation, against: Any = None) -> Report:
    """Run an evaluation, and have the referees repeat it."""
    for node in evaluation.nodes:
        if node.op == "name" and node.value not in evaluation.names.keys() | CONSTANTS:
            reason = "only numbers can be cross-checked, not symbols"
            raise ParseError(reason, evaluation.text, node.start)
    value = evaluation.run()
    definitions = {name: _for_referees(given) for name, given in evaluation.names.items()}
    comparators: list[Comparator] = [
        kind(evaluation.root, definitions)
        for kind in _COMPARATORS
        if len(evaluation.nodes) <= kind.most_nodes
    ]
    if against is not None and comparators:
        comparators.append(Foreign(against, evaluation.root, comparators[0].opinions))
    comparisons = [_Comparison(evaluation, comparator) for comparator in comparators]
    referees = tuple(each.comparator.name for each in comparisons if each.try_whole())
    # Errors can cancel, and a referee can reach parts where it cannot reach the whole.
    for each in comparisons:
        each.try_parts()
    if disputes := [(each.dispute, each) for each in comparisons if each.dispute is not None]:
        node, each = min(disputes, key=lambda dispute: _length(dispute[0]))
        raise each.error(node)
    return Report(value, referees)


def _for_referees(given: Operand) -> Node | Definition | None:
    if isinstance(given, Definition):  # its other names may have had other values then
        return None if given.names else given
    return tree_of(given) if is_exact(given) or not given.has(Float) else None


def _within(share: float, job: Callable[[], bool]) -> bool:
    """False if the job runs out. Its budget is its own, so that checking costs no answer."""
    return bool(budget.unmetered(lambda: budget.shortcut(job, steps=share * current().max_work)))


def _length(node: Node) -> int:
    return node.end - node.start


class _Comparison:
    """One referee against the core. `dispute` is the smallest node that they differ on so far."""

    def __init__(self, evaluation: Evaluation, comparator: Comparator) -> None:
        self.evaluation, self.comparator = evaluation, comparator
        self.dispute: Node | None = None

    def try_whole(self) -> bool:
        """Whether the referee confirms the root, and under a relation each side too."""
        root = self.evaluation.root
        claims = root.args if root.op == "and" else [root]
        nodes = [*claims, *(side for n in claims if n.op in RELATIONS for side in n.args)]
        is_confirmed = _within(1, lambda: all(map(self.try_node, nodes)))
        return is_confirmed and all(map(self.comparator.is_evidence, claims))

    def try_parts(self) -> None:
        """From the smallest up, for as long as the budget lasts."""
        parts = sorted(self.evaluation.nodes[:-1], key=_length)
        share = 1 if self.dispute else _ROUTINE_SHARE
        _within(share, lambda: any(self.try_node(part) is False for part in parts))

    def try_node(self, node: Node) -> bool | None:
        budget.spend(_STEPS_PER_NODE)
        verdict = self.comparator.verdict(node, self.evaluation.values[node])
        if verdict is False:
            self.dispute = min(node, self.dispute or node, key=_length)
        return verdict

    def error(self, node: Node) -> CrossCheckError:
        value = self.evaluation.values[node]
        if isinstance(value, BooleanAtom):
            theirs, ours = str(not value), str(value)
        else:
            theirs, ours = (
                self.comparator.statement(self.comparator.opinions[node]),
                formatting.brief(value) if is_exact(value) else str(value)[:_LONGEST_QUOTE],
            )
        quote = self.evaluation.text[node.start : node.end]
        if len(quote) > _LONGEST_QUOTE:
            quote = f"{quote[: _LONGEST_QUOTE // 2]} ... {quote[-_LONGEST_QUOTE // 2 :]}"
        return CrossCheckError(self.comparator.name, quote, f"it gives {theirs}, the core {ours}")
