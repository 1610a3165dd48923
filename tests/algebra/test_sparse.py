"""Sparse polynomials and Hilbert series, against FLINT's dense arithmetic."""

import random
from fractions import Fraction

import pytest
from flint import fmpq_poly

from fdsum.algebra.factoring import euler_exponents, irreducible_factors
from fdsum.algebra.hilbert_series import HilbertSeries
from fdsum.algebra.sparse import TooLong, exact_quotients, shifted, to_dense, to_sparse

Z = fmpq_poly([0, 1])


def inflated(p, k):
    return {k * e: c for e, c in p.items()}


@pytest.mark.parametrize("stride", [1, 10**30])  # for FLINT, and for long division
def test_exact_quotients(stride):
    rng = random.Random(1)
    for _ in range(100):
        q = {0: 1, rng.randint(1, 3): rng.choice([-1, 2]), 4: rng.choice([1, Fraction(1, 3)])}
        wanted = {rng.randrange(12): rng.choice([-3, 1, Fraction(2, 5)]) for _ in range(4)}
        dense = to_dense(q) * to_dense(wanted)
        p, other = (inflated(to_sparse(x, -7), stride) for x in (dense, dense + Z**5))
        divisor = inflated(q, stride)
        assert exact_quotients([p], divisor, 5000) == [inflated(shifted(wanted, -7), stride)]
        assert exact_quotients([p, other], divisor, 5000) is None


@pytest.mark.parametrize("c", [1, 2])
def test_a_long_quotient_is_refused(c):
    with pytest.raises(TooLong):
        exact_quotients([{0: 1, 10**30: -1}], {0: 1, 1: -c}, 10**6)


def test_factors_in_a_huge_power():
    k = 10**20
    p = inflated(to_sparse(3 * (1 + Z) ** 2 * (1 + Z + Z**2)), k)
    assert {a: e for a, e in euler_exponents(p).items() if e} == {k: -3, 2 * k: 2, 3 * k: 1}
    assert {(q.order, q.stride, j) for q, j in irreducible_factors(p).items()} == {
        (2, k, 2),
        (3, k, 1),
    }
    assert euler_exponents({0: 1, k: -2}) is None


def test_a_numerator_times_binomials():
    series = HilbertSeries({-4: 2, 1: Fraction(1, 2)}, [3])
    product = to_dense(series.numerator, -4) * (1 - Z**2) ** 5 * (1 - Z**7)
    found = series.times_binomials([2] * 5 + [7], 5, 1000)
    assert found == (to_sparse(product.truncate(10), -4), [3])
    assert series.times_binomials([2] * 5 + [7], 5, 3) is None
