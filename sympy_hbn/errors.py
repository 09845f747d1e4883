"""The ways in which the package says no. Every layer but the paper's may import them."""

from __future__ import annotations


class Refusal(ArithmeticError):
    """A cause, with the advice apart in fields, so that the command can word it for its users.

    `limit` names the limit that stood in the way, and `is_hopeless` says that no setting of it
    would do. `instead` is another way to an answer, and `in_python` one that only a program has.
    """

    def __init__(
        self,
        *cause: object,
        limit: str = "",
        is_hopeless: bool = False,
        instead: str = "",
        in_python: str = "",
    ) -> None:
        super().__init__(*cause)
        self.limit = limit
        self.is_hopeless = is_hopeless
        self.instead = instead
        self.in_python = in_python

    @property
    def cause(self) -> str:
        return super().__str__()

    def worded(self, other_way: str, setting: str) -> str:
        """The message with this advice, in which `setting` is how to raise the limit."""
        if self.is_hopeless:
            advice = ", since ".join(filter(None, [other_way, f"no {setting} is high enough"]))
        elif self.limit:
            advice = ", or ".join(filter(None, [other_way, f"raise it with {setting}"]))
        else:
            advice = other_way
        return f"{self.cause}; {advice}" if advice else self.cause

    def __str__(self) -> str:
        return self.worded(self.instead or self.in_python, f"limits({self.limit}=...)")


class TooLargeError(Refusal, OverflowError):
    """The answer exists, but reaching it or holding it would exceed a limit.

    The message names the limit, which a `limits` block can raise.

    >>> from sympy_hbn import materialize, tower
    >>> materialize(tower(6))
    Traceback (most recent call last):
      ...
    sympy_hbn.errors.TooLargeError: writing the number out exceeds the limit max_bits=...
    """


class UndecidedError(Refusal):
    """No proof of the answer was found within the limits, and a guess is no answer.

    >>> from sympy_hbn import compare, limits, power
    >>> with limits(max_work=100):
    ...     compare(power(3, 10**30), power(2, 1584962500721156181453738943947))
    Traceback (most recent call last):
      ...
    sympy_hbn.errors.UndecidedError: no proof was found within the limit max_work=100; ...
    """


REFUSALS = (TooLargeError, UndecidedError)  # what a caller with another way may catch


class ParseError(ValueError):
    """Text that cannot be read. `position` is the index in `text` of the place at fault.

    >>> from sympy_hbn import ParseError, parse
    >>> try:
    ...     parse("2 + * 3")
    ... except ParseError as error:
    ...     error.position
    4
    """

    def __init__(self, reason: str, text: str = "", position: int = 0) -> None:
        super().__init__(reason, text, position)
        self.reason = reason
        self.text = text
        self.position = position

    def __str__(self) -> str:
        if not self.text.strip():
            return self.reason
        start = max(0, self.position - 40)
        before = ("..." if start else "") + self.text[start : self.position]
        after = self.text[self.position : self.position + 30]
        if self.position + 30 < len(self.text):
            after += "..."
        excerpt = "".join(char if char.isprintable() else " " for char in before + after)
        pointer = " " * len(before) + "^"
        return f"{self.reason} (at character {self.position + 1})\n  {excerpt}\n  {pointer}"


class CrossCheckError(AssertionError):
    """A referee disagrees with the core about `expression`, the smallest part that shows it.

    `cross_check` and `checked` raise it. It means a fault in this package, or else in the type
    that was given as `against`.

    >>> from sympy_hbn import CrossCheckError
    >>> print(CrossCheckError("gmpy2", "2^10", "it finds 1024"))
    gmpy2 disagrees about 2^10: it finds 1024
    """

    def __init__(self, referee: str, expression: str, detail: str) -> None:
        super().__init__(referee, expression, detail)
        self.referee = referee
        self.expression = expression
        self.detail = detail

    def __str__(self) -> str:
        return f"{self.referee} disagrees about {self.expression}: {self.detail}"
