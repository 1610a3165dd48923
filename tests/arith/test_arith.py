from fractions import Fraction
from math import prod

from flint import fmpz
from hypothesis import given
from hypothesis import strategies as st

from fdsum import fourier_dedekind_values
from fdsum.arith.unity import denominator_bound, size_bits, unite
from fdsum.engine.primes import chinese_remainder, primes_needed, word_primes
from fdsum.notation.digits import from_decimal, to_decimal
from fdsum.notation.messages import abbreviate


def test_decimal_text_beyond_the_limit_of_python():
    assert from_decimal("1" + "0" * 9000) == 10**9000
    assert to_decimal(Fraction(-(10**9000), 3)) == "-1" + "0" * 9000 + "/3"
    assert abbreviate(10**9000 + 7) == "100000000000...000000000007 (9,001 digits)"


def test_the_listed_primes_are_the_first_ones():
    primes = word_primes(0, 40)
    assert primes == tuple(x for x in range(2**48, primes[-1] - 1, -1) if fmpz(x).is_prime())


@given(st.integers(1, 3000), st.booleans())
def test_the_primes_for_a_bound_recover_its_extremes(bits, negative):
    x = (1 - 2**bits) if negative else (2**bits - 1)
    primes = word_primes(5, primes_needed(bits))
    assert prod(primes) > 2 ** (bits + 1)
    assert chinese_remainder([x % p for p in primes], primes) == x


@given(st.lists(st.integers(1, 120), max_size=8), st.integers(1, 120))
def test_a_union_counts_each_root_once(orders, order):
    covered = any(g % order == 0 for g in orders)
    groups = {}
    for g in orders:
        unite(groups, g)
    assert sum(k for g, k in groups.items() if g % order == 0) == covered


@given(st.integers(1, 64), st.integers(0, 14), st.lists(st.integers(1, 64), max_size=3))
def test_the_bounds_hold(b, ones, more):
    a = [1] * ones + more  # equal factors make the sum largest
    for value in fourier_dedekind_values(range(b), a, b, method="definition", skip_poles=True):
        assert (b * denominator_bound(b, len(a)) * value).denominator == 1
        assert abs(b * value) < 2 ** size_bits(b, len(a))
