"""Every question that is answered by reading the call stack, with the reason that it must be.

SymPy calls the same functions for its users and for itself, and passes no sign of which it is. So
where the right answer depends on who asks, only the stack can tell. The guard, which is a trace
function, is the one other reader of frames.
"""

from __future__ import annotations

import sys
from collections.abc import Iterator
from types import FrameType

from sympy.core import cache

_LIBRARIES = ("sympy", "sympy_hbn")
# These stand between a function of SymPy and our rule for it.
_PLUMBING = ("sympy_hbn.budget", "sympy_hbn.symbolic.evaluation", "sympy_hbn.symbolic.patches.")
_MECHANISM = "sympy_hbn.symbolic.patches.mechanism"


def _outwards(frame: FrameType | None) -> Iterator[FrameType]:
    while frame:
        yield frame
        frame = frame.f_back


def module_of(frame: FrameType) -> str:
    return str(frame.f_globals.get("__name__"))


def _name_of(frame: FrameType) -> str:
    """The name of the frame's function, without the mark of a patch."""
    return frame.f_code.co_name.partition(" ")[0]


def _is_ours(frame: FrameType) -> bool:
    return module_of(frame).partition(".")[0] == "sympy_hbn"


def _is_library(frame: FrameType) -> bool:
    return module_of(frame).partition(".")[0] in _LIBRARIES


def in_cache_lookup() -> bool:
    """Whether the comparison now running is one of keys in SymPy's cache.

    There a giant must differ from its `Integer`, or code that passed in the one would get a result
    that holds the other. The cache compares by ``==``, and tells types apart only at the top.
    """
    frame = sys._getframe()
    while (caller := frame.f_back) is not None:
        if caller.f_globals is vars(cache):
            return frame.f_code.co_name.startswith("__eq__")
        frame = caller
    return False


def is_called_by_sympy(depth: int = 2) -> bool:
    """Whether the method so many frames up was called by SymPy. The default suits a rule's test.

    A user wants a giant as the coefficient. SymPy would go on to read its `.p`.
    """
    return module_of(sys._getframe(depth + 1)).startswith("sympy.")


def is_asked_by_user(*messengers: str) -> bool:
    """Whether the calling method was called by a user, perhaps through functions of these names.

    A user wants a fraction in lowest terms. To SymPy's algorithms any pair will do, and a gcd of
    giants may be out of reach.
    """
    for frame in _outwards(sys._getframe(2)):
        name = _name_of(frame)
        if not _is_library(frame):
            return True
        if not (name in messengers or name[0] == "<" or module_of(frame).startswith(_PLUMBING)):
            break
    return False


def asker(algorithms: tuple[str, ...] = (), messengers: tuple[str, ...] = ()) -> tuple[str, str]:
    """Return the module and the name of the function that called the target of the running rule.

    SymPy's core leaves an open question open, while its algorithms take None for "no". The
    `messengers` are functions of the core that only pass the question on. A lambda or a
    comprehension that was defined in one of the `algorithms` counts as its function.
    """
    frames = _outwards(sys._getframe(1))
    next(frame for frame in frames if (module_of(frame), _name_of(frame)) == (_MECHANISM, "run"))
    target = next(frames)
    outer = None
    for frame in frames:
        module, name = module_of(frame), _name_of(frame)
        is_target = frame.f_globals is target.f_globals and name == _name_of(target)
        is_messenger = name in messengers and module.startswith("sympy.core.")
        if name.startswith("<") and module.startswith(algorithms):
            outer = outer or module
        elif outer == module or not (outer or is_target or is_messenger):
            return module, name
    return outer or "__main__", "<module>"


def user_frame() -> FrameType | None:
    """The nearest frame that is neither SymPy's nor ours.

    `pickle.loads` has no frame and calls SymPy's constructors as a user would, so only the place
    in the user's code shows that a pickle is being opened.
    """
    return next((frame for frame in _outwards(sys._getframe()) if not _is_library(frame)), None)


def calls_in_progress() -> list[FrameType]:
    """The frames from here out to the user's code, which the text that `sympify` runs is not.

    Any function of SymPy may have been passed a giant, and huge numbers are rare. Looking at the
    calls in progress when one comes up costs far less than watching every call.
    """
    found = []
    frame: FrameType | None = sys._getframe(1)
    while frame:  # every outermost operation comes here, so this loop makes no calls of ours
        name = frame.f_globals.get("__name__")
        if type(name) is str and name.startswith(("sympy.", "sympy_hbn.")):
            found.append(frame)
        elif name is not None or frame.f_code.co_filename != "<string>":
            break
        frame = frame.f_back
    return found


def true_level(level: int) -> int:
    """For a rule on a warning: the `stacklevel` that names the line that `level` did without us."""
    frames = enumerate(_outwards(sys._getframe(1)), 1)
    theirs = [n for n, f in frames if not ("(patch" in f.f_code.co_name or _is_ours(f))]
    return theirs[min(level, len(theirs)) - 1]
