"""Every change that the package makes to SymPy. `docs/sympy.md` lists them.

Start at `mechanism.patch`. Each other module holds the rules for one job, and is found by being
here. The first line of its docstring says what it achieves, for the list in the manual.

>>> from sympy_hbn.symbolic.patches import mechanism
>>> [patch.rule.__name__ for patch in mechanism.declared if patch.target == "Add.flatten"]
['flatten_sum']
"""

import importlib
import pkgutil

from ..atoms import GiantAtom
from . import mechanism


def install() -> None:
    """Declare every rule. Most are put in place only when the first giant is made."""
    for module in pkgutil.iter_modules(__path__):
        try:
            importlib.import_module(f"{__name__}.{module.name}")
        except ImportError as error:
            if (error.name or "").partition(".")[0] not in ("sympy", "mpmath"):
                raise
            mechanism.missing.append(f"the rules for {module.name} ({error})")
    GiantAtom.before_first_use = mechanism.apply_all
