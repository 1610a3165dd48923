"""Facts about sums over the m-th roots of unity that need no factorization of m."""

from collections.abc import Iterable
from functools import lru_cache
from math import gcd, isqrt


@lru_cache(maxsize=64)
def _prime_powers(d: int) -> tuple[tuple[int, int], ...]:
    primes = (p for p in range(2, d + 2) if all(p % q for q in range(2, isqrt(p) + 1)))
    return tuple((p, p ** (d // (p - 1))) for p in primes)


def denominator_bound(m: int, d: int) -> int:
    """D = prod over primes p | m of p^floor(d/(p-1)). With d factors, m D s_n is an integer.

    1 - z is a unit unless the order of z is a power of a prime p, and then its valuation at p is
    at most 1/(p-1). With m = 0, D is also a denominator of a Todd series up to t^d.
    """
    bound = 1
    for p, power in _prime_powers(d):
        if m % p == 0:
            bound *= power
    return bound


def size_bits(m: int, d: int) -> int:
    """|m s_n(a; m)| < 2^size_bits with at most d factors, also where poles are left out.

    By Hoelder's inequality and |1 - xi^k| >= 4 |k|/m, it is at most 2 zeta(d) (m/4)^d for d >= 2.
    With fewer factors it is below m^2.
    """
    return max(2 + d * (m.bit_length() - 2), 2 * m.bit_length())


def union(orders: Iterable[int]) -> dict[int, int]:
    """The union of the groups of roots of unity of these orders, as {order: coefficient}.

    The indicator of the union is that combination of the groups' indicators. Equal intersections
    are merged as they appear, so the 2^d subsets are never listed.
    """
    groups: dict[int, int] = {}
    for order in set(orders):
        overlaps = [(gcd(g, order), -coefficient) for g, coefficient in groups.items()]
        for g, coefficient in [(order, 1), *overlaps]:
            groups[g] = groups.get(g, 0) + coefficient
            if not groups[g]:
                del groups[g]
    return groups


def regular_roots(a: Iterable[int], m: int) -> dict[int, int]:
    """The m-th roots z != 1 with every z^(a_j) != 1, as {order of a group: coefficient}."""
    poles = union([1, *(gcd(x, m) for x in a)])
    return {} if m in poles else {m: 1} | {g: -coefficient for g, coefficient in poles.items()}
