"""The Python examples of the README and the manual run, and the manual is complete."""

import doctest
import re
from pathlib import Path

import pytest

import sympy_hbn
from sympy_hbn import families, strategies
from sympy_hbn.limits import Limits

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text_of(name):
    return (ROOT / name).read_text(encoding="utf-8")


@pytest.mark.parametrize("page", [p for p in PAGES if ">>>" in text_of(p)], ids=lambda p: p.name)
def test_examples(page):
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    outcome = doctest.testfile(
        str(page), module_relative=False, encoding="utf-8", optionflags=flags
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
    names = [*sympy_hbn.__all__, *families.__all__, *strategies.__all__, *methods]
    assert [name for name in names if f"`{name}" not in text_of("docs/api.md")] == []


def test_the_limits_page_has_the_defaults():
    for name, value in vars(Limits()).items():
        assert re.search(rf"`{name}` \| {value:,}\b", text_of("docs/limits.md")), name
