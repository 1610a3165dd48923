"""A formula in the modulus is the sum at every n, whatever zeros and poles the summand has."""

import os
import random
import re
import warnings
from fractions import Fraction

import pytest
from oracles import direct_trig_sum, extra

from fdsum import FdsumError, quasipolynomial, root_of_unity_sum, trig_sum
from fdsum.errors import CheckError
from fdsum.summation.trig import in_symbol

SEEDS = range(int(os.environ.get("FDSUM_TEST_SEEDS", 4)))
ZERO = "(2 cos(pi/3) - 1)"


def singular_summand(rng, m):
    """Its factors vanish at the same few k, some through an angle that has no modulus."""
    step = rng.choice(["k", "k", "k", "(2*k - 1)", "(k + 1)"])
    order = rng.choice([1, 2, 3, 3, 4, 5, 7])

    def over_modulus():
        return f"{order * rng.choice([1, 1, 1, 2, -1])}*pi*{step}/({m})"

    def plain():
        return rng.choice(["pi*k", "pi*k", "2*pi*k", "-3*pi*k", "pi*k/2", "2*pi*k/3"])

    def factor(angles):
        angle = rng.choice(angles)
        shapes = ["sin({})"] * 5 + ["cos({})", "tan({})", "(1 - cos({}))", "(exp(I*({})) - 1)"]
        return f"{rng.choice(shapes).format(angle)}^{rng.choice([1, 1, 2])}"

    def term():
        mixed = f"{plain()} + {over_modulus()}"
        above = [factor([plain(), mixed, mixed, over_modulus()]) for _ in range(rng.randint(1, 2))]
        below = factor([over_modulus()] * 6 + [mixed, mixed, plain()])
        return f"{'*'.join(above)}/{below}" + rng.choice(["", "", "", "*(-1)^k"])

    return (
        " - ".join(term() for _ in range(rng.choice([1, 1, 1, 2]))) + f" + 0*sin({over_modulus()})"
    )


def at(text, n):
    return re.sub(r"\bn\b", str(n), text)


def end_at(text, n):
    return eval(str(text).replace("/", "//"), {"n": n})


def sum_or_pole(*arguments, **keywords):
    try:
        return trig_sum(*arguments, **keywords)
    except FdsumError as error:
        assert "has a pole" in str(error)
        return None


def formula_or_pole(q, n):
    return None if n % q.period in q.poles else q(n)


@pytest.mark.slow
@pytest.mark.parametrize("seed", SEEDS)
def test_a_formula_is_the_sum_at_every_n_of_a_few_periods(seed):
    rng = random.Random(seed)
    derived = 0
    while derived < 5:
        m = rng.choice(["n", "n", "n", "2*n", "2*n + 1"])
        expr = singular_summand(rng, m)
        skip = rng.random() < 0.5
        start, stop = rng.choice(
            [
                (1, f"{m} - 1"),
                (0, f"{m} - 1"),
                (1, f"2*({m})"),
                (1, f"12*({m})"),
                (4, f"2*({m}) + 3"),
                (-1, f"12*({m}) - 2"),
            ]
        )
        case = expr, start, stop, skip
        try:
            q = trig_sum(expr, "k", start, stop, skip_poles=skip)
            period = q.period
        except FdsumError as refusal:
            assert re.search("not rational|no formula|whole class", str(refusal)), case
            continue
        derived += 1
        # A wrong formula may have too short a period, so there is a least number of n.
        for n in range(q.start, q.start + min(max(2 * period, 30), 60)):
            value = sum_or_pole(at(expr, n), "k", start, end_at(stop, n), skip_poles=skip)
            assert formula_or_pole(q, n) == value, (case, n)
        n = q.start + rng.randrange(8)
        mp, expected, poles = direct_trig_sum(at(expr, n), start, end_at(stop, n))
        if poles and not skip:
            assert n % period in q.poles, (case, n)
        else:
            value = Fraction(q(n))
            assert abs(expected - mp.mpf(value.numerator) / value.denominator) < 1e-40, (case, n)


@pytest.mark.slow_after(1)
@pytest.mark.parametrize(
    ("expr", "start", "stop", "values"),
    [
        ("sin(pi k)^2/sin(5 pi k/n)^2", 1, "n - 1", {7: 0, 10: 16, 15: 36}),
        ("sin(2 pi k + 7 pi k/n)/sin(7 pi k/n)", 1, "n - 1", {7: 18, 8: 7, 14: 37}),
        ("sin(pi k)/sin(7 pi k/n)^2", 1, "n - 1", {7: None, 8: 0}),
        ("sin((n - 1) pi k/n)/sin(pi k/n)", 0, "2n - 1", {5: 0, 6: 12}),
        ("sin(4 pi k) csc(pi k/n)^2/sin(2 pi k)", 1, "n - 1", {2: 2, 5: 16}),
        ("sin(2 pi k + 2 pi k/n)^2/sin(pi k + pi k/n)^2", 0, "n - 1", {2: 4, 9: 18}),
        ("(csc(2 pi k) - cot(2 pi k)) sin(pi k/n) + 1", 1, "n - 1", {9: 8}),
        # The lowest terms of these denominators cancel in the field of the phases.
        (f"sin(2 pi k)^2/(cos(pi k/n) + {ZERO} cos(2 pi k/n))^2", 1, "n - 1", {5: 0, 6: 144}),
        (f"sin(2 pi k)^2/(sin(5 pi k/n) + {ZERO} cos(7 pi k/n))^2", 1, "n - 1", {7: 0, 8: 0}),
        (f"sin(2 pi k)^2/(3 + 2 cos(2 pi k/n) + {ZERO} cos(4 pi k/n))^2", 1, "n - 1", {5: 0}),
        ("sin(pi k)/(3 + 2 cos(2 pi k/n) + (1 + 2 cos(2 pi k/3)) cos(4 pi k/n))", 1, "3n", {4: 0}),
    ],
)
def test_an_angle_without_the_modulus_counts_in_a_limit(expr, start, stop, values):
    q = trig_sum(expr, "k", start, stop, check=True)
    assert {n: formula_or_pole(q, n) for n in values} == values


@pytest.mark.parametrize(
    ("expr", "start", "stop"),
    [
        ("cot(pi k + 211 pi k/n)^2", 1, "n - 1"),
        ("cos(2 pi k) cot(pi k/n) cot(1009 pi k/n)", 1, "n - 1"),
        ("csc(pi k + pi k/n)^2", 1000, "2n + 999"),
    ],
)
def test_a_root_that_crosses_no_end_does_not_delay_the_start(expr, start, stop):
    assert trig_sum(expr, "k", start, stop, skip_poles=True).start == 1


def test_a_pole_that_one_modulus_cancels_is_before_the_start():
    q = trig_sum("sin(pi k - 6 pi k/n)^2/sin(3 pi k/n)^4", "k", 1, "n - 1")
    assert trig_sum("sin(pi k - 6 pi k/6)^2/sin(3 pi k/6)^4", "k", 1, 5) == 0
    assert 6 % q.period in q.poles and q.start > 6


@pytest.mark.parametrize(
    ("expr", "cause"),
    [
        ("sin(7 pi k/n)/sin(2 pi k + 7 pi k/n)", "not as a polynomial"),
        ("sin(pi k/n)^2/sin(pi k)", "whole class"),
        ("sin(pi k)/sin(10^9 pi k/n)", "order 2000000000"),
    ],
)
def test_limits_that_make_no_formula(expr, cause):
    with pytest.raises(FdsumError, match=cause):
        trig_sum(expr, "k", 1, "n - 1")


def test_a_check_finds_a_wrong_formula(monkeypatch):
    monkeypatch.setattr(in_symbol, "singular_terms", lambda *_: [])
    arguments = "sin(2 pi k + 7 pi k/n)/sin(7 pi k/n)", "k", 1, "n - 1"
    assert trig_sum(*arguments)(7) != 18
    with pytest.raises(CheckError):
        trig_sum(*arguments, check=True)


@pytest.mark.slow
def test_a_check_passes_right_formulas_of_any_period():
    assert root_of_unity_sum("1/((1 - z)*(1 - z^3))", "b", check=True)(4) == Fraction(5, 4)
    assert trig_sum("cot(pi k/n) cot(127 pi k/n)", "k", 1, "n - 1", check=True)(3) == Fraction(2, 3)


def test_a_value_below_the_start_comes_with_a_warning():
    q = trig_sum("cos(2 pi j/n)^2 sin(2 pi j/n)^2", "j", 0, "n - 1")
    with pytest.warns(UserWarning, match="holds for n >= 5, so its value at n = 4") as caught:
        assert q(4) == Fraction(1, 2)
    assert caught[0].filename == __file__
    with pytest.warns(UserWarning, match="holds for n >= 2"):
        quasipolynomial("(1 + x^4)/((1 - x)*(1 - x^2))")(1)
    with warnings.catch_warnings(action="error"):
        assert (q(5), q(0), q(-8)) == (Fraction(5, 8), 0, -1)


@pytest.mark.parametrize(
    ("name", "latex"),
    [
        ("a$b", r"\mathit{a\$b}"),
        ("<b>", r"\mathit{{<}b{>}}"),
        (r"\input{x}", r"\mathit{{\backslash}input\{x\}}"),
        ("\u6570", "\\text{\u6570}"),
        (r"\nu_{1}", r"\nu_{1}"),
        ("12", r"\mathit{12}"),
    ],
)
def test_the_name_of_a_symbol_stays_text(name, latex):
    sympy = extra("sympy")
    k, n = sympy.Symbol("k"), sympy.Symbol(name)
    q = trig_sum(sympy.sin(sympy.pi * k / n) ** 2, k, 1, 2 * n)
    assert q.to_latex().startswith(f"{latex} ")
