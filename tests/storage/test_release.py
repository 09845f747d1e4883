"""Whatever release 0.1.0 stored still opens, whichever module it names."""

import pickle
import sys
import zipfile
from pathlib import Path

import pytest
import sympy

from sympy_hbn import Giant, dumps, loads
from sympy_hbn.storage import pickles

from .release_samples import GROUPS, G, written, x

ARCHIVE = Path(__file__).parents[1] / "data" / "stored-1" / "release.zip"
with zipfile.ZipFile(ARCHIVE) as archive:
    SAMPLES = {name: archive.read(name) for name in archive.namelist()}

# These pickles hold the private state of SymPy 1.14's objects.
OF_SYMPY = {"matrices", "polys-inside", "domain-matrices"}


def opened(ending, data):
    if ending == "txt":
        return loads(data.decode())
    if ending == "srepr":
        return eval(data, vars(sympy) | {"Giant": Giant})
    return pickle.loads(data)


def content(value):
    """Errors and blocks have no `==` of their own."""
    if isinstance(value, Exception):
        return type(value), value.args, vars(value)
    return type(value), vars(value) if type(value).__name__ == "promote_powers" else value


@pytest.mark.parametrize("group", GROUPS)
def test_every_sample_opens(group):
    forms = {n.partition(".")[2]: data for n, data in SAMPLES.items() if n.startswith(f"{group}.")}
    assert forms
    for ending, data in forms.items():
        wanted = GROUPS[group]()
        if group in OF_SYMPY and ending != "txt" and not sympy.__version__.startswith("1.14"):
            continue
        if group == "unevaluated":  # a pickle calls the constructors, and text the sequences'
            rounded = (sympy.floor, sympy.ceiling) if ending == "txt" else ()
            wanted = [c if isinstance(c, rounded) else c.func(*c.args) for c in wanted]
        assert list(map(content, opened(ending, data))) == list(map(content, wanted)), ending


@pytest.mark.parametrize("group", ["numbers", "giants", "expressions", "polys"])
def test_what_needs_nothing_new_is_written_in_the_release_s_rows(group):
    now, then = written(GROUPS[group]())["txt"], SAMPLES[f"{group}.txt"]
    assert now.startswith(b"sympy_hbn 1\n")
    assert {row.split()[0] for row in now.splitlines()} <= set(then.split())


def test_a_module_that_has_gone_supplies_its_old_names_alone():
    for old, names in pickles.MOVED.items():
        module = sys.modules[f"sympy_hbn.{old}"]
        assert [getattr(module, name).__name__ for name in names] == list(names)
        assert not hasattr(module, "current")


def test_a_call_that_is_unevaluated_on_purpose_stays_so():
    calls = GROUPS["unevaluated"]()
    assert loads(dumps(calls)) == calls
    assert dumps(calls[0]).startswith("sympy_hbn 2\n")
    without_value = [sympy.factorial(G / 3), sympy.binomial(G, x), sympy.fibonacci(G, x)]
    assert dumps(without_value).startswith("sympy_hbn 1\n")
    assert loads(dumps(without_value)) == without_value
