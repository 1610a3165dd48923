"""A tree that takes less time than planning a job for it: it runs as it is, with no job."""

from functools import lru_cache

from fdsum.engine import native, tuning
from fdsum.engine.model import is_leaf_planned, is_meshed, tree_seconds
from fdsum.engine.node import Node
from fdsum.engine.primes import chinese_remainder, primes_needed, word_primes
from fdsum.engine.task import Task

_PATIENCE = 10  # times the longest that is expected


@lru_cache(maxsize=1024)
def _is_short(d: int, m_bits: int) -> bool:
    m = (1 << m_bits) - 1
    return not is_leaf_planned(m, d) and tree_seconds(m, d) < tuning.AT_ONCE_SECONDS


def at_once(roots: list[Node], bits: int) -> int | None:
    """The integer below 2^bits to which these nodes add up. The first has the largest index.

    None leaves it to a job: where it looks long, proves long, or loses a prime.
    """
    m = roots[0].m
    d = len(roots[0].c)
    kernel = native.kernel_for(d)
    if not kernel or not _is_short(d, m.bit_length()):
        return None
    primes = word_primes(0, primes_needed(bits))
    seconds = _PATIENCE * tuning.AT_ONCE_SECONDS
    if m > kernel.MAX_MODULUS or is_meshed(m, d):
        result, _ = Task([*roots], primes, False, seconds)()
        residues = result and result.residues
    else:
        walked = kernel.walk(
            roots, [], primes, *tuning.walk_tuning(d, len(primes), 1), seconds, None
        )
        residues = walked and walked[0]
    if not residues or not all(residues):
        return None
    return chinese_remainder([x for (x,) in residues], primes)
