from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import extra

from fdsum import limits
from fdsum.algebra.short_rational import ShortRational
from fdsum.errors import FdsumError, LimitError, WrongTypeError
from fdsum.notation.numbers import parse_integer
from fdsum.summation.roots.root_of_unity_sum import root_of_unity_sum


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("-x^2", -4),
        ("x^{2} + x\u00b2 + x\u207b\u00b9", Fraction(17, 2)),
        ("1/[1 - x] + {1 + x}[2 + x]", 11),
        ("1e3 x + 1_000 + \u0663", 3003),
        ("2^3^2 - x**-1", Fraction(1023, 2)),
        ("x - -x + +x", 6),
        ("12/x/3*x", 4),
        ("3x x^2 (1 + x)(2 + x)", 288),
        ("1\u2212 x\u00b7x\u00d7x", -7),
        ("1/(1 - 1/(1 + x)) + x^(3 - 3) + (x - x)^2", Fraction(5, 2)),
        ("\u03bb/(\u03bb - 1)", 2),
        ("(1/(1 - x) + 1/(1 + x))^2", Fraction(4, 9)),
    ],
)
def test_syntax(text, value):
    assert ShortRational(text).evaluate([2]) == value


def _trees(children):
    def join(left, operator, right):
        (a, x), (b, y) = left, right
        if operator == "/" and not y:
            return left
        value = x + y if operator == "+" else x - y if operator == "-" else x * y
        return f"({a}){operator}({b})", x / y if operator == "/" else value

    return st.builds(join, children, st.sampled_from("+-*/"), children)


LEAVES = st.sampled_from([("z", Fraction(-1)), ("2", Fraction(2)), ("1/z^3+5", Fraction(4))])


@pytest.mark.slow
@given(st.recursive(LEAVES, _trees, max_leaves=12))
def test_the_algebra_agrees_with_arithmetic_at_a_point(tree):
    text, value = tree
    assert root_of_unity_sum(text, 2) == value


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "ends too early"),
        ("(1 - x", "ends too early"),
        ("1 - x)", "character 6"),
        ("2 3", "'3' is out of place"),
        ("x[0]", "indices"),
        ("x_{1}", "indices"),
        ("[1 - x)", "out of place"),
        ("1/[1 - x][1 - y]", "ambiguous"),
        ("1/(1 - x)(1 - y)", "ambiguous"),
        ("y/2x", "ambiguous"),
        ("sin(x)", "no functions"),
        ("exp (x)", "no functions"),
        ("0.5*x", "not exact"),
        ("2e+3", "may be a variable"),
        ("x^(1/2)", "exponent 1/2"),
        ("2^x", "exponent"),
        ("1/(x - x)", "divides by zero"),
        ("__import__('os')", "out of place"),
    ],
)
def test_bad_text(text, cause):
    with pytest.raises(FdsumError, match=cause):
        ShortRational(text)


@pytest.mark.slow_after(3)
@pytest.mark.parametrize(
    "text",
    [
        "9^9^9^9",
        "x^(10^10^6)",
        "((x^(10^60000))^(10^60000))",
        "(1 + x)^(10^18)",
        "(1/(1 - x) + 1/(1 - y))" * 40,
        "1/(1 - x)^(10^18)",
        "1/(10^90000 - x)^99",
        "(" * 200 + "x" + ")" * 200,
        "-+" * 2500 + "x",
        "+".join(f"x{i}" for i in range(300)),
    ],
    ids=lambda text: text[:20],
)
def test_limits(text, monkeypatch):
    monkeypatch.setattr(limits, "MAX_EXPANSION_STEPS", 50_000)
    with pytest.raises(LimitError, match="limit"):
        ShortRational(text)


def test_variables_are_in_natural_order():
    assert ShortRational("z10*z2*y*z1").variables == ("y", "z1", "z2", "z10")


def test_sympy_expressions():
    sympy = extra("sympy")
    x = sympy.Symbol("x")
    assert ShortRational((x + sympy.Rational(1, 2)) / (1 - x) ** 2).evaluate([3]) == Fraction(7, 8)
    for bad, cause in [
        (sympy.sqrt(x), "exponent 1/2 is not"),
        (0.5 * x, r"0\.50* is not"),
        (sympy.sin(x), r"sin\(x\) is not"),
        (sympy.I * x, "I is not"),
        (x + sympy.Symbol("x", positive=True), "both named x"),
        (sympy.Symbol("x}; y"), "cannot name"),
    ]:
        with pytest.raises(FdsumError, match=cause):
            ShortRational(bad)
    with pytest.raises(WrongTypeError, match="float"):
        ShortRational(0.5)


NUMERALS = st.sampled_from(["7", "1_0", "2e1", "3\u00b2", "\uff15", "2^{3}", "2**2"])


def _typed(children):
    pieces = st.tuples(children, st.sampled_from(["+", " - ", "\u2212", "*", "\u00d7"]), children)
    shapes = st.sampled_from(["{}", "({})", "1*[{}]", "{{{}}}", "-({})", "({})^2"])
    return st.builds(str.format, shapes, pieces.map("".join))


@given(st.recursive(NUMERALS, _typed, max_leaves=8))
def test_numbers_and_expressions_have_one_grammar(text):
    assert ShortRational(text).evaluate([]) == parse_integer(f"0+{text}", "n")
