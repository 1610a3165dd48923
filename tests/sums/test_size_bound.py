"""The bound on a sum's size holds for every n, and is near the truth on a typical lattice."""

import random

import pytest
from oracles import random_units

from fdsum import fourier_dedekind
from fdsum.arith.unity import size_bits
from fdsum.sums import size_bound
from fdsum.sums.size_bound import sum_bits


def test_it_bounds_the_sizes_of_all_terms_wherever_the_boxes_are_empty():
    """Small b and small steps h bring the boxes to the edge of being empty."""
    rng = random.Random(1)
    proved = 0
    for _ in range(150):
        d, steps, b = rng.randint(2, 4), rng.randint(1, 3), rng.randrange(50, 2000)
        a = random_units(rng, d, b)
        h = (b.bit_length() + rng.randrange(6)) // steps + 1
        if size_bound._are_boxes_empty(a, b, h, steps):
            proved += 1
            for y in size_bound._compositions(steps, d):
                sides = [(x, b >> h * k) for x, k in zip(a, y, strict=True) if k]
                inside = (
                    all(min(k * x % b, -k * x % b) <= s for x, s in sides) for k in range(1, b)
                )
                assert not any(inside)
    assert proved > 30


@pytest.mark.parametrize("d", [3, 4])
@pytest.mark.parametrize("short_bits", [None, 0, 20, 40, 55, 62, 70])
def test_it_holds_for_lattices_with_a_short_vector(d, short_bits):
    rng = random.Random(d)
    b = 2**89 - 1
    a = random_units(rng, d, b)
    if short_bits is not None:
        a = [a[0] * rng.randint(1, 2**short_bits) % b for _ in a]
    bits = sum_bits(a, b, lambda bits: bits * 1e-3)
    assert all(abs(b * fourier_dedekind(n, a, b, check=True)) < 2**bits for n in (0, a[0]))
    assert short_bits is not None or bits < 0.6 * size_bits(b, d)
