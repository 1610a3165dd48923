"""Denumerants with a small t: by a table of every count, or by a list of the sums that occur.

The totals `ts` rise. `upper` holds a bound on each x_j, or None.
"""

from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import accumulate
from math import exp, inf, isqrt, lgamma, log

from fdsum.arith.integers import quotient
from fdsum.engine.table import count_table, table_seconds
from fdsum.jobs.choice import Route
from fdsum.progress import paced, poll, report, stage

Bounds = Sequence[int | None]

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


def binomials(a: Sequence[int], upper: Bounds) -> list[int]:
    """A bound x_j <= u is a factor 1 - z^e of the numerator. These are the e."""
    return [x * (u + 1) for x, u in zip(a, upper, strict=True) if u is not None]


def table_route(ts: Sequence[int], a: Sequence[int], upper: Bounds, bits: int) -> Route:
    t, factors = ts[-1], [*a, *(-e for e in binomials(a, upper))]

    def compute() -> Iterator[Fraction]:
        return map(Fraction, map(count_table(factors, t, bits, report), ts))

    if (seconds := table_seconds(t + 1, bits, len(factors), False)) < inf:
        seconds *= 1 - sum(a) / (t + 1) / (len(factors) + 1)  # part x skips the first x entries
    return Route(seconds, compute)


def _sums(t: int, a: Sequence[int], upper: Bounds) -> Counter[int]:
    """{n: its number of solutions}, for the n <= t that have one."""
    counts = Counter({0: 1})
    for j in paced(range(len(a)), [2.0 ** min(j, 20) for j in range(len(a))]):
        x, layer = a[j], dict(counts)
        for _ in range(upper[j] or t):
            if not (layer := {n + x: count for n, count in layer.items() if n + x <= t}):
                break
            counts.update(layer)
            poll()
    return counts


def _log_points(t: int, a: Sequence[int], upper: Bounds) -> float:
    """About the logarithm of the number of x with a.x <= t. Each form is an upper bound."""
    if not a:
        return 0.0
    k, steps = len(a), quotient(t, min(a))
    size = k * log(t + sum(a)) - lgamma(k + 1) - sum(map(log, a))
    if any(upper):
        size = min(size, sum(log((u or quotient(t, x)) + 1) for x, u in zip(a, upper, strict=True)))
    if steps > _MAX_SUMS:
        return size
    return min(size, lgamma(k + steps + 1) - lgamma(k + 1) - lgamma(steps + 1))


def sums_route(ts: Sequence[int], a: Sequence[int], upper: Bounds) -> Route:
    """Meets in the middle. The last part is left out of both halves, and fills what remains."""
    halves, last = [(a[i:-1:2], upper[i:-1:2]) for i in (0, 1)], a[-1]
    reach = ts[-1] if upper[-1] is None else last * upper[-1]

    def compute() -> Iterator[Fraction]:
        with stage(1.5 / (1.5 + len(ts))):
            left, right = (_sums(ts[-1], *half) for half in paced(halves))
        classes = defaultdict(list)
        with stage(0.5 / len(ts)):
            for n in paced(sorted(right)):
                classes[n % last].append(n)
        running = {r: [0, *accumulate(right[n] for n in ns)] for r, ns in classes.items()}
        for t in paced(ts):
            total = 0
            for n, count in paced(left.items()):
                if ns := classes.get(r := (t - n) % last):
                    low, high = bisect_left(ns, t - n - reach), bisect_right(ns, t - n)
                    total += count * (running[r][high] - running[r][low])
            yield Fraction(total)

    size = max(_log_points(ts[-1], *half) for half in halves)
    if size > log(_MAX_SUMS):
        return Route(inf, compute)
    return Route(1e-5 + exp(size) * _SECONDS_PER_SUM * (3 + len(ts) + len(a) / 16), compute)
