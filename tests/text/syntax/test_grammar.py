import operator
import random
from fractions import Fraction

import pytest
from gmpy2 import mpz
from hypothesis import given, settings
from hypothesis import strategies as st

from sympy_hbn.errors import ParseError, TooLargeError
from sympy_hbn.limits import limits
from sympy_hbn.text.syntax.grammar import read
from sympy_hbn.text.syntax.nodes import postorder


def shape(text):
    shapes = {}
    for node in postorder(read(text)):
        head = {"call": node.value, "arrow": f"arrow{node.value}"}.get(node.op, node.op)
        inside = " ".join(shapes[argument] for argument in node.args)
        shapes[node] = f"({head} {inside})" if node.args else str(node.value)
    return shapes[node]


READINGS = {
    "(neg (pow 2 2))": ["-2^2", "−2²", "-2**2", "－２＾２", "-2↑2", "+-2^{2}"],
    "(mul (pow 2 (neg 1)) 3)": ["2^-1*3", "2⁻¹×3", r"2^{-1}\cdot3", "2^{-1} 3", "2^-1(3)"],
    "(pow 2 (pow 3 2))": ["2^3^2", "2^3²", r"$\boxed{2^{3^{2}}}$", r"\[2^\left(3^2\right)\]"],
    "(arrow2 2 6)": [" 2 ^^ 6\n", "2↑↑6", "2⇈6", r"2 \uparrow \uparrow 6", "2↑²6", "2↑^2 6"],
    "(arrow3 3 (arrow2 2 2))": ["3^^^2^^2", r"3\uparrow^{3}2\upuparrows2"],
    "(sub (pow 2 57885161) 1)": [
        "2^57,885,161 - 1",
        "2^57_885_161-1",
        "2⁵⁷⁸⁸⁵¹⁶¹ − 1",
        "2⁵⁷,⁸⁸⁵,¹⁶¹ − 1",
        "2^57885161\u00a0–\u00a01",
        "2^57 885 161 - 1",
        "2^57\u202f885\u202f161 - 1",
        r"2^{57{,}885{,}161}-1",
        r"2^{57\,885\,161}-1",
        r"2^{57,\!885,\!161}-1",
    ],
    "255": ["0xff", "0XF_F", "0o377", "0b1111_1111", "0255", "255.", "255.00", "2.55e2"],
    "(mul 15 (pow 10 2))": ["1.5e3", "15E+2"],
    "(div 5 (pow 10 2))": [".05", "5e-2", "0.5e-01"],
    "(pow 10 1000000000000)": ["1e1000000000000"],
    "(mod (add 1 2) (add 3 4))": ["1+2 mod 3+4", r"1+2\bmod 3+4", "1+2 (mod 3+4)", "1+2MOD(3+4)"],
    "(add 1 (mod 2 3))": ["1+2%3", "1+Mod(2,3)", r"1+(2\pmod{3})", "1+(2mod3)"],
    "(mod 5 1234)": ["5 mod (1,234)", "mod(5, 1,234)"],
    "(rshift (lshift 1 (add 2 3)) 4)": ["1<<2+3>>4"],
    "(mul 2 (pow x 2))": ["2x^2", "2 x²", "2(x^2)", "(2)(x**2)"],
    "(mul (mul 2 pi) r)": ["2πr", r"2\pi r", "2 pi r"],
    "(mul (pow 2 (sub p 1)) q)": ["2^(p-1)(q)", "2ᵖ⁻¹q"],
    "(mul (div 1 2) x_1)": [r"\frac{1}{2}x_{1}", r"\tfrac12 x_1", "1÷2*x_1"],
    "(pow 2 (factorial 3))": ["2^3!", "2^{3!}"],
    "(factorial (pow 2 3))": ["2³!", "2^{3}!"],
    "(eq (factorial 5) 120)": ["5! = 120", "5!==120"],
    "(add (sqrt 2) 1)": ["√2+1", r"\sqrt{2}+1", "√(2)+1", "SQRT(2)+1"],
    "(abs (sub (abs x) 1))": ["||x|-1|", r"\left|\lvert x\rvert-1\right|"],
    "(mul (floor x) (ceiling oo))": ["⌊x⌋⌈∞⌉", r"\left\lfloor x\right\rfloor\lceil\infty\rceil"],
    "(div 1 2)": ["½", r"\frac1{2}", r"\frac{1}2", r"\frac 1 2", r"{1 \over 2}"],
    "(div (add a 1) (sub b 1))": [r"a + 1 \over b - 1"],
    "(radical_sign 8 3)": ["∛8", r"\sqrt[3]{8}", r"\sqrt[3]8"],
    "(add (log 8 2) 1)": [r"\log_2 8 + 1", r"\log_{2}(8)+1", "log₂(8)+1", "log_2(8)+1"],
    "(add (log x 2) log_12x)": [r"\log_2x + log_12x", "log₂x + log_12x"],
    "(mul 6 (pow 10 23))": ["6 x 10^23", "6x10²³", r"6~\times~10^{23}", "6*^23"],
    "(div 3141592 (pow 10 6))": [r"3.141\,592"],
    "(pow 2 10)": ["2^10 =", "2^10 = ?", "`2^10`;", "$2^{10}.$", "𝟐^𝟏𝟎", "٢^١٠", r"\text{2}^{10}"],
    "(mod 50 (neg 10))": ["50%-10", "50 % -10", "50 modulo -10"],
    "(mod (power 2 100) 777)": ["Mod[Power[2,100],777]"],
    "(add x_1 x_1)": ["x₁ + 𝑥_1"],
    "(or (and (lt 1 x) (lt x 3)) (lt x 0))": ["(1<x) & (x<3) | (x<0)", "1<x and x<3 or x<0"],
    "(binomial n 2)": [r"\binom{n}{2}"],
    "(gcd 12 345)": ["gcd(12,345)", r"\gcd(12, 345)", r"\operatorname{GCD}\left(12,345\right)"],
    "(power 2 100)": ["power(2,100)"],
    "(mersenne 57885161)": ["mersenne(57,885,161)"],
    "(tower 5000)": ["Tower(5,000)", "tower(5 000)"],
    "(and (lt 1 x) (le x 3) (ne 3 y))": ["1 < x <= 3 != y", r"1<x≤3\neq y"],
    "(congruent 9 2 7)": [
        "9 = 2 mod 7",
        "9≡2 (mod 7)",
        r"9\equiv2\pmod7",
        r"9 ≡ 2\ (\text{mod } 7)",
    ],
    "(incongruent 9 2 7)": ["9 != 2 mod 7", r"9 \not \equiv 2 \mod 7", "9 ≢ 2 (mod (7))"],
    "(eq x (mod 17 5))": ["x = 17 mod 5", r"x = 17 \bmod 5", "x = (17 mod 5)", "x = 17 % 5"],
    "(mul 2 (mod 7 3))": ["2 (mod(7, 3))", "2 (mod (7, 3))"],
    "(mod (chain 3 3 (add 1 1) 2) 7)": ["3→3→1+1→2 mod 7"],
    "(arrow 3 (arrow 3 4 3) 3)": ["3{3{4}3}3", "3↑^{3{4}3}3"],
    "(mul 2 (pow 10 (neg (mul 3 (pow 10 4)))))": ["2e-3e4", "2e{-3e4}"],
    "(iterexp 10 9 2)": ["(10^)^9 2", "(10↑)⁹ 2", "(10^)^{9}2", "eeeeeeeee2", "9 PT 2", "E2#9"],
    "(sub (mul 2 e) 1)": ["2e - 1", "2e -1", "2*e- 1"],
    "(add (add e2 e1e2) ee)": ["e2 + e1e2 + ee"],
    "(add (add sum fib) (mul gamma x))": [r"sum + fib + \gamma x"],
    "(mul 2 (binomial 4 2))": ["2 choose(4, 2)", "2(4 choose 2)", "2 C(4,2)"],
    "(div (log 8) (log 2))": ["log 8 / log 2", r"\log 8/\log 2"],
    "(mul (sin (radians 30)) (cos x))": [r"\sin 30^{\circ} \cos x", "sin 30 deg * cos x"],
    "(mul n (pow 2 n))": ["n 2^n", "n(2^n)"],
    "(mul (div 15 (pow 10 1)) 2)": ["1.5{2}"],
    "(div a b)": [r"\frac ab", r"\frac a{b}"],
    "(add (sum (mul k x) k 1 n) 1)": [r"\sum_{k=1}^n k x + 1", r"\sum^{n}_{k=1} k \cdot x + 1"],
    "(sum k k 1 100)": ["Sum[k,{k,1,100}]", "sum(k,(k,1,100))", "sum k, k=1..100"],
    "(gcd 100 200 300)": ["gcd(100,200,300)", r"\gcd{(100,200,300)}", "GCD[{100,200,300}]"],
    "(max (div 125 (pow 10 3)) 456)": ["max(0.125,456)"],
    "(solve (eq x 1) x)": ["solve(x = 1, x)"],
    "(add w(v(e,[]),[e,e,e]) e)": ["w(v(e, []), [e, e, e]) + e"],
}


@pytest.mark.parametrize(
    ("text", "expected"), [(text, tree) for tree, texts in READINGS.items() for text in texts]
)
def test_readings(text, expected):
    assert shape(text) == expected


# The ‸ marks the place at which the error must point.
@pytest.mark.parametrize(
    ("marked", "cause"),
    [
        ("‸", "no expression"),
        ("2^‸", "ends"),
        ("2 ^^^‸", "ends"),
        ("‸(2", "never closed"),
        ("2‸)", "never opened"),
        ("(2‸}", "expected '\\)'"),
        ("2 *‸/ 3", "expected a value"),
        ("1‸,5 + 2", "comma is ambiguous"),
        ("0‸,123", "comma is ambiguous"),
        ("1,234‸,56", "comma is ambiguous"),
        ("tower(5‸,100)", "comma is ambiguous"),
        ("power(1‸,234,567)", "comma is ambiguous"),
        ("{-2‸, 2}", "no lists or sets"),
        ("(x‸, y)", "between the arguments"),
        ("1 ‸2", "side by side"),
        ("2^3 ‸100", "side by side"),
        ("1‸{2}", "side by side"),
        ("0b1‸2", "side by side"),
        ("1.2‸.3", "operator is missing"),
        ("0xf‸g", "not a digit"),
        ("1/2‸x", "ambiguous"),
        ("6/2^2‸(1+2)", "ambiguous"),
        ("√2‸x", "ambiguous"),
        ("2^3‸x", "exponent"),
        ("2^-3‸x", "exponent"),
        ("3‸x2^10", "times sign"),
        ("3 x ‸2", "operator is missing"),
        ("10 ‸apples", "apples"),
        (r"2‸\frac{1}{2}", "before a fraction"),
        (r"\frac{1}‸23", "braces"),
        (r"2‸\frac1{2}", "before a fraction"),
        ("1‸½", "before a fraction"),
        ("0.‸(3)", "repeating"),
        ("0.1‸(6)", "repeating"),
        ("0‸x", "not a digit"),
        ("0‸b2", "not a digit"),
        ("101‸_2", "base"),
        ("101‸₂", "base"),
        ("50‸% + 1", "percentage"),
        ("50‸% - 10", "percentage"),
        (r"50‸\%", "percentage"),
        ("1.5 ‸E10", "power of ten"),
        ("3 ⁴‸2", "superscript"),
        ("2³‸√8", "superscript"),
        ("2²‸^3", "superscript"),
        ("‸⁴2", "needs a base"),
        (r"\sqrt{4}\ln 4 ‸/ 2", "where the argument"),
        (r"\ln 2‸x", "ambiguous"),
        (r"‸\log_28 + 1", "needs brackets"),
        (r"10‸\text{ apples}", "apples"),
        ("5 ‸& 3", "bitwise"),
        ("‸~5", "bitwise"),
        (r"2 ‸\\times 3", "doubled"),
        ("5‸!!", "ambiguous"),
        ("5‸!=120", "ambiguous"),
        ("1 ‸| 2 | x", "absolute"),
        ("2‸↑^23", "number of arrows"),
        ("‸f(2)", "unknown function 'f'"),
        ("‸sqrt + 4", "needs brackets"),
        (r"1+‸\oint x", "unknown LaTeX"),
        ("‸(1 < 2) + 1", "comparison"),
        ("9 ‸< 2 (mod 7)", "congruence"),
        ("123‸...789", "abbreviated"),
        ("2**(‸…) + 1", "abbreviated"),
        ("x‸.__class__", "point"),
        ("‸__import__", "no meaning"),
        ("1‸e- 1", "ambiguous"),
        ("9 ‸≡ 2", "congruence"),
        ("9 ≡ 2 ‸= 2 mod 7", "congruence"),
        ("7 choose 3 ‸+ 1", "ambiguous"),
        ("2 ‸* 3→3→2", "ambiguous"),
        ("fib 10 ‸+ 1", "where the argument"),
        (r"\ln \sin x ‸/ \cos x", "where the argument"),
        ("1/2‸°", "ambiguous"),
        ("2 million‸^2", "ambiguous"),
        (r"‸\ln^{-1} x", "inverted"),
        (r"‸\pi(10^6)", "count primes"),
        ("‸N(N + 1)", "both a value and a function"),
        ("‸Round[17, 5]", "multiple"),
        ("gcd(1‸,250,000,300)", "comma is ambiguous"),
        ("3.141‸,592", "comma is ambiguous"),
        ("‸x_{n + 1}", "subscript"),
        (r"‸\sum_{k}^{3} k", "limits"),
        (r"‸\int 3", "integrals"),
        ("‸[1][0]", "square brackets"),
    ],
)
def test_refusals_name_the_cause_and_the_place(marked, cause):
    text = marked.replace("‸", "")
    with pytest.raises(ParseError, match=cause) as refusal:
        read(text)
    assert (refusal.value.text, refusal.value.position) == (text, marked.index("‸"))


def test_spans_refer_to_the_original_text():
    text = r"$(１ + 2³) × \frac{x}{4}$"
    spans = [text[node.start : node.end] for node in postorder(read(text))]
    assert spans == ["１", "2", "³", "2³", "１ + 2³", "x", "4", r"\frac{x}{4}", text[1:-1]]


def test_an_operand_shared_by_two_relations_is_visited_once():
    assert [node.op for node in postorder(read("1 < x < 2"))].count("name") == 1


def test_a_tall_tower_is_read_walked_shown_and_freed():
    root = read("9^" * 10_000 + "9")
    assert sum(1 for _ in postorder(root)) == 20_001
    assert repr(root) == "<pow at 0:20001>"


def test_limits():
    with limits(max_text=3, max_nesting=1):
        assert read("(" + "1" * 50_000 + "+1)").args[0].value == mpz(10) ** 50_000 // 9
        with pytest.raises(TooLargeError, match="max_text"):
            read("1+1+1+1+1")
    with limits(max_nesting=2):
        assert read("v(v(v(e,[]),[]),[])").op == "term"
        assert read("((1))").value == 1
        with pytest.raises(TooLargeError, match="max_nesting"):
            read("(|{1}|)")
    with limits(max_bits=100), pytest.raises(TooLargeError, match="max_bits"):
        read("9" * 40)


PIECES = [
    *"0129 .,_exvw()[]{}|+-*/^%!<>=$↑²⁻⁽√⌊⌋π\\",
    *["mod", "gcd(", "tower(", ",123", "0x", "v(e,[])", r"\frac", r"\binom", r"\pmod", r"\left"],
    *["½", "∛", "₂", "&", "Mod[", r"\log_", r"\sqrt", r"\gcd", r"\over", "googol"],
    *["≡", " (mod 7)", r"\not", r"\mid", "→", "{3}", "ee", "e{", "(10^)", "^3 ", " PT ", "E1#2"],
    *["°", r"^\circ", " choose ", r"\choose", " million", " squared", "sqrt ", "fib ", "factor "],
    *["sum(", "Sum[", r"\sum", "_{k=1}", "^n", "..", " to ", r"\{", r"\}", r"\max", r"\overline"],
    *[r"\sin", "^-1", r"\sqrt[", "↑^", "N", "C(", r"\phi", "graham's number", ".123", ",000"],
]


@settings(max_examples=40)
@given(st.text(max_size=8))
def test_any_characters_are_read_or_refused(text):
    is_read(text)


def test_any_mixture_of_the_notation_is_read_or_refused():
    """Half are pieces at random, and half are good texts with one piece put in."""
    source = random.Random(0)
    good = [text for texts in READINGS.values() for text in texts]
    accepted = 0
    for _ in range(2000):
        accepted += is_read("".join(source.choices(PIECES, k=source.randint(1, 8))))
        text = source.choice(good)
        cut = source.randint(0, len(text))
        accepted += is_read(text[:cut] + source.choice(PIECES) + text[cut + source.randint(0, 2) :])
    assert 300 < accepted < 2000


def is_read(text):
    try:
        root = read(text)
    except ParseError as error:
        assert 0 <= error.position <= len(text), text
        return False
    for node in postorder(root):
        assert 0 <= node.start < node.end <= len(text), text
        assert all(node.start <= part.start and part.end <= node.end for part in node.args), text
    return True


def expressions(inner):
    signs = st.sampled_from(["+", "-", "*", " / ", "//", " % ", "**2*", "**-1-"])
    joined = st.tuples(inner, signs, inner).map("".join)
    return joined | inner.map("({})".format) | inner.map("-{}".format)


@settings(max_examples=100)
@given(st.recursive(st.sampled_from("abc"), expressions, max_leaves=10))
def test_agreement_with_python(text):
    class Exact(Fraction):  # stays a fraction under //, so that ** and / never make floats
        pass

    def closed(operation):
        return lambda *operands: Exact(operation(*map(Fraction, operands)))

    operations = {"div": closed(operator.truediv)}
    for name in ["neg", "add", "sub", "mul", "truediv", "floordiv", "mod", "pow"]:
        operations[name] = closed(getattr(operator, name))
        setattr(Exact, f"__{name}__", operations[name])
    names = {"a": Exact(17, 3), "b": Exact(5), "c": Exact(-29, 7)}
    try:
        expected = eval(text, dict(names))
    except ZeroDivisionError:
        return
    values = {}
    for node in postorder(read(text)):
        if node.args:
            values[node] = operations[node.op](*(values[part] for part in node.args))
        else:
            values[node] = names[node.value] if node.op == "name" else int(node.value)
    assert values[node] == expected
