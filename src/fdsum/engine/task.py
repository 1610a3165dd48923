"""A task: some subtrees, added up modulo some primes. It holds all that a worker needs."""

import time
from collections.abc import Sequence
from math import inf

from fdsum.engine import native, tuning
from fdsum.engine.native import Residues
from fdsum.engine.node import Node, children
from fdsum.jobs.meter import Poll

# One call of the kernel takes this many nodes, which hides its cost, or else this many pairs
# (n, beta), which bounds the memory.
_BATCH_NODES, _BATCH_PAIRS = 256, 2**16


def add_residues(x: Residues, y: Residues, primes: Sequence[int]) -> Residues:
    """The sum. A prime that either side has lost stays lost."""
    return [
        [(u + v) % p for u, v in zip(us, vs, strict=False)]
        for us, vs, p in zip(x, y, primes, strict=True)
    ]


def walk_tuning(d: int) -> tuple[int, int, int]:
    """The largest moduli that stop the walk, that try every multiplier, and that get a table."""
    kernel = native.kernel_for(d)
    stop = min(tuning.stop(d), kernel.MAX_STOP) if kernel else tuning.PYTHON_STOP
    return stop, tuning.SEARCH * d * d, tuning.table(d)


class Task:
    """A plain class, so that executors pickle it whole and do not look inside."""

    def __init__(
        self, nodes: list[Node], primes: Sequence[int], checking: bool, seconds: float = inf
    ) -> None:
        self.nodes, self.primes, self.checking, self.seconds = nodes, primes, checking, seconds

    def __call__(self, poll: Poll | None = None) -> tuple[Residues | None, float]:
        """The sum, or None if the time allowed ran out, and the seconds that it took."""
        start = time.perf_counter()
        return self._walk(start + self.seconds, poll), time.perf_counter() - start

    def _walk(self, deadline: float, poll: Poll | None) -> Residues | None:
        d = len(self.nodes[0].a)
        kernel = native.kernel_for(d)
        stop, search, table = walk_tuning(d)
        if self.checking:
            stop //= 3
        if not kernel:
            from fdsum.engine import fallback  # late: it imports FLINT

            return fallback.walk(self.nodes, self.primes, stop, self.seconds, poll)

        batch = min(_BATCH_NODES, _BATCH_PAIRS // len(self.nodes[0].n) + 1)
        total, stack = None, list(self.nodes)
        while stack:
            words: list[Node] = []
            while stack and len(words) < batch:
                if stack[-1].m <= kernel.MAX_MODULUS:
                    words.append(stack.pop())
                    continue
                stack += children(stack.pop())
                if time.perf_counter() > deadline:
                    return None
                if poll:
                    poll(0.0)
            if poll:
                poll(0.0)  # the kernel does so only in a call that lasts
            seconds = deadline - time.perf_counter()
            part = kernel.walk(words, self.primes, stop, search, table, seconds, poll)
            if part is None:
                return None
            total = part if total is None else add_residues(total, part, self.primes)
        return total
