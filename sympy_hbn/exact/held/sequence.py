"""The kinds that users call by name, such as `factorial`, and the defaults that they share."""

from __future__ import annotations

from typing import ClassVar

from gmpy2 import mpz

from ...core import residues, shapes
from ...core.shapes import Part, Shape
from ..divisibility.naturals import natural
from ..forms import HeldFactor, Value
from ..forms.factor import ResidueOf
from ..trampoline import Steps
from .common import held_if_long


class Pole(ValueError):
    """The function is infinite at these integers."""


class NamedSequence(HeldFactor):
    """A kind that texts offer under its name, as does SymPy if it has a function of that name."""

    usage: ClassVar[str]  # as in "binomial(n, k)"
    summary: ClassVar[str]  # for the prompt's help and the manual
    aliases: ClassVar[str] = ""  # other names in texts
    latex: ClassVar[str] = ""  # a template of `shapes.call`

    @classmethod
    def build(cls, *arguments: Value) -> Value:
        role = f"the argument of {cls.name}"
        return held_if_long(cls.of(*(natural(a, role) for a in arguments)))

    @classmethod
    def at_integers(cls, *arguments: Value) -> Value:
        """Return the value as `build` does, with SymPy's conventions for negative arguments."""
        return cls.build(*arguments)

    def shape(self, parts: list[Part]) -> Shape:
        listed = ", ".join(f"#{index}" for index in range(len(parts)))
        default = rf"\operatorname{{{self.name}}}\left({listed}\right)"
        return shapes.call(self.name, self.latex or default, tuple(parts))

    def residue(self, modulus: mpz, residue_of: ResidueOf) -> Steps[mpz]:
        yield from ()
        return residues.residue(self.written_out(), modulus)
