"""`dumps`, `loads` and pickles: a value as a flat table of rows, which every later release opens.

Start at `format`, the text. `docs/stored-format.md` defines every row.

- `binary_rows`, `value_rows`: the rows for numbers, which are read by doing their arithmetic;
- `objects`, `classes`, `polys`: the rows for Python's and SymPy's objects;
- `versions`: which rows each version of the format brought;
- `pickles`: the rows for numbers inside a pickle, and the old names that pickles ask for.

>>> from sympy_hbn import power
>>> from sympy_hbn.storage import value_rows
>>> value_rows.to_rows(power(3, 10**6)._value)
[('int', (3,)), ('int', (1000000,)), ('power', (1, 2))]
"""
