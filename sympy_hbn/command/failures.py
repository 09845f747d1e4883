"""An error as the command reports it, with advice that can be followed in the command."""

from __future__ import annotations

import json
import re
from typing import Any, NamedTuple

from ..errors import CrossCheckError, ParseError, TooLargeError, UndecidedError
from .terminal import Terminal

EXIT_CODES = {"unexpected": 1, "input": 2, "refused": 3, "check": 4}

_LIMITS_BLOCK = re.compile(r"limits\((\w+)=\.\.\.\)")
_PYTHON_CALL = re.compile(r"\w\(\)")  # no function of the notation is called without arguments
_OR_RAISE = ", or raise it"


class Failure(NamedTuple):
    """`kind` is a key of `EXIT_CODES`. `message` is `reason` and a picture of its `position`."""

    kind: str
    reason: str
    message: str
    position: int | None = None

    def show(self, question: dict[str, Any], terminal: Terminal, as_json: bool) -> None:
        if as_json:
            place = {} if self.position is None else {"position": self.position}
            terminal.answer(
                json.dumps(question | {"error": self.reason, "kind": self.kind} | place)
            )
        else:
            places = [question["file"]] if "file" in question else []
            places += [f"line {question['line']}"] if "line" in question else []
            terminal.complain(": ".join([*places, self.message]))


def diagnosis(error: Exception) -> Failure:
    if isinstance(error, ParseError):
        reason = for_the_command(error.reason)
        message = str(ParseError(reason, error.text, error.position))
        return Failure("input", reason, message, error.position if error.text else None)
    if isinstance(error, CrossCheckError):
        kind, reason = "check", f"the check failed: {error}"
    elif isinstance(error, (TooLargeError, UndecidedError)):
        kind, reason = "refused", for_the_command(str(error))
    elif isinstance(error, MemoryError):
        kind, reason = "refused", "there is not enough memory"
    elif isinstance(error, OSError):
        kind, reason = "input", f"cannot read it: {error.strerror or error}"
    else:
        kind, reason = "unexpected", f"unexpected {type(error).__name__}: {str(error)[:500]}"
    return Failure(kind, reason, reason)


def for_the_command(message: str) -> str:
    """A message gives its cause, then advice after semicolons. Advice to call Python is dropped.

    >>> for_the_command("too long; store it with dumps(), or raise it with limits(max_text=...)")
    'too long; raise it with --limit max_text=N'
    """
    cause, *advice = _LIMITS_BLOCK.sub(r"--limit \1=N", message).split("; ")
    kept = [cause]
    for clause in advice:
        if not _PYTHON_CALL.search(clause):
            kept.append(clause)
        elif _OR_RAISE in clause:
            kept.append("raise it" + clause.partition(_OR_RAISE)[2])
    return "; ".join(kept)
