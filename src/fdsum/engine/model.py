"""A closed form for the time of a generic tree. It ranks nodes and methods, and proves nothing.

With e nonzero a_j, a step makes e children and takes L = log m to about (1 - 1/e) L - DROP.
So L + e DROP shrinks by the factor 1 - 1/e at each level, until it reaches the stopping size.
"""

from collections.abc import Sequence
from math import exp, gcd, log, prod

from fdsum.engine import native, tuning
from fdsum.engine.node import Node

DROP = 1.3
_LARGEST = 500.0  # of a logarithm, so that sums of results stay finite


def _log_nodes(m: int, end: int, e: int) -> float:
    """The logarithm of the number of descendants whose modulus is near `end`."""
    if e < 2:
        return 0.0
    return log((log(m) + e * DROP) / (log(end) + e * DROP)) / log(e / (e - 1)) * log(e)


def tree_seconds(m: int, d: int, zeros: int = 0, count: int = 1, primes: int = 8) -> float:
    """For a node of dimension d, `zeros` of whose a_j are 0, with `count` values of n."""
    e = d - zeros
    if zeros > 1 or e < 2 or m == 1:  # no early stop
        log_seconds = log(tuning.CONE_SECONDS * (d + 1) * (1 + d / 16)) + _log_nodes(m, 1, e)
    else:
        stop, last = tuning.stop(d), len(tuning.LEAF_SECONDS) - 1
        log_seconds = log(tuning.LEAF_SECONDS[min(d, last)])
        log_seconds += max(d - last, 0) * log(tuning.LEAF_GROWTH)
        log_seconds += _log_nodes(m, stop, e) if m > stop else log(m / stop) / 2
    width = (1 + (count - 1) / (d + 2)) * (0.85 + primes / 50)
    seconds = width * exp(min(log_seconds, _LARGEST))

    kernel = native.kernel_for(d)
    if not kernel:
        return seconds * tuning.PYTHON_SLOWDOWN
    if m > kernel.MAX_MODULUS:
        steps = exp(min(_log_nodes(m, kernel.MAX_MODULUS, e), _LARGEST))
        first_lll = (e * m.bit_length() / 7000) ** 2
        words = (d + count) * e * m.bit_length() / 32  # c and beta gain each modulus on their way
        seconds += tuning.STEP_SECONDS * (steps + first_lll)
        seconds += tuning.WORD_SECONDS * steps * words * primes
    return seconds


def sum_seconds(a: Sequence[int], b: int, primes: int, count: int) -> float:
    """For the root of a sum. One that is a leaf with no poles costs far less than most leaves."""
    d = len(a)
    if native.kernel_for(d) and b <= tuning.stop(d) and gcd(prod(a), b) == 1:
        return b * (d + count) * tuning.SINE_SECONDS
    return tree_seconds(b, d, 0, count, primes)


def task_overhead(node: Node, primes: int) -> float:
    """What a task costs before it walks: the numbers of a node go in, and the residues come out."""
    words = sum(x.bit_length() // 32 + 4 for x in (*node.c, *node.beta))
    return primes * (words + 100 * len(node.n) + 1000) * tuning.WORD_SECONDS


def node_seconds(node: Node, primes: int) -> float:
    return tree_seconds(node.m, len(node.a), node.a.count(0), len(node.n), primes)


def remainder_seconds(primes: int, count: int) -> float:
    """Finding the primes, and then the Chinese remainder of `count` values."""
    each: float = tuning.VALUE_SECONDS * (2 + primes**1.2)
    return (primes * tuning.PRIME_SECONDS if primes > 16 else 0) + count * each


def product_seconds(bits: float) -> float:
    """A product of this many bits, in FLINT."""
    return tuning.PRODUCT_SECONDS * bits * (log(bits + 2) / 16) ** 2
