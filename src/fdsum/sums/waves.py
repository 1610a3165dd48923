"""Sylvester's waves of D(t; a) = [z^t] 1/prod (1 - z^a_j), tabulated over their periods.

Each root of unity zeta is a pole, whose order is the number of parts with zeta^a_j = 1. The roots
with the same set S of such parts form the wave of period g = gcd(S), and zeta = 1 is the wave of
period 1. Grouping them by S, and not by their order, means that no part is ever factored.

    W_g(t) = -sum_zeta zeta^(-t) [u^-1] exp(-t u) / prod_j (1 - zeta^a_j exp(a_j u))

The series in u has coefficients in Q[x]/(x^g - 1), where x stands for every zeta at once.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from math import factorial, gcd, inf, log2, prod

from flint import fmpq, fmpq_poly

from fdsum.arith.todd import log_todd
from fdsum.engine.table import period_seconds, period_table
from fdsum.errors import LimitError

Periodic = Callable[[int], fmpq]

MAX_WAVES = 200_000
SHORT_PERIOD = 1000  # a wave up to this period is always tabulated, and printed in full


def periods(parts: Sequence[int], power: int = 0) -> dict[int, int]:
    """{g: the number of parts that g divides}, for the waves that have a term in t^power."""
    spare = len(parts) - power - 1  # the parts that such a g may fail to divide
    missed = {0: 0}  # for each gcd of some parts so far, the fewest parts that it leaves out
    for x in parts:
        grown = {g: count + 1 for g, count in missed.items() if count < spare}
        for g, count in missed.items():
            common = gcd(g, x)
            grown[common] = min(grown.get(common, count), count)
        missed = grown
        if len(missed) > MAX_WAVES:
            raise LimitError(f"these parts have more than {MAX_WAVES:,} waves, which is the limit")
    missed[1] = 0
    return {g: len(parts) - missed[g] for g in sorted(missed) if g and spare >= 0}


def wave_seconds(parts: Sequence[int], g: int, order: int, terms: int) -> float:
    """The predicted time of `terms` coefficients of a wave whose poles have this order."""
    d = len(parts)
    seconds = 2e-5 + 3e-7 * d + period_seconds(d - order, g)
    if terms > 1 and seconds < inf:
        words = (d * log2(g) + terms * (log2(max(parts)) + log2(g * terms))) / 64 + 1
        if 8 * words * g * terms > 2**29:
            return inf
        seconds += terms * (g * (3e-6 + 2e-7 * min(d, g)) + 5e-7 * d)
        seconds += terms**2 * (2e-6 + 1e-7 * g * words**1.3)
    return seconds


def _polylogarithms(others: Sequence[int], g: int, k: int) -> fmpq_poly:
    """k [u^k] of -sum_j log(1 - x^a_j exp(a_j u)), wherever every x^a_j != 1.

    It is sum_j a_j^k Li_{1-k}(x^a_j)/(k-1)!, and Li_{1-k}(z) = -g^(k-1)/k sum_{r=1}^g B_k(r/g) z^r.
    """
    weights: dict[int, int] = defaultdict(int)
    for x in others:
        weights[x % g] += x**k
    bernoulli = fmpq_poly.bernoulli_poly(k)(fmpq_poly([0, fmpq(1, g)]))
    numerator = bernoulli.numer()
    values = [int(numerator(r)) for r in range(1, g + 1)] if others else []
    total = [0] * g
    for x, weight in weights.items():
        for r, value in enumerate(values, 1):
            total[x * r % g] += weight * value
    return fmpq_poly(total) * fmpq(-(g ** (k - 1)), factorial(k) * bernoulli.denom())


def coefficient_scale(poles: Sequence[int], g: int, k: int) -> fmpq:
    """Takes [u^k] of the series without its pole to the k-th term of W_g from the top."""
    return fmpq((-1) ** k * g, factorial(len(poles) - 1 - k) * prod(poles))


def wave_coefficients(parts: Sequence[int], g: int) -> Iterator[Periodic]:
    """The coefficients of W_g as functions of t, from the highest power of t down."""
    poles = [x for x in parts if x % g == 0]
    others = [x for x in parts if x % g]

    # The constant term is 1/prod (1 - x^a_j) on this wave's roots and 0 on the rest, which keeps
    # the rest out of every later term. Its coefficient of x^t is s_{-t}(others; g).
    table, below = period_table([-x for x in others], g) if g > 1 else (lambda _: 1, 1)
    top = coefficient_scale(poles, g, 0) / below
    yield lambda t: top * table(t % g)

    series = [fmpq_poly([table(r) for r in range(g)], below)]
    derivative = [fmpq_poly()]
    for k in range(1, len(poles)):
        derivative.append(_polylogarithms(others, g, k) + k * log_todd(poles, k))
        total = sum((derivative[i] * series[k - i] for i in range(1, k + 1)), fmpq_poly())
        series.append((total.truncate(g) + total.right_shift(g)) / k)  # E' = L' E, with x^g = 1
        yield _periodic(series[k] * coefficient_scale(poles, g, k), g)


def _periodic(values: fmpq_poly, g: int) -> Periodic:
    return lambda t: values[t % g]


def add_waves(waves: Iterator[Sequence[Periodic]], ts: Sequence[int]) -> list[fmpq]:
    """The sum of these waves at each t. The powers of t, which may be huge, are taken once."""
    polynomials = [fmpq_poly() for _ in ts]
    for wave in waves:
        for i, t in enumerate(ts):
            polynomials[i] += fmpq_poly([coefficient(t) for coefficient in reversed(wave)])
    return [polynomial(t) for polynomial, t in zip(polynomials, ts, strict=True)]
