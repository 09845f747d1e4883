"""`cross_check`: the core evaluates a text, and so does every referee that can reach it."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass

from sympy import Basic
from sympy.logic.boolalg import BooleanAtom

from ..errors import CrossCheckError, ParseError, TooLargeError, UndecidedError
from ..text.evaluate import CONSTANTS, Evaluation
from ..text.guard import metered
from ..text.nodes import RELATIONS, Node
from ..text.operands import is_exact
from .comparators import Comparator, Residues, Trees, WrittenOut, spelt

_COMPARATORS: tuple[type[Comparator], ...] = (WrittenOut, Residues, Trees)
_ROUTINE_SHARE = 0.1  # of one text's allowance, for the parts of an expression found right
_LONGEST_QUOTE = 300


@dataclass(frozen=True)
class Report:
    """A value, and the referees that reached the whole expression and agree with it."""

    value: Basic
    referees: tuple[str, ...]

    @property
    def verdict(self) -> str:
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
    """
    return report_on(Evaluation(text))


def report_on(evaluation: Evaluation) -> Report:
    """Run an evaluation, and have the referees repeat it."""
    names = getattr(evaluation, "names", ())
    for node in evaluation.nodes:
        if node.op == "name" and node.value not in CONSTANTS and node.value not in names:
            reason = "only numbers can be cross-checked, not symbols"
            raise ParseError(reason, evaluation.text, node.start)
    value = evaluation.run()
    cases = [
        _Case(evaluation, kind(evaluation.root))
        for kind in _COMPARATORS
        if len(evaluation.nodes) <= kind.most_nodes
    ]
    referees = tuple(case.comparator.name for case in cases if case.try_whole())
    # Errors can cancel, and a referee can reach parts where it cannot reach the whole.
    for case in cases:
        case.try_parts()
    if disputes := [(case.dispute, case) for case in cases if case.dispute is not None]:
        node, case = min(disputes, key=lambda dispute: _length(dispute[0]))
        raise case.error(node)
    return Report(value, referees)


def _length(node: Node) -> int:
    return node.end - node.start


class _Case:
    """One referee against the core. `dispute` is the smallest node that they differ on so far."""

    def __init__(self, evaluation: Evaluation, comparator: Comparator) -> None:
        self.evaluation, self.comparator = evaluation, comparator
        self.dispute: Node | None = None

    def try_whole(self) -> bool:
        """Whether the referee confirms the root, and under a relation each side too."""
        nodes = [self.evaluation.root]
        for node in nodes:
            nodes += node.args if node.op == "and" or node.op in RELATIONS else ()
        with suppress(TooLargeError):
            return metered(lambda: all(self.try_node(n) for n in nodes if n.op != "and"))
        return False

    def try_parts(self) -> None:
        """From the smallest up, for as long as the allowance lasts."""
        parts = sorted(self.evaluation.nodes[:-1], key=_length)
        with suppress(TooLargeError):
            metered(
                lambda: any(self.try_node(part) is False for part in parts),
                share=1 if self.dispute else _ROUTINE_SHARE,
            )

    def try_node(self, node: Node) -> bool | None:
        value, opinions = self.evaluation.values[node], self.comparator.opinions
        verdict = None
        with suppress(TooLargeError, UndecidedError):
            if node in opinions and is_exact(value):
                verdict = self.comparator.agrees(opinions[node], value)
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
        if node.op in RELATIONS:
            theirs, ours = str(not value), str(value)
        else:
            theirs, ours = self.comparator.statement(self.comparator.opinions[node]), spelt(value)
        quote = self.evaluation.text[node.start : node.end]
        if len(quote) > _LONGEST_QUOTE:
            quote = f"{quote[: _LONGEST_QUOTE // 2]} ... {quote[-_LONGEST_QUOTE // 2 :]}"
        return CrossCheckError(self.comparator.name, quote, f"it gives {theirs}, the core {ours}")
