"""One run of the command: every expression is answered, and the worst failure is the exit code."""

from __future__ import annotations

import argparse
import contextlib
import gc
import os
import sys
from collections.abc import Sequence

from ..errors import TooLargeError
from ..limits import limits
from . import lines, options
from .answers import Answer, Record
from .failures import EXIT_CODES, diagnosis
from .terminal import Terminal

INTERRUPTED, CLOSED_PIPE = 130, 141  # as a shell reports SIGINT and SIGPIPE


def main(arguments: Sequence[str] | None = None) -> int:
    """Run `hbn` with these arguments, or those of the process, and give its exit code.

    >>> main(["3^^4 mod 1000", "2^^6 > 9^9^9"])
    387
    True
    0
    """
    if arguments is None:
        gc.freeze()  # or the process would spend a fifth of a short run collecting SymPy at exit
    terminal = Terminal()
    try:
        try:
            chosen = options.read(sys.argv[1:] if arguments is None else arguments)
        except SystemExit as stop:  # argparse has printed help, the version or a complaint
            print(end="", flush=True)
            return int(stop.code or 0)
        with limits(**dict(chosen.limit)), terminal.showing_progress():
            if chosen.prompt:
                from .prompt import converse  # prompt_toolkit is slow to import

                converse(chosen, terminal)
                return 0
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
            Answer(question["input"], self.chosen, {}).show(question, self.terminal)
        except OSError:  # the output has gone
            raise
        except Exception as error:
            self._fail(question, error)
        self.terminal.working_on(None)

    def _fail(self, question: Record, error: Exception) -> None:
        failure = diagnosis(error)
        self.exit_code = max(self.exit_code, EXIT_CODES[failure.kind])
        failure.show(question, self.terminal, self.chosen.json)
