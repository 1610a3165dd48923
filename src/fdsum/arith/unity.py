"""Bounds on the denominator and the size of a sum over m-th roots of unity, without factoring m."""

import math
from collections.abc import Sequence
from functools import lru_cache
from math import isqrt, prod

from fdsum.arith.integers import gcd

_FEW_PRIMES = 20


@lru_cache(maxsize=64)
def _prime_powers(d: int) -> tuple[tuple[int, int], ...]:
    is_prime = bytearray([1]) * (d + 2)
    for q in range(2, isqrt(d + 1) + 1):
        is_prime[q * q :: q] = bytes(len(is_prime[q * q :: q]))
    return tuple((p, p ** (d // (p - 1))) for p in range(2, d + 2) if is_prime[p])


@lru_cache(maxsize=8)
def _primorial(d: int) -> int:
    return prod(p for p, _ in _prime_powers(d))


def denominator_bound(m: int, d: int) -> int:
    """A D that makes m D s_n an integer for d factors: prod p^floor(d/(p-1)) over the primes p | m.

    1 - z is a unit unless the order of z is a power of a prime p, and then its valuation at p is
    at most 1/(p-1). With m = 0, D is also a denominator of a Todd series up to t^d.
    """
    powers = _prime_powers(d)
    if len(powers) > _FEW_PRIMES:
        m = gcd(m, _primorial(d))  # one long division, and then short ones
    bound = 1
    for p, power in powers:
        if m % p == 0:
            bound *= power
    return bound


def size_bits(m: int, d: int) -> int:
    """|m s_n(a; m)| < 2^size_bits with at most d factors, also where poles are left out.

    By Hoelder's inequality and |1 - xi^k| >= 4 |k|/m, it is at most 2 zeta(d) (m/4)^d for d >= 2.
    With fewer factors it is below m^2.
    """
    return max(2 + d * (m.bit_length() - 2), 2 * m.bit_length())


def unite(groups: dict[int, int], order: int) -> None:
    """Adds a group of roots of unity to a union of such groups, held as {order: coefficient}.

    The indicator of the union is that combination of the groups' indicators. Equal intersections
    are merged as they appear, so k groups need not give all 2^k.
    """
    overlaps = [(gcd(g, order), -coefficient) for g, coefficient in groups.items()]
    for g, coefficient in [(order, 1), *overlaps]:
        groups[g] = groups.get(g, 0) + coefficient
        if not groups[g]:
            del groups[g]


def fractional_subgroups(a: Sequence[int], m: int) -> dict[int, int]:
    """The roots z^m = 1 outside of which a sum of terms z^n/prod (1 - z^a_j) is an integer.

    They come as a union in the form of `unite`. For each prime p | m, they are the roots at which
    the order of some z^a_j divides the largest power q of p with phi(q) <= d. At any other root, a
    term's valuation at p is above -1. So a rational sum of such terms is p-integral.
    """
    orders = set()
    for p, _ in _prime_powers(len(a)):
        if m % p == 0:
            q = p
            while q * (p - 1) <= len(a):
                q *= p
            orders |= {math.gcd(q * x, m) for x in a}
    groups: dict[int, int] = {}
    for order in orders:
        unite(groups, order)
    return groups
