"""An error as the command reports it, with advice that can be followed in the command."""

from __future__ import annotations

import json
from typing import Any, NamedTuple

from ..errors import CrossCheckError, ParseError, Refusal
from .terminal import Terminal

EXIT_CODES = {"unexpected": 1, "input": 2, "refused": 3, "check": 4}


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
        return Failure("input", error.reason, str(error), error.position if error.text else None)
    if isinstance(error, CrossCheckError):
        kind, reason = "check", f"the check failed: {error}"
    elif isinstance(error, Refusal):
        kind, reason = "refused", for_the_command(error)
    elif isinstance(error, MemoryError):
        kind, reason = "refused", "there is not enough memory"
    elif isinstance(error, OSError):
        kind, reason = "input", f"cannot read it: {error.strerror or error}"
    else:
        kind, reason = "unexpected", f"unexpected {type(error).__name__}: {str(error)[:500]}"
    return Failure(kind, reason, reason)


def for_the_command(refusal: Refusal) -> str:
    """Word a refusal for someone who has options to set, but no Python to call.

    >>> for_the_command(Refusal("too long", limit="max_text", in_python="store it with dumps()"))
    'too long; raise it with --limit max_text=N'
    """
    return refusal.worded(refusal.instead, f"--limit {refusal.limit}=N")
