"""Answers to calls, from whichever release is imported. It uses only the public names of 0.1.

As a program, it reads the calls as JSON and prints a line of JSON for each that is answered.
"""

import base64
import contextlib
import hashlib
import io
import json
import pickle
import sys
import warnings
import zlib

import sympy

import sympy_hbn
from sympy_hbn import families
from sympy_hbn.command import main
from tests.isolated import LOST, each_in_child

from .calls import STORED

RECORDING_SECONDS = 6
_MAX_LENGTH = 60  # of an answer's text; a longer one ends in a digest of the whole


def hbn(*arguments):
    """The first line that the command prints, which is the value."""
    printed = io.StringIO()
    with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(io.StringIO()):
        if status := main(list(arguments)):
            raise RuntimeError(f"exit code {status}")
    return printed.getvalue().partition("\n")[0]


NAMES = {**vars(sympy), **{name: getattr(sympy_hbn, name) for name in sympy_hbn.__all__}}
NAMES |= dict(zip("xyz", sympy.symbols("x y z"), strict=True))
NAMES |= {"n": sympy.Symbol("n", integer=True), "families": families, "hbn": hbn}
NAMES |= {"G": sympy_hbn.tower(6)}


def value(call):
    warnings.simplefilter("ignore")
    return eval(call.removeprefix(STORED), dict(NAMES))


def answer(call):
    """The type and the text of what a call gives."""
    found = value(call)
    text = f"{type(found).__name__} {found}"
    if len(text) <= _MAX_LENGTH:
        return text
    return f"{text[: _MAX_LENGTH - 12]}... {hashlib.sha256(text.encode()).hexdigest()[:8]}"


def stored_forms(call):
    found = value(call)
    forms = {"pickle": pickle.dumps(found, 4)}
    with contextlib.suppress(TypeError):
        forms["text"] = sympy_hbn.dumps(found).encode()
    return {name: base64.b85encode(zlib.compress(data, 9)).decode() for name, data in forms.items()}


def opened(name, packed):
    data = zlib.decompress(base64.b85decode(packed))
    return pickle.loads(data) if name == "pickle" else sympy_hbn.loads(data.decode())


def _recorded(call):
    with contextlib.suppress(Exception):
        return stored_forms(call) if call.startswith(STORED) else answer(call)


def warm_up():
    """Make the imports that wait for a first use, so that no child has to."""
    value("hbn('1'), dumps(G), solve(x - G), integrate(x, x), simplify(x + sin(G)), latex(x)")


if __name__ == "__main__":
    calls = json.load(sys.stdin)
    warm_up()
    for call, found in zip(calls, each_in_child(_recorded, calls, RECORDING_SECONDS), strict=True):
        if found not in (None, LOST):
            print(json.dumps([call, found]))
