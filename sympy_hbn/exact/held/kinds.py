"""Every kind of held factor. Defining its class in a file of this package enters it here."""

import importlib
import pkgutil
from pathlib import Path

from ..forms.factor import KINDS
from .sequence import NamedSequence

__all__ = ["KINDS", "SEQUENCES"]

for _module in pkgutil.iter_modules([str(Path(__file__).parent)]):
    importlib.import_module(f"{__package__}.{_module.name}")

SEQUENCES = {kind.name: kind for kind in KINDS.values() if issubclass(kind, NamedSequence)}
