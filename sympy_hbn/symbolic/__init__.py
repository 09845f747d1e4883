"""Exact values inside SymPy. This layer asks the ones below every question about numbers.

Start at `giant`, the atom and the conversions at its border. `constructors` and `questions` are
the public functions, `printing` the printers, `polys` our domains and their algorithms, and
`patches` every change to SymPy.

>>> from sympy import Symbol
>>> from sympy_hbn import tower
>>> G, x = tower(6), Symbol("x")
>>> (G + 1) * x - G * x
x
"""
