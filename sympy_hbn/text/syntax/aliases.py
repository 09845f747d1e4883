"""The many ways to write each sign, and the one way in which the grammar knows it."""

from __future__ import annotations

import unicodedata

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
    "E": "ℯⅇ",
    "I": "ⅈ",
    "↑": "⬆",
    "→": "⟶➔➜",
    "°": "º˚",
    "φ": "ϕ",
    THIN_SPACE: "\u00a0\u2007\u200a\u202f",
    " ": "\u200b\u200c\u200d\u200e\u200f\u2060\u2061\ufeff\ufe0f",
}
_FULL_WIDTH_OFFSET = ord("！") - ord("!")
_STYLED = [*range(ord("𝐀"), ord("𝚣") + 1), *range(ord("𝟎"), ord("𝟿") + 1), ord("ℎ")]
_OTHER_ZEROS = "\u0660\u06f0\u0966"  # Arabic, Persian and Devanagari

# One character for one, so that every position still refers to the original text.
PLAIN = {
    **{code + _FULL_WIDTH_OFFSET: chr(code) for code in range(ord("!"), ord("~") + 1)},
    **{code: unicodedata.normalize("NFKC", chr(code)) for code in _STYLED},
    **{ord(zero) + digit: str(digit) for zero in _OTHER_ZEROS for digit in range(10)},
    **{ord(each): plain for plain, several in _LOOK_ALIKES.items() for each in several},
}

SUPERSCRIPT_DIGITS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
SUPERSCRIPTS = SUPERSCRIPT_DIGITS + "⁺⁻⁽⁾ⁱʲᵏᵐⁿᵖˣʸ"
SUBSCRIPT_DIGITS = "₀₁₂₃₄₅₆₇₈₉"
ON_THE_LINE = str.maketrans(SUBSCRIPT_DIGITS + SUPERSCRIPTS, "0123456789" * 2 + "+-()ijkmnpxy")

# Kinds of token. A bar is "|" when only its place can tell whether it opens or closes.
SIGNS = _by_spelling(
    {
        "add": "+",
        "sub": "-",
        "mul": r"* \cdot \times \ast",
        "div": r"/ \div",
        "over": r"\over",
        "floordiv": "//",
        "percent": r"% \%",
        "mod": r"\bmod \mod modulo",
        "choose": r"\choose",
        "chain": r"-> → \to \rightarrow \longrightarrow",
        "pmod": r"\pmod \pod",
        "pow": "** ^",
        "lshift": "<<",
        "rshift": ">>",
        "lt": r"< \lt",
        "le": r"<= ≤ ⩽ ≦ \le \leq \leqslant",
        "gt": r"> \gt",
        "ge": r">= ≥ ⩾ ≧ \ge \geq \geqslant",
        "eq": "= ==",
        "ne": r"!= ≠ \ne \neq \not=",
        "congruent": r"≡ \equiv",
        "incongruent": r"≢ \not\equiv \not≡ \nequiv !≡",
        "divides": r"∣ \mid",
        "indivisible": r"∤ \nmid \not\mid",
        "and": r"& && and ∧ \land \wedge",
        "or": r"or ∨ \lor \vee",
        "!": "!",
        ",": ",",
        "_": "_",
        "to": "..",
        "degrees": r"° \degree \textdegree",
        "\\{": r"\{ \lbrace",
        "\\}": r"\} \rbrace",
        "frac": r"\frac \dfrac \tfrac \cfrac",
        "binom": r"\binom \dbinom \tbinom",
        "(": "(",
        ")": ")",
        "{": "{",
        "}": "}",
        "[": r"\left[ \big[ \Big[ \bigg[ \Bigg[ \bigl[ \Bigl[ \biggl[ \Biggl[",
        "]": r"] \right]",
        "⌊": r"⌊ \lfloor",
        "⌋": r"⌋ \rfloor",
        "⌈": r"⌈ \lceil",
        "⌉": r"⌉ \rceil",
        "|": r"| \vert",
        "|<": r"\left| \lvert",
        ">|": r"\right| \rvert",
    }
)
CLOSERS = {"(": ")", "{": "}", "[": "]", "⌊": "⌋", "⌈": "⌉", "|<": ">|", "\\{": "\\}"}
# Words that are operators after a value, and symbols anywhere else. Each may be in any letter case.
OPERATOR_WORDS = _by_spelling(
    {
        "mod": "mod",
        "add": "plus",
        "sub": "minus",
        "mul": "times",
        "binomial": "choose ncr",
        "permutations": "permute npr",
        "divides": "divides",
        "!": "factorial",
        "squared": "squared",
        "cubed": "cubed",
        "degrees": "deg degree degrees",
    }
)

GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi rho sigma tau "
    "upsilon phi chi psi omega varepsilon vartheta varphi"
)
# The names of constants. These words, and those of `NUMBERS`, may be in any letter case.
NAMES = _by_spelling({"pi": r"pi π \pi", "oo": r"∞ \infty inf infinity", "nan": "nan"})
_ILLIONS = """m b tr quadr quint sext sept oct non dec undec duodec tredec quattuordec quindec
    sexdec septendec octodec novemdec vigint"""
NUMBERS = {
    "dozen": "12",
    "hundred": "100",
    "thousand": "1000",
    **{f"{prefix}illion": f"1e{6 + 3 * index}" for index, prefix in enumerate(_ILLIONS.split())},
    "googol": "1e100",
    "googolplex": "ee100",
    **dict.fromkeys(["googolduplex", "googolplexplex", "googolplexian"], "eee100"),
}
ROOTS = {"√": None, r"\sqrt": None, "∛": "3", "∜": "4"}  # with their degrees

# These change how a formula looks, and nothing else.
LAYOUT = frozenset(
    {"$", "\\ ", r"\(", r"\)", r"\[", r"\]", r"\,", r"\;", r"\:", r"\!", r"\quad", r"\qquad"}
    | {"`", r"\left", r"\right", r"\boxed", r"\fbox", r"\displaystyle", r"\textstyle"}
    | {r"\text", r"\textbf", r"\mathrm", r"\mathbf", r"\boldsymbol", r"\mathit", r"\mathop"}
    | {r"\textrm", r"\textit", r"\mbox", r"\rm", r"\bf", r"\limits", r"\nolimits", r"\scriptstyle"}
    | {r"\>", r"\enspace", r"\thinspace", r"\space", r"\nonumber", r"\notag", "\\\n", "\\\t"}
    | {rf"\{size}{side}" for size in ("big", "Big", "bigg", "Bigg") for side in ("", "l", "r")}
)
