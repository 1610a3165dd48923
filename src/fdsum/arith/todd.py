"""The Todd series, which takes the limit of a unimodular cone at z = 1."""

from collections.abc import Sequence
from functools import lru_cache
from math import factorial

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

    FLINT's series are cut at a global length, so the exponential is taken here, from E' = L' E.
    """
    derivative = ((k, k * log_todd(c, k) + beta * (k == 1)) for k in range(1, order + 1))
    steps = [(k, x) for k, x in derivative if x]
    series = [fmpq(1)]
    for n in range(1, order + 1):
        series.append(sum((x * series[n - k] for k, x in steps if k <= n), fmpq()) / n)
    return fmpq_poly(series)
