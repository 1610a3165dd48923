"""The route by Sylvester's waves, for many small parts. Its cost is polynomial in d."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import gcd, inf

from fdsum.arith.convert import to_fraction
from fdsum.arith.integers import centered
from fdsum.engine.job import Job, Route
from fdsum.errors import LimitError
from fdsum.limits import MAX_PERIOD
from fdsum.sums.waves import Periodic, add_waves, periods, wave_coefficients, wave_seconds


def waves_route(parts: Sequence[int], ts: Sequence[int], sign: int = 1, without: int = 0) -> Route:
    """sign times the sum of the waves at each t, but for the one whose period is `without`."""
    costs = {0: inf}
    if max(x for x in parts if x != without) <= MAX_PERIOD:
        try:
            costs = {
                g: wave_seconds(parts, g, order, order) + len(ts) * (order + 2) * 3e-6
                for g, order in periods(parts).items()
                if g != without
            }
        except LimitError:
            pass  # too many waves: another route must do
    total = sum(costs.values())

    def waves(job: Job) -> Iterator[list[Periodic]]:
        done = 0.0
        for g, cost in costs.items():
            yield list(wave_coefficients(parts, g))
            done += cost
            job.report(min(done / total, 1))

    def compute(job: Job) -> list[Fraction]:
        return [sign * to_fraction(value) for value in add_waves(waves(job), ts)]

    return Route(total, compute)


def reciprocity_route(ns: Sequence[int], a: Sequence[int], b: int) -> Route:
    """s_n(a; b) from small a_j, none of them 0 mod b, however large b is.

    The sum is the wave of period b in D(-n; a, b), and all the waves add up to 0 for n in 1..b.
    """
    units = [1, pow(a[0], -1, b)] if gcd(a[0], b) == 1 else [1]
    k = min(units, key=lambda unit: max(abs(centered(unit * x, b)) for x in a))
    r = [centered(k * x, b) for x in a]
    flipped = [-x for x in r if x < 0]  # 1/(1 - 1/w) = -w/(1 - w)
    shift = sum(flipped)
    ts = [-((k * n + shift - 1) % b + 1) for n in ns]
    return waves_route([*map(abs, r), b], ts, -((-1) ** len(flipped)), without=b)
