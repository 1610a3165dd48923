import copy
import json
import pickle
import random
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from itertools import combinations
from math import gcd, prod

import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import counts

from fdsum import FdsumError, LimitError, denumerant, fourier_dedekind, quasipolynomial
from fdsum.sums.wave_periods import periods

PARTS = st.lists(st.integers(1, 24), min_size=1, max_size=6)


def from_waves(q, t):
    return sum(x * t**k for k, x in enumerate(q.polynomial_part)) + sum(w(t) for w in q.waves)


def from_coefficients(q, t):
    return sum(q.coefficient(k)(t) * t**k for k in range(q.degree + 2))


def test_the_waves_of_3_4_5():
    q = quasipolynomial([3, 4, 5])  # Huschitt and Seiler
    assert q.polynomial_part == (Fraction(191, 720), Fraction(1, 10), Fraction(1, 120))
    assert [[w.period**2 * x for x in w.coefficient(0).values()] for w in q.waves] == [
        [2, -1, -1],
        [5, -1, -3, -1],
        [5, -5, -5, 5, 0],
    ]
    assert [w.fourier_dedekind for w in q.waves] == [((4, 5), 3), ((3, 5), 4), ((3, 4), 5)]
    assert [q.coefficient(k).period for k in range(4)] == [60, 1, 1, 1]


@given(PARTS)
def test_every_view_gives_the_counts(a):
    q = quasipolynomial(a)
    table = counts(60, a)
    assert [q(t) for t in range(61)] == table
    assert not any(q(-t) for t in range(1, sum(a)))
    for t in (0, 7, 60):
        assert from_waves(q, t) == from_coefficients(q, t) == table[t]
        assert q(-t - sum(a)) == (-1) ** q.degree * table[t]


@given(PARTS, st.integers(0, 6))
def test_the_periods_are_the_gcds(a, power):
    gcds = {1} | {gcd(*s) for k in range(len(a)) for s in combinations(a, k + 1)}
    orders = {g: sum(x % g == 0 for x in a) for g in gcds}
    assert periods(a, power) == {g: s for g, s in orders.items() if s > power}


@pytest.mark.slow
@given(PARTS, st.integers(1, 6), st.integers(-(10**20), 10**20))
def test_waves_on_demand_agree_with_tabulated_ones(a, common, t):
    a = [common * x for x in a]
    for tabulated, on_demand in zip(*(quasipolynomial(a).waves for _ in "12"), strict=True):
        on_demand.tabulation = lambda k: None
        for point in (t, common * t):
            assert on_demand(point) == tabulated(point)
            for k in range(tabulated.degree + 1):
                assert on_demand.coefficient(k)(point) == tabulated.coefficient(k)(point)


@pytest.mark.parametrize(
    "a",
    [
        [10**18 + 9, 10**18 + 3, 2**61 - 1],
        [6 * (10**12 + 39), 10 * (10**12 + 39), 15 * 10**9, 7],
        [2 * 10**15, 4 * 10**15, 4 * 10**15 + 2],
    ],
)
def test_huge_parts(a):
    q, t = quasipolynomial(a), 10**45 + 12346
    assert q(t) == from_waves(q, t) == from_coefficients(q, t) == denumerant(t, a) > 0
    assert q(-t) == from_waves(q, -t)
    assert len(q.to_text()) + len(q.to_latex()) + len(q.to_json()) < 10_000
    with pytest.raises(LimitError, match="Call the function"):
        q.coefficient(0).values()
    for wave in q.waves:
        if wave.fourier_dedekind:
            assert wave(t) == fourier_dedekind(-t, *wave.fourier_dedekind)


def test_top_coefficients_of_parts_whose_lower_ones_are_out_of_reach():
    rng = random.Random(1)
    a = [2 * rng.randrange(10**30) for _ in range(59)] + [10**30 + 1]
    q = quasipolynomial(a)
    volume = Fraction(1, prod(a) * prod(range(1, 60)))
    assert q.coefficient(59).values() == (volume,)
    assert q.coefficient(58).values() == tuple(
        59 * volume * Fraction(sum(a) + sign * a[-1], 2) for sign in (1, -1)
    )
    assert q.to_text(top=2).splitlines()[0].endswith("= P(t) + W_2(t) + O(t^57)")


def test_very_many_parts():
    q = quasipolynomial(range(1, 5001))
    assert q(100) == 190569292  # the partitions of 100
    assert q.coefficient(4998)(0) / q.coefficient(4999)(0) == 4999 * sum(q.parts) // 2
    with pytest.raises(LimitError, match="Ask for fewer"):
        quasipolynomial([1] * 10**5).coefficient(0)


def test_text_latex_and_json():
    q = quasipolynomial([1, 2, 2])
    assert str(q) == (
        "D(t; 1, 2, 2) = P(t) + W_2(t)\n"
        "P(t) = 1/8*t^2 + 5/8*t + 11/16\n"
        "W_2(t) = [1/8, -1/8][t mod 2]*t + [5/16, -5/16][t mod 2]"
    )
    assert r"W_{2}(t) &= \left[\frac{1}{8}, -\frac{1}{8}\right]_{t \bmod 2}\,t" in q.to_latex()
    assert json.loads(q.to_json(top=2)) == {
        "format": "fdsum-quasipolynomial",
        "version": 1,
        "parts": ["1", "2", "2"],
        "degree": 2,
        "lowest_power": 1,
        "polynomial_part": {"2": "1/8", "1": "5/8"},
        "waves": [{"period": "2", "degree": 1, "coefficients": {"1": ["1/8", "-1/8"]}}],
    }
    assert "W_1000000007(t) = s_{-t}(2, 3; 1000000007)" in str(quasipolynomial([2, 3, 10**9 + 7]))


def test_a_notebook_shows_a_short_form():
    assert len(quasipolynomial(range(1, 61))._repr_latex_()) < 3000


def test_a_pickle_holds_the_parts():
    q = quasipolynomial([3, 4, 5])
    assert q(100) == 94
    assert pickle.loads(pickle.dumps(q)) == q != quasipolynomial([3, 4])


@pytest.mark.parametrize("a", [[2, 4, 5], [6, 10**12 + 39, 2 * (10**12 + 39)]])
def test_waves_and_coefficients_are_values_before_and_after_their_use(a):
    q, again = quasipolynomial(a, progress=lambda _: None), quasipolynomial(a[::-1])
    for _ in range(2):
        for make in (lambda q: q.waves[0], lambda q: q.waves[-1], lambda q: q.coefficient(0)):
            x = make(q)
            copies = [make(again), copy.deepcopy(x), pickle.loads(pickle.dumps(x))]
            assert copies == [x] * 3
            assert len({x, *copies}) == 1
            assert {y(11) for y in copies} == {x(11)}
    assert q.waves[0] != q.waves[-1]
    assert q.coefficient(0) != q.coefficient(1)


def test_equal_values_make_equal_functions_whatever_their_parts():
    assert quasipolynomial([3, 4, 5]).waves[0] == quasipolynomial([3, 1, 2]).waves[1]
    assert quasipolynomial([3, 4, 5]).waves[0] != quasipolynomial([3, 1, 1]).waves[0]
    top = quasipolynomial([1, 6]).coefficient(1)
    assert top == quasipolynomial([2, 3]).coefficient(1) == Fraction(1, 6)
    assert hash(top) == hash(Fraction(1, 6))
    assert top and not quasipolynomial([2, 3]).coefficient(2)
    # Both are 1 at t = 0 and 0 at the next few t.
    assert quasipolynomial([10]).coefficient(0) != quasipolynomial([20]).coefficient(0)
    assert quasipolynomial([10**9]).coefficient(0) != quasipolynomial([10**10]).coefficient(0)
    spikes = [quasipolynomial(f"x^{e}/(1 - x^(10^9))").coefficient(0) for e in (50, 60)]
    with pytest.raises(LimitError, match="agree at first"):
        _ = spikes[0] == spikes[1]


def test_threads_may_share_a_formula():
    a = [*range(1, 25), 12, 12]
    expected = [quasipolynomial(a).coefficient(k)(7) for k in range(len(a))]
    for seed in range(5):
        q, powers = quasipolynomial(a), random.Random(seed).sample(range(len(a)), len(a))
        with ThreadPoolExecutor(4) as pool:
            values = list(pool.map(lambda k, q=q: q.coefficient(k)(7), powers))
        assert values == [expected[k] for k in powers]


def test_the_values_of_a_long_coefficient_share_their_trees():
    wave = quasipolynomial([1, 3, 1201, 2402]).waves[-2]
    on_demand = copy.deepcopy(wave)
    on_demand.tabulation = lambda k: None
    for k in (0, 1):
        assert on_demand.coefficient(k).values() == wave.coefficient(k).values()


@given(st.lists(st.integers(1, 60), min_size=5, max_size=40), st.integers(0, 3))
def test_the_sieve_finds_the_periods_that_the_gcds_do(a, power):
    scaled = periods([1009 * x for x in a], power)  # too large for the sieve
    assert periods(a, power) == {max(g // 1009, 1): order for g, order in scaled.items()}


def test_bad_input_is_named():
    with pytest.raises(FdsumError, match="no parts"):
        quasipolynomial([])
    with pytest.raises(FdsumError, match="k = -1 is negative"):
        quasipolynomial([1]).coefficient(-1)
    with pytest.raises(FdsumError, match="top must be at least 1"):
        quasipolynomial([1]).to_text(top=0)
