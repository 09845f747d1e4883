"""One expression's answer, as the record that `--json` prints or as lines for a reader."""

from __future__ import annotations

import argparse
import json
from collections.abc import Mapping
from typing import Any

from sympy import Basic

from ..symbolic.giant import value_of
from ..text import notes
from ..text.evaluate import Evaluation
from . import facts, forms, options, primes
from .terminal import Terminal

Record = dict[str, Any]

_LEAST_INDENT = 16


class Answer:
    """The `value` is found at once, or the error raised. The report waits for `show`."""

    def __init__(self, text: str, chosen: argparse.Namespace, names: Mapping[str, object]) -> None:
        self._chosen = chosen
        self._forms = [name for name in options.FORMS if getattr(chosen, name)]
        self._evaluation = Evaluation(text, names)
        self._checks: Record = {}
        if chosen.check:
            from ..checking.crosscheck import report_on  # seldom wanted, and slow to import

            report = report_on(self._evaluation)
            self.value: Basic = report.value
            self._checks = {"referees": list(report.referees), "verdict": report.verdict}
        else:
            self.value = self._evaluation.run()

    def show(self, question: Record, terminal: Terminal) -> None:
        record = self._record()
        if self._chosen.json:
            return terminal.answer(json.dumps(question | record))
        shown = [record[name] for name in self._forms or ["value"]]
        rows = [(label, record[name]) for name, label in facts.LABELS.items() if name in record]
        indent = max([_LEAST_INDENT, *(len(label) + 4 for label, _ in rows)])
        shown += [f"  {label}".ljust(indent) + text for label, text in rows]
        for note in () if self._forms else record.get("notes", ()):
            shown.append(terminal.folded("  note".ljust(indent) + note, indent))
        if self._checks:
            shown.append(("// " if self._chosen.dot else "  ") + record["verdict"])
        terminal.answer("\n".join(shown))
        if self._forms:  # this output is for another program
            for note in record.get("notes", ()):
                terminal.complain(f"note: {note}")

    def _record(self) -> Record:
        found: Record = {}
        remarks = notes.about(self._evaluation)
        if self._chosen.json or not self._forms:
            found["value"] = forms.short(self.value)
            if "..." in found["value"]:
                found["abbreviated"] = True
            found |= facts.about(self.value, everything=self._chosen.json)
            if (number := value_of(notes.factored(self._evaluation))) is not None:
                factors, caveats = primes.about(number)
                found, remarks = found | factors, remarks + caveats
        found |= {name: forms.WRITERS[name](self.value) for name in self._forms}
        if remarks:
            found["notes"] = remarks
        return found | self._checks
