import random
from fractions import Fraction
from itertools import combinations_with_replacement
from math import comb, exp, gcd

import pytest
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st
from oracles import counts

from fdsum import FdsumError, denumerant
from fdsum.denumerants import small_totals
from fdsum.denumerants.routes import METHODS
from fdsum.denumerants.size_bound import count_bits
from fdsum.denumerants.small_totals import sums_route
from fdsum.notation.digits import to_decimal


@pytest.mark.slow
def test_every_small_input(path):
    for d in range(4):
        for a in combinations_with_replacement(range(1, 7), d):
            table = counts(14, a)
            for t in range(15):
                assert denumerant(t, a) == table[t]
                assert denumerant(t, a, at_most=True) == sum(table[: t + 1])
                assert denumerant(t + sum(a), a, positive=True, check=True) == table[t]
            assert denumerant(-1, a) == denumerant(-1, a, at_most=True) == 0
            assert denumerant(sum(a) - 1, a, positive=True, at_most=True) == 0
            assert denumerant(sum(a), a, positive=True, at_most=True) == 1


@given(st.integers(60, 300), st.lists(st.integers(1, 60), min_size=2, max_size=7))
def test_every_route_agrees_with_dynamic_programming(t, a):
    a = [x // gcd(*a) for x in a]
    table = counts(t, a)
    assert max(table) < 2 ** count_bits(t, a)
    assert {denumerant(t, a, method=method) for method in METHODS} == {table[t]}


@pytest.mark.slow_after(3)
@pytest.mark.parametrize("seed", range(8))
def test_cones_agree_with_waves_and_a_table_on_parts_with_common_factors(seed):
    rng = random.Random(seed)
    a = [rng.choice([1, 6, 10, 12, 210]) * rng.randrange(1, 150) for _ in range(6)]
    a += [a[0], 10007]
    for t, other in (10**6, "table"), (10**40, "waves"):
        assert denumerant(t, a, method="cones") == denumerant(t, a, method=other)


def test_published_values():
    # Huschitt and Seiler
    assert denumerant(10**20, [1, 2, 3]) == 833333333333333333383333333333333333334
    parts = [5, 10, 10, 2, 8, 20, 15, 2, 9, 9, 7, 4, 12, 13, 19]
    assert denumerant(10**4, parts) == 39327093201690271931461735037880
    for n in (0, 1, 17, 10**30):  # OEIS A085502
        formula = (n + 1) * (80 * n**4 + 310 * n**3 + 362 * n**2 + 121 * n + 6) // 6
        assert denumerant(100 * n, [1, 5, 10, 25, 50, 100]) == formula
    assert (denumerant(100, [1, 2, 3]), denumerant(100, [1, 2, 3], positive=True)) == (884, 784)


def test_partitions_into_at_most_sixty_parts():
    digits = to_decimal(denumerant(10**10000, range(1, 61)))  # Sills and Zeilberger
    assert (len(digits), digits[-14:]) == (589_838, "71918678375357")


@pytest.mark.parametrize(
    ("t", "a", "count"),
    [  # Aardal and Lenstra's knapsacks, with the counts of LattE and barvinok
        (89643482, [12223, 12224, 36674, 61119, 85569], 1),
        (149389505, [12223, 12224, 36672], 0),
        (10, range(1, 11), 42),
        (10, [1] * 10, 92378),
        (3, [1, 2], 2),
        (33367336, [25067, 49300, 49717, 62124, 87608, 88025, 113673, 119169], 859202692),
        (22382775, [20601, 40429, 40429, 45415, 53725, 61919, 64470, 69340, 78539, 95043], 218842),
        (
            106925262,
            [45276, 70778, 86911, 92634, 97839, 125941, 134269, 141033, 147279, 153525],
            102401413506276371,
        ),
    ],
)
def test_knapsacks(t, a, count):
    assert denumerant(t, a, check=True) == count


@pytest.mark.slow_after(1)
@pytest.mark.parametrize(
    ("t", "a"),
    [
        (10**30, [random.Random(j).randrange(10**18) for j in range(5)]),
        (10**50, list(range(1, 101))),
        (10**50, [*range(1, 9), 10**18]),
        (10**60, [*range(1, 41), 10**18]),
        (10**60, [*range(1, 41), 10**18, 10**18]),
        (10**6, [10**4 + 37 * j for j in range(100)]),
        (5 * 10**18 + 5 * 10**8, [10**18 + 10**6 * j * j for j in range(30)]),
        (10**5000, [2**1000, 3**700, 5**400]),
    ],
    ids=lambda x: "",
)
def test_taking_off_a_part_at_sizes_that_no_oracle_reaches(t, a):
    assert denumerant(t, a) - denumerant(t - a[-1], a) == denumerant(t, a[:-1]) > 0


def test_the_bound_on_partitions_holds_and_is_close():
    for t in (1, 2, 10, 100, 700):
        for a in (range(1, t + 1), [1] * t, [2] * t + [3]):
            assert max(counts(t, a)) < 2 ** count_bits(t, a)
    assert count_bits(10**4, range(1, 10**4 + 1)) < 4 * 355  # p(10^4) has 355 bits


def test_any_true_value_is_a_flag_and_any_whole_rational_an_integer():
    assert denumerant(10, [2, 3], at_most=2) == 14
    assert denumerant(10, [2, 3], positive="yes", at_most=[0]) == 5
    assert denumerant(Fraction(10, 2), [fmpq(1), Fraction(2)]) == 3
    with pytest.raises(TypeError, match="t must be an integer, not the Fraction 7/2"):
        denumerant(Fraction(7, 2), [1, 2])


def test_equal_huge_parts():
    assert denumerant(10**40, [10**18] * 50) == comb(10**22 + 49, 49)
    assert denumerant(10**40 + 1, [10**18] * 50) == 0
    assert denumerant(10**40 + 1, [10**18] * 5, at_most=True) == comb(10**22 + 5, 5)


@pytest.mark.parametrize("part", [0, -3])
def test_a_part_must_be_positive(part):
    with pytest.raises(FdsumError, match=f"a_2 = {part} is not positive"):
        denumerant(-5, [1, part])


def test_a_few_of_many_large_parts_go_by_their_sums():
    parts = [10**18 + 10**15 * j * j + j for j in range(44)]
    t = 8 * 10**18
    assert sums_route([t], parts[::-1], [None] * 44).seconds < 0.5
    assert denumerant(t, parts, method="sums") == 1  # only 8 times the least part


@pytest.mark.parametrize("bound", [None, 1, 2])
def test_the_coarse_table_bounds_the_sums(bound):
    rng = random.Random(3)
    parts = [rng.randrange(10**12, 3 * 10**12) for _ in range(14)]
    arguments = 12 * 10**12, parts, [bound] * 14
    listed = len(small_totals._sums(*arguments))
    assert listed <= exp(small_totals._log_sums(*arguments)) < 1.5 * listed
