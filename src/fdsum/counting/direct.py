"""Denumerants with a small t: by a table of every count, or by a list of the sums that occur."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate
from math import exp, inf, isqrt, lgamma, log

from fdsum.arith.integers import quotient
from fdsum.engine.table import count_table, table_seconds
from fdsum.jobs.choice import Route
from fdsum.jobs.meter import paced, poll, report, stage

_MAX_SUMS = 1e7  # in one dictionary, which then takes about a gigabyte
_SECONDS_PER_SUM = 5e-7
_SADDLE_BITS = 2000  # of t: beyond this, the divisions of that bound would slow the plan


def _volume_bits(t: int, a: Sequence[int]) -> int:
    """A solution is fixed by its k = d - 1 coordinates for the larger parts. The unit cubes at
    these points are disjoint, and lie in a simplex of volume (t + sum a_j)^k / (k! prod a_j)."""
    larger = sorted(a)[1:]
    k, side = len(larger), t + sum(larger)
    shift = max(side.bit_length() - 32, 0)  # the leading bits, rounded up, keep the power short
    above = _product_bits([(side >> shift) + 1] * k, round_up=True) + k * shift
    return above - _product_bits([*range(2, k + 1), *larger], round_up=False) + 1


def _product_bits(factors: Sequence[int], round_up: bool) -> int:
    """A bound on the bit length of a product, in linear time: only its leading bits are kept."""
    leading, dropped = 1, 0
    for x in factors:
        leading *= x
        if (excess := leading.bit_length() - 128) > 0:
            leading, dropped = (leading >> excess) + round_up, dropped + excess
    return leading.bit_length() + dropped


def _saddle_bits(t: int, a: Sequence[int]) -> int:
    """At z = exp(-1/k), the series gives D(n) <= exp(t/k) prod (1 + k/a_j). And log2(e) < 3/2."""
    k = max(isqrt(t), t // len(a), 1)
    small = sum((k // x + 1).bit_length() for x in a if x < k)
    sixty_fourths = 96 * t // k + sum(96 * k // x + 1 for x in a if x >= k)
    return small + sixty_fourths // 64 + 2


def count_bits(t: int, a: Sequence[int]) -> int:
    """D(n; a) < 2^count_bits for every n <= t. The first bound is tight for a large t."""
    bits = _volume_bits(t, a)
    saddle = t < len(a) * max(a) and t.bit_length() < _SADDLE_BITS
    return min(bits, _saddle_bits(t, a)) if saddle else bits


def table_route(t: int, a: Sequence[int], bits: int) -> Route:
    def compute() -> list[Fraction]:
        return [Fraction(count_table(a, t, bits, report)(t))]

    if (seconds := table_seconds(t + 1, bits, len(a), False)) < inf:
        seconds *= 1 - sum(a) / (t + 1) / (len(a) + 1)  # part x skips the first x entries
    return Route(seconds, compute)


def _sums(t: int, a: Sequence[int]) -> Counter[int]:
    """{n: D(n; a)}, for the n <= t that have a solution."""
    counts = Counter({0: 1})
    for x in paced(a, [2.0 ** min(j, 20) for j in range(len(a))]):
        layer = dict(counts)
        while layer := {n + x: count for n, count in layer.items() if n + x <= t}:
            counts.update(layer)
            poll()
    return counts


def _log_points(t: int, a: Sequence[int]) -> float:
    """About the logarithm of the number of x with a.x <= t. Both forms are upper bounds."""
    if not a:
        return 0.0
    k, steps = len(a), quotient(t, min(a))
    volume = k * log(t + sum(a)) - lgamma(k + 1) - sum(map(log, a))
    if steps > _MAX_SUMS:
        return volume
    return min(volume, lgamma(k + steps + 1) - lgamma(k + 1) - lgamma(steps + 1))


def sums_route(t: int, a: Sequence[int]) -> Route:
    """Meets in the middle. The last part is left out of both halves, and fills what remains."""
    halves, last = (a[:-1:2], a[1:-1:2]), a[-1]

    def compute() -> list[Fraction]:
        with stage(0.6):
            left, right = (_sums(t, half) for half in paced(halves))
        classes = defaultdict(list)
        with stage(0.5):
            for n in paced(sorted(right)):
                classes[n % last].append(n)
        running = {r: [0, *accumulate(right[n] for n in ns)] for r, ns in classes.items()}
        total = 0
        for n, count in paced(left.items()):
            if (r := (t - n) % last) in running:
                total += count * running[r][bisect_right(classes[r], t - n)]
        return [Fraction(total)]

    size = max(_log_points(t, half) for half in halves)
    if size > log(_MAX_SUMS):
        return Route(inf, compute)
    return Route(1e-5 + exp(size) * _SECONDS_PER_SUM * (4 + len(a) / 16), compute)
