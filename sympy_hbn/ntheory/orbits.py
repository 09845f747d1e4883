"""Remainders along an orbit of ``z -> (p*base**z + q)/r``, once z is longer than any modulus.

The next z modulo m depends on this z modulo the order of the base modulo ``m*r``. Going back step
by step, those moduli shrink to one that decides itself, where the remainders run into a cycle. They
grow instead if r has more factors of a prime than the powers of the base gain for themselves, as in
``(4**z + 2)/9``. Then even whether the orbit stays among the integers cannot be told.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import gmpy2
from gmpy2 import mpz

from .. import budget
from ..errors import UndecidedError
from .costs import power_steps
from .factoring import prime_factors
from .periods import carmichael, coprime_part, large_power

ResidueBy = Callable[[mpz], mpz]  # a number, as the function that takes a modulus to its remainder

_STEPS_PER_LEVEL = 8


class Rule(NamedTuple):
    """``z -> (p*base**z + q)/r``. In a method, `steps` is cut off at ``2**64``.

    >>> rule = Rule(mpz(3), mpz(1), mpz(1), mpz(2))
    >>> start, count = mpz(1).__mod__, mpz(10**100).__mod__
    >>> rule.residue(start, 2**64, count, mpz(1000))
    mpz(805)
    """

    base: mpz
    p: mpz
    q: mpz
    r: mpz

    def residue(self, start: ResidueBy, steps: int, count: ResidueBy, modulus: mpz) -> mpz:
        """Return the remainder after so many steps, along an orbit that stays integral."""
        chain = [modulus]
        while len(chain) <= steps and (deciding := self._deciding(chain[-1])) != chain[-1]:
            chain.append(deciding)
        above = len(chain) - 1
        found = start(chain[-1])
        if steps > above:
            path, first = self._path(found, chain[-1], steps - above)
            index = steps - above
            if first is not None:
                length = mpz(len(path) - first)
                index = first + (count(length) - above - first) % length
            found = path[index]
        for each in reversed(chain[:-1]):
            found = self._numerator(found, each) // self.r
        return found

    def stays_integral(self, start: ResidueBy, steps: int) -> bool:
        """Whether so many steps are proved to give integers."""
        if self.r == 1:
            return True
        modulus, limit = mpz(1), 4 * self.r.bit_length() + 8
        while (deciding := gmpy2.lcm(modulus, self._deciding(modulus))) != modulus:
            modulus, limit = deciding, limit - 1
            if not limit:
                return False
        try:
            self._path(start(modulus), modulus, steps)
        except UndecidedError:
            return False
        return True

    def _deciding(self, modulus: mpz) -> mpz:
        """Return a modulus by which one z decides the next by this modulus."""
        units = coprime_part(modulus * self.r, self.base)
        period = carmichael(units)
        budget.spend(_STEPS_PER_LEVEL)
        for prime in prime_factors(self.r) if self.r > 1 else ():  # only these could grow
            while not period % prime and gmpy2.powmod(self.base, period // prime, units) == 1:
                budget.spend(power_steps(period.bit_length(), units))
                period //= prime
        return period

    def _numerator(self, z: mpz, modulus: mpz) -> mpz:
        wide = modulus * self.r
        budget.spend(_STEPS_PER_LEVEL + power_steps(z.bit_length(), wide))
        power = large_power(self.base, z, wide, coprime_part(wide, self.base))
        return (self.p * power + self.q) % wide

    def _path(self, z: mpz, modulus: mpz, steps: int) -> tuple[list[mpz], int | None]:
        """Return the remainders by a modulus that decides itself, and where their cycle begins."""
        places: dict[mpz, int] = {}
        while z not in places:
            places[z] = len(places)
            if len(places) > steps:
                return list(places), None
            z, rest = divmod(self._numerator(z, modulus), self.r)
            if rest:
                raise UndecidedError("this rule leaves the integers")
        return list(places), places[z]
