"""The named Dedekind sums. Throughout, ((x)) = x - floor(x) - 1/2, and is 0 at the integers."""

from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from math import floor, gcd
from numbers import Rational
from typing import SupportsIndex, Unpack

from flint import fmpq

from fdsum.arith.convert import to_fraction
from fdsum.arith.integers import inverse
from fdsum.engine.job import Options
from fdsum.errors import LimitError
from fdsum.limits import MAX_VALUES
from fdsum.notation.arguments import (
    as_integer,
    as_integers,
    as_modulus,
    as_rational,
    require_coprime,
)
from fdsum.sums.euclid import sawtooth, sawtooth_sum
from fdsum.sums.fourier import fourier_dedekind_values


def _coprime_pair(h: SupportsIndex, k: SupportsIndex) -> tuple[int, int]:
    top, bottom = as_integer(h, "h"), as_modulus(k, "k")
    common = gcd(top, bottom)
    return top // common, bottom // common


def dedekind(h: SupportsIndex, k: SupportsIndex) -> Fraction:
    """The classical sum s(h, k) = sum over j mod k of ((j/k)) ((h j/k)), for k >= 1.

    ((x)) = x - floor(x) - 1/2, and is 0 at the integers. h and k need not be coprime:
    s(g h, g k) = s(h, k), as in Sage and PARI.

    >>> dedekind(1, 23)
    Fraction(77, 46)
    >>> dedekind(6, 8)
    Fraction(-1, 8)

    This is FLINT's Euclidean algorithm.
    """
    return to_fraction(fmpq.dedekind_sum(*_coprime_pair(h, k)))


def dedekind_rademacher(
    h: SupportsIndex, k: SupportsIndex, x: Rational | SupportsIndex, y: Rational | SupportsIndex
) -> Fraction:
    """Rademacher's s(h, k; x, y) = sum over j mod k of ((h (j + y)/k + x)) (((j + y)/k)).

    ((x)) = x - floor(x) - 1/2, and is 0 at the integers. x and y are exact rationals, k >= 1, and
    h is any integer. x = y = 0 gives the classical sum.

    >>> dedekind_rademacher(2, 7, Fraction(1, 2), Fraction(1, 3))
    Fraction(-5, 18)

    It is one Euclidean algorithm, and O(1) corrections for the fractional parts.
    """
    h, k = _coprime_pair(h, k)  # the second factor adds up over the copies of one period
    eta = as_rational(y, "y") % 1
    shift = h * eta + k * as_rational(x, "x")
    c, theta = floor(shift), shift % 1

    # For 0 < theta < 1, (((u + theta)/k)) = ((u/k)) + theta/k - [k | u]/2. Both factors split so.
    # The first has its jump at j = root, the second at j = 0, and a sawtooth's mean is 0.
    root = -c * inverse(h, k)
    first_jump, second_jump = Fraction(theta != 0, 2), Fraction(eta != 0, 2)
    return (
        Fraction(sawtooth_sum(h, k, c), 12 * k)
        - (first_jump * sawtooth(root, k) + second_jump * sawtooth(c, k)) / (2 * k)
        + (theta * eta - theta * second_jump - eta * first_jump) / k
        + first_jump * second_jump * (c % k == 0)
    )


def zagier(
    a: Iterable[SupportsIndex],
    b: SupportsIndex,
    *,
    threads: SupportsIndex | None = None,
    **options: Unpack[Options],
) -> Fraction:
    """Zagier's sum (-1)^(d/2) sum_{k=1}^{b-1} prod_j cot(pi k a_j / b), which is 0 for odd d.

    The a_j are coprime to b >= 1. There is no factor 1/b. With d = 0 it is b - 1.

    >>> zagier([1, 1], 5)
    Fraction(-4, 1)
    >>> zagier([1, 2, 3, 4], 10**9 + 7)
    Fraction(925925951851851985185185437037038, 1)

    i cot(x/2) = (1 + e^ix)/(1 - e^ix), so this is b times the sum of s_n(a; b) over the terms z^n
    of prod (1 + z^a_j). They all share one tree, and s_n = s_{sum(a) - n} halves their number.
    """
    factors, modulus = as_integers(a, "a"), as_modulus(b)
    require_coprime(factors, modulus)
    if len(factors) % 2:
        return Fraction(0)
    terms = Counter({0: 2 if factors else 1})
    for x in factors[1:]:
        terms.update({(n + x) % modulus: count for n, count in terms.items()})
        if len(terms) > MAX_VALUES:
            raise LimitError(
                f"these a_j have more than {MAX_VALUES:,} subset sums mod b, which is the limit"
            )
    values = fourier_dedekind_values(terms, factors, modulus, threads=threads, **options)
    total = sum((count * x for count, x in zip(terms.values(), values, strict=True)), Fraction())
    return modulus * total
