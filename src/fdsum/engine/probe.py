"""Knuth's estimator: follow a random path down the tree, time what lies at its end, and scale up.

A child is picked with a chance that is proportional to its modelled size, so the spread is small.
"""

import random
import time
from collections.abc import Sequence
from math import inf

from fdsum.engine import native, tuning
from fdsum.engine.model import node_seconds
from fdsum.engine.node import Node, children
from fdsum.engine.primes import word_primes
from fdsum.engine.task import Task

_SAMPLE_SECONDS = 2e-3  # a subtree of this modelled size is timed whole
_BUDGET_SECONDS = 0.25  # for all probes, and twice that for a first one to finish
_SAMPLE_PRIMES = 64  # time is linear in the primes, so two timings give it for any number
_SLOW_STEP = 200_000  # d^2 times the bits of a: beyond this, LLL alone would spend the budget


def _time(node: Node, primes: int, seconds: float) -> float | None:
    def once(count: int) -> float | None:
        residues, elapsed = Task([node], word_primes(0, count), False, seconds)()
        return None if residues is None else elapsed

    full = once(min(primes, _SAMPLE_PRIMES))
    if full is None or primes <= _SAMPLE_PRIMES:
        return full
    slope = max(full - (once(8) or full), full / 10) / (_SAMPLE_PRIMES - 8)
    return full + slope * (primes - _SAMPLE_PRIMES)


def _probe(
    nodes: Sequence[Node], primes: int, rng: random.Random, deadline: float
) -> tuple[float, float]:
    """One sample of the seconds spent in Python, and of those spent in the kernel."""
    d = len(nodes[0].a)
    kernel = native.kernel_for(d)
    in_python, scale = 0.0, 1.0
    while True:
        sizes = [node_seconds(node, min(primes, _SAMPLE_PRIMES)) for node in nodes]
        (j,) = rng.choices(range(len(nodes)), sizes)
        node, scale = nodes[j], scale * (sum(sizes) / sizes[j])
        is_word = not kernel or node.m <= kernel.MAX_MODULUS
        seconds = None
        if is_word and (sizes[j] < _SAMPLE_SECONDS or node.m <= tuning.stop(d)):
            seconds = _time(node, primes, 10 * _SAMPLE_SECONDS if node.m > 1 else inf)
        start = time.perf_counter()
        bits = max((min(x, node.m - x) for x in node.a), default=0).bit_length()
        if seconds is None and (start > deadline or d * d * bits > _SLOW_STEP):
            seconds = node_seconds(node, primes)
        if seconds is not None:
            seconds *= scale
            return (in_python, seconds) if kernel else (in_python + seconds, 0.0)
        nodes = children(node)
        if not is_word:
            in_python += scale * (time.perf_counter() - start)


def estimate_seconds(nodes: Sequence[Node], primes: int, threads: int, shared_gil: bool) -> float:
    """The predicted time of these trees on `threads` cores."""
    start = time.perf_counter()
    rng = random.Random(0)
    in_python = in_kernel = 0.0
    samples = 0
    while True:
        x, y = _probe(nodes, primes, rng, start + 2 * _BUDGET_SECONDS)
        in_python, in_kernel, samples = in_python + x, in_kernel + y, samples + 1
        seconds = max((in_python + in_kernel) / threads, in_python * shared_gil) / samples
        spent = time.perf_counter() - start
        if spent > _BUDGET_SECONDS or (samples >= 4 and spent > seconds / 10):
            return seconds
