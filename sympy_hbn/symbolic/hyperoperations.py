"""`tower`, `arrow`, `ackermann` and `slog`, and the calls that they give for symbols.

A call evaluates once its arguments are numbers. Until then it is never unfolded by itself, for
SymPy would write ``x**x**x`` out at ``x = 10``. So the recurrences are applied the other way, and
``3**tower(n, 3)`` becomes ``tower(n + 1, 3)``. Pickles name these classes.
"""

from __future__ import annotations

from contextlib import suppress
from typing import Any, ClassVar

from gmpy2 import mpz
from mpmath.libmp import prec_to_dps
from sympy import (
    Basic,
    Expr,
    Float,
    Function,
    LambertW,
    Pow,
    S,
    SympifyError,
    exp,
    expand_power_exp,
    log,
)
from sympy.core.function import PoleError
from sympy.printing.pretty.stringpict import prettyForm

from .. import budget, exact
from ..reals import towers as real_towers
from ..reals.algebra import Real
from . import reals, towers
from .atoms import LeadsToGiant, start_using_giants
from .constants import OwnFunction
from .constructors import expression, power
from .evaluation import operation
from .giant import deferred_tower, real_value_of, to_sympy, value_of
from .real_tower import RealTower

_MAX_SPELT = 40  # levels that `rewrite(Pow)` gives. SymPy recurses through each
_MAX_STEPS = 8  # of a recurrence that `simplify` tries


class Call(Function, LeadsToGiant):
    """A function of ours. It is printed under the name that makes it, which is in lower case."""

    is_commutative = True
    default: ClassVar[Expr | None] = None  # a last argument that is left out in print

    def __new__(cls, *args: object, **options: object) -> Any:
        start_using_giants()
        return super().__new__(cls, *args, **options)

    def _unfolded(self) -> Expr | None:
        """Return the call as its recurrence gives it, if that has an evident step to take."""
        return None

    def _eval_expand_power_exp(self, **hints: object) -> Expr:
        """`simplify` asks for this hint alone, and keeps the result only if it is shorter."""
        found = None if hints.get("mul") or hints.get("basic") else self._unfolded()
        return self if found is None or found == self else expand_power_exp(found)

    def _as_code(self, printer: Any) -> str:
        raise NotImplementedError(f"{self} has no code, as it is no fixed formula")

    def _code(self, printer: Any) -> str:
        return self._as_code(printer)

    _pythoncode = _mpmathcode = _lambdacode = _numexprcode = _tensorflowcode = _code
    _ccode = _cxxcode = _fcode = _rcode = _javascript = _julia = _octave = _rust_code = _code
    _numpycode = _scipycode = _jaxcode = _cupycode = _torchcode = _cmathcode = _code
    _mcode = _maple = _code

    def _shown(self) -> tuple[Basic, ...]:
        return tuple(self.args[:-1] if self.args[-1] == self.default else self.args)

    def _sympystr(self, printer: Any) -> str:
        return f"{type(self).__name__.lower()}({printer.stringify(self._shown(), ', ')})"

    def _sympyrepr(self, printer: Any) -> str:
        return f"{type(self).__name__.lower()}({printer.reprify(self.args, ', ')})"

    def _pretty(self, printer: Any) -> prettyForm:
        return printer._print(Function(type(self).__name__.lower())(*self._shown()))

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        listed = ", ".join(map(printer._print, self._shown()))
        text = rf"\operatorname{{{type(self).__name__.lower()}}}\left({listed}\right)"
        return text if exp is None else rf"\left({text}\right)^{{{exp}}}"

    def _eval_evalf(self, precision: int) -> Expr | None:
        return None  # SymPy would look for a function of this name in mpmath

    def _eval_rewrite_as_tractable(self, *args: Expr, **hints: object) -> Expr | None:
        """Gruntz's algorithm would take a function that it does not know for a slow one."""
        if hints.get("limitvar") in self.free_symbols:
            raise PoleError(f"the growth of {self} is beyond the algorithm for limits")
        return None

    @classmethod
    def _should_evalf(cls, argument: Expr) -> int:
        return -1


class Repetition(Call):
    """A call that counts steps. SymPy's series would trip over its rule, which is no formula."""

    def _eval_derivative(self, x: Expr) -> None:
        return None

    def _eval_nseries(self, x: Expr, *rest: object, **options: object) -> Expr:
        if x in self.free_symbols:
            raise PoleError(f"{self} has no series in {x}")
        return self

    _eval_as_leading_term = _eval_nseries


class Hyperoperation(Call):
    """A call that may be a few powers. Calculus and code then go by those."""

    def _as_powers(self) -> Expr | None:
        raise NotImplementedError

    def _eval_rewrite_as_Pow(self, *args: Expr, **hints: object) -> Expr | None:
        call = self.func(*args)
        return call._as_powers() if isinstance(call, Hyperoperation) else call

    def _eval_rewrite_as_tractable(self, *args: Expr, **hints: object) -> Expr | None:
        found = self._eval_rewrite_as_Pow(*args)
        return (
            super()._eval_rewrite_as_tractable(*args, **hints)
            if found is None or found.has(Call)
            else found
        )

    def _eval_rewrite_as_exp(self, *args: Expr, **hints: object) -> Expr | None:
        found = self._eval_rewrite_as_Pow(*args)
        return None if found is None else found.rewrite(exp)

    def _unfolded(self) -> Expr | None:
        return self._as_powers()

    def _eval_expand_func(self, **hints: object) -> Expr:
        return self._as_powers() or self

    def _spelt(self, what: str, error: type[Exception] = PoleError) -> Expr:
        if (found := self._as_powers()) is None:
            raise error(f"{self} has no {what}, as it is not a fixed small number of powers")
        return found

    def _eval_nseries(self, x: Expr, n: int, logx: Any, cdir: int = 0) -> Expr:
        return self._spelt("series")._eval_nseries(x, n, logx, cdir)

    def _eval_as_leading_term(self, x: Expr, logx: Any = None, cdir: int = 0) -> Expr:
        return self._spelt("series").as_leading_term(x, logx=logx, cdir=cdir)

    def _eval_derivative(self, x: Expr) -> Expr | None:
        found = self._as_powers()
        return None if found is None else found.diff(x)

    def _as_code(self, printer: Any) -> str:
        return f"({printer._print(self._spelt('code', NotImplementedError))})"

    def _eval_is_integer(self) -> bool | None:
        return all(map(_is_natural, self.args)) or None

    _eval_is_nonnegative = _eval_is_integer

    def _with_arrows(self, printer: Any, a: Expr, arrows: str, b: Expr, exp: str | None) -> str:
        left, right = (
            printer.parenthesize(side, 0 if isinstance(side, (Tower, Arrow)) else 1000, strict=True)
            for side in (a, b)
        )
        text = f"{left} {arrows} {right}"
        text = rf"\left({text}\right)" if printer._print_level > 1 or exp else text
        return text if exp is None else f"{text}^{{{exp}}}"


def _is_natural(a: Expr) -> bool | None:
    if a.is_Float or a is S.NaN:
        return False
    facts = a.is_integer, a.is_nonnegative
    return False if False in facts else all(facts) or None


def has_step(count: Expr) -> bool:
    """Whether a count is a formula plus a few steps, which can be taken one by one."""
    offset, rest = count.as_coeff_Add()
    is_few = offset.is_Integer and 0 < offset <= _MAX_STEPS
    return bool(is_few and rest != 0 and rest.is_nonnegative)


def require_naturals(roles: tuple[str, ...], *arguments: Expr) -> None:
    for role, a in zip(roles, arguments, strict=True):
        if _is_natural(a) is False:
            raise ValueError(f"{role} must be a natural number, not {a}")


def _rounded(found: Expr | None, *arguments: Expr) -> Expr | None:
    """A float among the arguments makes the result one, as for SymPy's own functions."""
    floats = [part._prec for a in arguments for part in a.atoms(Float)]
    return reals.evalf(found, prec_to_dps(min(floats))) if found is not None and floats else found


def _exactly(a: Expr) -> Expr:
    return a.xreplace({part: to_sympy(real_value_of(part)) for part in a.atoms(Float)})


class Tower(Hyperoperation):
    """``tower(height, base)``, where one of them holds a symbol."""

    default = S(2)

    @classmethod
    def eval(cls, height: Expr, base: Expr) -> Expr | None:
        if S.NaN in (height, base):
            return S.NaN
        if height is not S.Infinity and (height + 1).is_positive is False:
            raise ValueError(f"a tower's height must be a real number above -1, not {height}")
        if height in (0, 1) or (base == 1 and not height.is_negative):
            return base if height else S.One
        if isinstance(height, Slog) and height.args[1] == base:
            return height.args[0]
        if isinstance(height, Arrow) and height.args[:2] == (base, 3):
            return Arrow(base, 3, height.args[2] + 1)
        if base is S.Infinity and height.is_extended_positive:
            return base
        if not (height.is_number and base.is_number and base.is_finite):
            return None
        if height is S.Infinity:
            return _rounded(towers.limit(_exactly(base)), base)
        return _rounded(towers.of_height(_exactly(height), _exactly(base)), height, base)

    def _as_powers(self) -> Expr | None:
        height, base = self.args
        if not (height.is_Rational and height <= _MAX_SPELT):
            return None
        found = height - height.ceiling() + 1
        for _ in range(height.ceiling()):
            found = Pow(base, found)
        return found

    def _unfolded(self) -> Expr | None:
        height, base = self.args
        return base ** Tower(height - 1, base) if has_step(height) else self._as_powers()

    def _eval_rewrite_as_LambertW(self, height: Expr, base: Expr, **hints: object) -> Expr | None:
        return -LambertW(-log(base)) / log(base) if height is S.Infinity else None

    def _eval_derivative(self, x: Expr) -> Expr | None:
        height, base = self.args
        if height is S.Infinity:  # from t == base**t
            return self**2 / (base * (1 - self * log(base))) * base.diff(x)
        if not (height.is_Integer and height <= _MAX_SPELT):
            return super()._eval_derivative(x)
        return self * (Tower(height - 1, base) * log(base)).diff(x)

    def _eval_is_positive(self) -> bool | None:
        height, base = self.args
        is_defined = _is_natural(height) and base.is_positive
        return is_defined or ((height + 1).is_positive and (base - 1).is_positive) or None

    def _eval_is_odd(self) -> bool | None:
        height, base = self.args
        is_power = (
            self._eval_is_integer() and base.is_positive and (base.is_odd or height.is_positive)
        )
        return base.is_odd if is_power else None

    def _eval_is_even(self) -> bool | None:
        return None if (is_odd := self._eval_is_odd()) is None else not is_odd

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        return self._with_arrows(printer, self.args[1], r"\uparrow\uparrow", self.args[0], exp)


def _one_level_higher(raised: Expr) -> Expr:
    """SymPy calls this on each new power that has a `Tower` for an argument."""
    base, exponent = raised.as_base_exp()
    if isinstance(exponent, Tower) and exponent.args[1] == base:
        return Tower(exponent.args[0] + 1, base)
    return raised


Basic._constructor_postprocessor_mapping[Tower] = {"Pow": [_one_level_higher]}


class Arrow(Hyperoperation):
    """``arrow(a, arrows, b)``, where one of them holds a symbol."""

    roles = "the left side of an arrow", "the number of arrows", "the right side of an arrow"

    @classmethod
    def eval(cls, a: Expr, arrows: Expr, b: Expr) -> Expr | None:
        if arrows in (0, 1, 2):
            return Tower(b, a) if arrows == 2 else power(a, b) if arrows else a * b
        if b is S.Infinity and (a - 1).is_positive:
            return b
        require_naturals(cls.roles, a, arrows, b)
        if None not in (values := [*map(value_of, (a, arrows, b))]):
            return to_sympy(exact.arrow(*values))
        if b == 1 or (arrows.is_positive and (b == 0 or a == 1)):
            return a if b else S.One
        if isinstance(b, Arrow) and b.args[:2] == (a, arrows + 1):
            return Arrow(a, arrows + 1, b.args[2] + 1)
        return Arrow(a, arrows - 1, a) if b == 2 and arrows == 3 else None

    def _as_powers(self) -> None:
        return None

    def _unfolded(self) -> Expr | None:
        a, arrows, b = self.args
        return Arrow(a, arrows - 1, a) if b == 2 and has_step(arrows) else None

    def _eval_is_even(self) -> bool | None:
        is_power = self._eval_is_positive() and self.args[2].is_positive
        return self.args[0].is_even if is_power else None

    def _eval_is_positive(self) -> bool | None:
        return (
            self._eval_is_integer() and self.args[0].is_positive and self.args[1].is_positive
        ) or None

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        a, count, b = self.args
        is_few = count.is_Integer and count <= 5
        arrows = r"\uparrow" * int(count) if is_few else rf"\uparrow^{{{printer._print(count)}}}"
        return self._with_arrows(printer, a, arrows, b, exp)


class Ackermann(Hyperoperation):
    """``ackermann(m, n)``, where one of them holds a symbol."""

    roles = "the first argument of ackermann", "the second argument of ackermann"

    @classmethod
    def eval(cls, m: Expr, n: Expr) -> Expr | None:
        require_naturals(cls.roles, m, S.Zero if n is S.Infinity else n)
        if n is S.Infinity:
            return n
        if None not in (values := [value_of(m), value_of(n)]):
            return to_sympy(exact.ackermann(*values))
        if isinstance(n, Ackermann) and n.args[0] == m + 1:
            return Ackermann(m + 1, n.args[1] + 1)
        if m in (0, 1, 2):
            return 2 * n + 3 if m == 2 else n + m + 1
        return Ackermann(m - 1, 1) if n == 0 and m.is_positive else None

    def _as_powers(self) -> Expr | None:
        m, n = self.args
        return Arrow(2, m - 2, n + 3) - 3 if (m - 2).is_nonnegative else None

    def _eval_is_odd(self) -> bool | None:
        return (self._eval_is_integer() and (self.args[0] - 1).is_positive) or None

    def _spelt(self, what: str, error: type[Exception] = PoleError) -> Expr:
        if self.args[0] != 3:
            raise error(f"{self} has no {what}, as it is not a fixed small number of powers")
        return super()._spelt(what, error)

    def _eval_is_positive(self) -> bool | None:
        return self._eval_is_integer()


class Slog(Call, OwnFunction):
    """``slog(v, base)``, where that is not evidently rational."""

    default = S(10)

    @classmethod
    def eval(cls, v: Expr, base: Expr) -> Expr | None:
        if base.is_number:
            towers.require_divergent(base)
        if v is S.Infinity or v == base:
            return v if v is S.Infinity else S.One
        if isinstance(v, Tower) and v.args[1] == base and v.args[0] is not S.Infinity:
            return v.args[0]
        levels, top = _levels_on(base, v)
        if levels:
            return levels + Slog(top, base)
        side = reals.sign(v) if v.is_number else None
        if side != 1 and (v.is_number or v.is_positive is False):
            raise ValueError(f"the argument of slog must be a positive real number, not {v}")
        if not (v.is_number and base.is_number):
            return None
        found = budget.shortcut(towers.exact_height, _exactly(v), _exactly(base), share=1 / 4)
        if v.has(Float) or base.has(Float):
            return _rounded(Slog(_exactly(v), _exactly(base)), v, base)
        if found is None and (peeled := budget.shortcut(towers.peeled, v, base, share=1 / 4)):
            return peeled[0] + Slog(peeled[1], base)
        return found

    @staticmethod
    def of_reals(v: Real, base: Real) -> Real:
        return real_towers.super_log(v, base)

    def _eval_evalf(self, precision: int) -> Expr | None:
        found = (
            budget.shortcut(reals.float_of, self, precision, share=1) if self.is_number else None
        )
        return found

    def _eval_is_real(self) -> bool | None:
        return (self.args[0].is_positive and self.args[1].is_number) or None


def _levels_on(base: Expr, v: Expr) -> tuple[Any, Expr]:
    """Return n and a positive top, where v is evidently ``base**base**...**top`` with n bases."""
    root, height, top = (
        v.parts if isinstance(v, RealTower) else (v.as_base_exp()[0], 1, v.as_base_exp()[1])
    )
    if root != base or not height or not base.is_number:
        return 0, v
    if top.is_positive:
        return height, top
    return height - 1, power(base, top)


def checked_arguments(name: str, *given: object) -> list[Expr]:
    found = []
    for original in given:
        a = None
        with suppress(SympifyError):
            a = expression(original, name)
        if not isinstance(a, Expr) or not a.is_commutative:
            kind = type(original).__name__
            raise TypeError(f"an argument of {name} must be a number or a formula, not {kind}")
        found.append(a)
    return [a.doit() if a.is_number and (a.is_Add or a.is_Mul) else a for a in found]


def tower(height: object, base: object = 2) -> Expr:
    """``base**base**...**base`` with `height` levels. Either may hold symbols.

    The height may be infinite, or a fraction: then the top is the fractional part.

    >>> from sympy import E, Symbol, oo, sqrt
    >>> from sympy_hbn import tower
    >>> tower(4), tower(3, E), tower(oo, sqrt(2))
    (65536, exp(exp(E)), 2)
    >>> x = Symbol("x")
    >>> tower(4, x), tower(4, x).subs(x, 10)
    (tower(4, x), 10**(10**10000000000))
    """
    if (found := deferred_tower(height, base)) is not None:
        return found
    if type(height) is type(base) is int and min(height, base) >= 0:
        return to_sympy(exact.tower(mpz(height), mpz(base)))
    return _tower(height, base)


@operation("this tower")
def _tower(height: object, base: object) -> Expr:
    levels, root = checked_arguments("tower", height, base)
    if not root.is_number or root is S.Infinity:
        return Tower(levels, root)
    if (side := 1 if root.is_NumberSymbol else reals.sign(root)) is None:
        raise TypeError(f"the base of a tower must be a real number, not {type(base).__name__}")
    if side < 0:
        raise ValueError("the base of a tower must not be negative")
    count = value_of(levels)
    is_natural = count is not None and exact.is_integer(count) and exact.sign(count) >= 0
    if count is not None and is_natural and not root.has(Float):
        return towers.of_levels(count, root)  # SymPy's cache would hash and compare the giants
    # With a whole height, a float is taken for the binary fraction that it holds.
    return Tower(levels, _exactly(root) if root.is_Float and levels.is_integer else root)


@operation("these arrows")
def arrow(a: object, arrows: object, b: object) -> Expr:
    """Knuth's notation: one arrow is a power, two are a tower, and each more repeats the last.

    >>> from sympy import Symbol
    >>> from sympy_hbn import arrow
    >>> arrow(2, 1, 10), arrow(3, 2, 3), arrow(2, 3, 3), arrow(2, 3, Symbol("n"))
    (1024, 7625597484987, 65536, arrow(2, 3, n))
    """
    parts = checked_arguments("arrow", a, arrows, b)
    if None not in (values := [*map(value_of, parts)]) and all(map(exact.is_integer, values)):
        return to_sympy(exact.arrow(*values))
    return tower(b, a) if parts[1] == 2 else Arrow(*parts)


@operation("Ackermann's function")
def ackermann(m: object, n: object) -> Expr:
    """The Ackermann-Péter function.

    >>> from sympy_hbn import ackermann
    >>> ackermann(4, 1), ackermann(4, 2)
    (65533, 2**65536 - 3)
    """
    parts = checked_arguments("ackermann", m, n)
    require_naturals(Ackermann.roles, parts[0], S.Zero if parts[1] is S.Infinity else parts[1])
    values = [*map(value_of, parts)]
    return Ackermann(*parts) if None in values else to_sympy(exact.ackermann(*values))


@operation("this super-logarithm")
def slog(v: object, base: object = 10) -> Expr:
    """The height of the tower that equals a positive real number.

    It is ``v - 1`` up to 1, and ``1 + slog(log(v, base))`` above.

    >>> from sympy_hbn import slog, tower
    >>> slog(tower(6), 2), slog(tower(6)).evalf(10)
    (6, 3.632971078)
    """
    return Slog(*checked_arguments("slog", v, base))
