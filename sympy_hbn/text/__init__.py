"""Reading numbers and formulas as people write them. Start at `evaluate.parse`.

A text is cut into `tokens`, and `grammar` builds a tree of `nodes` from them, refusing what has two
readings (`ambiguities`, `commas`). `evaluate` then gives each node its value by `operators` and the
table in `functions`. Rational arithmetic goes to the exact layer, which charges the budget itself.
Anything else goes to SymPy under the `guard`. `notes` says where a writer may have meant otherwise.

>>> from sympy_hbn.text import grammar
>>> from sympy_hbn.text.evaluate import parse
>>> [node.op for node in grammar.read("2↑↑6 mod 1000").args]
['arrow', 'number']
>>> parse("2↑↑6 mod 1000")
736
"""
