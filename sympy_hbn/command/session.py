"""What a line means at the prompt: an expression, a name for one, or one of a few commands."""

from __future__ import annotations

import argparse
import copy
import json
import re

from sympy import Basic

from ..errors import ParseError
from ..limits import limits
from ..text.evaluate import define, is_free_name, is_function_name, parse
from ..text.syntax.nodes import Definition
from . import failures, forms, help, lines, options
from .answers import Answer
from .terminal import Terminal

COMMANDS = ("help", "names", "forget", "quit", "exit")
LAST = "ans"

_FLAGS = (*options.FORMS, "json", "check")
_NAME = r"[^\W\d]\w*"
_NAMING = re.compile(rf"(?P<name>{_NAME})\s*:?=(?![=<>])\s*(?P<text>[^\s?].*)")
_DEFINITION = re.compile(
    rf"(?P<name>{_NAME})\((?P<variables>\s*{_NAME}(?:\s*,\s*{_NAME})*\s*)\)\s*:?=(?![=<>])"
    r"\s*(?P<text>[^\s?].*)"
)
_COMMAND = re.compile(
    rf"(?P<word>(?:{'|'.join(COMMANDS[1:])})\b)\s*\(?\s*(?P<rest>[\w\s,]*?)\s*\)?", re.IGNORECASE
)
_HELP = re.compile(r"(?:help\b(?!\s*:?=)|\?|--help|-h$)(?P<about>.*)", re.IGNORECASE)
_OPTION = re.compile(
    rf"--(?:(?P<flag>{'|'.join(_FLAGS)})|limit[\s=]+(?P<limit>\S+))"
    r"(?:\s+|$)"
)


class Session:
    """The names and limits that last from line to line. Each line has a budget of its own."""

    def __init__(self, chosen: argparse.Namespace, terminal: Terminal) -> None:
        self.names: dict[str, Basic | Definition] = {}
        self.is_over = False
        self._chosen, self._terminal = chosen, terminal
        self._limits: dict[str, int] = {}

    def enter(self, line: str) -> None:
        """Answer a line, or report why not."""
        self._terminal.working_on("working", afresh=True)
        text = lines.without_comment(line)
        try:
            if text:
                self._obey(text)
        except OSError:  # the output has gone
            raise
        except Exception as error:
            if isinstance(error, ParseError) and error.text and text.endswith(error.text):
                error = ParseError(error.reason, text, error.position + len(text) - len(error.text))
            failures.diagnosis(error).show({"input": text}, self._terminal, self._chosen.json)
        finally:
            self._terminal.working_on(None)

    def _obey(self, text: str) -> None:
        if asked := _HELP.fullmatch(text):
            words = asked["about"].strip("() ").replace(",", " ").split()
            return self._terminal.answer("\n".join(map(help.about, words)) or help.overview())
        if command := _COMMAND.fullmatch(text):
            return self._command(command["word"].lower(), command["rest"].replace(",", " ").split())
        chosen = copy.copy(self._chosen)
        changes: dict[str, int] = {}
        while option := _OPTION.match(text):
            text = text[option.end() :]
            if option["flag"]:
                setattr(chosen, option["flag"], True)
            else:
                changes |= dict([_limit(option["limit"])])
        if re.match(r"--[a-z]{3}", text):
            raise ParseError(
                f"a line may start with --{', --'.join(_FLAGS)}, or a limit such as "
                "--limit max_work=10^7"
            )
        if not text and chosen == self._chosen:
            self._limits |= changes
            self._terminal.answer("\n".join(f"{n} = {value}" for n, value in changes.items()))
        else:
            with limits(**self._limits | changes):
                self._evaluate(text or LAST, chosen)

    def _evaluate(self, text: str, chosen: argparse.Namespace) -> None:
        definition = _DEFINITION.fullmatch(text)
        if definition and not is_function_name(definition["name"]):  # sin(x) = 0 is an equation
            return self._define(definition)
        naming = _NAMING.fullmatch(text)
        names = [_free(naming["name"]), LAST] if naming else [LAST]
        if naming:
            text = naming["text"]
        if LAST not in self.names and re.search(rf"(?<![^\W\d]){LAST}\b", text):
            raise ParseError(f"{LAST} stands for the last answer, and there is none yet")
        last = dict.fromkeys(["Ans", "ANS"], self.names[LAST]) if LAST in self.names else {}
        answer = Answer(text, chosen, last | self.names)
        # Before the report, which may be refused or interrupted.
        self.names |= dict.fromkeys(names, answer.value)
        answer.show({"input": text}, self._terminal)

    def _define(self, definition: re.Match[str]) -> None:
        name = _free(definition["name"])
        variables = [_free(word.strip()) for word in definition["variables"].split(",")]
        if len({name, *variables}) <= len(variables):
            raise ParseError(f"the variables of {name} must differ from it and from each other")
        self.names[name] = function = define(variables, definition["text"], self.names)
        line = _described(name, function)
        self._terminal.answer(
            json.dumps({"input": definition[0], "value": line}) if self._chosen.json else line
        )

    def _command(self, word: str, words: list[str]) -> None:
        if word == "forget":
            if not words:
                raise ParseError("forget needs a name, as in forget a")
            for name in words:
                if self.names.pop(str(parse(name)) if is_free_name(name) else name, None) is None:
                    raise ParseError(f"{name} has no value")
        elif words:
            raise ParseError(f"{word} is a command, and stands alone on its line")
        elif word == "names":
            listed = [_described(name, self.names[name]) for name in sorted(self.names)]
            self._terminal.answer("\n".join(listed) or "no name has a value; a = 3^^4 gives one")
        else:
            self.is_over = True


def _described(name: str, value: Basic | Definition) -> str:
    if isinstance(value, Definition):
        return f"{name}({', '.join(value.variables)}) = {value.text}"
    return f"{name} = {forms.short(value)}"


def _limit(text: str) -> tuple[str, int]:
    try:
        return options.limit(text)
    except argparse.ArgumentTypeError as error:
        raise ParseError(str(error)) from None


def _free(name: str) -> str:
    """The name as the reader spells it, ``x_1`` for ``x₁``, if it may be given a value."""
    if name == LAST or name.lower() in COMMANDS or not is_free_name(name):
        raise ParseError(f"{name} has a meaning already; choose another name, or compare with ==")
    return str(parse(name))
