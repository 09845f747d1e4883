"""Expressions from a file or from standard input."""

import io

import pytest

from sympy_hbn.command import main

LINES = ["# Zoë’s questions", "3 × 2²", "", "  2 +* 3  # a slip", "10 – 1 # an en dash"]


def summary(outcome):
    return [(record["line"], record.get("value")) for record in outcome.records]


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_line_ends(hbn, tmp_path, encoding, end):
    data = end.join(LINES).encode(encoding)
    (tmp_path / "questions").write_bytes(data)
    for outcome in (hbn("--json", stdin=data), hbn("--json", "--file", f"{tmp_path}/questions")):
        assert summary(outcome) == [(2, "12"), (4, None), (5, "9")]
        assert outcome.code == 2


def test_a_bad_line_is_reported_by_number_and_the_rest_answered(hbn, tmp_path):
    (tmp_path / "sums").write_text("1 + 1\n\n1,5\n2 + 2\n")
    outcome = hbn("--file", str(tmp_path / "sums"))
    assert (outcome.code, outcome.out) == (2, "2\n4\n")
    assert outcome.err.startswith(f"hbn: {tmp_path / 'sums'}: line 3: ")


def test_a_primorial_is_not_taken_for_a_comment(hbn):
    outcome = hbn("--json", stdin=b"13# + 1\n13#\n13# a prime\n13 # + 1\n")
    assert summary(outcome) == [(1, None), (2, None), (3, "13"), (4, "13")]


def test_files_that_were_joined_or_coloured(hbn):
    data = "1\n".encode("utf-8-sig") * 2 + "\x1b[1;31m2×2\x1b[m\n".encode("cp1252") + b"\x1a"
    assert hbn("-", stdin=data) == (0, "1\n1\n4\n", "")


def test_a_missing_file_does_not_stop_the_next(hbn, tmp_path):
    outcome = hbn(
        "--file", str(tmp_path / "none"), "--file", str(tmp_path), "--file", "-", stdin=b"5"
    )
    assert (outcome.code, outcome.out, outcome.err.count("cannot read")) == (2, "5\n", 2)


def test_empty_and_binary_input(hbn):
    assert hbn(stdin=b"") == (0, "", "hbn: standard input holds no expression\n")
    assert hbn(stdin=bytes(range(256)) * 3).code == 2


def test_an_endless_line_is_not_read_to_its_end(hbn):
    outcome = hbn("--limit=max_text=100", "--limit=max_bits=300", stdin=b"1\n" + b" " * 999 + b"2")
    assert (outcome.code, outcome.out) == (3, "1\n")
    assert "line 2" in outcome.err


def test_standard_input_that_is_already_text(monkeypatch, capsys):
    monkeypatch.setattr("sys.stdin", io.StringIO("2^3\n"))
    assert (main([]), capsys.readouterr().out) == (0, "8\n")
