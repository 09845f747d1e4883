"""`cross_check`: the core evaluates a text, and so does every referee that can reach it."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from gmpy2 import mpz
from sympy import Basic
from sympy.logic.boolalg import BooleanAtom

from .. import budget
from ..errors import REFUSALS, CrossCheckError, ParseError, TooLargeError
from ..exact import formatting
from ..limits import current
from ..text.evaluate import CONSTANTS, Evaluation
from ..text.nodes import CONGRUENCES, RELATIONS, Node
from ..text.operands import is_exact
from .comparators import Comparator, Residues, Trees, WrittenOut

_COMPARATORS: tuple[type[Comparator], ...] = (WrittenOut, Residues, Trees)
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


def cross_check(text: str) -> Report:
    """Evaluate a numeric expression as `parse` does, and have independent referees repeat it.

    The report's `referees` are those of ``"gmpy2"``, ``"residues"`` and ``"paper"`` that reached
    the whole of it. A disagreement raises `CrossCheckError` for the smallest part that shows it.

    >>> from sympy_hbn import cross_check
    >>> print(cross_check("(2^100000 - 1)^2"))
    2**200000 - 2**100001 + 1 (confirmed by gmpy2, residues and paper)
    >>> cross_check("fibonacci(10^18) mod 1000")
    Report(value=875, referees=('residues',))
    """
    return report_on(Evaluation(text))


def report_on(evaluation: Evaluation) -> Report:
    """Run an evaluation, and have the referees repeat it."""
    names = {*CONSTANTS, *evaluation.names}
    for node in evaluation.nodes:
        if node.op == "name" and node.value not in names:
            reason = "only numbers can be cross-checked, not symbols"
            raise ParseError(reason, evaluation.text, node.start)
    value = evaluation.run()
    comparisons = [
        _Comparison(evaluation, kind(evaluation.root))
        for kind in _COMPARATORS
        if len(evaluation.nodes) <= kind.most_nodes
    ]
    referees = tuple(each.comparator.name for each in comparisons if each.try_whole())
    # Errors can cancel, and a referee can reach parts where it cannot reach the whole.
    for each in comparisons:
        each.try_parts()
    if disputes := [(each.dispute, each) for each in comparisons if each.dispute is not None]:
        node, each = min(disputes, key=lambda dispute: _length(dispute[0]))
        raise each.error(node)
    return Report(value, referees)


def _within(share: float, job: Callable[[], bool]) -> bool:
    """False if the job runs out. Its budget is its own, so that checking costs no answer."""
    with suppress(TooLargeError):
        steps = share * current().max_work
        return bool(budget.unmetered(budget.attempt, steps, "this check", job))
    return False


def _length(node: Node) -> int:
    return node.end - node.start


class _Comparison:
    """One referee against the core. `dispute` is the smallest node that they differ on so far."""

    def __init__(self, evaluation: Evaluation, comparator: Comparator) -> None:
        self.evaluation, self.comparator = evaluation, comparator
        self.dispute: Node | None = None

    def try_whole(self) -> bool:
        """Whether the referee confirms the root, and under a relation each side too."""
        nodes = [self.evaluation.root]
        for node in nodes:
            nodes += node.args if node.op == "and" or node.op in RELATIONS else ()
        return _within(1, lambda: all(self.try_node(n) for n in nodes if n.op != "and"))

    def try_parts(self) -> None:
        """From the smallest up, for as long as the budget lasts."""
        parts = sorted(self.evaluation.nodes[:-1], key=_length)
        share = 1 if self.dispute else _ROUTINE_SHARE
        _within(share, lambda: any(self.try_node(part) is False for part in parts))

    def try_node(self, node: Node) -> bool | None:
        value, opinions = self.evaluation.values[node], self.comparator.opinions
        verdict = None
        budget.spend(_STEPS_PER_NODE)
        with suppress(*REFUSALS):
            if node in opinions and is_exact(value):
                verdict = self.comparator.agrees(opinions[node], value)
            elif isinstance(value, BooleanAtom) and node.op in CONGRUENCES and node in opinions:
                verdict = self.comparator.agrees(opinions[node], mpz(bool(value)))
            elif isinstance(value, BooleanAtom) and node.op in RELATIONS:
                sides = [opinions[side] for side in node.args if side in opinions]
                if len(sides) == 2:
                    holds = self.comparator.holds(node.op, sides[0], sides[1], bool(value))
                    verdict = None if holds is None else holds == bool(value)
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
                formatting.brief(value),
            )
        quote = self.evaluation.text[node.start : node.end]
        if len(quote) > _LONGEST_QUOTE:
            quote = f"{quote[: _LONGEST_QUOTE // 2]} ... {quote[-_LONGEST_QUOTE // 2 :]}"
        return CrossCheckError(self.comparator.name, quote, f"it gives {theirs}, the core {ours}")
