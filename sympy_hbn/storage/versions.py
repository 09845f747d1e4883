"""The versions of the stored format. A table is written in the oldest that has all its rows."""

from __future__ import annotations

from collections.abc import Iterable

from ..exact import KINDS

# A new kind of row needs a new version, so that older releases refuse it by name.
SINCE = {
    **dict.fromkeys(["unevaluated", "RealTower"], 2),
    **dict.fromkeys(["Ackermann", "Arrow", "Iterate", "Linrec", "Slog", "Tower", "GiantTower"], 3),
    "tribonacci": 3,
    **{row: kind.since for row, kind in KINDS.items()},
}
NEWEST = max(SINCE.values())


def needed_by(table: Iterable[tuple[str, object]]) -> int:
    """The version to write above these rows.

    >>> needed_by([("int", (5,))]), needed_by([("int", (10**12,)), ("held.factorial", (1,))])
    (1, 2)
    """
    return max((SINCE.get(kind, 1) for kind, _ in table), default=1)


def check(version: int) -> None:
    if version > NEWEST:
        raise ValueError(f"this value is stored in format {version}; upgrade sympy_hbn to read it")
