"""What the command says about an expression."""

import io
import re
from pathlib import Path

import gmpy2
import pytest

from sympy_hbn import HBN, parse
from sympy_hbn.command import answers, main, terminal
from sympy_hbn.core import arithmetic


def facts(outcome):
    return dict(re.split(r"\s{2,}", line.strip()) for line in outcome.out.splitlines()[1:])


def test_the_facts_agree_with_gmpy2(hbn):
    outcome = hbn("2^86243 - 1")
    digits = str(gmpy2.mpz(2) ** 86243 - 1)
    assert outcome.out.splitlines()[0] == "2**86243 - 1"
    assert facts(outcome) == {
        "digits": str(len(digits)),
        "first digits": digits[:20],
        "last digits": digits[-20:],
        "magnitude": f"10^{gmpy2.log10(gmpy2.mpz(digits)):.12g}",
        "tree size": str((HBN(2) ** 86243 - 1).tsize()),
    }


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        ("2^100", []),
        ("2^1000", ["digits", "tree size"]),
        ("-2^^5", ["digits", "first digits", "last digits", "magnitude"]),
        ("2^^1500", ["digits", "last digits", "magnitude", "slog", "tree size"]),
        ("3^(10^8)", ["digits", "first digits", "last digits", "magnitude"]),
        ("3^^^^3", ["last digits", "magnitude"]),
        ("1/3", ["decimal"]),
        ("1/2^^5", ["decimal", "magnitude"]),
        ("1/2^2^100", ["first digits", "magnitude"]),
        ("2^2^100/3", ["digits", "first digits", "magnitude"]),
        ("10^50 + 10^4", ["digits", "tree size"]),
        ("10^50 + 10^5", ["digits", "trailing zeros", "before them", "tree size"]),
        ("exp(1000)", ["decimal", "digits", "magnitude"]),
        ("1 + 2I", []),
        ("oo", []),
        ("x + 2^^6", []),
        ("sqrt(2)", ["decimal"]),
        ("2^^6 > 3", []),
    ],
)
def test_what_is_pointless_or_out_of_reach_is_left_out(hbn, text, labels):
    outcome = hbn(text)
    assert (outcome.code, outcome.err) == (0, "")
    assert parse(outcome.out.splitlines()[0]) == parse(text)
    assert list(facts(outcome)) == labels


@pytest.mark.parametrize(
    ("arguments", "values"),
    [
        (["-2^2"], ["-4"]),
        (["-x", "--5", "-(3)"], ["-x", "5", "-3"]),
        (["--", "-h"], ["-h"]),
        (["2^^6", "mod", "10"], ["6"]),
        (["1", "--limit", "max_bits=2^20", "2"], ["1", "2"]),
    ],
)
def test_words_on_the_command_line(hbn, arguments, values):
    assert [record["value"] for record in hbn("--json", *arguments).records] == values


def test_json_has_every_fact_as_an_exact_string(hbn):
    small, giant, cut = hbn("--json", "42", "2^2^200", hex(3**300_000 + 2**99)).records
    assert (small["digit_count"], small["tree_size"]) == ("2", "5")
    with gmpy2.context(precision=400):
        assert int(giant["digit_count"]) == int(gmpy2.floor(2**200 * gmpy2.log10(2))) + 1
    assert cut["abbreviated"]
    assert "abbreviated" not in giant


def test_json_reports_errors_among_the_answers(hbn):
    outcome = hbn("--json", "--digits", "2 +* 3", "2^^7", "7")
    bad, refused, good = outcome.records
    assert (bad["kind"], bad["position"], refused["kind"]) == ("input", 3, "refused")
    assert "value" not in bad | refused
    assert (good["value"], good["digits"], outcome.code, outcome.err) == ("7", "7", 3, "")


def test_digits(hbn):
    top, bottom = gmpy2.mpz(2) ** 20000, gmpy2.mpz(3) ** 10000
    assert hbn("--digits", "-2^20000").out == f"-{top}\n"
    assert hbn("--digits", "2^20000/3^10000").out == f"{top}/{bottom}\n"
    assert hbn("--digits", "tower(30, E) + 2^20000").out in (
        f"tower(30, E) + {top}\n",
        f"{top} + tower(30, E)\n",
    )
    assert hbn("--digits", "x^(2^20000/3^10000)").out == f"x**(({top}/{bottom}))\n"


def test_a_term_is_read_back(hbn):
    term = hbn("--term", "2^^7 + 5").out
    assert term.startswith("v(")
    assert parse(hbn(term).out.splitlines()[0]) == parse("2^^7 + 5")


@pytest.mark.parametrize("text", ["42", "2^^7 * 3^50 + 2^^6", "0"])
def test_dot_draws_the_whole_tree_with_each_part_once(hbn, text):
    graph = hbn("--dot", text).out
    labels = dict(re.findall(r'n(\d+) \[label="([evw]\\n.*)"', graph))
    assert len(set(labels.values())) == len(labels)
    edges = re.findall(r'n(\d+) -> n(\d+) \[label=" ([\d, ]+?)(?: and (\d+) more)?"', graph)

    def size(node):
        return sum(
            (len(places.split(",")) + int(more or 0)) * (1 + size(child))
            for parent, child, places, more in edges
            if parent == node
        )

    assert size(next(iter(labels))) == HBN(parse(text)).tsize()


def test_dot_draws_the_rows_of_other_numbers(hbn):
    graph = hbn("--dot", "(3^2^^6 + 5^2^^6)/7").out
    labels = re.findall(r'^  n\d+ \[label="(.*?)"', graph, re.MULTILINE)
    assert sorted(labels) == ["2**(2**65536)", "3", "5", "7", "power", "power", "quotient", "sum"]


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        (["2^"], 2, "value is expected"),
        ([""], 2, "hbn: "),
        (["1/0"], 2, "division by zero"),
        (["--term", "-1"], 2, "natural number"),
        (["--dot", "x"], 2, "an integer or a fraction"),
        (["--check", "x"], 2, "not symbols"),
        (["--colour"], 2, "unrecognized"),
        (["--file"], 2, "expected one argument"),
        (["--limit", "max_bats=5", "1"], 2, "no limit called max_bats"),
        (["--limit", "max_bits=2^^6", "1"], 2, "ordinary integer"),
        (["--limit", "max_bits=0", "1"], 2, "positive"),
        (["--term", "3^2^^6"], 3, "in binary"),
        (["--digits", "--limit=max_bits=999", "2^20000"], 3, "--limit max_bits=N"),
    ],
)
def test_failures(hbn, arguments, code, message):
    outcome = hbn(*arguments)
    assert (outcome.code, outcome.out) == (code, "")
    assert message in outcome.err


def test_a_limit_can_be_raised(hbn):
    nested = "(" * 300 + "7" + ")" * 300
    assert "--limit max_nesting=N" in hbn(nested).err
    assert hbn("--limit", "max_nesting=1000", nested).out == "7\n"


def test_a_broken_core_fails_the_check(hbn, monkeypatch):
    product = arithmetic._weighed_product
    wrong = lambda a, b: arithmetic.add(product(a, b), arithmetic.MPZ_1)  # noqa: E731
    monkeypatch.setattr(arithmetic, "_weighed_product", wrong)
    outcome = hbn("--check", "(2^100000 + 1) * (2^200000 + 3)", "2^")
    assert (outcome.code, outcome.out) == (4, "")
    assert "disagrees" in outcome.err


def test_what_no_referee_reaches_is_unchecked(hbn):
    assert hbn("--check", "sqrt(2)").out.splitlines()[-1].startswith("  unchecked")
    assert hbn("--check", "--json", "sqrt(2)").records[0]["referees"] == []


@pytest.mark.parametrize(("error", "code"), [(KeyError, 1), (MemoryError, 3)])
def test_a_surprise_has_no_traceback(hbn, monkeypatch, error, code):
    def failing(text, names):
        raise error

    monkeypatch.setattr(answers, "Evaluation", failing)
    outcome = hbn("1")
    assert (outcome.code, len(outcome.err.splitlines())) == (code, 1)


def test_help_and_version(hbn):
    examples = re.findall(r'^  hbn "(.*?)"', hbn("--help").out, re.MULTILINE)
    assert len(examples) > 2
    assert hbn(*examples).code == 0
    project = (Path(__file__).parents[2] / "pyproject.toml").read_text(encoding="utf-8")
    assert hbn("--version").out.split() == ["hbn", re.search(r'\nversion = "(.*)"', project)[1]]


def test_a_terminal_that_knows_only_ascii(monkeypatch):
    screen = io.TextIOWrapper(io.BytesIO(), "ascii")
    monkeypatch.setattr("sys.stdout", screen)
    monkeypatch.setattr("sys.stderr", screen)
    assert main(["α", "2↑", "\udcff"]) == 2
    assert screen.buffer.getvalue().startswith(rb"\u03b1")


def test_progress_appears_late_and_is_wiped(capsys):
    screen = terminal.Terminal()
    screen.tick()
    screen.working_on("line 7")
    for _ in range(terminal.QUIET_TICKS):
        screen.tick()
    assert capsys.readouterr().err == ""
    screen.tick()
    shown = capsys.readouterr().err
    assert shown.startswith("\rhbn: line 7")
    screen.answer("42")
    assert capsys.readouterr() == ("42\n", "\r" + " " * (len(shown) - 1) + "\r")
