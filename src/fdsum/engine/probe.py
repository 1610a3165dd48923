"""The time of some trees, from the time of a random part of them.

kernel/sample.hpp has the method, and applies it below the nodes that fit a word. Here it is applied
above them, in rounds of a finer and finer grain, until more would cost too much of the job's time.
"""

import random
from collections.abc import Iterator, Sequence
from functools import lru_cache
from time import perf_counter
from typing import NamedTuple

from fdsum.engine import native
from fdsum.engine.model import node_seconds, tree_seconds
from fdsum.engine.node import Node, children
from fdsum.engine.primes import word_primes
from fdsum.engine.task import Task, walk_tuning
from fdsum.jobs.meter import poll

Weighted = tuple[float, Node]  # a node, and how many it stands for

_SHARE = 1 / 30  # of a job's time goes to its estimate, within these bounds
_LEAST_SECONDS, _MOST_SECONDS = 0.01, 0.6
_REFINEMENT = 3  # of the grain, in each round
_FEW_PRIMES, _MANY_PRIMES = 8, 64  # time is linear in the primes, so these give it for any number
_SLOW_STEP = 200_000  # d^2 times the bits of a: beyond this, LLL alone would spend the budget


class Cost(NamedTuple):
    """Seconds on one core."""

    in_python: float
    in_kernel: float


def measure(roots: Sequence[Weighted], primes: int, stake: float) -> Cost:
    """The cost of these trees. This takes a small share of that, or of `stake` if it is less."""
    start = perf_counter()
    sizes = [weight * node_seconds(node, _FEW_PRIMES) for weight, node in roots]
    grain, effort, cost = sum(sizes), 0.0, Cost(0.0, 0.0)
    deadline = start + min(max(stake * _SHARE, _LEAST_SECONDS), _MOST_SECONDS)
    for seed in range(1, 40):
        began, part = perf_counter(), _Round(roots[0][1], grain, seed, deadline)
        found = part.cost(list(part.thinned(roots)), primes)
        if not part.finished:  # it saw some of the work, so that is a lower bound
            return max(cost, found, key=sum)
        effort = effort / _REFINEMENT + 1  # a round counts in proportion to its size
        cost = Cost(*(x + (y - x) / effort for x, y in zip(cost, found, strict=True)))
        now = perf_counter()
        allowed = start + max(max(sum(cost), sum(found)) * _SHARE, _LEAST_SECONDS)
        if now + (now - began) > min(allowed, deadline) or now - began > sum(found) / 2:
            break
        grain /= _REFINEMENT
        poll()
    return cost


class _Round:
    def __init__(self, root: Node, grain: float, seed: int, deadline: float) -> None:
        self._d, self._count = len(root.a), len(root.n)
        self._kernel = native.kernel_for(self._d)
        self._grain, self._seed, self._deadline = grain, seed, deadline
        self._random = random.Random(seed)
        self._in_python = 0.0
        self.finished = True

    def thinned(self, nodes: Sequence[Weighted]) -> Iterator[Weighted]:
        """A sample of the descendants that Python takes no step from."""
        sizes = [weight * node_seconds(node, _FEW_PRIMES) for weight, node in nodes]
        density = max(1 / self._grain, 1 / sum(sizes))
        position = self._random.random()
        for size, (weight, node) in zip(sizes, nodes, strict=True):
            chance = min(size * density, 1)
            position += chance
            if position >= 1:
                position -= 1
                yield from self._below(weight / chance, node)

    def _below(self, weight: float, node: Node) -> Iterator[Weighted]:
        if self._is_last(node):
            yield weight, node
            return
        start = perf_counter()
        bits = max(min(x, node.m - x) for x in node.a).bit_length()
        if start > self._deadline or self._d**2 * bits > _SLOW_STEP:
            self._in_python += weight * node_seconds(node, _FEW_PRIMES)
            self.finished = False
            return
        found = children(node)
        self._in_python += weight * (perf_counter() - start)
        yield from self.thinned([(weight, child) for child in found])

    def _is_last(self, node: Node) -> bool:
        if self._kernel:
            return node.m <= self._kernel.MAX_MODULUS
        return node.m == 1 or (node.m <= walk_tuning(self._d)[0] and all(node.a))

    def cost(self, sample: list[Weighted], primes: int) -> Cost:
        seconds = self._seconds(sample, min(primes, _MANY_PRIMES)) if sample else 0.0
        if sample and primes > _MANY_PRIMES:
            gain = max(seconds - self._seconds(sample, _FEW_PRIMES), seconds / 10)
            seconds += gain * (primes - _MANY_PRIMES) / (_MANY_PRIMES - _FEW_PRIMES)
        if self._kernel:
            return Cost(self._in_python, seconds)
        return Cost(self._in_python + seconds, 0.0)

    def _seconds(self, sample: list[Weighted], count: int) -> float:
        primes = word_primes(0, count)
        left = max(self._deadline - perf_counter(), _LEAST_SECONDS)
        weights, nodes = map(list, zip(*sample, strict=True))
        if self._kernel:
            sizes = _sizes(self._d, self._count)
            seconds, finished = self._kernel.sample(
                nodes, primes, *walk_tuning(self._d), left, weights, sizes, self._grain, self._seed
            )
        else:
            timed = [Task([node], primes, False, left / len(nodes))() for node in nodes]
            seconds = sum(k * elapsed for k, (_, elapsed) in zip(weights, timed, strict=True))
            finished = all(residues is not None for residues, _ in timed)
        if not finished and self._seed == 1:  # with no whole round, the model is all there is
            seconds = max(seconds, sum(k * node_seconds(node, count) for k, node in sample))
        self.finished &= finished
        return seconds


@lru_cache(maxsize=32)
def _sizes(d: int, count: int) -> list[float]:
    """The model as a table, by the number of zeros in a and then the bits of m."""
    moduli = [min(max(3 << bits >> 2, 1), 2**62) for bits in range(64)]
    return [tree_seconds(m, d, zeros, count) for zeros in range(d + 1) for m in moduli]
