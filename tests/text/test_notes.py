import pytest

from sympy_hbn import parse
from sympy_hbn.text import notes
from sympy_hbn.text.evaluate import Evaluation


def evaluated(text, **names):
    evaluation = Evaluation(text, names)
    evaluation.run()
    return evaluation


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("e^e^10", "write E"),
        ("abs(1 + i)", "write I"),
        (r"\tau", "write 2pi"),
        ("graham mod 10", "write graham(64)"),
        ("sqrt2", "write sqrt(2)"),
        ("e100", "write 1e100"),
        ("fib + 1", "write fibonacci(n)"),
        ("Mod(2/3, 7)", "it is 3, as 2 * pow(3, -1, 7) mod 7 gives"),
        ("trailing_zeros(100!)", "valuation(n, 10), which is 24"),
        ("round(5/2)", "even"),
        ("log(1000)", "write log10"),
    ],
)
def test_a_likely_misunderstanding_gets_one_note(text, advice):
    (note,) = notes.about(evaluated(text))
    assert advice in note


@pytest.mark.parametrize(
    "text",
    ["E^x + e2", "a + e", "sum(i, i, 1, 3)", "7 mod 3", "1/2 mod 4", "7.5 mod 1", "round(2.4)"],
)
def test_plain_texts_get_none(text):
    assert notes.about(evaluated(text, e=1)) == []


def test_the_inverse_in_a_note_is_what_its_advice_gives():
    (note,) = notes.about(evaluated("-5/3^4 mod 10^9 + 7"))
    residue, advice = note.removesuffix(" gives").split("it is ")[1].split(", as ")
    assert parse(advice) == int(residue) == -5 * pow(81, -1, 10**9 + 7) % (10**9 + 7)


def test_the_number_to_factor():
    assert notes.factored(evaluated("factor 2^32 + 1")) == 2**32 + 1
    assert notes.factored(evaluated("factor(x^2)")) is notes.factored(evaluated("6")) is None
