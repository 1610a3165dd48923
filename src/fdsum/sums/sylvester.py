"""The routes by Sylvester's waves, for many small parts. Their cost is polynomial in d.

All the waves add up to 0 for -sum(a) < t < 0. So the largest part may be of any size: its wave
follows from the others.
"""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from math import inf

from flint import fmpq

from fdsum.arith.convert import to_fraction
from fdsum.arith.integers import centered
from fdsum.arith.polynomials import interpolate
from fdsum.engine.job import Job, Route
from fdsum.errors import LimitError
from fdsum.sums.waves import (
    SHORT_PERIOD,
    Periodic,
    add_waves,
    periods,
    wave_coefficients,
    wave_seconds,
)


def _costs(parts: Sequence[int], without: int, points: int) -> dict[int, float]:
    try:
        orders = periods(parts)
    except LimitError:  # too many waves: another route must do
        return {0: inf}
    return {
        g: wave_seconds(parts, g, order, order) + points * (order + 2) * 3e-6
        for g, order in orders.items()
        if g != without
    }


def _route(
    parts: Sequence[int],
    without: int,
    ts: Sequence[int],
    finish: Callable[[list[fmpq]], list[fmpq]],
) -> Route:
    """`finish` gets the sum of the waves at each t, but for the one of period `without`."""
    costs = _costs(parts, without, len(ts))
    total = sum(costs.values())

    def waves(job: Job) -> Iterator[list[Periodic]]:
        done = 0.0
        for g, cost in costs.items():
            yield list(wave_coefficients(parts, g))
            done += cost
            job.report(min(done / total, 1))

    def compute(job: Job) -> list[Fraction]:
        return [to_fraction(value) for value in finish(add_waves(waves(job), ts))]

    return Route(total, compute)


def waves_route(a: Sequence[int], t: int, sign: int = 1) -> Route:
    """sign times the quasi-polynomial of D(t; a), for gcd(a) = 1."""
    g = max(a)
    if g <= SHORT_PERIOD:
        return _route(a, 0, [t], lambda values: [sign * values[0]])
    # On the class of t, W_g is a polynomial with as many terms as there are parts equal to g.
    zeros = [t % g - (i + 1) * g for i in range(a.count(g))]
    return _route(a, g, [t, *zeros], lambda v: [sign * (v[0] - interpolate(zeros, v[1:])(t))])


def reciprocity_route(ns: Sequence[int], a: Sequence[int], b: int, k: int = 1) -> Route:
    """s_n(a; b), the wave of period b in D(-k n; k a, b) for a unit k. No a_j is 0 mod b."""
    r = [centered(k * x, b) for x in a]
    flipped = [-x for x in r if x < 0]  # 1/(1 - 1/w) = -w/(1 - w)
    shift, sign = sum(flipped), 1 if len(flipped) % 2 else -1
    zeros = [-((k * n + shift - 1) % b + 1) for n in ns]
    return _route([*map(abs, r), b], b, zeros, lambda values: [sign * x for x in values])
