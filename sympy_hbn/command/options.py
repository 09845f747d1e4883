"""The command line."""

from __future__ import annotations

import argparse
import dataclasses
import re
import sys
from collections.abc import Sequence

from sympy import Integer

from ..errors import REFUSALS, ParseError, TooLargeError
from ..limits import Limits, limits
from ..text.evaluate import parse
from ..text.syntax import grammar
from .failures import for_the_command

VERSION = "0.3.0"  # asking importlib.metadata would slow every start
FORMS = {
    "latex": "print the value as LaTeX",
    "term": "print the paper's notation, which is accepted as input too",
    "digits": "print every decimal digit, if they fit",
    "dot": "print the number's tree for Graphviz, with shared parts drawn once",
}

_EPILOG = """\
examples:
  hbn                                         a prompt, where help lists the functions
  hbn "2^136279841 - 1"                       both ends of the record prime
  hbn "(2^^6 + 1) * (2^^6 - 1) mod 10^10"     2^^6 is a tower of six twos
  hbn "9^9^9^9 > 2^^6"
  hbn "expand((x + 2^^6)^2)"
  hbn --check "(2^100000 - 1)^2"
  hbn --dot "2^^5 - 1" | dot -Tsvg > tree.svg
  hbn --json --file questions.txt

exit codes:
  0 answered, 1 unexpected failure, 2 bad input, 3 refused at a limit, 4 failed check
"""
_OPTION = re.compile(r"-h|--[a-z][a-z-]+(=.*)?", re.DOTALL)


def limit(text: str) -> tuple[str, int]:
    name, _, amount = text.partition("=")
    name = name.strip().replace("-", "_")
    try:
        value = parse(amount) if amount.strip() else None
        if not (isinstance(value, Integer) and value < 1 << 62):
            raise ValueError("write a name and an ordinary integer, as in max_bits=2^30")
        with limits(**{name: int(value)}):
            return name, int(value)
    except (ValueError, TypeError) as error:
        raise argparse.ArgumentTypeError(str(error)) from None
    except REFUSALS as refusal:
        raise argparse.ArgumentTypeError(for_the_command(refusal)) from None


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="hbn",
        description="Exact arithmetic with integers far too large to write out.",
        epilog=_EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("expressions", nargs="*", metavar="EXPRESSION", help="with none: a prompt, or piped input")
    add("--file", action="append", default=[], help="read one expression a line; - is stdin")
    add("--json", action="store_true", help="print one JSON object a line")
    for name, purpose in FORMS.items():
        add(f"--{name}", action="store_true", help=purpose)
    add("--check", action="store_true", help="have independent referees repeat the computation")
    names = ", ".join(field.name for field in dataclasses.fields(Limits))
    add("--limit", action="append", default=[], type=limit, metavar="NAME=N", help=f"set {names}")
    add("--version", action="version", version=f"hbn {VERSION}")
    return parser


def read(arguments: Sequence[str]) -> argparse.Namespace:
    """The options. Whatever is not spelt like one is an expression, so ``-2^^6`` needs no care."""
    named: list[str] = []
    words: list[str] = []
    rest = iter(arguments)
    for argument in rest:
        if argument == "--":
            words += rest
        elif not _OPTION.fullmatch(argument):
            words.append(argument)
        elif any(option.startswith(argument) for option in ("--file", "--limit")):
            value = next(rest, None)
            named.append(argument if value is None else f"{argument}={value}")
        else:
            named.append(argument)
    options = _parser().parse_args(named)
    options.prompt = not (words or options.file) and _is_at_a_terminal()
    if words == ["-"] or not (words or options.file):
        words, options.file = [], [*options.file, "-"]
    options.expressions = _expressions(words)
    return options


def _is_at_a_terminal() -> bool:
    return all(stream is not None and stream.isatty() for stream in (sys.stdin, sys.stdout))


def _expressions(words: list[str]) -> list[str]:
    """One for each word, unless only together they make sense, as in ``hbn 2^^6 mod 10``."""
    together = " ".join(words)
    if len(words) > 1 and not all(map(_is_readable, words)) and _is_readable(together):
        return [together]
    return words


def _is_readable(text: str) -> bool:
    try:
        grammar.read(text)
    except (ParseError, TooLargeError):
        return False
    return True
