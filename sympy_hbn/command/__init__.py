"""The `hbn` command: arguments or a prompt in, a report out. `docs/command.md` is its manual.

Start at `run`, which answers each expression and gives the exit code.

- `options`, `lines`: the expressions, from the command line or from a file;
- `prompt`, `session`, `help`: the line editor, what a line means there, and what `help` says;
- `answers`, `facts`, `primes`, `forms`, `drawing`: what is said about a value;
- `failures`: what is said about an error;
- `terminal`: output and progress.

>>> main(["--latex", "2^^6 / 3"])
\\frac{2^{2^{65536}}}{3}
0
"""

from .run import main

__all__ = ["main"]
