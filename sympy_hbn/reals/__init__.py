"""Exact bounds on real numbers of any size."""
