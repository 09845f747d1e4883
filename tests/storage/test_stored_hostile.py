"""`loads` on text that is damaged, or made by hand with a right checksum."""

import contextlib
import hashlib
from pathlib import Path

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from sympy_hbn import HBN, ParseError, TooLargeError, UndecidedError, dumps, limits, loads, tower
from sympy_hbn.storage.value_rows import KINDS

x = sympy.Symbol("x")
VALUE = 3 ** tower(6) * x + tower(6) / 3
TEXT = dumps(VALUE)
SAMPLES = sorted((Path(__file__).parents[1] / "data" / "stored-1").glob("*.txt"))


def signed(*rows, version=1):
    body = "".join(f"{line}\n" for line in (f"sympy_hbn {version}", *rows))
    return f"{body}end {hashlib.sha256(body.encode()).hexdigest()}\n"


def test_a_table_written_by_hand_from_the_manual():
    rows = "int 100", "bits 3 1 0 -1 0 2", "int 7", "quotient 2 3", "Exact 4"
    assert loads(signed(*rows)) * 7 == 3 * 2**100 - 4
    assert loads(signed("int 6", "int 4", "quotient 1 2", "Giant 3")) == sympy.Rational(3, 2)
    assert loads(signed("int 2", "int 6", "arrow 1 1 2", "HBN 3")) == HBN(tower(6))


@pytest.mark.parametrize(
    "edited",
    [
        TEXT.replace("\n", "\r\n"),
        TEXT.replace("\n", "\r"),
        TEXT.replace("\n", " \t\r\r\n"),
        TEXT.replace("\n", "\n\n    "),
        TEXT.rstrip(),
        "\ufeff" + TEXT,
        TEXT.encode("utf-8-sig").decode("cp1252"),
    ],
)
def test_what_editors_do_is_harmless(edited):
    assert loads(edited) == VALUE


def test_every_truncation_is_refused():
    for length in range(len("sympy_hbn 1"), len(TEXT) - 1):
        with pytest.raises(ParseError, match="truncated"):
            loads(TEXT[:length])


def test_every_altered_character_and_lost_row_is_refused():
    for index, character in enumerate(TEXT):
        with pytest.raises(ParseError):
            loads(TEXT[:index] + ("1" if character != "1" else "0") + TEXT[index + 1 :])
    lines = TEXT.splitlines(keepends=True)
    for index in range(1, len(lines) - 1):
        with pytest.raises(ParseError, match="altered"):
            loads("".join(lines[:index] + lines[index + 1 :]))


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("", "not a stored value"),
        ("2^^6", "not a stored value"),
        ("sympy_hbn 4\nanything", "format 4; upgrade"),
        (signed("py.int 1", version=0), "first line"),
        (TEXT + TEXT[:30], "more text after the end"),
        (signed(), "no rows"),
        (signed("int 1"), "what type"),
        (signed("HBN 1"), "row 1 .* earlier number"),
        (signed("int 1", "sin 1"), "row 2 .* earlier object"),
        (signed("int 1.5"), "an integer or a quoted string"),
        (signed('py.str "%ff"'), "not UTF-8"),
        (signed("bits 1 0 -1", "HBN 1"), "negative exponent"),
        (signed("int -1", "bits 1 1 5", "HBN 2"), "negative exponent"),
        (signed("int 1", "quotient 1 0", "Exact 2"), "denominator"),
        (signed("int 1", "int 3", "quotient 1 2", "HBN 3"), "binary number"),
        (signed('py.str "os"', "__import__ 1"), "no such row"),
        (signed('Function "f" "__new__" 1'), "unknown assumption"),
        (signed('Symbol "x" "positive" 1 "negative" 1'), "malformed"),
        (signed("Pi", "sin 1 1"), "cannot have 2 arguments"),
        (signed("Reals", "Add 1 1"), "Reals stands where Expr"),
        (signed("Pi", "Matrix 1 1 0 1 1"), "do not fit"),
        (signed("ImmutableMatrix 1000000 1000000"), "do not fit"),
    ],
)
def test_the_reason_is_given(text, reason):
    with pytest.raises(ParseError, match=reason):
        loads(text)


def test_a_malformed_row_is_pointed_at():
    text = signed("Pi", "sin 7")
    with pytest.raises(ParseError) as caught:
        loads(text)
    assert text[caught.value.position :].startswith("sin 7")


def test_bytes_are_not_text():
    with pytest.raises(TypeError, match="needs a str"):
        loads(TEXT.encode())


LONG = f"int {3**600_000:#x}"
BOMBS = {
    "squaring": ["int 3", *(f"product {row} {row}" for row in range(1, 60))],
    "copying": [LONG, *(f"sum 1 {row}" for row in range(1, 3000))],
    "towers": [
        "int 2",
        "int 900",
        *(f"int {a}" for a in range(3, 99)),
        *(f"arrow {a} 1 2" for a in range(3, 99)),
    ],
    "expanding": [
        *("int 3", "int 5", "bits 1 0 99", "power 1 3", "power 2 3", "sum 4 5 1"),
        *(f"product {row} {row}" for row in range(6, 60)),
    ],
    "powers": [
        *("int 3", "int 5", "bits 1 0 99", "power 1 3", "power 2 3", "sum 4 5 1", "int 12"),
        *["power 6 7"] * 100,
    ],
    "degree": [
        *('Symbol "x"', "py.tuple 1", 'py.str "ZZ"', "py.tuple 3", "py.int 1000000000000"),
        *("py.tuple 5", "Integer 1", "py.tuple 6 7", "py.tuple 8", "Poly 2 4 9"),
    ],
    "twins": ["Pi", "Pi", *(f"Add {row} {row}" for row in range(1, 199)), "FiniteSet 199 200"],
}


@pytest.mark.parametrize("name", BOMBS)
def test_a_short_table_cannot_ask_for_long_work(name):
    with limits(max_blocks=5000), pytest.raises(TooLargeError, match=r"limit max_(work|blocks)"):
        loads(signed(*BOMBS[name]))


JUNK = st.text(sorted(set(TEXT + "%-\r\x00\ufeffé")))


def answered_or_refused(text):
    with contextlib.suppress(ParseError, TooLargeError, UndecidedError):
        loads(text)
        return True
    return False


@given(JUNK | JUNK.map(signed))
def test_fuzz_with_any_text(text):
    answered_or_refused(text)


LITERALS = st.sampled_from([0, 1, 2, 3, 5, 12, -1, 99, 2**61, 2**62, 2**70 + 1, -(2**70)]).map(hex)


@st.composite
def number_tables(draw):
    rows = [f"int {draw(LITERALS)}" for _ in range(3)]
    for kind in draw(st.lists(st.sampled_from(sorted(KINDS - {"int"})), max_size=6)):
        row = st.integers(0, len(rows)).map(str)
        fields = {"bits": [LITERALS, row, LITERALS], "arrow": [row] * 3}.get(kind, [row] * 2)
        rows.append(" ".join([kind, *map(draw, fields)]))
    return [*rows, f"{draw(st.sampled_from(['HBN', 'Exact', 'Giant']))} {len(rows)}"]


def test_fuzz_with_tables_of_numbers():
    opened = []

    @settings(max_examples=120)
    @given(number_tables())
    def open_and_store(rows):
        try:
            value = loads(signed(*rows))
        except (ParseError, TooLargeError, UndecidedError):
            return
        assert loads(dumps(value)) == value
        opened.append(value)

    open_and_store()
    assert len(opened) >= 30


def test_fuzz_with_samples_edited_and_signed_again():
    outcomes = []

    @settings(max_examples=200)
    @given(st.data())
    def edit_and_open(data):
        outcomes.append(answered_or_refused(edited_sample(data)))

    edit_and_open()
    assert 0 < sum(outcomes) < len(outcomes)


def edited_sample(data):
    sample = data.draw(st.sampled_from(SAMPLES)).read_text()
    rows = [line.split() for line in sample.splitlines()[1:-1]]
    words = st.sampled_from([word for row in rows for word in row]) | LITERALS
    for _ in range(data.draw(st.integers(1, 3))):
        row = rows[data.draw(st.integers(0, len(rows) - 1))]
        place = data.draw(st.integers(0, len(row)))
        row[place : place + 1] = data.draw(st.lists(words, max_size=2))
    return signed(*map(" ".join, rows))


def test_a_chain_that_is_too_high_is_refused_before_it_is_built():
    rows = [
        "int 100000",
        *(f"held.factorial {row}" for row in range(1, 2000)),
        "no such row",
        "Giant 1",
    ]
    with (
        limits(max_height=1000, max_work=10),
        pytest.raises(TooLargeError, match="height of this stored"),
    ):
        loads(signed(*rows))
