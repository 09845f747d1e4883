"""The versions of the stored format. A table is written in the oldest that has all its rows."""

from __future__ import annotations

from collections.abc import Iterable

# A new kind of row needs a new version, so that older releases refuse it by name.
NEW_ROWS = {
    2: {"unevaluated", "RealTower"}
    | {f"held.{name}" for name in ("factorial", "factorial2", "binomial", "fibonacci", "lucas")}
}
NEWEST = max(NEW_ROWS)


def needed_by(table: Iterable[tuple[str, object]]) -> int:
    """The version to write above these rows.

    >>> needed_by([("int", (5,))]), needed_by([("int", (10**12,)), ("held.factorial", (1,))])
    (1, 2)
    """
    kinds = {kind for kind, _ in table}
    return max((version for version, rows in NEW_ROWS.items() if rows & kinds), default=1)


def check(version: int) -> None:
    if version > NEWEST:
        raise ValueError(f"this value is stored in format {version}; upgrade sympy_hbn to read it")
