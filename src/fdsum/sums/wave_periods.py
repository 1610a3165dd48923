"""Which waves some parts have, and what they cost. No wave is computed here."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import compress
from math import gcd, inf, log2

from fdsum.engine.model import product_seconds
from fdsum.engine.table import period_seconds
from fdsum.errors import LimitError
from fdsum.limits import MAX_WAVE_BYTES, MAX_WAVES
from fdsum.progress import poll

_SIEVE = 20  # parts that are at most this many times their number go by a sieve
_EXACT_PARTS, _SHORT_WAVES, _LONG_WAVES = 40, 64, 200  # what an estimate looks at


def periods(parts: Sequence[int], power: int = 0) -> dict[int, int]:
    """{g: the number of parts that g divides}, for the waves that have a term in t^power."""
    if power >= len(parts):
        return {}
    counts, spare = Counter(parts), len(parts) - power - 1  # the parts that g may fail to divide
    if max(counts) <= _SIEVE * min(len(counts), spare):
        found = dict(_by_sieve(counts))
    else:
        found = {g: len(parts) - missed for g, missed in _by_gcds(counts, spare).items() if g}
    return {g: order for g, order in sorted((found | {1: len(parts)}).items()) if order > power}


def _by_sieve(counts: Counter[int]) -> Iterator[tuple[int, int]]:
    """g is a period if it is the gcd of its multiples among the parts."""
    repeats = [counts[x] for x in range(max(counts) + 1)]
    for g in range(2, len(repeats)):
        if gcd(*compress(range(g, len(repeats), g), multiples := repeats[g::g])) == g:
            yield g, sum(multiples)
        poll()


def _by_gcds(counts: Counter[int], spare: int) -> dict[int, int]:
    """For each gcd of some parts, the fewest parts that it leaves out, up to `spare`."""
    missed = {0: 0}
    for x, repeats in counts.items():
        grown = {g: count + repeats for g, count in missed.items() if count + repeats <= spare}
        for g, count in missed.items():
            common = gcd(g, x)
            grown[common] = min(grown.get(common, count), count)
        missed = grown
        poll()
        if len(missed) > MAX_WAVES:
            raise LimitError(f"these parts have more than {MAX_WAVES:,} waves, which is the limit")
    return missed


def wave_seconds(d: int, largest: int, g: int, order: int, terms: int) -> float:
    """The time of `terms` coefficients of a wave of d parts, whose poles have this order."""
    seconds = 2e-5 + 3e-7 * d + period_seconds(d - order, g)
    if terms > 1 and seconds < inf:
        words = (d * log2(g) + terms * (log2(largest) + log2(g * terms))) / 64 + 1
        if 8 * words * g * terms > MAX_WAVE_BYTES:
            return inf
        seconds += terms * (g * (3e-6 + 2e-7 * min(d, g)) + 5e-7 * d)
        denominator = terms * log2(terms) / 64  # the words of the factorials, in every gcd
        seconds += terms**2 * (2e-6 + 1e-7 * denominator**1.25 + 4e-8 * g * words**1.05)
    return seconds


def value_seconds(order: int, bits: int) -> float:
    """The time of one value of a wave's polynomial, at a t of this many bits."""
    return (order + 2) * 3e-6 + product_seconds((order - 1) * bits) * log2(order)


def likely_waves(parts: Sequence[int]) -> Iterator[tuple[int, int, int]]:
    """For an estimate: (g, its order, how many waves it stands for), from period 1 up.

    Many parts have too many gcds to list in passing. But the time goes to the shortest waves,
    whose order is high, and to those of the parts themselves, whose period is long.
    """
    counts = Counter(parts)
    if len(counts) <= _EXACT_PARTS:
        yield from ((g, order, 1) for g, order in periods(parts).items())
        return
    long = sorted(x for x in counts if x > _SHORT_WAVES)
    stride = len(long) // _LONG_WAVES + 1
    for g in [*range(1, _SHORT_WAVES + 1), *long[::-stride]]:
        multiples = [x for x in counts if x % g == 0]
        if g == 1 or gcd(*multiples) == g:
            yield g, sum(map(counts.__getitem__, multiples)), stride if g > _SHORT_WAVES else 1
