"""Second opinions on a computation, from referees that share no arithmetic with the core.

Start with `crosscheck`, and then `referee`.

    crosscheck      `cross_check`: evaluates a text, and looks for the smallest disputed part
    comparators     sets each referee's opinions beside the core's values
    referee         the walk over a syntax tree, and the definitions that all referees use
    by_gmpy2        writes every value out
    by_residues     works modulo three primes, with `moduli` and `ranges`
    by_paper        runs the paper's algorithms
    by_logarithms   estimates order, size and leading digits
    by_library      asks another library's type of number
    spelling        turns expressions and values into texts for the referees
    watch           `checked`: each operation of a block is repeated

A referee abstains, by `OutOfReach`, from whatever it does not know or cannot afford.

>>> from sympy_hbn import cross_check
>>> cross_check("2^^7 + 1").referees
('residues', 'paper')
"""
