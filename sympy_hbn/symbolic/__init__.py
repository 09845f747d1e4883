"""Exact values inside SymPy. This layer asks the one below every question about numbers.

`giant` is the atom and `printing` its printers. `folding`, `numerics` and `functions` say what
SymPy should do where a giant is involved, and `wrappers` is the one place that makes it so.
`signs` orders irrational numbers by the bounds of `spans`.
"""
