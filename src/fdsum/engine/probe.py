"""The time of some trees, from the time of some random paths down them.

kernel/sample.hpp has the method, and applies it below the nodes that fit a word. Here it is applied
above them, in rounds of more and more paths, until the estimate is good enough or costs too much.
"""

import random
from collections.abc import Iterator, Sequence
from itertools import count
from math import inf, log2
from time import perf_counter
from typing import NamedTuple

from fdsum.engine import native
from fdsum.engine.model import node_seconds
from fdsum.engine.node import Node, children
from fdsum.engine.primes import word_primes
from fdsum.engine.task import Task, walk_tuning
from fdsum.jobs.meter import poll

Weighted = tuple[float, Node]  # a node, and how many it stands for

_SHARE = 1 / 8  # of a job's time may go to its estimate, within these bounds
_LEAST_SECONDS, _MOST_SECONDS = 0.01, 0.6
_FEWEST_PATHS = 30  # fewer often miss where the work lies, and then the job only looks short
_CLEAR = 300  # an estimate that is this far from the stake needs no second look
_MOST_PATHS = 1e9
_FEW_PRIMES, _MANY_PRIMES = 8, 64  # time is linear in the primes, so these give it for any number
# d^2 times the bits of a, or of c: beyond these, one LLL or one cone in Python would spend it all.
_SLOW_STEP, _SLOW_CONE = 600_000, 1_500_000


class Cost(NamedTuple):
    """Seconds on one core."""

    in_python: float
    in_kernel: float


def claim(node: Node) -> float:
    """A node's claim to its parent's paths, as in kernel/sample.hpp."""
    return 1 + (len(node.a) - node.a.count(0)) ** 3 * log2(node.m)


def measure(roots: Sequence[Weighted], primes: int, stake: float | None) -> Cost:
    """The cost of these trees. With a `stake`, all that matters is which of the two is larger."""
    start = perf_counter()

    def allowed(seconds: float) -> float:
        return start + min(max(min(seconds, stake or inf) * _SHARE, _LEAST_SECONDS), _MOST_SECONDS)

    cost, paths, all_paths = Cost(0.0, 0.0), 2.0, 0.0
    for seed in count():
        began, part = perf_counter(), _Round(roots[0][1], primes, seed, allowed(inf))
        found = part.cost(list(part.thinned(roots, paths)))
        if not part.finished:  # it saw some of the work, so that is a lower bound
            return max(cost, found, key=sum)
        all_paths += paths
        cost = Cost(*(x + (y - x) * paths / all_paths for x, y in zip(cost, found, strict=True)))
        now, seconds = perf_counter(), sum(cost)
        saw_most = now - began > sum(found) / 2 or paths > _MOST_PATHS
        clear = stake is not None and seed > 1 and not stake / _CLEAR < seconds < stake * _CLEAR
        believed = seconds if all_paths >= _FEWEST_PATHS else inf
        if saw_most or clear or now + (now - began) > allowed(believed):
            break
        paths *= 2
        poll()
    return cost


class _Path(NamedTuple):
    paths: float
    weight: float
    node: Node


class _Round:
    def __init__(self, root: Node, primes: int, seed: int, deadline: float) -> None:
        self._d, self._kernel = len(root.a), native.kernel_for(len(root.a))
        self._primes, self._seed, self._deadline = primes, seed, deadline
        self._random = random.Random(seed)
        self._in_python = 0.0
        self.finished = True

    def thinned(self, nodes: Sequence[Weighted], paths: float) -> Iterator[_Path]:
        """A sample of the descendants that Python takes no step from."""
        claims = [weight * claim(node) for weight, node in nodes]
        density, position = paths / sum(claims), self._random.random()
        for size, (weight, node) in zip(claims, nodes, strict=True):
            chance = min(size * density, 1)
            position += chance
            if position >= 1:
                position -= 1
                yield from self._below(_Path(max(size * density, 1), weight / chance, node))

    def _below(self, path: _Path) -> Iterator[_Path]:
        paths, weight, node = path
        start = perf_counter()
        if self._is_slow(node) or (start > self._deadline and not self._is_last(node)):
            self._in_python += weight * node_seconds(node, self._primes)
            self.finished = False
        elif self._is_last(node):
            yield path
        else:
            found = children(node)
            self._in_python += weight * (perf_counter() - start)
            yield from self.thinned([(weight, child) for child in found], paths)

    def _is_last(self, node: Node) -> bool:
        if self._kernel:
            return node.m <= self._kernel.MAX_MODULUS
        return node.m == 1 or (node.m <= walk_tuning(self._d)[0] and all(node.a))

    def _is_slow(self, node: Node) -> bool:
        if not self._kernel and self._d**2 * max(x.bit_length() for x in node.c) > _SLOW_CONE:
            return True
        return self._d**2 * max(min(x, node.m - x) for x in node.a).bit_length() > _SLOW_STEP

    def cost(self, sample: list[_Path]) -> Cost:
        primes = self._primes
        seconds = self._seconds(sample, min(primes, _MANY_PRIMES)) if sample else 0.0
        if sample and primes > _MANY_PRIMES:
            gain = max(seconds - self._seconds(sample, _FEW_PRIMES), seconds / 10)
            seconds += gain * (primes - _MANY_PRIMES) / (_MANY_PRIMES - _FEW_PRIMES)
        if self._kernel:
            return Cost(self._in_python, seconds)
        return Cost(self._in_python + seconds, 0.0)

    def _seconds(self, sample: list[_Path], count: int) -> float:
        primes = word_primes(0, count)
        left = max(self._deadline - perf_counter(), _MOST_SECONDS / 4 * (self._seed == 0))
        paths, weights, nodes = map(list, zip(*sample, strict=True))
        if self._kernel:
            seconds, finished = self._kernel.sample(
                nodes, primes, *walk_tuning(self._d), left, paths, weights, self._seed
            )
        else:
            timed = [Task([node], primes, False, left / len(nodes))() for node in nodes]
            seconds = sum(k * elapsed for k, (_, elapsed) in zip(weights, timed, strict=True))
            finished = all(residues is not None for residues, _ in timed)
        if not finished and self._seed == 0:  # with no whole round, the model is all there is
            seconds = max(seconds, sum(k * node_seconds(node, count) for _, k, node in sample))
        self.finished &= finished
        return seconds
