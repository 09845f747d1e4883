"""One run of the command: every expression is answered, and the worst failure is the exit code."""

from __future__ import annotations

import argparse
import contextlib
import json
import os
import re
import sys
from collections.abc import Sequence
from typing import Any

from sympy import Basic

from ..checking.crosscheck import cross_check
from ..errors import CrossCheckError, ParseError, TooLargeError, UndecidedError
from ..limits import limits
from ..text.evaluate import parse
from . import facts, forms, lines, options
from .terminal import Terminal

Record = dict[str, Any]

EXIT_CODES = {"unexpected": 1, "input": 2, "refused": 3, "check": 4}
INTERRUPTED, CLOSED_PIPE = 130, 141  # as a shell reports SIGINT and SIGPIPE


def main(arguments: Sequence[str] | None = None) -> int:
    """Run `hbn` with these arguments, or those of the process, and give its exit code."""
    terminal = Terminal()
    try:
        try:
            chosen = options.read(sys.argv[1:] if arguments is None else arguments)
        except SystemExit as stop:  # argparse has printed help, the version or a complaint
            print(end="", flush=True)
            return int(stop.code or 0)
        with limits(**dict(chosen.limit)), terminal.showing_progress():
            return _Run(chosen, terminal).everything()
    except KeyboardInterrupt:
        return INTERRUPTED
    except OSError as error:
        _abandon_output()
        if isinstance(error, BrokenPipeError):
            return CLOSED_PIPE
        terminal.complain(f"cannot write the answer: {error.strerror or error}")
        return EXIT_CODES["unexpected"]


def _abandon_output() -> None:
    """Or Python would try to flush it again on exit, and print the failure."""
    with contextlib.suppress(OSError, ValueError), open(os.devnull, "w") as nowhere:
        os.dup2(nowhere.fileno(), sys.stdout.fileno())


class _Run:
    def __init__(self, chosen: argparse.Namespace, terminal: Terminal) -> None:
        self.chosen, self.terminal = chosen, terminal
        self.forms = [name for name in options.FORMS if getattr(chosen, name)]
        self.exit_code = 0

    def everything(self) -> int:
        for text in self.chosen.expressions:
            self._expression({"input": text}, "working")
        for name in self.chosen.file:
            self._file(name)
        return self.exit_code

    def _file(self, name: str) -> None:
        place = {} if name == "-" else {"file": name}
        typed = name == "-" and sys.stdin is not None and sys.stdin.isatty()
        if typed:
            self.terminal.complain("type one expression a line; Ctrl-D ends, and --help explains")
        source, number = lines.expressions(name), 0
        with contextlib.closing(source):
            while True:
                try:
                    number, text = next(source)
                except StopIteration:
                    break
                except (OSError, TooLargeError) as error:
                    return self._fail(place, error)
                self._expression({**place, "line": number, "input": text}, f"line {number}")
        if not (number or typed):
            self.terminal.complain(f"{place.get('file', 'standard input')} holds no expression")

    def _expression(self, question: Record, task: str) -> None:
        self.terminal.working_on(task)
        try:
            answer = self._answer(question["input"])
        except Exception as error:
            self._fail(question, error)
        else:
            as_json = self.chosen.json
            self.terminal.answer(json.dumps(question | answer) if as_json else self._text(answer))
        self.terminal.working_on(None)

    def _answer(self, text: str) -> Record:
        result: Basic
        checks: Record = {}
        if self.chosen.check:
            report = cross_check(text)
            result = report.value
            checks = {"referees": list(report.referees), "verdict": report.verdict}
        else:
            result = parse(text)
        answer: Record = {}
        if self.chosen.json or not self.forms:
            answer["value"] = forms.short(result)
            if "..." in answer["value"]:
                answer["abbreviated"] = True
            answer |= facts.about(result, everything=self.chosen.json)
        return answer | {name: forms.WRITERS[name](result) for name in self.forms} | checks

    def _text(self, answer: Record) -> str:
        shown = [answer[name] for name in self.forms or ["value"]]
        shown += [f"  {label:14}{answer[n]}" for n, label in facts.LABELS.items() if n in answer]
        if self.chosen.check:
            shown.append(("// " if self.chosen.dot else "  ") + answer["verdict"])
        return "\n".join(shown)

    def _fail(self, question: Record, error: Exception) -> None:
        kind, message = _diagnosis(error)
        self.exit_code = max(self.exit_code, EXIT_CODES[kind])
        if not self.chosen.json:
            place = [question["file"]] if "file" in question else []
            place += [f"line {question['line']}"] if "line" in question else []
            self.terminal.complain(": ".join([*place, message]))
            return
        failure: Record = {"error": message, "kind": kind}
        if isinstance(error, ParseError) and error.text:
            failure |= {"error": error.reason, "position": error.position}
        self.terminal.answer(json.dumps(question | failure))


def _diagnosis(error: Exception) -> tuple[str, str]:
    """The kind of failure, and what to say."""
    if isinstance(error, CrossCheckError):
        return "check", f"the check failed: {error}"
    if isinstance(error, (TooLargeError, UndecidedError)):
        return "refused", re.sub(r"limits\((\w+)=\.\.\.\)", r"--limit \1=N", str(error))
    if isinstance(error, MemoryError):
        return "refused", "there is not enough memory"
    if isinstance(error, OSError):
        return "input", f"cannot read it: {error.strerror or error}"
    if isinstance(error, ParseError):
        return "input", str(error)
    return "unexpected", f"unexpected {type(error).__name__}: {str(error)[:500]}"
