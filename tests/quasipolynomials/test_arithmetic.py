import json
import operator
import pickle
from decimal import Decimal
from fractions import Fraction
from functools import cache, reduce
from math import prod

import pytest
import sympy
from flint import fmpq, fmpz
from hypothesis import given, settings
from hypothesis import strategies as st

from fdsum import FdsumError, LimitError, Polytope, quasipolynomial, root_of_unity_sum, trig_sum
from fdsum.polytopes.polytope import lazy_ehrhart
from fdsum.quasipolynomials.of_series import SeriesFormula

A, B, C = 10**18 + 9, 10**18 + 3, 2**61 - 1


def tangents(variable="n", **keywords):
    return trig_sum(f"tan(pi k/{variable})^2", "k", 1, f"{variable} - 1", **keywords)


@cache
def operands(variable):
    if variable == "t":
        return [
            *map(quasipolynomial, ([1, 1], [1, 2], [2, 4], [3, 4, 5])),
            Polytope("x, y >= 0, x + 2y < 1").ehrhart(),
            Polytope("1 <= x <= 0").ehrhart(),
            lazy_ehrhart(Polytope("x, y >= 0, 2x + 3y = 1/2")),
            tangents("t"),
        ]
    return [
        quasipolynomial("(1/2 + x^9)/((1 - x)*(1 - x^2)*(1 - x^3))"),
        quasipolynomial("1/(1 + x^2)"),
        quasipolynomial("3/(1 - x)"),
        tangents(),
        tangents(skip_poles=True),
        root_of_unity_sum("z/((1 - z)*(1 - z^3))", "n", skip_poles=True),
    ]


def trees(variable):
    leaves = st.deferred(lambda: st.sampled_from([*operands(variable), 0, 2, Fraction(-1, 3)]))
    operations = st.sampled_from([operator.add, operator.sub, operator.mul])
    return st.recursive(leaves, lambda x: st.tuples(operations, x, x), max_leaves=4)


def folded(tree, leaf):
    if isinstance(tree, tuple):
        return tree[0](folded(tree[1], leaf), folded(tree[2], leaf))
    return leaf(tree) if callable(tree) else tree


def polynomial(coefficients, t):
    return sum(x * t**k for k, x in enumerate(coefficients))


@settings(max_examples=60, deadline=None)
@given(st.one_of(trees("t"), trees("n")), st.integers(20, 10**12))
def test_every_view_of_a_result_has_the_values_of_its_operands(tree, first):
    q = folded(tree, lambda leaf: leaf)
    if not callable(q):
        return
    copy = pickle.loads(pickle.dumps(q))
    assert (copy, hash(copy), str(copy), copy.start) == (q, hash(q), str(q), q.start)
    assert q + 1 - 1 == q != q + 1
    assert hash(q * 1) == hash(q)
    assert json.loads(q.to_json())["degree"] == q.degree
    for t in (first, first + 1):
        try:
            value = folded(tree, lambda leaf, t=t: leaf(t))
        except FdsumError:
            assert t % q.period in q.poles
            with pytest.raises(FdsumError, match="has a pole"):
                q(t)
            continue
        assert t % q.period not in q.poles
        assert q(t) == value == polynomial(q.constituent(t + q.period), t)
        assert polynomial([q.coefficient(k)(t) for k in range(q.degree + 2)], t) == value
        assert polynomial(q.polynomial_part, t) + sum(wave(t) for wave in q.waves) == value
    classes = [q.constituent(r) for r in range(q.period) if r not in q.poles]
    assert q.degree == max((k for x in classes for k, c in enumerate(x) if c), default=-1)


@pytest.mark.parametrize("a", [[1, 2], [3, 4, 5], [7, 11, 15]])
def test_sympy_has_the_values_and_the_poles(a):
    q, s = quasipolynomial(a), tangents("t")
    for result in (2 * q + 1, q * q - q, q + s - s):
        expression = result.to_sympy()
        for t in (7, 100):
            is_pole = t % result.period in result.poles
            assert expression.subs("t", t) == (sympy.nan if is_pole else result(t))


def test_what_cancels_is_gone():
    t = quasipolynomial("x/(1 - x)^2")
    zero = tangents(skip_poles=True) - tangents(skip_poles=True)
    assert (zero, zero.degree, zero.period, str(zero), zero.waves) == (0, -1, 1, "0", ())
    even, third = quasipolynomial([2]), quasipolynomial([3])
    assert even * third == quasipolynomial([6])
    assert (even * (1 - even)).degree == -1
    assert (quasipolynomial([6]) - even * third + third).period == 3
    assert str(tangents() - t * t) == "a pole  if n = 0 (mod 2)\n-n      if n = 1 (mod 2)"
    assert (tangents() - t * (t - 1)).degree == -1 and tangents() - tangents() != 0
    assert (2 * quasipolynomial([1, 2]) - even).to_latex() == "t + 1"
    assert str(-quasipolynomial([3, 5])).splitlines()[:2] == [
        "f(t) = P(t) + W_3(t) + W_5(t)",
        "P(t) = -1/15*t - 4/15",
    ]


def test_a_value_takes_one_value_of_each_operand(monkeypatch):
    q, t = quasipolynomial([A, B, C]), 10**60 + 7
    value, seen, compute = q(t), [], SeriesFormula.value
    monkeypatch.setattr(SeriesFormula, "value", lambda *x: seen.append(x) or compute(*x))
    assert (q * q - q)(t) == value * value - value > 0
    assert len(seen) == 1


def test_long_periods():
    q, t = quasipolynomial([A, B, C]), 10**60 + 7
    f = q * q - q
    assert (f.degree, f.period, f.coefficient(4)) == (4, q.period, q.coefficient(2)(0) ** 2)
    assert polynomial(f.constituent(t), t) == f(t)
    assert [f.coefficient(k)(t) for k in range(5)] == list(f.constituent(t))
    assert "c_0(t) = <period" in str(f) and f.to_json() and "c_{0}" in f._repr_latex_()
    assert pickle.loads(pickle.dumps(f)) == f == q * (quasipolynomial([C, B, A]) - 1) != q * q
    assert pickle.loads(pickle.dumps(f.coefficient(0))) == f.coefficient(0)
    assert q - q == 0 == q * Polytope("1 <= x <= 0").ehrhart()
    assert (q + 1).polynomial_part[0] == q.polynomial_part[0] + 1
    assert (q + 1).waves == q.waves
    with pytest.raises(LimitError, match="a mean needs"):
        _ = f.polynomial_part
    with_poles = q + tangents("t")
    assert str(with_poles).endswith("a pole if t = 0 (mod 2)")
    assert json.loads(with_poles.to_json())["poles"] == {"period": "2", "classes": ["0"]}
    mixed = q * tangents("t", skip_poles=True)
    assert pickle.loads(pickle.dumps(mixed)) == mixed != q * tangents("t")
    assert len(str(tangents("t") * quasipolynomial([3, 1009]))) < 1000
    triangle = Polytope(f"x, y >= 0, {A} x + 3y <= 7")
    assert (triangle.ehrhart() + q) - triangle.ehrhart() == q


def test_a_linear_relation_between_series_of_long_period():
    below = f"((1 - x^{A})*(1 - x^{B})*(1 - x^{C}))"
    difference = quasipolynomial(f"1/{below}") - quasipolynomial(f"x^{C}/{below}")
    assert difference == quasipolynomial([A, B]) != difference + 1
    rest = difference - quasipolynomial(f"1/((1 - x^{A})*(1 - x^{B}))")
    assert (rest.degree, (rest + quasipolynomial(f"x^99/(1 - x^{A})")).degree) == (-1, 0)


def test_a_cancellation_that_cannot_be_proved_is_refused():
    spike = quasipolynomial([A])
    with pytest.raises(LimitError, match="agree at first"):
        _ = (spike * spike - spike).degree


def test_long_chains():
    formulas = [quasipolynomial([1, k]) for k in range(1, 41)]
    product = prod(q + 1 for q in formulas)
    assert product(99) == prod(q(99) + 1 for q in formulas)
    assert pickle.loads(pickle.dumps(product)) == product
    total = reduce(operator.add, formulas * 30)
    assert pickle.loads(pickle.dumps(total))(99) == 30 * sum(q(99) for q in formulas)


def test_the_start_and_the_variable():
    late, q = quasipolynomial("x^9/(1 - x)^2"), quasipolynomial([1, 2])
    assert ((late * tangents()).start, (1 - late).start) == (late.start, late.start) == (8, 8)
    with pytest.warns(UserWarning, match="holds for n >= 8"):
        (late + 1)(3)
    assert (q * (late - late + 2)).variable == (quasipolynomial("1/(1 - x)") + q).variable == "t"
    with pytest.raises(FdsumError, match="in t cannot be combined with one in n"):
        q + late


def test_numbers_are_exact():
    q = quasipolynomial([1, 2])
    for half in (Fraction(1, 2), fmpq(1, 2), sympy.Rational(1, 2)):
        assert (half * q)(4) == (q * half)(4) == (half - q)(4) + 4 == Fraction(3, 2)
    assert (fmpz(2) + q)(4) == 5
    for inexact in (0.5, 2.0, 1j, Decimal(1)):
        with pytest.raises(FdsumError, match="an integer or an exact fraction"):
            inexact * q
    with pytest.raises(TypeError, match="unsupported operand"):
        q + None


def test_a_result_has_the_limits_of_its_operands():
    slow = quasipolynomial(range(1, 400), max_seconds=0.01)
    with pytest.raises(LimitError, match="above the limit"):
        str(quasipolynomial([1]) + slow)
