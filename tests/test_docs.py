"""The Python examples of the README and the manual run, and the manual is complete."""

import doctest
import importlib
import inspect
import pkgutil
import re
from pathlib import Path

import pytest

import sympy_hbn
from sympy_hbn import families, sequences, strategies
from sympy_hbn.limits import Limits

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
MODULES = list(pkgutil.walk_packages(sympy_hbn.__path__, "sympy_hbn."))
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def text_of(name):
    return (ROOT / name).read_text(encoding="utf-8")


@pytest.mark.parametrize("page", [p for p in PAGES if ">>>" in text_of(p)], ids=lambda p: p.name)
def test_examples(page):
    outcome = doctest.testfile(
        str(page), module_relative=False, encoding="utf-8", optionflags=FLAGS
    )
    assert outcome.attempted and not outcome.failed


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([\w./-]+)(?:#([\w-]+))?\)", text_of(page)):
        assert (page.parent / target).exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", text_of(page.parent / target), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_readme_lists_every_page():
    assert [
        page.name for page in PAGES[1:] if f"(docs/{page.name})" not in text_of("README.md")
    ] == []


def test_the_reference_has_every_public_name():
    methods = [name for name in vars(sympy_hbn.HBN) if not name.startswith("_")]
    methods.remove("precedence")  # for SymPy's printers
    names = [
        *sympy_hbn.__all__,
        *families.__all__,
        *sequences.__all__,
        *strategies.__all__,
        *methods,
    ]
    assert [name for name in names if f"`{name}" not in text_of("docs/api.md")] == []


def test_the_limits_page_has_the_defaults():
    for name, value in vars(Limits()).items():
        assert re.search(rf"`{name}` \| {value:,}\b", text_of("docs/limits.md")), name


def test_the_examples_in_docstrings():
    runner, done = doctest.DocTestRunner(optionflags=FLAGS), set()
    modules = [sympy_hbn, *(importlib.import_module(m.name) for m in MODULES)]
    tests = [test for module in modules for test in doctest.DocTestFinder().find(module)]
    for name in sympy_hbn.__all__:  # some classes name the package itself as their module
        tests += doctest.DocTestFinder().find(getattr(sympy_hbn, name), name, False, {})
    for test in tests:
        if test.examples and test.docstring not in done:
            done.add(test.docstring)
            runner.run(test)
    assert runner.tries > 100 and not runner.failures


@pytest.mark.parametrize("name", ["sympy_hbn", *(m.name for m in MODULES if m.ispkg)])
def test_a_package_opens_with_an_example(name):
    assert ">>>" in importlib.import_module(name).__doc__


@pytest.mark.parametrize(
    "module", [sympy_hbn, families, sequences, strategies], ids=lambda m: m.__name__
)
def test_a_public_name_has_an_example(module):
    docs = {name: inspect.getdoc(getattr(module, name)) or "" for name in module.__all__}
    assert [name for name, doc in docs.items() if ">>>" not in doc] == []
