"""Many totals at once, bounds on the x_j, and parts that share a radix."""

import random
from itertools import product
from math import comb, prod

import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import counts

from fdsum import FdsumError, LimitError, denumerant, estimate_denumerant
from fdsum.denumerants.routes import METHODS


def bounded_counts(t, a, upper):
    table = [1] + [0] * t
    for x, u in zip(a, upper, strict=True):
        most = t if u is None else u
        table = [sum(table[n - k * x] for k in range(min(most, n // x) + 1)) for n in range(t + 1)]
    return table


@pytest.mark.slow_after(1)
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
def test_every_method_with_bounds(ts, pairs):
    a, upper = zip(*pairs, strict=True)
    table = bounded_counts(max(ts), a, upper)
    for method in METHODS:
        assert denumerant(ts, a, upper=upper, method=method) == [table[t] for t in ts]


@pytest.mark.slow_after(22)
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("upper", [None, [3, None, 2, 40], [3, 0, 2, 1], [9, 9, 9, 9]])
@pytest.mark.parametrize("a", [[1, 1, 1, 1], [4, 6, 6, 9]])
def test_every_method_with_every_flag(method, upper, a):
    ts, bounds = [-1, 0, 17, 45, 46], upper or [None] * 4
    for positive, at_most in product([False, True], repeat=2):
        lowered = [u and u - positive for u in bounds]
        table = [0] * (sum(a) * positive) + bounded_counts(46, a, lowered)
        table = [0] * 47 if positive and 0 in bounds else table
        expected = [sum(table[: t + 1]) if at_most else table[t] * (t >= 0) for t in ts]
        keywords = {"upper": upper, "positive": positive, "at_most": at_most, "method": method}
        assert denumerant(ts, a, check=True, **keywords) == expected
        assert 0 <= estimate_denumerant(ts, a, **keywords) < 1


@pytest.mark.parametrize("method", METHODS[1:])
def test_the_named_method_is_the_one_that_runs(method, tmp_path):
    denumerant(1000, [3, 5, 8], method=method, checkpoint=tmp_path / "job")
    assert f'"{method}"' in (tmp_path / "job").read_text()


@pytest.mark.parametrize("function", [denumerant, estimate_denumerant])
def test_a_method_that_is_unknown_or_cannot_apply(function):
    with pytest.raises(FdsumError, match="one of auto, table, cones, sums, waves, radix, not 'x'"):
        function(5, [], method="x")
    for method in "table", "sums", "waves", "radix":
        with pytest.raises(LimitError, match=f"the method '{method}' cannot count this: "):
            function(10**40, [10**18 + 3, 10**17 + 1, 10**16 + 7, 10**15 + 9], method=method)


@pytest.mark.slow_after(2)
@pytest.mark.parametrize("seed", range(6))
def test_many_totals_by_cones_waves_and_a_radix(seed):
    rng = random.Random(seed)
    a = [1009, 1009][: seed % 3] + [rng.choice([1, 2, 10]) * rng.randrange(1, 30) for _ in range(4)]
    ts = sorted(rng.randrange(10**25) for _ in range(70))
    expected = denumerant(ts, a, method="cones")
    assert denumerant(ts, a, method="waves") == expected == denumerant(ts, a)
    assert denumerant(ts[:3], a, method="radix") == expected[:3]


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
    with pytest.raises(LimitError, match="'cones' cannot keep bounds, and these 60"):
        denumerant(sum(a[::2]), a, upper=[1] * 60, method="cones")
