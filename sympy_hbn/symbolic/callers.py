"""Every question that is answered by reading the call stack, with the reason that it must be.

SymPy calls the same functions for its users and for itself, and passes no sign of which it is. So
where the right answer depends on who asks, only the stack can tell. The guard, which is a trace
function, is the one other reader of frames.
"""

from __future__ import annotations

import contextlib
import sys
import traceback
from collections.abc import Callable, Iterator, Mapping
from types import CodeType, FrameType
from typing import TypeVar

from sympy.core import cache

State = TypeVar("State")

_LIBRARIES = ("sympy", "sympy_hbn")
# These stand between a function of SymPy and our rule for it.
_PLUMBING = ("sympy_hbn.budget", "sympy_hbn.symbolic.evaluation", "sympy_hbn.symbolic.patches.")
_MECHANISM = "sympy_hbn.symbolic.patches.mechanism"
# Marks among a frame's variables, which no real one can be called.
_SEARCHED, _STATE = "<searched>", "<state>"


def _outwards(frame: FrameType | None) -> Iterator[FrameType]:
    while frame:
        yield frame
        frame = frame.f_back


def _module_of(frame: FrameType) -> str:
    return str(frame.f_globals.get("__name__"))


def _name_of(frame: FrameType) -> str:
    """The name of the frame's function, without the mark of a patch."""
    return frame.f_code.co_name.partition(" ")[0]


def _is_ours(frame: FrameType) -> bool:
    return _module_of(frame).partition(".")[0] == "sympy_hbn"


def _is_library(frame: FrameType) -> bool:
    return _module_of(frame).partition(".")[0] in _LIBRARIES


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
    return _module_of(sys._getframe(depth + 1)).startswith("sympy.")


def is_asked_by_user(*messengers: str) -> bool:
    """Whether the calling method was called by a user, perhaps through functions of these names.

    A user wants a fraction in lowest terms. To SymPy's algorithms any pair will do, and a gcd of
    giants may be out of reach.
    """
    for frame in _outwards(sys._getframe(2)):
        name = _name_of(frame)
        if not _is_library(frame):
            return True
        if not (name in messengers or name[0] == "<" or _module_of(frame).startswith(_PLUMBING)):
            break
    return False


def asker(algorithms: tuple[str, ...] = (), messengers: tuple[str, ...] = ()) -> tuple[str, str]:
    """Return the module and the name of the function that called the target of the running rule.

    SymPy's core leaves an open question open, while its algorithms take None for "no". The
    `messengers` are functions of the core that only pass the question on. A lambda or a
    comprehension that was defined in one of the `algorithms` counts as its function.
    """
    frames = _outwards(sys._getframe(1))
    next(frame for frame in frames if (_module_of(frame), _name_of(frame)) == (_MECHANISM, "run"))
    target = next(frames)
    outer = None
    for frame in frames:
        module, name = _module_of(frame), _name_of(frame)
        is_target = frame.f_globals is target.f_globals and name == _name_of(target)
        is_messenger = name in messengers and module.startswith("sympy.core.")
        if name.startswith("<") and module.startswith(algorithms):
            outer = outer or module
        elif outer == module or not (outer or is_target or is_messenger):
            return module, name
    return outer or "__main__", "<module>"


def user_instruction() -> tuple[str, CodeType, int] | None:
    """Return the module, code and instruction of the nearest caller that is not SymPy's or ours.

    `pickle.loads` has no frame and calls SymPy's constructors as a user would, so only the place
    in the user's code shows that a pickle is being opened.
    """
    frame = next((frame for frame in _outwards(sys._getframe()) if not _is_library(frame)), None)
    return None if frame is None else (_module_of(frame), frame.f_code, frame.f_lasti)


def _calls_in_progress() -> list[FrameType]:
    """The frames from here out to the user's code, which the text that `sympify` runs is not."""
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


def was_passed(test: Callable[[object], bool], asking_module: str, is_ours: bool) -> bool:
    """Whether a call of SymPy in progress holds a value that passes the test.

    Any function of SymPy may have been passed a giant, and huge numbers are rare. Looking at the
    calls in progress when one comes up costs far less than watching every call. Within work that
    `is_ours` every call counts, and so does any of the `asking_module`. Otherwise only the
    outermost does, and it is searched once.
    """

    def holds(frame: FrameType) -> bool:
        if _is_ours(frame):
            return _module_of(frame) == asking_module
        for value in [*frame.f_locals.values()]:
            with contextlib.suppress(AttributeError):  # of an object that is still being built
                if test(value):
                    return True
        return False

    *_, outermost = frames = _calls_in_progress()
    if is_ours or _is_ours(outermost):
        return any(map(holds, frames))
    if _SEARCHED in outermost.f_locals:
        return False
    if not (found := holds(outermost)):
        outermost.f_locals[_SEARCHED] = True
    return found


def functions_being_cached() -> set[object]:
    """Return the functions whose results SymPy's cache is waiting to store. It keeps no list."""
    return {f.f_locals.get("func") for f in _calls_in_progress() if f.f_globals is vars(cache)}


def state_of_outermost(
    names: Mapping[tuple[str, int], str], new: Callable[[str], State]
) -> State | None:
    """Return what is kept for the outermost call in progress of some functions, or None for none.

    They are named by their file and first line. The state is made from the name, and ends with the
    call. This spares each of those functions a rule.
    """
    for frame in reversed(_calls_in_progress()):
        code = frame.f_code
        if name := names.get((code.co_filename, code.co_firstlineno)):
            if (state := frame.f_locals.get(_STATE)) is None:
                state = frame.f_locals[_STATE] = new(name)
            return state
    return None


def arose_in_sympy(error: Exception) -> bool:
    """Whether SymPy or mpmath raised the error. Its class does not tell their faults from ours."""
    *_, (frame, _) = traceback.walk_tb(error.__traceback__)
    return _module_of(frame).startswith(("sympy.", "mpmath."))


def true_level(level: int) -> int:
    """For a rule on a warning: the `stacklevel` that names the line that `level` did without us."""
    frames = enumerate(_outwards(sys._getframe(1)), 1)
    theirs = [n for n, f in frames if not ("(patch" in f.f_code.co_name or _is_ours(f))]
    return theirs[min(level, len(theirs)) - 1]
