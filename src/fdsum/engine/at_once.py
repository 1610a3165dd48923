"""A tree that takes less time than planning a job for it: one call of the kernel, and no job."""

from functools import lru_cache

from fdsum.engine import native, tuning
from fdsum.engine.model import is_leaf_planned, is_meshed, tree_seconds
from fdsum.engine.node import Node
from fdsum.engine.primes import chinese_remainder, primes_needed, word_primes

_PATIENCE = 10  # times the longest that is expected


@lru_cache(maxsize=1024)
def _is_short(d: int, m_bits: int) -> bool:
    m = (1 << m_bits) - 1
    if is_meshed(m, d) or is_leaf_planned(m, d):
        return False
    return tree_seconds(m, d) < tuning.AT_ONCE_SECONDS


def at_once(roots: list[Node], bits: int) -> int | None:
    """The integer below 2^bits to which these nodes add up. The first has the largest index.

    None leaves it to a job: where it looks long, proves long, or loses a prime.
    """
    m = roots[0].m
    d = len(roots[0].c)
    kernel = native.kernel_for(d)
    if not kernel or m > kernel.MAX_MODULUS or not _is_short(d, m.bit_length()):
        return None
    primes = word_primes(0, primes_needed(bits))
    stop, budget = tuning.walk_tuning(d, len(primes), 1)
    result = kernel.walk(roots, [], primes, stop, budget, _PATIENCE * tuning.AT_ONCE_SECONDS, None)
    if result is None or not all(result[0]):
        return None
    return chinese_remainder([x for (x,) in result[0]], primes)
