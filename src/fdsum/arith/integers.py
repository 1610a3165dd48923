"""Arithmetic on integers of any size.

Python's gcd and division take a time quadratic in the digits, and cannot be interrupted. FLINT's
are nearly linear, but FLINT is imported late, so that small sums start without it.
"""

import math
from collections.abc import Iterable
from fractions import Fraction
from itertools import repeat
from numbers import Rational
from typing import Any, NamedTuple, cast

_FLINT_BITS = 1000
_FLINT_GCD_BITS = 5000
_CHUNK = 16  # factors that are multiplied before they meet a large modulus


def fast(x: int, bits: int) -> Any:
    """x as the type that is faster for arithmetic on this many bits: Python's int, or FLINT's."""
    if bits < _FLINT_BITS:
        return x
    from flint import fmpz

    return fmpz(x)


def gcd(x: int, y: int) -> int:
    bits = (x | y).bit_length()
    if bits < _FLINT_GCD_BITS or not x or not y:
        return math.gcd(x, y)
    return int(fast(x, bits).gcd(y))


def common_factor(values: Iterable[int]) -> int:
    """The gcd of the values."""
    common = 0
    for x in values:
        if (common := gcd(common, x)) == 1:
            break
    return common


def quotient(x: int, m: int) -> int:
    """x // m."""
    return x if m == 1 else int(fast(x, m.bit_length()) // m)


def residue(x: int, m: int) -> int:
    """x % m."""
    bits = m.bit_length()
    return x % m if bits < _FLINT_BITS or x.bit_length() <= bits else int(fast(x, bits) % m)


def residues(values: Iterable[int], m: int) -> list[int]:
    if m.bit_length() < _FLINT_BITS:
        return [x % m for x in values]
    return [residue(x, m) for x in values]


def inverse(x: int, m: int) -> int:
    """1/x mod m, for a unit x."""
    return int(pow(fast(x, m.bit_length()), -1, m)) if m > 1 else 0


def centered(x: int, m: int) -> int:
    """The residue of x mod m that is nearest to 0, in (-m/2, m/2]."""
    if (bits := m.bit_length()) < _FLINT_BITS:
        x %= m
    elif x.bit_length() < bits - 1:
        return x
    else:
        x = residue(x, m)
    return x - m if 2 * x > m else x


def centered_product(k: int, x: int, m: int) -> int:
    """`centered(k * x, m)`. Residues such as m - 1 cost no more than small ones."""
    k, x = centered(k, m), centered(x, m)
    return centered(int(fast(k, min(k.bit_length(), x.bit_length())) * x), m)


@Rational.register
class _Coprime(NamedTuple):
    """`Fraction` copies a `Rational` as it is, which saves a gcd."""

    numerator: int
    denominator: int


def coprime_fraction(p: int, q: int) -> Fraction:
    """p/q, for coprime p and q > 0."""
    return Fraction(cast(Rational, _Coprime(p, q)))


def lowest_terms(p: int, q: int) -> Fraction:
    """`Fraction(p, q)`, with FLINT's gcd for long numbers."""
    if q < 0 or q.bit_length() < _FLINT_GCD_BITS:
        return Fraction(p, q)
    common = gcd(p, q)
    return coprime_fraction(quotient(p, common), quotient(q, common))


def all_coprime(values: Iterable[int], m: int) -> bool:
    """Whether each is coprime to m. A gcd costs as much as ten products, so there is only one."""
    if (bits := m.bit_length()) < _FLINT_BITS:
        return {*map(math.gcd, values, repeat(m))} <= {1}
    product, modulus = fast(1, bits), fast(m, bits)
    distinct = [fast(centered(x, m), bits) for x in set(values)]
    for i in range(0, len(distinct), _CHUNK):
        product = product * math.prod(distinct[i : i + _CHUNK]) % modulus
    return gcd(int(product), m) == 1
