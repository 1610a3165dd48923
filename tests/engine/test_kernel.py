"""Each compiled path against Python. CI runs this file under the sanitizers too."""

import ctypes
import ctypes.util
import platform
import random
from math import inf

import pytest
from cosets import random_node, walked
from oracles import counts, random_units, stored_sums

from fdsum import fourier_dedekind, fourier_dedekind_period, fourier_dedekind_values
from fdsum.arith.unity import denominator_bound
from fdsum.engine import fallback, tuning
from fdsum.engine.node import Node, congruence_node
from fdsum.engine.primes import word_primes
from fdsum.engine.table import count_table, period_in_python, period_table


@pytest.mark.parametrize(
    ("d", "m"),
    [
        (0, 1),
        (32, 1),
        (31, 2),
        (1, 2**62),
        (2, 2**62),
        (2, 2**62 - 1),
        (3, 2**33),
        (4, 5040),
        (7, 60),
    ],
)
def test_a_walk_agrees_with_plain_cones_in_python(kernel, d, m):
    rng = random.Random(d * m)
    for primes, count in ((1, 1), (9, 3)):
        nodes = [random_node(rng, [m], d, count) for _ in range(2)]
        chosen = word_primes(0, primes)
        expected = fallback.walk(nodes, chosen, 1)
        assert all(expected)
        for stop, budget in ((1, 0), (100, 0), (100, 1e4), (2**20, 1e4), (2**20, 1e9)):
            assert walked(kernel, nodes, chosen, stop, budget) == expected


@pytest.mark.parametrize(
    ("d", "orders"),
    [
        (2, [2**31, 2**31]),
        (2, [840, 420]),
        (3, [2**20, 2**20, 2**20]),
        (3, [1000, 10, 5]),
        (3, [131, 131]),
        (4, [720, 6, 2]),
        (4, [6, 6, 6, 6]),
        (5, [256, 4]),
        (6, [30, 6, 2, 2, 2]),
        (8, [2] * 8),
        (9, [3, 3, 3]),
    ],
)
def test_groups_of_every_rank(kernel, d, orders):
    rng, primes = random.Random(d + sum(orders)), word_primes(0, 5)
    nodes = [random_node(rng, orders, d, 2) for _ in range(3)]
    expected = fallback.walk(nodes, primes, 1)
    assert all(expected)
    for stop, budget in ((1, 0), (50, 1e4), (2**20, 3e3), (2**20, 1e9)):
        assert walked(kernel, nodes, primes, stop, budget) == expected


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.slow_after(3)
def test_leaves_agree_with_steps(kernel, seed):
    """Up to the largest index that stops, with zeros, repeats, and enough values for a table."""
    rng, primes = random.Random(seed), word_primes(0, 3)
    for _ in range(25):
        d = rng.choice([1, 2, 3, 3, 4, 4, 5, 6])
        others = sorted(rng.choices([1, 1, 2, 4, 12], k=min(d - 1, 2)), reverse=True)
        first = max(others, default=1) * int(2 ** rng.uniform(1, 20 if d < 5 else 10))
        node = random_node(rng, [first, *others], d, rng.choice([1, 2, 40]))
        expected = walked(kernel, [node], primes, 1, 0)
        assert walked(kernel, [node], primes, 2**20, rng.choice([1e3, 1e5, 1e7])) == expected


@pytest.mark.parametrize(("d", "zeros", "m"), [(12, 5, 12), (20, 14, 9), (32, 28, 30), (32, 31, 7)])
def test_poles_of_high_order(kernel, d, zeros, m):
    rng, primes = random.Random(d), word_primes(0, 2)
    a = [0] * zeros + [1] + [rng.randrange(1, m) for _ in range(d - zeros - 1)]
    node = congruence_node(1, m, a, [3], [rng.getrandbits(60) for _ in a], [5])
    assert walked(kernel, [node], primes, 2**20, 1e9) == walked(kernel, [node], primes, 1, 0)


def test_stored_sums(path):
    for kind, n, a, b, value in stored_sums():
        if len(a) <= (3 if path == "python" else 12) and (path != "python" or b < 10**30):
            assert fourier_dedekind(n, a, b, method="cones") == value, kind


@pytest.mark.parametrize("d", [2, 3, 4, 5, 6, 8, 11, 19, 32])
@pytest.mark.parametrize("budget", [2000, 2**30])
def test_leaves_at_the_edge_of_double_precision(kernel, d, budget, monkeypatch):
    """Equal factors make the largest terms, so that doubles cannot prove some of these."""
    monkeypatch.setattr(tuning, "BUDGET", (budget if d < 10 else 2**30,))
    for b in (97, 360, 1024, 2039, 4096):
        a = [1] * (d - 1) + [7]
        ns = range(0, b, 41)
        assert (
            fourier_dedekind_values(ns, a, b, method="cones") == fourier_dedekind_period(a, b)[::41]
        )


@pytest.mark.skipif(platform.machine() != "x86_64", reason="the numbers of the modes are x86's")
def test_the_rounding_mode_of_the_host_is_no_matter(kernel):
    libm = ctypes.CDLL(ctypes.util.find_library("m"))
    _, n, a, b, value = stored_sums()[3]
    upward = 0x800
    assert libm.fesetround(upward) == 0
    try:
        result, mode = fourier_dedekind(n, a, b, method="cones"), libm.fegetround()
    finally:
        libm.fesetround(0)
    assert (result, mode) == (value, upward)


def test_a_lost_prime_is_reported(kernel):
    primes = word_primes(0, 3)
    flat = congruence_node(1, 1, [0, 0], [0], [primes[1], 5], [0])
    divides = congruence_node(1, primes[2], [1, 12345], [0], [3**30, 5**20], [0])
    assert list(map(bool, walked(kernel, [flat], primes))) == [True, False, True]
    assert list(map(bool, walked(kernel, [divides], primes))) == [True, True, False]


@pytest.mark.parametrize(
    ("d", "m"), [(1, 2**62), (3, 2**62), (12, 10**18), (20, 30030), (32, 4096)]
)
def test_a_sample_ends_where_the_walk_would_not(kernel, d, m):
    rng, primes = random.Random(d), word_primes(0, 9)
    ones = congruence_node(1, m, [1] * d, [0, 1], range(1, d + 1), [0, 0])
    nodes = [random_node(rng, [m], d, 2), ones]
    for paths in (1, 3):
        seconds, finished = kernel.sample(
            nodes, [], primes, 2**15, 1e7, inf, [paths] * 2, [1, 9], 1
        )
        assert finished
        assert 0 < seconds < inf
    with pytest.raises(ValueError, match="its paths, and each piece its weight"):
        kernel.sample(nodes, [], primes, 64, 64, inf, [1], [1, 1], 1)


def test_a_walk_answers_to_its_deadline_and_its_caller(kernel):
    b = 10**18 + 9
    rng = random.Random(1)
    endless = [congruence_node(1, b, random_units(rng, 12, b), [0], random_units(rng, 12, b), [0])]
    assert kernel.walk(endless, [], word_primes(0, 1), 64, 64, 0.01, None) is None

    def poll(_):
        raise KeyError

    with pytest.raises(KeyError):
        kernel.walk(endless, [], word_primes(0, 1), 64, 64, inf, poll)


@pytest.mark.parametrize(
    ("node", "message"),
    [
        (congruence_node(1, 2**62 + 1, [1], [0], [1], [0]), "not a word"),
        (Node(1, 4, [[2]], [[0]], [1], [0]), "group of that order"),
        (Node(1, 2, [[1, 0], [0, 1]], [[0, 0]], [1, 2], [0]), "group of that order"),
        (Node(1, 4, [[1]], [], [1], [0]), "needs its point"),
        (congruence_node(1, 4, [1], [0], [1, 2], [0]), "dimension"),
        (congruence_node(1, 4, [1] * 65, [0], [1] * 65, [0]), "out of range"),
        (Node(1, 4, [[5]], [[0]], [1], [0]), "not reduced"),
    ],
)
def test_the_kernel_checks_its_ranges(kernel, node, message):
    with pytest.raises(ValueError, match=message):
        walked(kernel, [node], word_primes(0, 1))


@pytest.mark.parametrize("b", [1, 2, 3, 12, 255, 256, 5000])
def test_periods_of_every_width(kernel, b):
    rng = random.Random(b)
    for d in (0, 1, 4, 6, 9, 14, 19, 30):
        for a in ([1] * d, [rng.randrange(b) for _ in range(d)]):
            table, _ = period_table(a, b)
            assert list(map(table, range(b))) == period_in_python(a, b, denominator_bound(b, d))


@pytest.mark.parametrize("d", [1, 10, 20, 30, 45])
def test_counts_of_every_width(path, d):
    a = [1 + j % 5 for j in range(d)]
    expected = counts(5000, a)
    table = count_table(a, 5000, max(expected).bit_length())
    assert list(map(table, range(5001))) == expected


@pytest.mark.parametrize(("d", "b"), [(14, 4620), (18, 2520), (24, 210)])
def test_poles_that_need_the_exact_table(kernel, d, b):
    rng = random.Random(b)
    a = [*random_units(rng, d - 3, b), b // 2, 6, 10]
    ns = [0, 1, b // 3]
    expected = fourier_dedekind_values(ns, a, b, method="table", skip_poles=True)
    assert fourier_dedekind_values(ns, a, b, method="cones", skip_poles=True) == expected


@pytest.mark.parametrize(("d", "b"), [(33, 12), (40, 101), (63, 30), (64, 7), (64, 16)])
def test_beyond_the_dimensions_of_doubles(kernel, d, b):
    a = [x % b or 1 for x in random_units(random.Random(d), d - 2, b)] + [2, 4]
    cones, table = (
        fourier_dedekind_values([0, 5], a, b, method=method, skip_poles=True)
        for method in ("cones", "table")
    )
    assert cones == table
