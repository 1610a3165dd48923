"""Products of cyclotomic polynomials, which are held as {order: multiplicity}.

Here the polynomial of order 1 is 1 - z, so that 1 - z^k is the product over the divisors of k.
"""

from collections import Counter
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import TypeVar

from flint import fmpq_poly, fmpz, fmpz_poly, nmod_poly

from fdsum.arith.integers import centered
from fdsum.progress import poll

_P = TypeVar("_P", fmpz_poly, fmpq_poly)

Orders = Counter[int]

_PRIME = 2**61 - 1
_ORDER_PER_DEGREE = 6  # k < 6 phi(k) for every k below 223,092,870


@lru_cache(maxsize=4096)
def divisors(k: int) -> tuple[int, ...]:
    found = [1]
    for p, e in fmpz(k).factor():
        found = [x * int(p) ** i for x in found for i in range(e + 1)]
    return tuple(sorted(found))


def orders_of(parts: Iterable[int]) -> Orders:
    """Of prod (1 - z^k)."""
    return Counter(n for k in parts for n in divisors(k))


def total_degree(orders: Mapping[int, int]) -> int:
    return sum(int(fmpz(k).euler_phi()) * m for k, m in orders.items())


def cyclotomic(k: int) -> fmpz_poly:
    return fmpz_poly.cyclotomic(k) if k > 1 else fmpz_poly([1, -1])


def multiplied(orders: Mapping[int, int]) -> fmpz_poly:
    """In pairs, so that the products are balanced."""
    queue = [cyclotomic(k) ** m for k, m in sorted(orders.items())] or [fmpz_poly([1])]
    for i in range(0, 2 * len(queue) - 2, 2):
        queue.append(queue[i] * queue[i + 1])
        poll()
    return queue[-1]


def cover(orders: Orders) -> tuple[list[int], Orders]:
    """Rising k whose factors 1 - z^k hold these, and what they hold besides. Each k is an order."""
    parts, left = [], Counter(orders)
    for k in sorted(orders, reverse=True):
        if (m := left[k]) > 0:
            parts += [k] * m
            left.subtract(dict.fromkeys(divisors(k), m))
    return parts[::-1], -left


def over_binomials(numerator: _P, orders: Orders) -> tuple[_P, list[int]]:
    """A fraction in lowest terms, but for the factors that complete its denominator's 1 - z^k."""
    left = Counter(orders)
    for k in orders:
        factor = cyclotomic(k)
        while left[k] and (result := divmod(numerator, factor))[1].is_zero():
            numerator, left[k] = result[0], left[k] - 1
            poll()
        poll()
    parts, missing = cover(+left)
    return numerator * multiplied(missing), parts


def binomial_exponents(p: fmpz_poly) -> dict[int, int] | None:
    """The e_k with p = prod (1 - z^k)^e_k, for p(0) = 1. None if p has another factor.

    The coefficient of z^n in -z p'/p is the sum of k e_k over the divisors k of n. A prime
    suggests the e_k, and the exact product proves them.
    """
    degree, image = p.degree(), nmod_poly(p, _PRIME)
    if p.coeffs()[::-1] not in (p.coeffs(), (-p).coeffs()):
        return None
    length = _ORDER_PER_DEGREE * degree + 1
    series = -image.derivative().left_shift(1) * image.inverse_series_trunc(length)
    sums, exponents = [centered(int(series[n]), _PRIME) for n in range(length)], {}
    if max(map(abs, sums)) > degree:  # each is a sum of powers of the roots
        return None
    for k in range(1, length):
        if total := sums[k]:
            exponents[k] = total // k
            sums[k::k] = [x - total for x in sums[k::k]]
            poll()
    orders = Orders()
    for k, e in exponents.items():
        orders.update(dict.fromkeys(divisors(k), e))
    fits = not -orders and total_degree(orders) == degree
    return exponents if fits and multiplied(+orders) == p else None
