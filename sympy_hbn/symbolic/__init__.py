"""Exact values inside SymPy. This layer asks the ones below every question about numbers.

Start at `giant`, the atom. `constructors` and `questions` are the public functions, and `functions`
says what each named function means. `reals` and `floats` lead to the engine for real numbers.
`polys` has our domains and their algorithms, and `patches` has every change to SymPy.

>>> from sympy import Symbol
>>> from sympy_hbn import tower
>>> G, x = tower(6), Symbol("x")
>>> (G + 1) * x - G * x
x
"""
