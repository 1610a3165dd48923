"""The numbers in a polytope's file: integers, fractions p/q, and decimals, taken exactly."""

import re
from fractions import Fraction

from fdsum.errors import FdsumError, LimitError
from fdsum.limits import MAX_DIGITS
from fdsum.notation.digits import from_decimal
from fdsum.notation.messages import quote

_ENTRY = re.compile(
    r"([-+]?)(?=\.?[0-9])([0-9]*+)(?:/([0-9]++)|(?:\.([0-9]*+))?(?:[eE]([-+]?[0-9]{1,3}))?)"
)


def is_entry(word: str) -> bool:
    return _ENTRY.fullmatch(word) is not None


def parse_entry(word: str) -> int | Fraction:
    if not (match := _ENTRY.fullmatch(word)):
        raise FdsumError(f"{quote(word)} is not an integer, a fraction or a decimal")
    if len(word) > MAX_DIGITS:
        raise LimitError(f"{quote(word)} has more than {MAX_DIGITS:,} digits, which is the limit")
    sign, whole, below, decimals, exponent = match.groups("")
    value = from_decimal(whole + decimals) * (-1 if sign == "-" else 1)
    if not (below or decimals or exponent):
        return value
    if below and not below.strip("0"):
        raise FdsumError(f"{quote(word)} divides by 0")
    return Fraction(value, from_decimal(below or "1")) * Fraction(10) ** (
        int(exponent or 0) - len(decimals)
    )
