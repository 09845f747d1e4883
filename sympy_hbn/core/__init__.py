"""Block-wise arithmetic on plain data, and the `HBN` class over it.

A number is a GMP integer, or a sum of chunks ``value * 2**position`` whose positions are such
numbers again. Start with `chunks`, which defines that, and then `arithmetic`.

    chunks, interning    the representation: one form for each value, its sum and its order
    arithmetic, bits     ring operations, shifts, powers; the two's complement view
    small_steps          shortcuts for an operand that is short
    residues             remainders by ordinary moduli
    division, divisors   quotients and square roots; common divisors
    costs                what each of those charges the budget
    tree                 the paper's tree and notation
    shapes, formatting   short forms as text
    operators            the checks that `int` makes on its arguments
    hbn, observers       the public class, and the hook that `checked` uses

>>> from gmpy2 import mpz
>>> from sympy_hbn.core import arithmetic as num, formatting
>>> a = num.subtract(num.exp2(mpz(10**6)), mpz(3))
>>> [(offset, int(value)) for anchor, offset, value in a]
[(0, -3), (1000000, 1)]
>>> formatting.text(num.multiply(a, a))
'2**2000000 - 3*2**1000001 + 9'

`docs/representation.md` explains the algorithms and their costs.
"""
