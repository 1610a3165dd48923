import pickle
import random
from fractions import Fraction

import pytest
from oracles import extra
from plain_terms import same_function

from fdsum import LimitError, Polytope, ShortRational, generating_function

POOL = ["1 - x", "1 - x^2", "1 + x", "1 - x^6", "1 + x^3", "1 - x*y", "1 - x^2*y^2", "1 - y/x"]
POOL += ["1 - 2x", "1 - 4x^2", "1 - 8x^3", "1 - 1/x"]


def random_sum(rng):
    def term():
        above = (
            f"{rng.randint(1, 3)}/{rng.randint(1, 2)}*x^{rng.randint(-2, 3)}*({rng.choice(POOL)})"
        )
        return above + "".join(f"/({x})" for x in rng.choices(POOL, k=rng.randint(0, 3)))

    return ShortRational("0*x*y") + sum(
        ShortRational(term()) * rng.choice([1, -1]) for _ in range(rng.randint(1, 5))
    )


@pytest.mark.slow_after(5)
@pytest.mark.parametrize("seed", range(60))
def test_it_is_the_same_function_over_one_denominator(seed):
    rng = random.Random(seed)
    f, g = random_sum(rng), random_sum(rng)
    simple = f.simplify()
    assert same_function(simple, f) and len({term.denominator for term in simple.terms}) <= 1
    assert ShortRational(str(simple)) == simple == pickle.loads(pickle.dumps(simple))
    assert same_function((f + g - g).simplify(), simple)
    assert (f * g - g.simplify() * simple).simplify() == 0
    point = {"x": Fraction(3, 7), "y": Fraction(5, 11)}
    assert (f * g).evaluate(point) == f.evaluate(point) * g.evaluate(point)


@pytest.mark.parametrize(
    ("expr", "simple"),
    [
        ("(1 + x)/(1 - x^2)", "1/(1 - x)"),
        ("(1 - x)/(1 - x^2)", "(1 - x)/(1 - x^2)"),
        ("1/(1 + x)", "1/(1 + x)"),
        ("(1 - 2x)/(1 - 4x^2)", "1/(1 + 2*x)"),
        ("(1 + 2x + 4x^2)/(1 - 8x^3)", "1/(1 - 2*x)"),
        ("1/(1 - x) + 1/(1 - 1/x)", "1"),
        ("1/(1 - x) - x^3/(1 - x)", "1 + x + x^2"),
        ("1/(2*(1 - x)) + x/(3*(1 - x))", "(3 + 2*x)/(6*(1 - x))"),
        ("(1 - x^2*y^2)/((1 - x*y)*(1 - y))", "(1 + x*y)/(1 - y)"),
        ("(1 + x^(10^18))/(1 - x^(2*10^18))", "1/(1 - x^1000000000000000000)"),
        (
            "(1 - x)/((1 - x^2)*(1 + x)) - 1/(1 + x)^2 + x^(10^20)/(1 - 2x)",
            "x^100000000000000000000/(1 - 2*x)",
        ),
        ("x - x", "0"),
        ("2/3", "2/3"),
    ],
)
def test_lowest_terms(expr, simple):
    assert str(ShortRational(expr).simplify()) == simple


def test_generating_functions():
    triangle = Polytope("x, y >= 0, 3x + 5y <= 31")
    points = triangle.generating_function().simplify()
    assert len(points) == triangle.count() and not points.terms[0].denominator
    q = generating_function(4, [4, 3, 5], 7).simplify()
    assert len(q) == 49 and str(q).endswith("/((1 - z1^7)*(1 - z2^7)*(1 - z3^7))")


def test_it_shows_as_one_fraction():
    f = ShortRational("1/(1 - t) + t/(1 - t)^2 + t^2/(2*(1 - t)^2)").simplify()
    assert repr(f) == "ShortRational('(2 + t^2)/(2*(1 - t)^2)')"
    assert (
        f.to_latex() == f.latex() == r"\frac{2 + t^{2}}{2 (1 - t)^{2}}"
        and f.latex() in f._repr_latex_()
    )
    assert "terms" in repr(ShortRational("(1 - x^900)/(1 - x)").simplify())
    sympy = extra("sympy")
    assert sympy.cancel(f.to_sympy() - sympy.sympify(str(f))) == 0


@pytest.mark.parametrize(
    "expr", ["(1 - x^(10^18))/(1 - x)", "(1 - x^1000)*(1 - y^1000)/((1 - x)*(1 - y))"]
)
def test_a_huge_numerator_is_refused(expr):
    with pytest.raises(LimitError, match="the limit is 100,000 terms"):
        ShortRational(expr).simplify()
