"""What `help` says at the prompt. Functions are described by the parser's own table."""

from __future__ import annotations

import difflib
import textwrap

from ..text.evaluate import CONSTANTS
from ..text.functions import FUNCTIONS, SPELLINGS, TOPICS
from ..text.syntax.aliases import NUMBERS

_WIDTH = 79
_ELSEWHERE = "help lists those, and docs/syntax.md has the whole notation"

_INTRODUCTION = """\
Type an expression, such as one of these:
  3^^4 mod 10^10      9^9^9^9 > 2^^6      (10^12)!      expand((x + 2^^6)^2)
2^^6 is a tower of six twos. 1e1e100, 3->3->3, Unicode and LaTeX are read too.

  a = 3^^4            names a value; to compare, write ==
  ans                 the last value
  names, forget a     list the names; make a a symbol again
  help tower          describes a function; Tab completes its name
  --digits ans        an option, for one line; also --latex, --check, --json
  --limit NAME=N      sets a limit, as a refusal advises
  quit                or Ctrl-D; Ctrl-C stops only the line
"""


def _written(name: str) -> str:
    return FUNCTIONS[name].usage.partition("(")[0]


def _listed(title: str, words: list[str]) -> str:
    return textwrap.fill(f"{title}: {' '.join(words)}", _WIDTH, subsequent_indent="  ")


WORDS = frozenset([*map(_written, FUNCTIONS), *CONSTANTS, *NUMBERS])


def overview() -> str:
    topics = [_listed(topic, [_written(f.name) for f in rows]) for topic, rows in TOPICS.items()]
    constants = _listed("Constants", [*CONSTANTS, "googol", "googolplex"])
    return "\n".join([*topics, constants, "", _INTRODUCTION.rstrip()])


def about(word: str) -> str:
    """A function by any of its names, or else the functions that might be meant.

    >>> print(about("Fermat"))
    fermat(n): 2^2^n + 1
    """
    key = word.lower()
    if key in SPELLINGS:
        function = FUNCTIONS[SPELLINGS[key]]
        aliases = [alias for alias in function.aliases.split() if alias.lower() != function.name]
        also = f"\n  also written {', '.join(aliases)}" if aliases else ""
        return f"{function.usage}: {function.help}{also}"
    if own := [
        row for row in _INTRODUCTION.splitlines()[4:] if key in row[:22].replace(",", "").split()
    ]:
        return own[0].strip()
    near = [name for name, function in FUNCTIONS.items() if len(key) > 2 and key in function.help]
    near += [SPELLINGS[spelling] for spelling in difflib.get_close_matches(key, SPELLINGS)]
    advice = f"see {', '.join(map(_written, dict.fromkeys(near)))}" if near else _ELSEWHERE
    return f"{word} is not a function; {advice}"
