"""The Todd series, which takes the limit of a unimodular cone at z = 1."""

from collections.abc import Sequence
from functools import lru_cache
from math import factorial
from operator import mul

from flint import fmpq, fmpq_poly


@lru_cache(maxsize=1024)
def _log_coefficient(k: int) -> fmpq:
    """[x^k] log(x / (e^x - 1))."""
    return fmpq(-1, 2) if k == 1 else -fmpq.bernoulli(k) / (k * factorial(k))


def log_todd(c: Sequence[int], k: int) -> fmpq:
    """[t^k] log prod_j c_j t / (exp(c_j t) - 1), for k >= 1."""
    coefficient = _log_coefficient(k)
    return coefficient * sum(x**k for x in c) if coefficient else coefficient


def todd_series(c: Sequence[int], order: int, beta: int = 0) -> fmpq_poly:
    """exp(beta t) prod_j c_j t / (exp(c_j t) - 1), up to and including t^order.

    Its logarithm L is even but for its linear term. FLINT's series are cut at a global length, so
    the exponential of the even part is taken here, from E' = L' E.
    """
    squares = [x * x for x in c]
    powers = [1] * len(c)
    derivative: list[fmpq] = []  # k [t^2k] L, from the last k down to 1
    even = [fmpq(1)]
    for k in range(1, order // 2 + 1):
        powers = list(map(mul, powers, squares))
        derivative.insert(0, _log_coefficient(2 * k) * (k * sum(powers)))
        even.append(sum(map(mul, derivative, even), fmpq()) / k)
    rate = fmpq(2 * beta - sum(c), 2)
    exponential = [fmpq(1)]
    for k in range(1, order + 1):
        exponential.append(exponential[-1] * rate / k)
    return fmpq_poly([y for x in even for y in (x, 0)]).mul_low(fmpq_poly(exponential), order + 1)


def shifted_coefficient(series: fmpq_poly, order: int) -> fmpq_poly:
    """[t^order] exp(beta t) series(t), as a polynomial in beta."""
    return fmpq_poly([series[order - k] / factorial(k) for k in range(order + 1)])
