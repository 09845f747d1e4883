"""The tables of `docs/syntax.md` are true, and have every function."""

import re
from pathlib import Path

import pytest

from sympy_hbn import ParseError, parse
from sympy_hbn.text.functions import FUNCTIONS, SPELLINGS, TOPICS

MANUAL = (Path(__file__).parents[2] / "docs" / "syntax.md").read_text(encoding="utf-8")


def rows(*headings):
    """The cells under these headings, in every table that has them."""
    found = []
    for table in re.findall(r"(?:^\|.*\n)+", MANUAL, re.MULTILINE):
        head, _, *body = [
            [cell.strip().replace(r"\|", "|") for cell in re.split(r"(?<!\\)\|", line)]
            for line in table.splitlines()
        ]
        if set(headings) <= set(head):
            found += [tuple(row[head.index(heading)] for heading in headings) for row in body]
    assert found
    return found


def texts(cell):
    return re.findall("`([^`]+)`", cell)


@pytest.mark.parametrize(("written", "same"), rows("Written", "Same as"))
def test_what_is_written_has_the_value_beside_it(written, same):
    (expected,) = map(parse, texts(same))
    assert texts(written)
    for text in texts(written):
        assert parse(text) == expected, text


@pytest.mark.parametrize(("refused", "instead"), rows("Refused", "Write instead"))
def test_what_is_refused_has_advice_that_works(refused, instead):
    for text in texts(refused):
        with pytest.raises(ParseError):
            parse(text)
    for text in texts(instead):
        parse(text)


def test_the_functions_are_those_of_the_table():
    expected = [
        (f"`{f.usage}`", f.help, set(f.aliases.split()) - {f.usage.partition("(")[0]})
        for functions in TOPICS.values()
        for f in functions
    ]
    listed = rows("Function", "Value", "Other names")
    assert [(usage, help, set(texts(names))) for usage, help, names in listed] == expected


def test_no_name_stands_for_two_functions():
    for name, function in FUNCTIONS.items():
        assert {SPELLINGS[alias.lower()] for alias in (name, *function.aliases.split())} == {name}
