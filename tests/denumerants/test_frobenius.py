import random
from itertools import combinations
from math import gcd

import pytest
from oracles import counts

from fdsum import FdsumError, LimitError, denumerant, frobenius_number
from fdsum.denumerants.frobenius import _by_table


def largest_gap(a):
    return max((t for t, k in enumerate(counts(min(a) * max(a), a)) if not k), default=-1)


def test_every_small_input(path):
    for d in (1, 2, 3, 4):
        for a in combinations(range(1, 22 if d < 4 else 14), d):
            if gcd(*a) == 1:
                assert frobenius_number(a[::-1] + a[:1]) == largest_gap(a), a


@pytest.mark.parametrize("size", [10**4, 2**31, 2**62, 2**126, 2**200])
def test_three_parts_agree_with_the_table_at_every_width(path, size):
    rng = random.Random(size)
    for _ in range(30):
        m, others = rng.randrange(2, 700), sorted(rng.randrange(size // 2, size) for _ in range(2))
        if gcd(m, *others) == 1 and all(x % m for x in others):
            assert frobenius_number([m, *others]) == _by_table(m, others)


def test_three_huge_parts():
    a = 10**500 + 1  # an arithmetic progression, by Roberts's formula. Its quotients are all 2
    assert frobenius_number([a, a + 7, a + 14]) == ((a - 2) // 2 + 1) * a + 6 * (a - 1) - 1
    rng = random.Random(1)
    parts = [rng.randrange(10**30) for _ in range(3)]
    g = frobenius_number(parts)
    gap, *after = denumerant([g, g + 1, *(g + x for x in parts)], parts)
    assert gap == 0 and all(after)


def test_published_values():
    assert frobenius_number([6, 9, 20]) == 43
    assert frobenius_number([17**4, 19**4, 23**4]) == 110114503
    assert frobenius_number([12223, 12224, 36674, 61119, 85569]) == 89643481  # Aardal and Lenstra


def test_refusals():
    with pytest.raises(FdsumError, match="common factor 3,"):
        frobenius_number([6, 9, 21])
    with pytest.raises(FdsumError, match="no parts"):
        frobenius_number([])
    with pytest.raises(FdsumError, match="a_2 = 0 is not positive"):
        frobenius_number([3, 0])
    with pytest.raises(LimitError, match=r"least part is 1000000007, .* the limit is"):
        frobenius_number([10**9 + 7, 10**9 + 9, 10**9 + 21, 10**9 + 33])
