"""Reading: from a text to a tree of `nodes`. Nothing here evaluates.

`tokens` cuts the text up, with `aliases` and `literals`. `grammar` builds the tree, with `calls`
and `precedence`. `ambiguities` and `commas` refuse what has two readings.

>>> from sympy_hbn.text.syntax import grammar
>>> grammar.read("2 + 3*4").op
'add'
"""
