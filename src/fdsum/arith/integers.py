"""Users' numbers in, decimal text out. Neither depends on Python's limit of 4,300 digits."""

import math
import operator
import reprlib
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import islice
from typing import Any, SupportsIndex

from fdsum.errors import FdsumError, LimitError, WrongTypeError
from fdsum.limits import MAX_FACTORS

# Python's limit can be set as low as 640 digits, which is over 2,000 bits.
_SHORT_DIGITS = 600
_SHORT_BITS = 1990
_FLINT_BITS = 1000


def as_integer(value: SupportsIndex, name: str) -> int:
    """`value` as a plain int. Anything with `__index__` is an integer."""
    try:
        return int(operator.index(value))
    except TypeError:
        raise WrongTypeError(f"{name} must be an integer, not {_describe(value)}") from None


def as_integers(
    values: Iterable[SupportsIndex], name: str, limit: int = MAX_FACTORS
) -> tuple[int, ...]:
    """Any iterable of at most `limit` integers, as plain ints."""
    try:
        if isinstance(values, str | bytes):
            raise TypeError
        iterator = iter(values)
    except TypeError:
        raise WrongTypeError(
            f"{name} must be an iterable of integers, not {_describe(values)}"
        ) from None
    items = list(islice(iterator, limit + 1))
    if len(items) > limit:
        raise LimitError(f"{name} has more than {limit:,} entries, which is the limit")
    return tuple(
        x if type(x) is int else as_integer(x, f"{name}_{j}") for j, x in enumerate(items, 1)
    )


def as_rational(value: Any, name: str) -> Fraction:
    """An exact rational of any library (Sage, SymPy, gmpy2, FLINT) as a Fraction."""
    try:
        parts = value.numerator, value.denominator
        # Sage has these two as methods.
        p, q = (operator.index(part() if callable(part) else part) for part in parts)
    except (AttributeError, TypeError):
        if hasattr(value, "__index__"):
            return Fraction(as_integer(value, name))
        raise WrongTypeError(
            f"{name} must be an integer or an exact fraction, not {_describe(value)}"
        ) from None
    return Fraction(p, q)


def as_modulus(value: SupportsIndex, name: str = "b") -> int:
    """An integer that is at least 1."""
    modulus = as_integer(value, name)
    if modulus < 1:
        raise FdsumError(f"{name} must be at least 1, not {abbreviate(modulus)}")
    return modulus


def require_coprime(a: Sequence[int], b: int, advice: str = "") -> None:
    """Refuse the first a_j that shares a factor with b. `advice` ends the message."""
    for j, x in enumerate(a, 1):
        if (factor := math.gcd(x, b)) != 1:
            raise FdsumError(
                f"a_{j} = {abbreviate(x)} shares the factor {abbreviate(factor)} "
                f"with b = {abbreviate(b)}{advice}"
            )


def fast(x: int, bits: int) -> Any:
    """x as the type that is faster for arithmetic on this many bits: Python's int, or FLINT's."""
    if bits < _FLINT_BITS:
        return x
    from flint import fmpz  # late, so that small sums start without FLINT

    return fmpz(x)


def inverse(x: int, m: int) -> int:
    """1/x mod m, for a unit x."""
    return int(pow(fast(x, m.bit_length()), -1, m)) if m > 1 else 0


def centered(x: int, m: int) -> int:
    """The residue of x mod m that is nearest to 0, in (-m/2, m/2]."""
    x %= m
    return x - m if 2 * x > m else x


def to_decimal(x: int | Fraction) -> str:
    """`str(x)`, at any size."""
    if x.denominator != 1:
        return f"{to_decimal(x.numerator)}/{to_decimal(x.denominator)}"
    if x.numerator.bit_length() <= _SHORT_BITS:
        return str(x.numerator)
    from flint import fmpz

    return str(fmpz(x.numerator))


def to_latex(value: int | Fraction) -> str:
    if value.denominator == 1:
        return to_decimal(value)
    sign = "-" if value < 0 else ""
    return rf"{sign}\frac{{{to_decimal(abs(value.numerator))}}}{{{to_decimal(value.denominator)}}}"


def from_decimal(digits: str) -> int:
    """`int(digits)`, at any size. The caller has checked that these are ASCII digits."""
    if len(digits) <= _SHORT_DIGITS:
        return int(digits)
    from flint import fmpz

    return int(fmpz(digits))


def abbreviate(x: int | Fraction) -> str:
    """A number for a message: in full where it fits a line, or else its two ends."""
    if x.denominator != 1:
        return f"{abbreviate(x.numerator)}/{abbreviate(x.denominator)}"
    text = to_decimal(x)
    if len(text) <= 60:
        return text
    return f"{text[:12]}...{text[-12:]} ({len(text.lstrip('-')):,} digits)"


def _describe(value: object) -> str:
    try:
        text = abbreviate(value) if isinstance(value, int | Fraction) else reprlib.repr(value)
    except ValueError:  # it holds an integer that Python will not print
        text = "..."
    return f"the {type(value).__name__} {text}"
