import json
import pickle
import random
from fractions import Fraction
from math import comb, inf

import pytest
from flint import fmpq_poly, fmpz, fmpz_poly
from oracles import extra

from fdsum import (
    FdsumError,
    LimitError,
    Polytope,
    ShortRational,
    denumerant,
    quasipolynomial,
    series_coefficient,
)
from fdsum.algebra.univariate import as_hilbert_series, read_quotient
from fdsum.arith.cyclotomic import binomial_exponents
from fdsum.denumerants.shifts import coefficients_by_shifts
from fdsum.series.recurrences import Recurrence

F = Fraction


def text(p):
    return "(" + " + ".join(f"({c})*x^{k}" for k, c in enumerate(p.coeffs())) + ")"


def expansion(p, q, length):
    """By long division, for q(0) != 0."""
    above, below = ([F(int(c.p), int(c.q)) for c in fmpq_poly(x).coeffs()] for x in (p, q))
    found = []
    for n in range(length):
        known = sum(c * found[n - k] for k, c in enumerate(below[1 : n + 1], 1))
        found.append(((above[n] if n < len(above) else 0) - known) / below[0])
    return found


def random_function(rng, is_cyclotomic):
    """Its text, with some factors multiplied out, and its numerator and denominator."""
    factors = [
        fmpz_poly.cyclotomic(rng.randint(1, 15)).inflate(rng.choice([1, 1, 2, 3])) for _ in range(3)
    ]
    factors += [rng.choice(factors) * rng.choice([1, -1, 3])]
    if not is_cyclotomic:
        factors[0] = fmpz_poly([rng.randint(1, 3), rng.randint(-3, 3), rng.randint(4, 6)])
    p = fmpq_poly(
        [rng.randint(-4, 4) for _ in range(rng.randrange(25))] + [1], rng.choice([1, 1, 6])
    )
    p *= rng.choice([1, factors[1]])
    first, second = factors[0] * factors[1], factors[2] * factors[3]
    below = rng.choice([factors, [first, second], [first * second]])
    return f"{text(p)}/({'*'.join(map(text, below))})", p, first * second


@pytest.mark.slow_after(8)
@pytest.mark.parametrize("is_cyclotomic", [True, False])
@pytest.mark.parametrize("seed", range(15))
def test_every_route_against_long_division(seed, is_cyclotomic):
    expr, p, q = random_function(random.Random(seed), is_cyclotomic)
    expected, ns, f = [0, 0, *expansion(p, q, 70)], range(-2, 70), read_quotient(expr)
    assert series_coefficient(expr, ns, check=True) == expected
    assert series_coefficient(f"{expr}/x^5", 60) == expected[67]
    for checking in (False, True):
        for offer in Recurrence(f, ns, is_cyclotomic, checking).offers().values():
            assert list(offer(1e9).run()) == expected
    if is_cyclotomic:
        assert coefficients_by_shifts(as_hilbert_series(f)[1], ns).run() == expected


@pytest.mark.slow_after(4)
@pytest.mark.parametrize("seed", range(25))
@pytest.mark.filterwarnings("ignore:this formula holds for")
def test_the_formula_holds_from_its_start_and_not_before(seed):
    expr, p, q = random_function(random.Random(seed), True)
    formula, expected = quasipolynomial(expr), expansion(p, q, 60)
    assert list(map(formula, range(formula.start, 60))) == expected[formula.start :]
    assert not formula.start or formula(formula.start - 1) != expected[formula.start - 1]
    n = 10**20 + seed
    value, halving = (
        formula(n),
        Recurrence(read_quotient(expr), [n], True, False).offers()["halving"],
    )
    assert value == series_coefficient(expr, n) == next(iter(halving(inf).run()))
    assert value == sum(c * n**k for k, c in enumerate(formula.constituent(n)))
    smooth = sum(c * n**k for k, c in enumerate(formula.polynomial_part))
    assert value == smooth + sum(wave(n) for wave in formula.waves)
    assert formula.coefficient(formula.degree) != 0 and formula.coefficient(formula.degree + 1) == 0
    twin = pickle.loads(pickle.dumps(formula))
    assert (twin, hash(twin), str(twin)) == (formula, hash(formula), str(formula))
    assert pickle.loads(pickle.dumps(formula.waves)) == formula.waves


@pytest.mark.slow_after(1)
@pytest.mark.parametrize("seed", range(5))
def test_formulas_in_sympy(seed):
    sympy, rng = extra("sympy"), random.Random(seed)
    for q in (quasipolynomial(random_function(rng, True)[0]), quasipolynomial([1, 2, seed + 2])):
        expr = q.to_sympy()
        for n in (0, 7, 10**9 + seed):
            assert expr.subs(sympy.Symbol(q.variable), n) == q(n)
    square = Polytope("0 <= x <= 1, 0 <= y <= 1").ehrhart()
    assert square.to_sympy() == sympy.sympify(str(square)) == sympy.expand("(t + 1)^2")


def test_pasted_functions():
    assert (
        series_coefficient("[8*x^5*(1+2*x)] / [(1-x)*(1-x^2)*(1-x^3)]", 10) == 104
    )  # OEIS A108578
    assert series_coefficient("(-t^6 + t^3 - 1)/(t^9 - 3*t^6 + 3*t^3 - 1)", 15) == 16
    q = quasipolynomial("(1+x^8+x^9+x^10+x^18)/((1-x^2)*(1-x^3)*(1-x^4)*(1-x^5)*(1-x^6)*(1-x^7))")
    assert (q(20), q(55), q.start, q.period) == (102, 6522, 0, 420)  # OEIS A097851
    sympy = extra("sympy")
    f = sympy.sympify("1/((1-x)*(1-x^2)*(1-x^3))")
    for form in (sympy.factor(f), sympy.cancel(f), sympy.apart(f)):
        assert series_coefficient(form, [10, 10**30]) == denumerant([10, 10**30], [1, 2, 3])
        assert quasipolynomial(form) == quasipolynomial([1, 2, 3])
        assert hash(quasipolynomial(form)) == hash(quasipolynomial([3, 2, 1]))


def test_huge_exponents():
    a, b, n = 10**9 + 7, 314159265358979, 10**40
    expected = denumerant(n - 10**30, [a, 2 * b]) - denumerant(n - 10**30 - b, [a, 2 * b])
    for below in (f"(1 - x^{a})*(1 + x^{b})", f"1 - x^{a} + x^{b} - x^{a + b}"):
        expr = f"x^(10^30)/({below})"
        q = quasipolynomial(expr)
        assert series_coefficient(expr, n) == q(n) == expected
        assert expected == sum(c * n**k for k, c in enumerate(q.constituent(n)))
        assert (q.start, q.degree) == (10**30 - a - b + 1, 0)
    assert series_coefficient("(1 + x^(10^20))/(1 - 2x^(10^18))", 10**21) == 2**1000 + 2**900
    assert series_coefficient("1/((1 - 2x)*(1 - 3x^(10^18)))", 50) == 2**50


def test_sums_polynomials_and_constants():
    assert series_coefficient("1/(1 - 2x) + 1/(1 - x^3) + 5x^3", 3) == 14
    assert series_coefficient("1/(1 - 2x) - 2x/(1 - 2x) + 1/(1 - x)", 10**30) == 1
    assert series_coefficient("(1 - 2x)/(1 - 3x + 2x^2)", 10**30) == 1
    assert series_coefficient("(1 + x)^2000", 777) == comb(2000, 777)
    assert (
        series_coefficient(F(1, 2), [0, 1]) == [F(1, 2), 0] == series_coefficient("1/2", range(2))
    )
    assert series_coefficient("0", 0) == 0 and series_coefficient("x", []) == []
    assert series_coefficient(ShortRational("x/(1 - 1/x)"), range(4)) == [0, 0, -1, -1]
    assert (str(quasipolynomial("1 + x^5")), quasipolynomial("0")) == ("0\nfor n >= 6", 0)
    assert quasipolynomial("1/(x^3 (1 - x))").start == -3


def test_growth_has_a_limit():
    assert series_coefficient("x/(1 - x - x^2)", 10**5) == int(fmpz.fib_ui(10**5))
    with pytest.raises(LimitError, match=r"1 - x - x\^2 is not a product.*10,000,000 digits"):
        series_coefficient("x/((1 - x)*(1 - x - x^2))", 10**18)
    with pytest.raises(LimitError, match="degree 1000000000000000001 of the denominator"):
        series_coefficient("1/((1 - 2x)*(1 - x^(10^18)))", 10**20)
    with pytest.raises(FdsumError, match=r"1 - 2\*x is not a product.*series_coefficient"):
        quasipolynomial("1/((1 - x)*(1 - 2x))")
    with pytest.raises(FdsumError, match="one variable"):
        series_coefficient("1/(1 - x*y)", 1)


def test_only_cyclotomic_polynomials_pass():
    assert binomial_exponents(fmpz_poly.cyclotomic(6)) == {1: 1, 2: -1, 3: -1, 6: 1}
    assert binomial_exponents(fmpz_poly.cyclotomic(2310) * fmpz_poly([1, -1]) ** 3)[2310] == 1
    lehmer = fmpz_poly([1, 1, 0, -1, -1, -1, -1, -1, 0, 1, 1])
    for p in (lehmer, fmpz_poly([1, 3, 1]), fmpz_poly([1, 2**61, 1])):
        assert binomial_exponents(p) is None


def test_displays():
    q = quasipolynomial("x^4/((1 + x)*(1 - x^3))")
    assert str(q).splitlines() == [
        "1   if n = 0, 4 (mod 6)",
        "0   if n = 1, 2, 3 (mod 6)",
        "-1  if n = 5 (mod 6)",
        "for n >= 1",
    ]
    assert q._repr_latex_().startswith("$$\\begin{cases}\n")
    assert repr(q) == "<QuasiPolynomial of degree 0 and period 6 in n>"
    assert repr(quasipolynomial("x/(1 - x)^3")) == "<QuasiPolynomial 1/2*n^2 + 1/2*n>"
    assert quasipolynomial("x/(1 - x)^3").to_text(1) == "1/2*n^2 + O(n)"
    document = json.loads(q.to_json())
    assert (document["version"], document["variable"], document["start"]) == (2, "n", "1")
    assert document["coefficients"]["0"]["values"] == [str(q(n)) for n in range(6)]
    assert str(quasipolynomial("x/((1 - x^3)*(1 - x^5))")).startswith(
        "a(n) = P(n) + W_3(n) + W_5(n)"
    )


@pytest.mark.slow
def test_a_long_denominator_whose_coefficients_grow_slowly():
    """A coefficient counts sequences of steps 1 and d, which go by their number of long steps."""
    expected = sum(fmpz.bin_uiui(10**6 - 2999 * j, j) for j in range(10**6 // 3000 + 1))
    assert series_coefficient("1/(1 - x - x^3000)", 10**6) == expected
    last, *before = series_coefficient("1/(1 - x - x^1000)", [10**7, 10**7 - 1, 10**7 - 1000])
    assert last == sum(before) and last.bit_length() == 75_765
