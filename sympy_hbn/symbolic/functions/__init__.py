"""What each named function and operator means, for the parser and for the patches alike.

Start at `table`. A meaning is an `Operation` of `operands`. `operators`, `integers`, `numeric`,
`series` and `algebra` have the mathematics.
"""
