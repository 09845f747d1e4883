"""Exact arithmetic in SymPy with integers far too large to write out."""
