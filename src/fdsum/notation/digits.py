"""Exact numbers as text and back, whatever Python's limit of 4,300 digits is set to."""

import decimal
from fractions import Fraction

# Python's limit can be set as low as 640 digits, which is over 2,000 bits.
_SHORT_DIGITS = 600
_SHORT_BITS = 1990


def to_decimal(x: int | Fraction) -> str:
    """The text that `str(x)` would give, at any size."""
    if x.denominator != 1:
        return f"{to_decimal(x.numerator)}/{to_decimal(x.denominator)}"
    if x.numerator.bit_length() <= _SHORT_BITS:
        return str(x.numerator)
    from flint import fmpz

    return str(fmpz(x.numerator))


def from_decimal(digits: str) -> int:
    """The integer with these digits, at any size. The caller has checked that they are ASCII."""
    if len(digits) <= _SHORT_DIGITS:
        return int(digits)
    from flint import fmpz

    return int(fmpz(digits))


def to_digits(value: Fraction, digits: int) -> str:
    """A value to so many significant digits, correctly rounded, with ties to even.

    >>> to_digits(Fraction(-2, 7), 5), to_digits(Fraction(10**30, 7), 5)
    ('-0.28571', '1.4286e+29')
    """
    context = decimal.Context(
        digits, decimal.ROUND_HALF_EVEN, decimal.MIN_EMIN, decimal.MAX_EMAX, clamp=0, traps=[]
    )
    # A Decimal made from text is exact, so the division is the only rounding.
    p, q = (decimal.Decimal(to_decimal(x)) for x in (value.numerator, value.denominator))
    return format(context.divide(p, q), "g")


def to_repr(x: int | Fraction) -> str:
    """The text that `repr(x)` would give at any size, but with a whole `Fraction` as an integer."""
    text = to_decimal(x)
    return f"Fraction({text.replace('/', ', ')})" if "/" in text else text
