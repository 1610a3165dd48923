"""A proved bound on the bits of a denumerant, which sizes its table and counts its primes."""

from collections.abc import Sequence
from math import isqrt

_SADDLE_BITS = 2000  # for a longer t, the divisions of the saddle-point bound would slow the plan


def _volume_bits(t: int, a: Sequence[int]) -> int:
    """A bound by volume. A solution is fixed by its k = d - 1 coordinates for the larger parts.

    The unit cubes at these points are disjoint, and lie in a simplex of volume
    (t + sum a_j)^k / (k! prod a_j).
    """
    larger = sorted(a)[1:]
    k = len(larger)
    side = t + sum(larger)
    shift = max(side.bit_length() - 32, 0)  # the leading bits, rounded up, keep the power short
    above = _product_bits([(side >> shift) + 1] * k, round_up=True) + k * shift
    return above - _product_bits([*range(2, k + 1), *larger], round_up=False) + 1


def _product_bits(factors: Sequence[int], round_up: bool) -> int:
    """A bound on the bit length of a product, in linear time: only its leading bits are kept."""
    leading, dropped = 1, 0
    for x in factors:
        leading *= x
        excess = leading.bit_length() - 128
        if excess > 0:
            leading = (leading >> excess) + round_up
            dropped += excess
    return leading.bit_length() + dropped


def _saddle_bits(t: int, a: Sequence[int]) -> int:
    """At z = exp(-1/k), the series gives D(n) <= exp(t/k) prod (1 + k/a_j). And log2(e) < 3/2."""
    k = max(isqrt(t), t // len(a), 1)
    small = sum((k // x + 1).bit_length() for x in a if x < k)
    sixty_fourths = 96 * t // k + sum(96 * k // x + 1 for x in a if x >= k)
    return small + sixty_fourths // 64 + 2


def count_bits(t: int, a: Sequence[int]) -> int:
    """D(n; a) < 2^count_bits for every n <= t. The volume bound is tight for a large t."""
    bits = _volume_bits(t, a)
    saddle = t < len(a) * max(a) and t.bit_length() < _SADDLE_BITS
    return min(bits, _saddle_bits(t, a)) if saddle else bits
