"""Between FLINT's rationals and Python's, which neither compare nor convert on their own."""

import numbers
from fractions import Fraction
from typing import NamedTuple, cast

from flint import fmpq


@numbers.Rational.register
class _LowestTerms(NamedTuple):
    """`Fraction` copies a `Rational` as it is, which saves a gcd of quadratic cost."""

    numerator: int
    denominator: int


def to_fraction(x: fmpq) -> Fraction:
    return Fraction(cast(numbers.Rational, _LowestTerms(int(x.p), int(x.q))))


def to_fmpq(x: int | Fraction) -> fmpq:
    return fmpq(x.numerator, x.denominator)
