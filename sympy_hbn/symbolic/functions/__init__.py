"""What each named function and operator means, for the parser and for the patches alike.

Start at `table`. A meaning is an `Operation` of `operands`. `operators`, `integers`, `numeric`,
`series` and `algebra` have the mathematics.

>>> from sympy import S
>>> from sympy_hbn.symbolic.functions import table
>>> table.exact_value("catalan", S(10))
16796
"""

from . import iteration as iteration  # which completes the table
