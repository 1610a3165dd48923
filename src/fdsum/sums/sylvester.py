"""The routes by Sylvester's waves, for many small parts. Their cost is polynomial in d.

All the waves add up to 0 for -sum(a) < t < 0. So the largest part may be of any size: its wave
follows from the others.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import inf

from flint import fmpq

from fdsum.arith.convert import to_fraction
from fdsum.arith.integers import centered_product, residue
from fdsum.arith.polynomials import interpolate, value_at
from fdsum.jobs.choice import Route
from fdsum.limits import SHORT_PERIOD
from fdsum.progress import paced, stage
from fdsum.sums.wave_periods import likely_waves, periods, value_seconds, wave_seconds
from fdsum.sums.waves import FEW_POINTS, Periodic, add_waves, wave_coefficients

_BLOCK_BITS = 2**28  # the values go in blocks of this size, and each block makes the tables again
_OBJECT_BITS = 4000  # the memory that each value takes beside its digits


class _Waves:
    """The sum of all waves but that of period `without`, at `count` points of this many bits."""

    def __init__(self, parts: Sequence[int], without: int, count: int, bits: int) -> None:
        self._parts = parts
        self._largest = max(parts)
        self._without = without
        self._count = count
        # At few points, only the sum of the waves is evaluated, as the last step.
        self._bits = bits if count > FEW_POINTS else 0
        self._last_seconds = 0 if self._bits else count * value_seconds(len(parts), bits)
        self.seconds = self._last_seconds
        for g, order, copies in likely_waves(parts):
            if g != without:
                self.seconds += copies * sum(self._costs(g, order))
            if self.seconds == inf:
                break

    def _costs(self, g: int, order: int) -> tuple[float, float]:
        """The seconds to make a wave's tables, and the seconds to use them at the points."""
        tables = wave_seconds(len(self._parts), self._largest, g, order, order)
        return tables, self._count * value_seconds(order, self._bits)

    def values(self, ts: Sequence[int]) -> list[fmpq]:
        return add_waves(self._tables(), ts, 1 - self._last_seconds / self.seconds)

    def _tables(self) -> Iterator[list[Periodic]]:
        orders = {g: order for g, order in periods(self._parts).items() if g != self._without}
        costs = {g: self._costs(g, order) for g, order in orders.items()}
        for g in paced(orders, [sum(pair) for pair in costs.values()]):
            with stage(costs[g][0] / sum(costs[g])):
                wave = wave_coefficients(self._parts, g, orders[g])
            yield wave


def _block_width(count: int, bits: int) -> int:
    return min(count, _BLOCK_BITS // (bits + _OBJECT_BITS) + 1)


def waves_route(a: Sequence[int], ts: Sequence[int], sign: int = 1) -> Route:
    """The route to `sign` times the denumerant's quasi-polynomial at each t, for gcd(a) = 1."""
    g = max(a) if max(a) > SHORT_PERIOD else 0  # the wave that follows from the others, if any
    order = a.count(g)
    bits = max(ts[0].bit_length(), ts[-1].bit_length())
    width = _block_width(len(ts), len(a) * bits)
    mean_bits = (bits + order * g.bit_length()) // (order + 1)
    waves = _Waves(a, g, width * (order + 1), mean_bits)

    def zeros(t: int) -> list[int]:
        """`order` zeros of the quasi-polynomial that are t mod g. They fix W_g on that class."""
        return [residue(t, g) - (i + 1) * g for i in range(order)]

    def compute() -> Iterator[Fraction]:
        for start in paced(range(0, len(ts), width)):
            block = ts[start : start + width]
            values = waves.values([x for t in block for x in (t, *zeros(t))])
            for i, t in enumerate(block):
                total, *at_zeros = values[i * (order + 1) : (i + 1) * (order + 1)]
                yield to_fraction(sign * (total - value_at(interpolate(zeros(t), at_zeros), t)))

    return Route(waves.seconds * -(-len(ts) // width), compute)


def reciprocity_route(ns: Sequence[int], a: Sequence[int], b: int, k: int = 1) -> Route:
    """The route to s_n(a; b) as the wave of period b in D(-k n; k a, b), for a unit k.

    No a_j may be 0 modulo b.
    """
    r = [centered_product(k, x, b) for x in a]
    flipped = [-x for x in r if x < 0]  # 1/(1 - 1/w) = -w/(1 - w)
    shift = sum(flipped)
    sign = 1 if len(flipped) % 2 else -1
    width = _block_width(len(ns), len(a) * b.bit_length())
    waves = _Waves([*map(abs, r), b], b, width, b.bit_length())

    def compute() -> Iterator[Fraction]:
        for start in paced(range(0, len(ns), width)):
            ts = [-(residue(k * n + shift - 1, b) + 1) for n in ns[start : start + width]]
            yield from (to_fraction(sign * x) for x in waves.values(ts))

    return Route(waves.seconds * -(-len(ns) // width), compute)
