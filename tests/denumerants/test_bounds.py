"""Many totals at once, bounds on the x_j, and parts that share a radix."""

import random
from itertools import product
from math import comb, gcd, prod

import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import counts

from fdsum import FdsumError, LimitError, denumerant, estimate_denumerant
from fdsum.denumerants.by_cones import count_cones
from fdsum.denumerants.direct import binomials, count_bits, sums_route, table_route
from fdsum.denumerants.radix import radix_route
from fdsum.denumerants.routes import Equation
from fdsum.denumerants.shifts import expanded_binomials, shifted_counts
from fdsum.engine.cones import ConeRoute
from fdsum.sums.sylvester import waves_route


def bounded_counts(t, a, upper):
    table = [1] + [0] * t
    for x, u in zip(a, upper, strict=True):
        most = t if u is None else u
        table = [sum(table[n - k * x] for k in range(min(most, n // x) + 1)) for n in range(t + 1)]
    return table


def test_every_small_bounded_input(path):
    for a, upper in product([(2,), (1, 2), (4, 6), (3, 3)], product([None, 0, 1, 3], repeat=2)):
        upper, ts = upper[: len(a)], range(-1, 26)
        table = [0, *bounded_counts(25, a, upper)]
        assert denumerant(ts, a, upper=upper, check=True) == table
        assert [denumerant(t, a, upper=upper) for t in ts] == table
        assert denumerant(25, a, upper=upper, at_most=True) == sum(table)
        box = list(product(*(range(1, 26 if u is None else u + 1) for u in upper)))
        sums = [sum(map(prod, zip(a, x, strict=True))) for x in box]
        assert denumerant(ts, a, upper=upper, positive=True) == list(map(sums.count, ts))


@given(
    st.lists(st.integers(60, 200), min_size=1, max_size=4),
    st.lists(st.tuples(st.integers(1, 40), st.none() | st.integers(1, 9)), min_size=2, max_size=7),
)
def test_every_route_with_bounds(totals, pairs):
    ts, a, upper = Equation(totals, *zip(*pairs, strict=True)).normal_form()
    if not a:
        return
    ts = sorted({t for t in ts if t >= 0})
    table, bits, above = (
        bounded_counts(ts[-1], a, upper),
        count_bits(ts[-1], a),
        binomials(a, upper),
    )
    expected = [table[t] for t in ts]
    routes = [table_route(ts, a, upper, bits), sums_route(ts, a, upper)]
    routes += [radix_route(ts, a, above, bits, shift=shift) for shift in (0, 1)]
    assert [list(route.run()) for route in routes] == [expected] * 4
    numerator = expanded_binomials(above, ts[-1], 10**6)
    assert shifted_counts(numerator, a, ts).run() == expected


@pytest.mark.parametrize("seed", range(6))
def test_many_totals_by_cones_waves_and_a_radix(seed):
    rng = random.Random(seed)
    a = [1009, 1009][: seed % 3] + [rng.choice([1, 2, 10]) * rng.randrange(1, 30) for _ in range(4)]
    a = [x // gcd(*a) for x in a]
    ts = sorted(rng.randrange(10**25) for _ in range(70))
    bits = count_bits(ts[-1], a)
    expected = list(ConeRoute(count_cones(ts, a, bits)).run())
    assert list(waves_route(a, ts).run()) == expected == denumerant(ts, a)
    assert list(radix_route(ts[:3], a, [], bits).run()) == expected[:3]


def test_the_order_and_the_repeats_of_totals_are_kept():
    table = counts(30, [4, 6])
    assert denumerant(iter([30, -2, 7, 30, 0]), [4, 6]) == [table[30], 0, 0, table[30], 1]
    assert denumerant([], [1, 2]) == []
    assert estimate_denumerant([], [1, 2]) == 0


def test_binary_and_decimal_partitions():
    assert denumerant(2**30, [2**i for i in range(31)], check=True) == int(
        "152522352166261265248257304227087906224486377215330737509179365599818522093065697433856805"
        "42179470233380"
    )
    powers = [10**i for i in range(20)]
    t = 10**40 + 70  # the solutions with fewer than ten 1s have none
    assert denumerant(t, powers) - denumerant(t - 10, powers) == denumerant(t // 10, powers[:-1])
    assert denumerant(10**19 + 12345, powers, upper=[9] * 20) == 1


def test_large_bounds():
    n, u = 10**20, 3 * 10**19
    expected = sum((-1) ** k * comb(6, k) * comb(n - k * (u + 1) + 5, 5) for k in range(4))
    assert denumerant(n, [1] * 6, upper=[u] * 6) == expected
    a, t = [1000003, 777767, 12347, 55511], 10**18
    free = denumerant([t, t - a[0] * 10**11], a)
    assert denumerant(t, a, upper=[10**11 - 1, None, None, None]) == free[0] - free[1]
    rng = random.Random(0)
    a = [rng.randrange(10**30) for _ in range(26)]
    assert denumerant(sum(a[::3]), a, upper=[1] * 26) == 1


def test_a_checkpoint_knows_its_bounds(tmp_path):
    path = tmp_path / "job"
    for _ in range(2):
        assert denumerant([5, 15], [1, 2, 5], upper=[2, None, 1], checkpoint=path) == [2, 3]
    with pytest.raises(FdsumError, match="checkpoint"):
        denumerant([5, 15], [1, 2, 5], upper=[3, None, 1], checkpoint=path)


@pytest.mark.parametrize(
    ("upper", "message"),
    [
        (3, "upper must be an iterable"),
        ([1], "each of the 2 parts, but it has 1"),
        (range(10**30), "it has more"),
        ([1, -1], "upper_2 = -1 is negative"),
        ([1.5, 1], "upper_1 must be an integer"),
    ],
)
def test_bad_bounds(upper, message):
    with pytest.raises(FdsumError, match=message):
        denumerant(5, [1, 2], upper=upper)


def test_too_many_large_bounds(monkeypatch):
    monkeypatch.setattr("fdsum.denumerants.denumerant.MAX_VALUES", 100)
    a = [10**29 + 3**j for j in range(60)]
    with pytest.raises(LimitError, match="its 60 bounds take more than"):
        denumerant(sum(a[::2]), a, upper=[1] * 60)
