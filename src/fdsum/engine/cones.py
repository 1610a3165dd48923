"""The route by cones: integers that are sums of trees, from their residues modulo primes.

The number of primes follows from a proved bound. A prime is lost when a denominator vanishes
modulo it: it divides a modulus of the tree, or the direction c is not generic for it. If too few
are left, the next attempt takes other primes and another direction.
"""

import random
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import lru_cache
from math import ceil, exp, inf

from fdsum.engine import tuning
from fdsum.engine.job import Job, Route
from fdsum.engine.node import Node
from fdsum.engine.primes import BITS_PER_PRIME, chinese_remainder, word_primes
from fdsum.engine.probe import estimate_seconds
from fdsum.engine.state import State
from fdsum.engine.task import Task

_SHORT_SECONDS = 4e-3  # a shorter job is not worth threads
_FIRST_TRY_SECONDS = 0.1  # the time that a job has to prove that it is short
_MODEL_ERROR = 1e4  # a job that the model puts this far below the limit is not probed
_MAX_PROBED_D = 64  # beyond this, one probe takes longer than an estimate may
_LOSSES_PER_SECOND = 1e7 / 2**48  # denominators formed in a second, times the chance of a 0


@lru_cache(maxsize=64)
def _direction(d: int, seed: int) -> tuple[int, ...]:
    rng = random.Random(seed)
    return tuple(rng.getrandbits(62) for _ in range(d))


def primes_needed(bits: int) -> int:
    """Their product exceeds 2^(bits + 1), which tells apart the integers with |x| < 2^bits."""
    return int((bits + 1) / BITS_PER_PRIME) + 1


class Cones(Route):
    """For each n, the nodes `roots(c)` add up to scale * value, an integer below 2^bits in size.

    This holds for every generic direction c of d entries. `seconds` is the model's time for them.
    """

    def __init__(
        self,
        roots: Callable[[Sequence[int]], list[Node]],
        d: int,
        scale: int,
        bits: int,
        seconds: float,
    ) -> None:
        self._roots, self._d, self._scale, self._bits = roots, d, scale, bits
        self.seconds = tuning.CALL_SECONDS + seconds
        self._estimate: float | None = None

    def estimate(self, job: Job) -> float:
        if self._d > _MAX_PROBED_D:
            return self.seconds
        if self._estimate is None:
            nodes = job.saved.nodes if job.saved else self._roots(_direction(self._d, 0))
            primes = primes_needed(self._bits)
            self._estimate = tuning.CALL_SECONDS + primes * tuning.PRIME_SECONDS
            if nodes:
                self._estimate += estimate_seconds(nodes, primes, job.threads, job.executor is None)
        return self._estimate

    def run(self, job: Job) -> list[Fraction]:
        state = self._walk(job.saved, 0, job)
        while True:
            kept = [(p, row) for p, row in zip(state.primes, state.residues, strict=True) if row]
            if len(kept) >= primes_needed(state.bits):
                primes, rows = zip(*kept, strict=True)
                columns = zip(*rows, strict=True)
                return [Fraction(chinese_remainder(x, primes), state.scale) for x in columns]
            state = self._walk(None, state.attempt + 1, job)

    def _start(self, attempt: int, job: Job, seconds: float) -> State:
        count = primes_needed(self._bits)
        if seconds > 1:  # spare primes cost less than a second attempt
            count = ceil(count * exp(min(seconds * _LOSSES_PER_SECOND, 3))) + 1
        seed = 2 * attempt + job.checking  # each attempt, and each check, has a block of primes
        nodes = self._roots(_direction(self._d, seed))
        primes = word_primes(seed * count, count)
        zeros = [[0] * len(nodes[0].n)] * count
        return State(self._scale, self._bits, attempt, primes, zeros, nodes)

    def _walk(self, saved: State | None, attempt: int, job: Job) -> State:
        """One attempt, to its end. A job that looks short gets a brief try, with no ceremony."""
        plain = not job.checkpoint and job.executor is None
        tried = plain and self.seconds < min(_SHORT_SECONDS, job.max_seconds)
        if tried and (done := _in_one_task(self._start(attempt, job, 0), job, _FIRST_TRY_SECONDS)):
            return done

        seconds = self.seconds
        if tried or seconds * _MODEL_ERROR > job.max_seconds:
            job.admit(self.estimate(job))
            seconds = self.estimate(job) * job.threads
        state = saved or self._start(attempt, job, seconds)
        alone = plain and job.threads == 1 and not job.progress
        if alone and (done := _in_one_task(state, job, inf)):
            return done
        from fdsum.engine.schedule import run_tasks  # late: short jobs need no threads

        return state._replace(residues=run_tasks(state, job), nodes=[])


def _in_one_task(new: State, job: Job, seconds: float) -> State | None:
    """The finished state, unless the time allowed runs out."""
    residues, _ = Task(new.nodes, new.primes, job.checking, seconds)()
    return None if residues is None else new._replace(residues=residues, nodes=[])
