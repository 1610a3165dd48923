"""Each compiled path against Python. CI runs this file under the sanitizers too."""

import ctypes
import ctypes.util
import platform
import random
from math import gcd, inf

import pytest
from oracles import counts, random_units, stored_sums

from fdsum import fourier_dedekind, fourier_dedekind_period, fourier_dedekind_values
from fdsum.arith.unity import denominator_bound
from fdsum.engine import fallback, tuning
from fdsum.engine.node import make_node
from fdsum.engine.primes import word_primes
from fdsum.engine.table import count_table, period_in_python, period_table


def random_node(rng, m, d, count):
    a = [0] * d
    while gcd(m, *a) > 1:
        a = [rng.choice([0, 1, 1, 1, 1, -1, 2, 6, 10]) * rng.randrange(m) for _ in range(d)]
    big = [
        rng.randrange(-(2**200), 2**200) >> rng.choice([0, 137]) for _ in range(1 + d + 2 * count)
    ]
    return make_node(
        big[0], m, a, big[1 : count + 1], big[-d:] if d else [], big[-d - count :][:count]
    )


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
        nodes = [random_node(rng, m, d, count) for _ in range(2)]
        chosen = word_primes(0, primes)
        expected = fallback.walk(nodes, chosen, 1, inf, None)
        assert all(expected)
        for stop, search in ((1, 1), (1, 5000), (100, 100), (2**20, 1)):
            assert kernel.walk(nodes, chosen, stop, search, 100, inf, None) == expected


def test_stored_sums(path):
    for kind, n, a, b, value in stored_sums():
        if len(a) <= (3 if path == "python" else 12) and (path != "python" or b < 10**30):
            assert fourier_dedekind(n, a, b, method="cones") == value, kind


@pytest.mark.parametrize("d", [2, 3, 4, 5, 6, 8, 11, 19, 32])
@pytest.mark.parametrize("table", [0, 2**20])
def test_leaves_at_the_edge_of_double_precision(kernel, d, table, monkeypatch):
    """Equal factors make the largest terms, so that doubles cannot prove some of these."""
    monkeypatch.setattr(tuning, "TABLE", (table if d < 10 else 2**20,))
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
    flat = make_node(1, 1, [0, 0], [0], [primes[1], 5], [0])
    divides = make_node(1, primes[2], [1, 12345], [0], [3**30, 5**20], [0])
    assert [bool(x) for x in kernel.walk([flat], primes, 64, 64, 64, inf, None)] == [
        True,
        False,
        True,
    ]
    assert [bool(x) for x in kernel.walk([divides], primes, 64, 64, 64, inf, None)] == [
        True,
        True,
        False,
    ]


@pytest.mark.parametrize(
    ("d", "m"), [(1, 2**62), (3, 2**62), (12, 10**18), (20, 30030), (32, 4096)]
)
def test_a_sample_ends_where_the_walk_would_not(kernel, d, m):
    rng, primes = random.Random(d), word_primes(0, 9)
    nodes = [random_node(rng, m, d, 2), make_node(1, m, [1] * d, [0, 1], range(1, d + 1), [0, 0])]
    for paths in (1, 3):
        seconds, finished = kernel.sample(
            nodes, primes, 2**15, 64, 2**15, inf, [paths] * 2, [1, 9], 1
        )
        assert finished
        assert 0 < seconds < inf
    with pytest.raises(ValueError, match="its paths and its weight"):
        kernel.sample(nodes, primes, 64, 64, 64, inf, [1], [1, 1], 1)


def test_a_walk_answers_to_its_deadline_and_its_caller(kernel):
    b = 10**18 + 9
    rng = random.Random(1)
    endless = [make_node(1, b, random_units(rng, 12, b), [0], random_units(rng, 12, b), [0])]
    assert kernel.walk(endless, word_primes(0, 1), 64, 64, 64, 0.01, None) is None

    def poll(_):
        raise KeyError

    with pytest.raises(KeyError):
        kernel.walk(endless, word_primes(0, 1), 64, 64, 64, inf, poll)


@pytest.mark.parametrize(
    ("node", "message"),
    [
        (make_node(1, 2**62 + 1, [1], [0], [1], [0]), "not a word"),
        (make_node(1, 4, [2], [0], [1], [0]), "common factor"),
        (make_node(1, 4, [1], [0], [1, 2], [0]), "dimension"),
        (make_node(1, 4, [1] * 33, [0], [1] * 33, [0]), "out of range"),
        (make_node(1, 4, [1], [0], [1], [0])._replace(a=[5]), "not reduced"),
    ],
)
def test_the_kernel_checks_its_ranges(kernel, node, message):
    with pytest.raises(ValueError, match=message):
        kernel.walk([node], word_primes(0, 1), 64, 64, 64, inf, None)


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
