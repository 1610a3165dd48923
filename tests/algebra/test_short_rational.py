import pickle
import random
import subprocess
from fractions import Fraction
from itertools import product
from math import prod

import pytest
from flint import fmpq, fmpz
from oracles import extra
from plain_terms import need_gp, same_function

from fdsum.algebra.evaluate import poles
from fdsum.algebra.short_rational import ShortRational
from fdsum.errors import FdsumError, LimitError, WrongTypeError
from fdsum.paper.generating_function import generating_function
from fdsum.series.constant_terms import constant_term

HALF = Fraction(1, 2)
Q = generating_function(4, [4, 3, 5], 7)
MIXED = ShortRational("-3/4*x^-2/((1 + 2*x/y/3)^2*(1 - y)) + 5 - x/(1 - x*y)/7")
LONG = sum((ShortRational(f"x^{k % 9}/(1 - x*y^{k % 7})") for k in range(40)), MIXED)


def test_terms_are_plain_data():
    f = ShortRational("3*x/(2*(1 + y/x)^2)")
    assert f.terms == (((Fraction(3, 2), (1, 0)), ((-1, (-1, 1)), (-1, (-1, 1)))),)
    assert pickle.loads(pickle.dumps(Q)) == Q
    assert len({Q, Q * 1, -Q}) == 2


def test_values_where_single_terms_have_poles():
    solutions = [
        x for x in product(range(7), repeat=3) if (4 + 4 * x[0] + 3 * x[1] + 5 * x[2]) % 7 == 0
    ]
    for point in product([HALF, 2, -1, Fraction(1, 8)], repeat=3):
        above = sum(prod(map(pow, point, x)) for x in solutions)
        assert Q.evaluate(point) == Fraction(above) / prod(1 - z**7 for z in point)


def test_points():
    f = ShortRational("x/(1 - y)")
    assert f.evaluate({"y": 3, "x": 1}) == f.evaluate(iter([1, 3])) == -HALF
    assert f.evaluate([1, 0]) == 1
    assert f.evaluate([0, 2]) == 0
    assert ShortRational("x^(10^30 + 1)").evaluate([-1]) == -1
    assert ShortRational("x^(10^30)").evaluate([0]) == 0


@pytest.mark.parametrize(
    ("expr", "point", "error", "cause"),
    [
        ("1/(1 - 4*x^2)", [HALF], FdsumError, "pole along x = 1/2"),
        ("1/(1 - x/y)", [3, 3], FdsumError, r"pole along x\*y\^\(-1\) = 1"),
        ("1/x", [0], FdsumError, "divides by zero"),
        ("x/(1 - y)", [0, 1], FdsumError, "divides by zero"),
        ("x", [0.5], WrongTypeError, "float"),
        ("x", 2, WrongTypeError, "sequence"),
        ("x", [1, 2], FdsumError, "1 coordinates"),
        ("x", {"y": 1}, FdsumError, "no value for x"),
        ("x^(10^400)", [2], LimitError, "digits"),
    ],
)
def test_bad_points(expr, point, error, cause):
    with pytest.raises(error, match=cause):
        ShortRational(expr).evaluate(point)


@pytest.mark.parametrize(
    ("expr", "value"),
    [
        ("0", 0),
        ("(1 - x^5)/(1 - x)", 5),
        ("(1 - x^(10^18))^2/(1 - x)^2/(1 + y)", 10**36 // 2),
        ("1/(1 - x) - 2/(1 - x^2)", -HALF),
        ("(x^3 - y^3)/(1 - y/x)/(1 - 3*y)", Fraction(-3, 2)),
        ("(1 - x^2)*(1 - y^3)/((1 - x)*(1 - y))", 6),
    ],
)
def test_limits(expr, value):
    assert ShortRational(expr).limit() == value


@pytest.mark.parametrize(
    ("expr", "pole"),
    [
        ("(1 - x)/(1 - y)", "y"),  # the limit depends on the line
        ("(1 - x)^9/(1 - y)", "y"),  # it is 0 on every line but one
        ("(1 - x^2)/(1 - x)^2", "x"),
        ("1/(1 - x)^2 - 1/(1 - x)", "x"),
        ("(1 - x^2)/(1 - x) + 1/(1 - x^2*y^4)", r"x\*y\^2"),
        ("(1 - x^(2^61 - 2))/(1 - y)", "y"),
    ],
)
def test_real_poles(expr, pole):
    with pytest.raises(FdsumError, match=f"pole along {pole} = 1"):
        ShortRational(expr).limit()


def test_only_a_real_pole_is_named():
    whole = generating_function(0, [1, 1, 1], 1)
    assert (Q - whole / 7).limit() == Fraction(1, 7)
    with pytest.raises(FdsumError, match="pole along z1 = 1"):
        (Q - whole).limit()  # the paper's example as it is printed
    with pytest.raises(FdsumError, match=r"pole along z1\^5\*z3\^9 = 1"):
        (Q - whole / 7 + ShortRational("1/(1 - z1^5*z3^9)")).limit()


def test_arithmetic():
    f, g = ShortRational("1/(1 - y)"), ShortRational("x/(1 - x*y)")
    total = 1 - (3 * f - g / 2) * Fraction(2, 3) + sum([f, g]) - 4
    assert total.variables == ("y", "x")
    assert total.evaluate({"x": 2, "y": 3}) == -3 + HALF - Fraction(4, 3) * Fraction(2, 5)
    assert len(0 * f) == 0
    for bad in (lambda: f * 0.5, lambda: f / g, lambda: f + "x", lambda: f / 0):
        with pytest.raises(FdsumError):
            bad()


@pytest.mark.parametrize("f", [Q, MIXED, LONG + LONG + LONG], ids=["Q", "mixed", "long"])
def test_we_and_sympy_read_the_text(f):
    assert same_function(ShortRational(str(f)), f)
    sympy = extra("sympy")
    point = dict(zip(sympy.symbols(f.variables), [2, 3, 5], strict=False))
    assert sympy.sympify(str(f)).subs(point) == f.to_sympy().subs(point) == f.evaluate(point)


def test_pari_reads_the_text_of_a_long_sum():
    rng = random.Random(5)
    many = ShortRational("+".join(f"x^{rng.randint(-5, 5)}/(1 - x*y^2)" for _ in range(300)))
    f = sum([many] * 60, MIXED)
    run = subprocess.run(
        [need_gp(), "-q", "-f", "-s", "100000000"],
        input=f"x = 2; y = 3; print({f})",
        capture_output=True,
        text=True,
        check=True,
    )
    assert Fraction(run.stdout) == 60 * many.evaluate([2, 3]) + MIXED.evaluate([2, 3])


def test_latex():
    assert ShortRational("-lambda*z10^2/(3*(1 + a_b/2)^2*(1 - z10)) + 2").latex() == (
        r"-\frac{\lambda z_{10}^{2}}{3 (1 + \frac{1}{2} \mathit{a\_b})^{2} (1 - z_{10})} + 2"
    )


def test_displays_stay_short():
    assert repr(ShortRational("1/(1 - x)")) == "ShortRational('1/(1 - x)')"
    assert Q._repr_latex_() == rf"$\displaystyle {Q.latex()}$"
    for f in (LONG, ShortRational("1/(1 - x^(10^5000))")):
        for shown in (repr(f), f._repr_latex_()):
            assert len(shown) < 1000
            assert f"{len(f)} terms" in shown


def test_a_function_that_is_a_number_acts_as_one():
    nine = constant_term("x^-10/((1-x)*(1-x^2)*(1-x^6))", "x")
    assert nine == 9 == int(nine) != nine + 1
    assert {nine: 1}[9] == 1
    assert nine / 2 == Fraction(9, 2)
    for no_integer in (nine / 2, Q):
        with pytest.raises(TypeError, match="is not an integer"):
            int(no_integer)


def test_like_terms_are_added_up_in_a_comparison():
    assert not Q - Q
    assert Q - Q == 0 != Q
    assert Q + MIXED == MIXED + Q != Q - MIXED
    assert len({Q + Q, 2 * Q, ShortRational(str(2 * Q))}) == 1
    assert ShortRational("1/(1 - x)") != ShortRational("1/(1 - y)") != "1/(1 - y)"


def test_poles_with_exponents_beyond_the_prime_field():
    big = 10**200
    f = ShortRational(f"(1 - x^{big})*(1 - y^{big + 1})/((1 - x)*(1 - y))")
    assert f.limit() == big * (big + 1)
    # In a prime field that is known in advance, this numerator would be 0 at every point.
    with pytest.raises(FdsumError, match="pole along y = 1"):
        ShortRational(f"(1 - x^{poles._prime(0) - 1})*(1 - x)/(1 - y)").limit()


def test_a_prime_that_divides_a_denominator_is_replaced():
    p = poles._prime(0)
    assert ShortRational(f"(1 - x^2)/(1 - x)/{p}").limit() == Fraction(2, p)


def test_latex_of_names():
    f = ShortRational("x_1*\u03bb*\u03a92*\u03bf*Gamma")
    assert f.latex() == r"\Gamma x_{1} \Omega_{2} \lambda o"


def test_a_multiple_by_a_number_of_any_library_is_ours():
    for two in (fmpz(2), fmpq(2), extra("sympy").Integer(2), extra("gmpy2").mpz(2)):
        for f in (Q, ShortRational(3)):
            assert type(two * f) is type(f * two) is ShortRational
            assert two * f == f + f


def test_to_sympy_takes_names_that_sympify_cannot_read():
    sympy = extra("sympy")
    f, (a, b) = ShortRational("1/(1 - lambda*E)"), sympy.symbols("lambda E")
    assert f.to_sympy() == 1 / (1 - a * b) and ShortRational(f.to_sympy()) == f
