"""The numbers that a caller passes, from any library, as plain ints and Fractions."""

import operator
from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import islice
from typing import Any, SupportsIndex

from fdsum.arith.integers import all_coprime, gcd
from fdsum.errors import FdsumError, LimitError, WrongTypeError
from fdsum.limits import MAX_DIGITS, MAX_FACTORS, MAX_VALUES
from fdsum.notation.messages import abbreviate, describe
from fdsum.notation.sage_objects import is_from_sage


def as_integer(value: SupportsIndex, name: str) -> int:
    """A value as a plain int. Anything with `__index__` is an integer, as is a whole rational."""
    try:
        return int(operator.index(value))
    except TypeError:
        if (ratio := _ratio(value)) is not None and ratio.denominator == 1:
            return ratio.numerator
        raise WrongTypeError(f"{name} must be an integer, not {describe(value)}") from None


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
            f"{name} must be an iterable of integers, not {describe(values)}"
        ) from None
    items: list[Any] = list(islice(iterator, limit + 1))
    if len(items) > limit:
        raise LimitError(f"{name} has more than {limit:,} entries, which is the limit")
    if {*map(type, items)} != {int}:
        items = [as_integer(x, f"{name}_{j}") for j, x in enumerate(items, 1)]
    return tuple(items)


def is_single(value: Any) -> bool:
    """Whether an argument that takes one value, or an iterable of them, has been given one."""
    try:
        iter(value)
    except TypeError:
        return True
    return isinstance(value, str | bytes) or is_from_sage(value)


def as_points(value: Any, name: str) -> tuple[Sequence[int], bool]:
    """The integers in an argument that may be one or an iterable, and whether it was just one."""
    if is_single(value):
        return [as_integer(value, name)], True
    return as_integers(value, name, MAX_VALUES), False


def as_rational(value: Any, name: str) -> Fraction:
    """An exact rational of any library (Sage, SymPy, gmpy2, FLINT) as a Fraction."""
    if (ratio := _ratio(value)) is not None:
        return ratio
    try:
        return Fraction(operator.index(value))
    except TypeError:
        raise WrongTypeError(
            f"{name} must be an integer or an exact fraction, not {describe(value)}"
        ) from None


def as_exact(value: Any, name: str) -> int | Fraction:
    """A value as an exact rational. A float counts only if it is a whole number below 2^53."""
    if type(value) is int:
        return value
    if isinstance(value, Decimal) and value.is_finite() and abs(value.adjusted()) < MAX_DIGITS:
        return Fraction(value)
    try:
        return as_rational(value, name)
    except WrongTypeError:
        try:
            if not isinstance(value, str) and abs(value) < 2**53 and value - int(value) == 0:
                return int(value)
        except (TypeError, ValueError, ArithmeticError):
            pass
        raise WrongTypeError(
            f"{name} must be an integer, an exact fraction or a whole float below 2^53, "
            f"not {describe(value)}"
        ) from None


def _ratio(value: Any) -> Fraction | None:
    try:
        parts = value.numerator, value.denominator
        # Sage has these two as methods.
        p, q = (operator.index(part() if callable(part) else part) for part in parts)
    except (AttributeError, TypeError):
        return None
    return Fraction(p, q)


def as_modulus(value: SupportsIndex, name: str = "b") -> int:
    """A value as a plain int, which must be at least 1."""
    modulus = as_integer(value, name)
    if modulus < 1:
        raise FdsumError(f"{name} must be at least 1, not {abbreviate(modulus)}")
    return modulus


def checked_parts(a: Iterable[SupportsIndex]) -> tuple[int, ...]:
    parts = as_integers(a, "a")
    for j, x in enumerate(parts, 1):
        if x <= 0:
            raise FdsumError(f"the part a_{j} = {abbreviate(x)} is not positive")
    return parts


def require_coprime(a: Sequence[int], b: int, advice: str = "") -> None:
    """Refuses the first a_j that shares a factor with b. `advice` ends the message."""
    if all_coprime(a, b):
        return
    for j, x in enumerate(a, 1):
        if (factor := gcd(x, b)) != 1:
            raise FdsumError(
                f"a_{j} = {abbreviate(x)} shares the factor {abbreviate(factor)} "
                f"with b = {abbreviate(b)}{advice}"
            )
