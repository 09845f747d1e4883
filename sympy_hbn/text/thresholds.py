"""Every tuned number of this package, with its reason. A step is the budget's unit of work."""

from __future__ import annotations

# Reading

CHARACTERS_PER_TOKEN = 4  # against `max_text`: a token takes as long to read as four characters
FREE_TOKENS = 100  # so that a small `max_text` still admits any text of that length
READING_STEPS = 8  # for each node; `max_text` bounds reading, so this takes 3/4 of a budget at most
LONG_RUN = 16  # terms, after which a sum is collected: each partial sum costs its own length
LONGEST_REMEMBERED = 40  # characters of a call that is evaluated once if it is written twice
WRITTEN_LEVELS = 8  # of `eee100` that become nodes of their own, which the referees can follow
LOOKAHEAD_TOKENS = 50  # for the comma that tells `(mod(a, m))` from `(mod (m))`, in linear time
BRACKETS_PER_LEVEL = 2  # against `max_nesting`: SymPy recurses about twice for each level

# Evaluating

STEPS_PER_NODE = 4  # of a term of a series, each time that it is evaluated
CELLS_PER_STEP = 8  # of the table by which a printer sorts a sum
