"""Exact values in the forms that the commands print."""

import decimal
import json
from fractions import Fraction
from typing import Any

from fdsum.arith.integers import to_decimal

JSON_VERSION = 1


def to_digits(value: Fraction, digits: int) -> str:
    """`value` to so many significant digits, correctly rounded, with ties to even.

    >>> to_digits(Fraction(-2, 7), 5), to_digits(Fraction(10**30, 7), 5)
    ('-0.28571', '1.4286e+29')
    """
    context = decimal.Context(
        digits, decimal.ROUND_HALF_EVEN, decimal.MIN_EMIN, decimal.MAX_EMAX, clamp=0, traps=[]
    )
    # A Decimal made from text is exact, so the division is the only rounding.
    p, q = (decimal.Decimal(to_decimal(x)) for x in (value.numerator, value.denominator))
    return format(context.divide(p, q), "g")


def to_json(**fields: bool | int | tuple[int, ...]) -> str:
    """A document with integers as strings, since many readers of JSON round beyond 2^53."""

    def encode(value: bool | int | tuple[int, ...]) -> Any:
        if isinstance(value, tuple):
            return [to_decimal(x) for x in value]
        return value if isinstance(value, bool) else to_decimal(value)

    return json.dumps({"version": JSON_VERSION} | {k: encode(v) for k, v in fields.items()})
