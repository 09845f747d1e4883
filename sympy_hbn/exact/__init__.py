"""Exact values: fractions, and powers in any base, on top of the binary core.

A `Value` is a plain number of the core or a `Form`, a quotient of sums of products of powers.
From the bottom up:

- `sizes`, `forms`, `ring`: the data, and the arithmetic that needs no order;
- `intervals`, `estimates`, `order`: signs and comparisons, proved;
- `expand`, `residues`: values written out, and their remainders;
- `demotion`: short numbers that arithmetic has left in long forms;
- `arithmetic`, `powers`, `rounding`, `divisors`, `arrows`, `digits`: what users ask;
- `reals`, `elementary`: exact bounds on irrational numbers;
- `contents`, `stand_ins`: for polynomials, common divisors and symbols for giant powers;
- `spelling`, `rows`, `number`: text, storage, and a Python number over it all.
"""
