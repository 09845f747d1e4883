"""What a line means at the prompt. `test_prompt` has the terminal."""

import json
import re

import pytest

from sympy_hbn import parse
from sympy_hbn.command import facts, help, options
from sympy_hbn.command.session import Session
from sympy_hbn.command.terminal import Terminal
from sympy_hbn.text.functions import FUNCTIONS


@pytest.fixture
def session():
    return Session(options.read([]), Terminal())


@pytest.fixture
def say(session, capsys):
    """Enters these lines, and gives all that the last one printed."""

    def enter(*lines):
        for line in lines:
            session.enter(line)
            printed = "".join(capsys.readouterr())
        return printed.rstrip("\n")

    return enter


@pytest.mark.parametrize(
    ("lines", "shown"),
    [
        (["a = 3^^4", "a mod 1000"], "387"),
        (["a=2", "b := a + 1  # three", "a = a*b", "2a + b"], "15"),
        (["6 * 7", "Ans + 1", "2ans"], "86"),
        (["a = 5", "ans"], "5"),
        (["f(x) = 2^x - 1"], "f(x) = 2^x - 1"),
        (["f(x) = gcd(x, 6)", "f(4)"], "2"),
        (["f(x) = diff(x^3, x)", "f(2)"], "12"),
        (["f(x) = subs(x + w, w, 1)", "f(w)"], "w + 1"),
        (["f(x) = x + gcd(x, 6)", "iterate(f, 4, 2)"], "12"),
        (["a = 2", "f(x) = nextprime(a*x)", "a = 3", "f(4)"], "11"),
        (
            ["f(x) = 2^x - 1", "--check iterate(f, 3, 2^^6) mod 1000"],
            "727\n  confirmed by residues",
        ),
        (["x = 9", "f(x) = 2^x - 1", "g(a, b) := a*f(b)", "g(b, 3)"], "7*b"),
        (["f(x) = 2^x - 1", "iterate(f, 3, 2^^6) mod 1000"], "727"),
        (["f(x) = x!", "f(10^12) > 10^10^13"], "True"),
        (
            ["f(x) = 2^x - 1", "--check f(5)"],
            "31\n  confirmed by gmpy2, residues and paper",
        ),
        (["sin(x) = 0"], "Eq(sin(x), 0)"),
        (["a = 3", "a == 3"], "True"),
        (["a = 3", "a <= 2", "a != 2", "a + 0 = 4"], "False"),
        (["a = 3", "a = ?"], "3"),
        (["x^2 = 4"], "Eq(x**2, 4)"),
        (["f = x^2", "x = 3", "f + x"], "x**2 + 3"),
        (["q = x^2 = 4", "solve(q)"], "{-2, 2}"),
        (["α = 2", "x₁ = 5", "α x_1"], "10"),
        (["x₁ = 5", "x_1 = 6", "x₁"], "6"),
        (["e = 2", "e + 1"], "3"),
        (["a = 3", "b = 4", "forget a", "a + b"], "a + 4"),
        (["a = 3", "b = 2^^6", "names"], "a = 3\nans = 2**(2**65536)\nb = 2**(2**65536)"),
        (["a = 3", "a = 1/0", "a = 2^", "a = 2^^7 // 3^^5", "ans + a"], "6"),
        (["2/3", "--latex"], r"\frac{2}{3}"),
        (["--latex 2/3", "3ans"], "2"),
        (["--5"], "5"),
        (["", "  # nothing"], ""),
    ],
)
def test_lines(say, lines, shown):
    assert say(*lines) == shown


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("ans + 1", "there is none yet"),
        *((f"{name} = 3", "compare with ==") for name in ("pi", "sqrt", "googol", "ans", "help")),
        ("forget", "needs a name"),
        ("forget b", "b has no value"),
        ("quit now", "stands alone"),
        ("--limit max_bats=3", "no limit called max_bats"),
        ("--limit", "max_work=10^7"),
        ("--colour 3", "--digits"),
        ("a = 2 +* 3", "(at character 8)\n  a = 2 +* 3\n         ^"),
    ],
)
def test_mistakes_are_reported_and_change_nothing(say, session, line, message):
    assert message in say(line)
    assert (session.names, session.is_over) == ({}, False)


@pytest.mark.parametrize("line", ["quit", "exit", "quit()", "Exit"])
def test_the_end(say, session, line):
    assert (say(line), session.is_over) == ("", True)


def test_a_name_is_kept_if_its_report_is_refused_or_interrupted(say, session, monkeypatch):
    assert "max_bits" in say("--digits a = 2^^6")

    def interrupted(*arguments, **options):
        raise KeyboardInterrupt

    monkeypatch.setattr(facts, "about", interrupted)
    with pytest.raises(KeyboardInterrupt):
        session.enter("b = a + 1")
    assert session.names["b"] == parse("2^^6 + 1")


def test_the_advice_of_a_refusal_can_be_typed(say):
    nested = "(" * 300 + "7" + ")" * 300
    advice = re.search(r"--limit \w+=", say(nested))[0] + "10^3"
    assert say(f"{advice} {nested}") == "7"
    assert "max_nesting=200" in say(nested)
    assert say(advice) == "max_nesting = 1000"
    assert say(nested) == "7"


def test_each_line_has_its_own_budget(say):
    say("expand((x + y)^2)", "--limit max_work=100000")
    assert "--limit max_work=N" in say("expand((x + y + z)^90)")
    assert all(say(f"expand((x + y + {n})^9)").startswith("x**9") for n in range(1, 6))


def test_options_for_one_line(say):
    assert say("--check a = 2^100").endswith("confirmed by gmpy2, residues and paper")
    assert json.loads(say("--json --latex a/a"))["latex"] == "1"


def test_help_is_made_from_the_table_of_functions(say):
    listed = set(say("help").lower().split())
    assert listed >= set(FUNCTIONS)
    for name, function in FUNCTIONS.items():
        assert say(f"help {name}").startswith(f"{function.usage}: {function.help}")
    assert say("?tower") == say("help(tower)") == say("HELP Tower")
    assert "see ackermann" in say("help ackerman")
    assert "syntax.md" in say("help ^^")
    assert "last value" in say("help ans")


def test_the_examples_of_help_are_answered(say):
    examples = re.split(r"\s{2,}", help.overview().partition("these:\n")[2].splitlines()[0].strip())
    assert len(examples) > 2
    assert [example for example in examples if "hbn:" in say(example)] == []


def test_a_value_before_a_bracket_gets_a_note(say):
    assert "define h(x) = ..." in " ".join(say("h = x^2 + 1", "h(2)").split())


def test_a_function_counts_its_arguments(say):
    assert "f is a function; write f(x)" in say("f(x) = 2^x - 1", "f + 1")
    assert "does not vary here" in say("h = x^2 + 1", "iterate(h, x, 1, 4)")
    assert "takes 1 argument" in say("f(x) = 2^x - 1", "f(1, 2)")
