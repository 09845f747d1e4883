"""Reading numbers and formulas as people write them. Start at `evaluate.parse`.

`syntax` builds a tree from a text, with the names in `functions`. `evaluate` gives each node its
value by the meanings in `symbolic.functions`, and `admission` looks over what SymPy returns.
Rational arithmetic charges the budget itself, and anything else runs under the guard. `notes` says
where a writer may have meant otherwise.

>>> from sympy_hbn.text.syntax import grammar
>>> from sympy_hbn.text.evaluate import parse
>>> [node.op for node in grammar.read("2↑↑6 mod 1000").args]
['arrow', 'number']
>>> parse("2↑↑6 mod 1000")
736
"""
