"""The `hbn` command: arguments in, report out. `docs/command.md` is its manual.

- `options`, `lines`: the expressions, from the command line or from a file;
- `facts`, `forms`, `drawing`: what is said about a value;
- `terminal`: output and progress;
- `answering`: the run itself, and its exit code.
"""

from .answering import main

__all__ = ["main"]
