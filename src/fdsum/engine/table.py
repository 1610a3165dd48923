"""Tables by recurrence: a whole period of s_n in O(b d), and the denumerants up to t in O(t d).

With no factors s_n = [b | n] - 1/b. A further factor x satisfies s_n(a, x) - s_{n+x}(a, x) = s_n(a)
and has mean 0. Where x shares a factor with b, taking the mean off each cycle of n -> n + x leaves
out the roots at which that factor vanishes.
"""

from collections.abc import Callable, Sequence
from itertools import accumulate
from math import gcd, inf
from operator import sub

from fdsum.arith.unity import denominator_bound, size_bits
from fdsum.engine import native, tuning
from fdsum.errors import LimitError
from fdsum.jobs.costs import price
from fdsum.limits import MAX_PERIOD, MAX_TABLE_BYTES
from fdsum.notation.messages import abbreviate
from fdsum.progress import Poll

Table = Callable[[int], int]


def _limbs(bits: int) -> int:
    return bits // 64 + 1  # with a bit for the sign


def _fits(length: int, bits: int) -> bool:
    return length <= MAX_PERIOD and 8 * length * _limbs(bits) <= MAX_TABLE_BYTES


def _require_fit(length: int, bits: int) -> None:
    if not _fits(length, bits):
        raise LimitError(
            f"a table of {abbreviate(length)} numbers of up to {bits:,} bits is beyond the limit "
            f"of {MAX_PERIOD:,} numbers in {MAX_TABLE_BYTES >> 30} GiB"
        )


def _in_kernel(
    fill: Callable[[bytearray, int, Sequence[int], Poll | None], None],
    length: int,
    bits: int,
    first: int,
    a: Sequence[int],
    poll: Poll | None,
) -> Table:
    width = 8 * _limbs(bits)
    data = bytearray(length * width)
    data[:width] = first.to_bytes(width, "little")
    fill(data, width // 8, a, poll)
    return lambda n: int.from_bytes(data[n * width : (n + 1) * width], "little", signed=True)


def table_seconds(length: int, bits: int, passes: int, strided: bool) -> float:
    """The predicted time of a table. It is infinite for one beyond the limits."""
    if not _fits(length, bits):
        return inf
    limbs = _limbs(bits)
    entries = length * (passes + 1)
    if native.kernel() is None:
        return price(python_table_entry=entries * (1 + limbs / 16))
    slowdown = 2.0 if strided else 1.0
    if strided and 8 * length * limbs > tuning.CACHE_BYTES:
        slowdown *= tuning.MISS_FACTOR
    return price(limb=entries * (limbs + 0.5) * slowdown)


def _period_bits(b: int, d: int, scale: int) -> int:
    # The widest value is a sum of b differences of two entries.
    return size_bits(b, d) + scale.bit_length() + b.bit_length() + 1


def period_seconds(d: int, b: int) -> float:
    if b > MAX_PERIOD:
        return inf
    return table_seconds(b, _period_bits(b, d, denominator_bound(b, d)), d, True)


def reading_seconds(d: int, b: int, count: int) -> float:
    """The time to turn this many entries of a period into Fractions."""
    return count * price(fraction=1, fraction_bit=d * b.bit_length())


def periods_seconds(d: int, moduli: Sequence[int]) -> float:
    """About the time of one period for each of these |moduli|."""
    distinct = {1, *map(abs, moduli)}
    seconds = period_seconds(d, max(distinct))
    return seconds * sum(distinct) / max(distinct) if seconds < inf else inf


def period_table(a: Sequence[int], b: int, poll: Poll | None = None) -> tuple[Table, int]:
    """(table, denominator), with s_n(a; b) = table(n) / denominator for 0 <= n < b."""
    scale = denominator_bound(b, len(a))
    bits = _period_bits(b, len(a), scale)
    _require_fit(b, bits)
    a = [x % b for x in a]
    if kernel := native.kernel():
        return _in_kernel(kernel.period, b, bits, scale, a, poll), b * scale
    return period_in_python(a, b, scale, poll).__getitem__, b * scale


def period_in_python(a: Sequence[int], b: int, scale: int, poll: Poll | None = None) -> list[int]:
    """b scale s_n(a; b) for every n, where `scale` makes these integers."""
    s = [-scale] * b
    s[0] += b * scale
    for done, x in enumerate(a):
        cycles = gcd(x, b)
        length = b // cycles
        for first in range(cycles):
            cycle = [(first - i * x) % b for i in range(length)]
            mean = sum(s[first::cycles]) // length
            running = list(accumulate(s[n] - mean for n in cycle))
            mean = sum(running) // length
            for n, value in zip(cycle, running, strict=True):
                s[n] = value - mean
        if poll:
            poll((done + 1) / len(a))
    return s


def count_table(a: Sequence[int], t: int, bits: int, poll: Poll | None = None) -> Table:
    """[z^n] 1/prod (1 - z^a_j), for n up to t. All are below 2^bits, and 0 < |a_j| <= t.

    A negative a_j stands for a factor 1 - z^|a_j| of the numerator.
    """
    _require_fit(t + 1, bits)
    if kernel := native.kernel():
        return _in_kernel(kernel.count, t + 1, bits, 1, a, poll)
    counts = [1] + [0] * t
    for done, x in enumerate(a, 1):
        if x < 0:
            counts[-x:] = map(sub, counts[-x:], counts[:x])
        else:
            for n in range(x, t + 1):
                counts[n] += counts[n - x]
        if poll:
            poll(done / len(a))
    return counts.__getitem__
