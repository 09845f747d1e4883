"""The many ways to write each sign, and the one way in which the grammar knows it."""

from __future__ import annotations

from .literals import THIN_SPACE


def _by_spelling(spellings: dict[str, str]) -> dict[str, str]:
    return {each: meaning for meaning, several in spellings.items() for each in several.split()}


_LOOK_ALIKES = {
    "-": "−‐‑‒–—―﹣➖",
    "+": "﹢➕",
    "*": "×·⋅∙•∗✕✖⨉⨯\u2062",
    "/": "÷∕⁄➗",
    "^": "ˆ",
    "'": "’",
    "π": "𝜋",
    THIN_SPACE: "\u00a0\u2007\u200a\u202f",
    " ": "\u200b\u200c\u200d\u200e\u200f\u2060\u2061\ufeff\ufe0f",
}
_FULL_WIDTH_OFFSET = ord("！") - ord("!")

# One character for one, so that every position still refers to the original text.
PLAIN = {
    **{code + _FULL_WIDTH_OFFSET: chr(code) for code in range(ord("!"), ord("~") + 1)},
    **{ord(each): plain for plain, several in _LOOK_ALIKES.items() for each in several},
}

SUPERSCRIPT_DIGITS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
SUPERSCRIPTS = SUPERSCRIPT_DIGITS + "⁺⁻⁽⁾ⁱʲᵏᵐⁿᵖˣʸ"
LOWERED = str.maketrans(SUPERSCRIPTS, "0123456789+-()ijkmnpxy")

# Kinds of token. A bar is "|" when only its place can tell whether it opens or closes.
SIGNS = _by_spelling(
    {
        "add": "+",
        "sub": "-",
        "mul": r"* \cdot \times \ast",
        "div": r"/ \div",
        "floordiv": "//",
        "percent": r"% \%",
        "mod": r"\bmod \mod",
        "pmod": r"\pmod",
        "pow": "**",
        "lshift": "<<",
        "rshift": ">>",
        "lt": r"< \lt",
        "le": r"<= ≤ ⩽ ≦ \le \leq \leqslant",
        "gt": r"> \gt",
        "ge": r">= ≥ ⩾ ≧ \ge \geq \geqslant",
        "eq": "= ==",
        "ne": r"!= ≠ \ne \neq",
        "!": "!",
        ",": ",",
        "√": r"√ \sqrt",
        "frac": r"\frac \dfrac \tfrac \cfrac",
        "binom": r"\binom \dbinom \tbinom",
        "(": "(",
        ")": ")",
        "{": "{",
        "}": "}",
        "[": r"\left[",
        "]": r"\right]",
        "⌊": r"⌊ \lfloor",
        "⌋": r"⌋ \rfloor",
        "⌈": r"⌈ \lceil",
        "⌉": r"⌉ \rceil",
        "|": r"| \vert",
        "|<": r"\left| \lvert",
        ">|": r"\right| \rvert",
    }
)
CLOSERS = {"(": ")", "{": "}", "[": "]", "⌊": "⌋", "⌈": "⌉", "|<": ">|"}

_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi rho sigma tau "
    "upsilon phi chi psi omega"
)
NAMES = _by_spelling(
    {"pi": r"π \pi", "oo": r"∞ \infty", **{name: "\\" + name for name in _GREEK.split()}}
)

# These change how a formula looks, and nothing else.
LAYOUT = frozenset(
    {"$", "\\ ", r"\(", r"\)", r"\[", r"\]", r"\,", r"\;", r"\:", r"\!", r"\quad", r"\qquad"}
    | {r"\left", r"\right", r"\boxed", r"\displaystyle", r"\textstyle"}
    | {rf"\{size}{side}" for size in ("big", "Big", "bigg", "Bigg") for side in ("", "l", "r")}
)
