"""``python -m sympy_hbn`` is the `hbn` command."""

import sys

from .command import main

if __name__ == "__main__":
    sys.exit(main())
