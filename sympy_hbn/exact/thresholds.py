"""The tuned numbers of this package, each with its reason.

A kind of held factor keeps its own, as does a file whose numbers are part of a proof.
"""

# What a form holds

HELD_BITS = 14_000  # a shorter power or factorial is multiplied out
LARGE_EXPONENT = 1 << 64  # the least exponent that may be a form: longer than any modulus
BASE_EFFORT = 2000  # fixed, so that a base splits the same way under any limits
FACTORED_BASE_BITS = 4096  # a longer base gets trial division alone, and is not cached
MAX_GIANT_BASES = 8  # every pair of them is searched for a common factor
RAISED_DENOMINATOR_BITS = 1024  # a longer one would lengthen the modulus of every remainder
BLOCKS_PER_TERM = 10  # a term takes about the room of so many blocks

# Lengths up to which GMP is simply asked

WRITTEN_BITS = 1 << 18  # it reduces such a fraction in about a hundredth of a second
QUICK_BITS = 1 << 21  # it divides such numbers, or takes their gcd, in a fraction of a second
ROOT_BITS = 1 << 22  # it takes such a root in a few hundredths of a second
PRIME_EXPONENT_BITS = 4096  # it tests such an exponent for primality in a fraction of a second
BITS_PER_PRECISION = 1 << 12  # it multiplies out so many bits while MPFR gains one

# Residues

HASHED_FACTORS = 2 * 12_151_019  # that a hash multiplies; `equality` needs twice this prime
EASY_BITS = 128  # a residue by so short a number seldom fails for want of its factors
MAX_LIFT_BITS = 1 << 13  # of a prime power that residues look for, each in milliseconds
FIRST_LIFT_BITS = 64  # of the first such power: one machine word
GCD_LIFT = 64  # how many factors of a prime one residue looks for in a gcd
GUESSED_BITS = 110  # twice this is so far below the probe's length that few guesses are false
UNSEEN_BITS = 128  # `order` leaves less cancellation than this in a sum
MAX_CONTENT_BITS = 64  # of what `powers.factors` may have taken out of a base

# How often a rule is tried. What has not become short by then seldom does

BRIEF_DIVISION_TERMS = 8  # of a quotient, where GMP could soon finish the job
DIVISION_TERMS = 100  # of a quotient, where it could not
EUCLID_ROUNDS = 24  # of a gcd of forms
RECIPROCITY_ROUNDS = 16  # of an inverse or a Jacobi symbol
CONGRUENCE_ROUNDS = 4  # one rule for a giant modulus may open the way for another
BINOMIAL_TERMS = 12  # that are expanded modulo a power of a base
ROOT_TERMS = 16  # of a root that Newton's method finds a term at a time
MAX_ROOT_DEGREE = 24  # of such a root: each round multiplies out that power
MAX_PAIRED = 4  # giant bases in a near tie, every pair of which is compared
MAX_UNFOLDED = 2000  # powers of one held factor in a proof, each with its own logarithm
NESTING_PER_RULE = 8  # against `max_nesting`: a rule is about so many calls deep

# Printing

SPARE_COEFFICIENT_BITS = 40  # may move into a coefficient, so that two exponents agree
MAX_EXPONENT_RATIO = 6  # 2**(6*n) * 3**n is still clearer as 192**n
ORDERING_STEPS = 100_000  # for two terms, which are otherwise printed in either order

# Prices in steps of the budget, fitted to timings. The core charges for the coefficients

STEPS_PER_FORM = 6  # to intern it, and again to bound each term
STEPS_PER_TERM = 8  # in one pass over a sum
STEPS_PER_POWER = 4  # more, for each power in a term
COMMON_FACTOR_STEPS = 10  # for each power that is searched
RESIDUE_STEPS = 6  # for each term
CONGRUENCE_STEPS = 50  # for each term, by a giant modulus
VALUATION_STEPS = 200  # for each sum
GCD_STEPS = 300  # for each rule that is tried
LISTING_STEPS = 60  # for each prime of a held factor
COMPARISON_STEPS = 50  # for two terms at the first precision
UNFOLDING_STEPS = 1000  # a tower unfolds for ever, so that must run out sooner
WALK_STEPS = 400  # that each level or term of an operand brings with it
