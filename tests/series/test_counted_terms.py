"""Constant terms on the engine against the paper's route, and denominators in other forms."""

import random
from itertools import product
from math import comb, inf

import pytest
from oracles import extra
from plain_terms import residue, same_function, series

from fdsum import FdsumError, ShortRational, constant_term, series_coefficient
from fdsum.jobs import costs
from fdsum.series import by_counting, vector_partitions


def binary_forms(degree):
    return "(1 - z^2)/(" + "*".join(f"(1 - t*z^({j}))" for j in range(-degree, degree + 1, 2)) + ")"


def lecture_hall(n):
    factors = [f"(1 - q*a{j}^{j - 1}/a{j + 1}^{(j + 1) * (j < n)})" for j in range(1, n + 1)]
    factors += [f"(1 - 1/a{j})" for j in range(2, n + 1)]
    expr = "1/(" + "*".join(factors).replace("*a1^0", "").replace(f"/a{n + 1}^0", "") + ")"
    return expr, [f"a{j}" for j in range(2, n + 1)]


def by_the_paper(monkeypatch, *arguments):
    with monkeypatch.context() as patch:
        patch.setattr("fdsum.series.constant_terms.counting_route", lambda *_: None)
        return constant_term(*arguments)


@pytest.mark.slow_after(12)
@pytest.mark.parametrize("seed", range(40))
def test_one_variable_left(seed, monkeypatch):
    rng, counted = random.Random(seed), by_counting._series_route
    monkeypatch.setitem(costs.SECONDS, "elimination", 100)
    monkeypatch.setattr(
        by_counting, "_series_route", lambda *x: taken.append(counted(*x)) or taken[-1]
    )

    def monomial(least):
        v = rng.randint(-1, 1) * (seed % 4 == 0)
        return f"t^{rng.randint(least, 2)}*u^{rng.randint(-2, 2)}*v^{v}"

    below = [f"(1 {rng.choice('---+')} {monomial(1)}*u^{k})" for k in (3, -3, 3, -3)]
    above = rng.choice(["t", monomial(-1), f"{monomial(0)} - 3*{monomial(-2)}"])
    expr, taken = f"({above})/((1 - 2y)*{'*'.join(below)})", []
    results = constant_term(expr, ["u", "v"]), by_the_paper(monkeypatch, expr, ["u", "v"])
    assert len({residue(f, [314159265, 271828182], 2**61 - 1) for f in results}) == 1
    assert taken


@pytest.mark.slow_after(2)
@pytest.mark.parametrize("seed", range(20))
def test_no_variable_left(seed, monkeypatch):
    rng = random.Random(seed)
    below = [
        f"(1 {rng.choice('--+')} u^{rng.randint(1, 3)}*v^{rng.randint(-2, 2)})" for _ in range(4)
    ]
    f = ShortRational(f"(3 + y*v^{rng.randint(-3, 3)})/(u^9*(1 - y)*{'*'.join(below)})")
    expected = {(y,): c for (u, v, y), c in series(f.terms, (1, 0, 1), 3).items() if u == v == 0}
    assert series(constant_term(f, ["v", "u"], check=True).terms, (1,), 3) == expected
    assert same_function(constant_term(f, ("u", "v")), by_the_paper(monkeypatch, f, ["u", "v"]))


@pytest.mark.slow_after(3)
@pytest.mark.parametrize("seed", range(10))
def test_kronecker_agrees_with_polytopes(seed, monkeypatch):
    rng = random.Random(seed)
    vectors = [(x + y, y - z, 2 * z - x) for x, y, z in (rng.sample(range(4), 3) for _ in range(5))]
    targets = list(product(range(-1, 9, 3), range(-4, 5, 2), range(-3, 7, 3)))
    counts = []
    for name in ("denumerant", "polytopes"):
        monkeypatch.setattr(vector_partitions, "choose", lambda offers, x=name: offers[x](inf))
        counts.append(vector_partitions.partition_route(vectors, targets).run())
    assert counts[0] == counts[1]


def test_questions_that_people_asked():
    dice = sum((-1) ** k * comb(100, k) * comb(349 - 6 * k, 99) for k in range(42))
    assert constant_term("x^-350*(x*(1-x^6)/(1-x))^100", "x") == dice
    assert series_coefficient("(x + x^2 + x^3 + x^4 + x^5 + x^6)^100", 350) == dice
    assert constant_term("t^-20*" + binary_forms(12), ["z", "t"]) == 2634
    assert series_coefficient(constant_term(binary_forms(12), "z"), 20) == 2634
    assert str(constant_term(binary_forms(4), "z").simplify()) == "1/((1 - t^2)*(1 - t^3))"
    odd = ShortRational("1" + "".join(f"/(1 - q^{k})" for k in range(1, 16, 2)))
    assert constant_term(*lecture_hall(8)) == odd


def test_one_at_a_time_gives_the_same():
    f, variables = lecture_hall(5)
    whole = constant_term(f, variables)
    for variable in variables:
        f = constant_term(f, variable)
    assert len(f) > 1 and f.simplify() == whole


def test_a_large_count():
    n = 10**20
    assert constant_term(f"1/(u^{n} v^{n} (1 - u)(1 - v)(1 - u v))", ["u", "v"]) == n + 1


@pytest.mark.parametrize(
    ("typed", "factored"),
    [
        ("1/(1 + x*u + x^2*u^2)", "(1 - x*u)/(1 - x^3*u^3)"),
        ("1/(1 - x*u - y/u + x*y)", "1/((1 - x*u)*(1 - y/u))"),
        ("1/(u^2 - u^3)", "1/(u^2*(1 - u))"),
        ("1/(3 - 15u + 18u^2)", "1/(3*(1 - 2u)*(1 - 3u))"),
        ("1/(1 - 4u + 4u^2)", "1/(1 - 2u)^2"),
        ("1/(1 - u^(10^18) - x*u^7 + x*u^(10^18 + 7))", "1/((1 - u^(10^18))*(1 - x*u^7))"),
        ("1/(1 - 2/u + 1/u^2)", "1/(1 - 1/u)^2"),
    ],
)
def test_other_forms_of_a_denominator(typed, factored):
    assert ShortRational(typed) == ShortRational(factored)


@pytest.mark.parametrize("below", ["1/u - 2 + u", "1 - u - y", "u - y - u^2 + u*y", "1 - u + u^3"])
def test_no_plain_expansion(below):
    with pytest.raises(FdsumError, match="is not of the form 1 - m"):
        constant_term(f"1/({below})", "u")


def test_sympy_forms():
    sympy = extra("sympy")
    x = sympy.Symbol("x")
    f = 1 / ((1 - x) * (1 - x**2) * (1 - x**3))
    for form in (sympy.factor, sympy.cancel):
        assert constant_term(form(f) / x**10, x) == constant_term(form(f / x**10), [x]) == 14


def test_bad_lists():
    with pytest.raises(FdsumError, match="is empty"):
        constant_term("1/(1 - u)", [])
    with pytest.raises(FdsumError, match="underline goes with one variable"):
        constant_term("1/(1 - u*v)", ["u", "v"], underline="1 - u*v")
