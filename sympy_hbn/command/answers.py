"""One expression's answer, as the record that `--json` prints or as lines for a reader."""

from __future__ import annotations

import argparse
import json
from collections.abc import Mapping
from typing import Any

from sympy import Basic

from ..text import notes
from ..text.evaluate import Evaluation
from . import facts, forms, options
from .terminal import Terminal

Record = dict[str, Any]

_INDENT = 16


class Answer:
    """The `value` is found at once, or the error raised. The report waits for `show`."""

    def __init__(self, text: str, chosen: argparse.Namespace, names: Mapping[str, Basic]) -> None:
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
        shown += [_line(label, record[n]) for n, label in facts.LABELS.items() if n in record]
        if not self._forms:
            shown += [
                terminal.folded(_line("note", note), _INDENT) for note in record.get("notes", ())
            ]
        if self._checks:
            shown.append(("// " if self._chosen.dot else "  ") + record["verdict"])
        terminal.answer("\n".join(shown))
        if self._forms:  # this output is for another program
            for note in record.get("notes", ()):
                terminal.complain(f"note: {note}")

    def _record(self) -> Record:
        found: Record = {}
        if self._chosen.json or not self._forms:
            found["value"] = forms.short(self.value)
            if "..." in found["value"]:
                found["abbreviated"] = True
            found |= facts.about(self.value, everything=self._chosen.json)
        found |= {name: forms.WRITERS[name](self.value) for name in self._forms}
        if remarks := notes.about(self._evaluation):
            found["notes"] = remarks
        return found | self._checks


def _line(label: str, text: str) -> str:
    return f"  {label} ".ljust(_INDENT) + text
