"""The operations as the layers above call them, which is where a `checked` block sees them.

Each has the name by which the referees know it. The modules of this package call each other
directly, so that their many small steps are neither watched nor slowed.
"""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

from ..core.observers import observers, report
from . import arithmetic, digits, equality, held, order
from .arithmetic import powers
from .divisibility import bitwise, divisors, quotients
from .forms import ring

Result = TypeVar("Result")
Operands = ParamSpec("Operands")


def _observed(name: str, kernel: Callable[Operands, Result]) -> Callable[Operands, Result]:
    @functools.wraps(kernel)
    def operation(*operands: Any) -> Result:
        result = kernel(*operands)  # type: ignore[call-arg]
        if observers():
            report(name, operands, result)
        return result

    return operation  # type: ignore[return-value]


add = _observed("add", arithmetic.add)
subtract = _observed("sub", arithmetic.subtract)
multiply = _observed("mul", arithmetic.multiply)
divide = _observed("div", arithmetic.divide)
negate = _observed("neg", ring.negate)
absolute = _observed("abs", order.absolute)
power = _observed("pow", powers.power)
tower = _observed("tower", held.tower_of)
arrow = _observed("arrow", held.arrow)
ackermann = _observed("ackermann", held.ackermann)

equal = _observed("eq", equality.equal)
compare = _observed("compare", order.compare)
sign = _observed("sign", order.sign)

floor = _observed("floor", quotients.floor)
ceiling = _observed("ceiling", quotients.ceiling)
remainder = _observed("mod", quotients.remainder)
quotient_and_remainder = _observed("divmod", quotients.divide)
gcd = _observed("gcd", divisors.gcd)
lcm = _observed("lcm", divisors.lcm)
multiplicity = _observed("multiplicity", divisors.multiplicity)

floor_log = _observed("floor_log", digits.floor_log)
leading_digits = _observed("leading_digits", digits.leading)
last_digits = _observed("last_digits", digits.last)

shift_left = _observed("lshift", bitwise.shift_left)
shift_right = _observed("rshift", bitwise.shift_right)
bit_and = _observed("and", bitwise.bit_and)
bit_or = _observed("or", bitwise.bit_or)
bit_xor = _observed("xor", bitwise.bit_xor)
