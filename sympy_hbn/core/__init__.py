"""Block-wise arithmetic on plain data, and the `HBN` class over it.

    interning, chunks    the representation: one form for each value, its sum and its order
    arithmetic, bits     ring operations, shifts, powers; the two's complement view
    residues             remainders by ordinary moduli
    division, divisors   quotients and square roots; common divisors
    tree                 the paper's tree and notation
    shapes, spelling     short forms as text
    rows                 a flat table, for storing
    operators            the checks that `int` makes on its arguments
    hbn, watching        the public class, and the hook that `checked` uses

`docs/representation.md` explains the algorithms and their costs.
"""
