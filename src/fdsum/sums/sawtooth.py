"""The sums of Dedekind and Rademacher, which add up products of the sawtooth function ((x))."""

from fractions import Fraction
from math import floor
from numbers import Rational
from typing import SupportsIndex, Unpack

from flint import fmpq

from fdsum.arith.convert import to_fraction
from fdsum.arith.integers import gcd, inverse, lowest_terms, quotient, residue
from fdsum.jobs.costs import price
from fdsum.jobs.keywords import Limits, takes
from fdsum.jobs.meter import metered
from fdsum.notation.arguments import as_integer, as_modulus, as_rational
from fdsum.progress import admit
from fdsum.sums.euclid import sawtooth, sawtooth_seconds, sawtooth_sum


def _coprime_pair(h: int, k: int) -> tuple[int, int]:
    common = gcd(h, k)
    return quotient(h, common), quotient(k, common)


@takes(Limits)
def dedekind(h: SupportsIndex, k: SupportsIndex, **limits: Unpack[Limits]) -> Fraction:
    """The classical sum s(h, k) = sum over j mod k of ((j/k)) ((h j/k)), for k >= 1.

    ((x)) = x - floor(x) - 1/2, and is 0 at the integers. h and k need not be coprime:
    s(g h, g k) = s(h, k), as in Sage and PARI.

    >>> dedekind(1, 23)
    Fraction(77, 46)
    >>> dedekind(6, 8)
    Fraction(-1, 8)

    This is one call of FLINT's Euclidean algorithm, which takes some seconds at a million digits.
    `max_seconds` can refuse it, but nothing interrupts it.
    """
    top, bottom = as_integer(h, "h"), as_modulus(k, "k")
    with metered(limits):
        admit(price(flint_dedekind=min(top.bit_length(), bottom.bit_length()) ** 1.3))
        return to_fraction(fmpq.dedekind_sum(*_coprime_pair(top, bottom)))


@takes(Limits)
def dedekind_rademacher(
    h: SupportsIndex,
    k: SupportsIndex,
    x: Rational | SupportsIndex,
    y: Rational | SupportsIndex,
    **limits: Unpack[Limits],
) -> Fraction:
    """Rademacher's s(h, k; x, y) = sum over j mod k of ((h (j + y)/k + x)) (((j + y)/k)).

    ((x)) = x - floor(x) - 1/2, and is 0 at the integers. x and y are exact rationals, k >= 1, and
    h is any integer. x = y = 0 gives the classical sum.

    >>> dedekind_rademacher(2, 7, Fraction(1, 2), Fraction(1, 3))
    Fraction(-5, 18)

    It is one Euclidean algorithm, and O(1) corrections for the fractional parts. The keywords for
    long jobs are `progress` and `max_seconds`.
    """
    # The second factor adds up over the copies of one period.
    h, k = _coprime_pair(as_integer(h, "h"), as_modulus(k, "k"))
    eta = as_rational(y, "y") % 1
    shift = h * eta + k * as_rational(x, "x")
    c, theta = floor(shift), shift % 1

    with metered(limits):
        admit(sawtooth_seconds(h, k))
        whole = lowest_terms(sawtooth_sum(h, k, c), 12 * k)

    # For 0 < theta < 1, (((u + theta)/k)) = ((u/k)) + theta/k - [k | u]/2. Both factors split so.
    # The first has its jump at j = root, the second at j = 0, and a sawtooth's mean is 0.
    root = -c * inverse(h, k)
    first_jump, second_jump = Fraction(theta != 0, 2), Fraction(eta != 0, 2)
    return (
        whole
        - (first_jump * sawtooth(root, k) + second_jump * sawtooth(c, k)) / (2 * k)
        + (theta * eta - theta * second_jump - eta * first_jump) / k
        + first_jump * second_jump * (residue(c, k) == 0)
    )
