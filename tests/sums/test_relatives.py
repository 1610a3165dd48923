import random
from fractions import Fraction
from math import gcd, pi, prod, tan

import pytest
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st
from oracles import extra, random_units, saw

from fdsum import FdsumError, dedekind, dedekind_rademacher, zagier


def test_dedekind_is_its_definition():
    for k in range(1, 25):
        for h in range(-k - 1, 2 * k):
            terms = (saw(Fraction(j, k)) * saw(Fraction(h * j, k)) for j in range(k))
            assert dedekind(h, k) == sum(terms)


def test_dedekind_has_the_values_of_sage_and_pari():
    assert dedekind(1, 23) == Fraction(77, 46)
    assert dedekind(6, 8) == Fraction(-1, 8)
    assert dedekind(3**54 - 1, 2**93 + 1) == Fraction(
        459340694971839990630374299870, 29710560942849126597578981379
    )
    assert dedekind(123186, 28913191) == Fraction(1145846923, 57826382)


@pytest.mark.parametrize("k", [0, -7])
def test_a_modulus_below_one_is_refused(k):
    for call in (lambda: dedekind(1, k), lambda: dedekind_rademacher(1, k, 0, 0)):
        with pytest.raises(FdsumError, match=f"k must be at least 1, not {k}"):
            call()


@pytest.mark.slow
def test_rademacher_is_its_definition():
    shifts = [Fraction(x) for x in ("0", "2", "1/2", "-1/3", "7/6", "3/4")]
    for k in range(1, 9):
        for h in range(-3, k + 3):
            for x in shifts:
                for y in shifts:
                    terms = (saw(h * (j + y) / k + x) * saw((j + y) / k) for j in range(k))
                    assert dedekind_rademacher(h, k, x, y) == sum(terms), (h, k, x, y)


@given(st.integers(1, 10**50), st.integers(1, 10**50), st.fractions(), st.fractions())
def test_rademacher_reciprocity(h, k, x, y):
    def b2(z):
        return (z % 1) ** 2 - z % 1 + Fraction(1, 6)

    h, k = h // gcd(h, k), k // gcd(h, k)
    expected = saw(x) * saw(y) + (h * b2(y) / k + b2(h * y + k * x) / (h * k) + k * b2(x) / h) / 2
    if x.denominator == y.denominator == 1:
        expected -= Fraction(1, 4)
    assert dedekind_rademacher(h, k, x, y) + dedekind_rademacher(k, h, y, x) == expected


def test_rademacher_takes_exact_rationals_only():
    expected = dedekind_rademacher(2, 7, Fraction(1, 2), Fraction(1, 3))
    assert dedekind_rademacher(2, 7, fmpq(1, 2), extra("sympy").Rational(1, 3)) == expected
    with pytest.raises(TypeError, match="x must be an integer or an exact fraction"):
        dedekind_rademacher(3, 7, 0.5, 0)


def test_zagier_is_its_definition():
    rng = random.Random(1)
    for b in range(1, 30):
        for d in range(7):
            a = [x - b for x in random_units(rng, d, b)]
            total = sum(prod(1 / tan(pi * k * x / b) for x in a) for k in range(1, b))
            assert abs(zagier(a, b) - (-1) ** (d // 2) * total) < 1e-6


def test_zagier_at_huge_moduli():
    b = 10**30 + 57
    assert zagier([1, 10**17], b) == -4 * b * dedekind(10**17, b)
    assert zagier([1] * 4, b) == Fraction((b - 1) * (b - 2) * (b * b + 3 * b - 13), 45)


def test_zagier_reciprocity():
    a = [10**9 + 7, 10**9 + 9, 998244353, 2**31 - 1, 715827883]
    squares = [x * x for x in a]
    first = sum(squares)
    second = (first * first - sum(x * x for x in squares)) // 2
    total = sum(zagier(a[:j] + a[j + 1 :], x) / x for j, x in enumerate(a))
    assert total == 1 - Fraction(7 * second - first * first, 45 * prod(a))  # Hirzebruch's L_2


def test_zagier_refuses_a_pole():
    with pytest.raises(FdsumError, match="a_1 = 2 shares the factor 2"):
        zagier([2, 1, 1], 4)


@pytest.mark.slow
def test_zagier_with_more_terms_than_a_plan_lists():
    b = 1009
    a = random_units(random.Random(1), 400, b)
    pairs = [x for y in a[:200] for x in (y, -y)]
    assert zagier(a, b) == zagier(a[::-1], b, method="table") == -zagier([-a[0], *a[1:]], b) != 0
    assert zagier(pairs, b) > 0  # a sum of squares
