"""A job: one request for exact values, with its threads, its checkpoint and its check."""

import os
import warnings
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from math import inf
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, SupportsIndex, TypeVar, Unpack, cast

from fdsum.errors import CheckError
from fdsum.jobs import meter
from fdsum.jobs.choice import WORTH_MEASURING, Chooser, Offer, Route, formula
from fdsum.jobs.keywords import Limits, Options, cores
from fdsum.limits import MAX_THREADS
from fdsum.notation.arguments import as_modulus
from fdsum.notation.messages import abbreviate

if TYPE_CHECKING:
    from fdsum.jobs.checkpoint import Checkpoint, Stored

_T = TypeVar("_T")
_U = TypeVar("_U")

TRIAL_SECONDS = 0.1  # a doubtful route that looks short has this long to prove it,
TRIAL_FACTOR = 3  # or this many times its modelled time


class Problem(NamedTuple):
    """Some exact values, and the routes to them."""

    identity: Callable[[], Sequence[Any]]  # names it in a checkpoint, by integers and strings
    size: int  # the number of values
    offers: Callable[[int], Mapping[str, Offer]]  # the routes to the values from this one on
    method: str = "auto"  # or else the name of the only offer


class Reduction(NamedTuple, Generic[_T]):
    """A result that follows from the values of a problem."""

    problem: Problem
    finish: Callable[[list[Fraction]], _T]
    finish_seconds: float = 0.0

    def then(self, step: Callable[[_T], _U], seconds: float = 0.0) -> "Reduction[_U]":
        return Reduction(
            self.problem, lambda values: step(self.finish(values)), self.finish_seconds + seconds
        )

    def seconds(self) -> float:
        """By the model."""
        offers = self.problem.offers(0) if self.problem.size else formula(list)
        return Chooser(offers).by_model()[1].seconds + self.finish_seconds


def quicker(
    first: Reduction[_T], other: Callable[[float], Reduction[_T] | None], least: float = 1e-3
) -> Reduction[_T]:
    """`other` gets the seconds to beat, unless they are too few to pay for asking.

    The two have different values, so a checkpoint cannot pass from one to the other. That is why
    the model decides, and no clock.
    """
    seconds = first.seconds()
    second = other(seconds) if seconds > least else None
    return second if second and (second.seconds() < seconds or seconds == inf) else first


class Job:
    checking = False  # whether this is the second computation of check=True
    checkpoint: "Checkpoint | None" = None  # where the current computation is saved
    _stored: "Stored | None" = None  # what it goes on from
    _route = ""
    _parts = 0

    def __init__(self, threads: SupportsIndex | None = None, **options: Unpack[Options]) -> None:
        self._threads = None if threads is None else as_modulus(threads, "threads")
        self._options = options
        self.executor = options.get("executor")
        self._values: list[Fraction] = []

    @property
    def threads(self) -> int:
        wanted = self._threads or cores()
        return wanted if self.executor is not None else min(wanted, MAX_THREADS)

    @property
    def keywords(self) -> dict[str, Any]:
        """Those that make it, for a call of a public function."""
        return {"threads": self._threads, **self._options}

    @property
    def limits(self) -> Limits:
        kept = Limits.__annotations__
        return cast(Limits, {name: x for name, x in self._options.items() if name in kept})

    @property
    def checks(self) -> bool:
        return bool(self._options.get("check"))

    @property
    def is_plain(self) -> bool:
        """Whether its keywords ask for nothing, as long as it ends within a trial's time."""
        return all(
            not value or (name == "max_seconds" and cast(float, value) >= TRIAL_SECONDS)
            for name, value in self._options.items()
        )

    def estimate(self, problem: Problem) -> float:
        """The predicted seconds of one computation."""
        if not problem.size:
            return 0.0
        return Chooser(problem.offers(0)).by_estimate()[1].estimate()

    def solve(self, problem: Problem) -> list[Fraction]:
        with meter.metered(self._options):
            if not self.checks:
                return self._compute(problem)
            with meter.stage(0.5):
                values = self._compute(problem)
            self.checking = True
            try:
                _compare(values, self._compute(problem))
            finally:
                self.checking = False
            return values

    def reduce(self, reduction: Reduction[_T]) -> _T:
        if not reduction.finish_seconds:
            return reduction.finish(self.solve(reduction.problem))
        with meter.metered(self._options):
            meter.admit(reduction.finish_seconds)
            with meter.stage(0.8):
                values = self.solve(reduction.problem)
            return reduction.finish(values)

    def next_part(self) -> "Job":
        """For problems that come in a fixed order. The first one has this job's own checkpoint."""
        self._parts += 1
        return self if self._parts == 1 else self.part(self._parts)

    def part(self, *name: Any) -> "Job":
        """A job for one of several problems. Its checkpoint is a file beside this one's."""
        options = self._options.copy()
        if (path := options.get("checkpoint")) is not None:
            from fdsum.jobs.checkpoint import job_digest

            options["checkpoint"] = f"{os.fspath(path)}.{job_digest(name)[:8]}"
        return Job(self._threads, **options)

    def resumed(self, decode: Callable[[Mapping[str, Any]], _T]) -> _T | None:
        """The state that the route saved, if the job goes on from one."""
        if self.checkpoint and self._stored and self._stored.state:
            with self.checkpoint.reading():
                return decode(self._stored.state)
        return None

    def save(self, state: Callable[[], Mapping[str, Any]] = dict) -> None:
        """If a save is due, writes the finished values, and the route's state on the next ones."""
        if self.checkpoint and self.checkpoint.due:
            self.checkpoint.save(self._route, self._values, state)

    def _compute(self, problem: Problem) -> list[Fraction]:
        if not problem.size:
            return []
        self.checkpoint, self._stored, self._values = None, None, []
        if (path := self._options.get("checkpoint")) is None:
            return self._run(problem.offers(0))
        from fdsum.jobs.checkpoint import Checkpoint  # late: most jobs have none

        path = os.fspath(path) + (".check" if self.checking else "")
        file = Checkpoint(path, [*problem.identity(), int(self.checking)], problem.size)
        stored = file.load()
        if stored is None:
            self.checkpoint = file
            values = self._run(problem.offers(0))
        elif len(stored.values) == problem.size:
            return self._finished(problem, stored, path)
        elif stored.route in problem.offers(0):
            self.checkpoint, self._stored, self._values = file, stored, stored.values
            first = len(stored.values)
            with meter.stage(first / problem.size):
                pass  # that much is done
            values = self._run({stored.route: problem.offers(first)[stored.route]})
        else:  # the other route's work stays in the file until this one has the values
            values = self._run(problem.offers(0))
        file.save(self._route, values, dict)
        return values

    def _finished(self, problem: Problem, stored: "Stored", path: str) -> list[Fraction]:
        """Naming another method asks for a second opinion, so the file cannot answer for it."""
        if problem.method == "cones" and not stored.route:
            warnings.warn(
                f"the checkpoint {path!r} does not say which method gave its value; "
                "to compute it again, name another file",
                stacklevel=2,
            )
        elif problem.method not in ("auto", stored.route):
            _compare(stored.values, self._run(problem.offers(0)))
        return stored.values

    def _run(self, offers: Mapping[str, Offer]) -> list[Fraction]:
        chooser = Chooser(offers)
        self._route, route = chooser.by_model()
        if route.doubtful or route.seconds >= WORTH_MEASURING:
            if (values := self._tried(route)) is not None:
                return values
            self._route, route = chooser.by_estimate(meter.time_limit())
        self.admit(route.estimate())
        if not self.checkpoint:
            return list(route.run())
        for value in route.run():
            self._values.append(value)
            if not route.saves:
                self.save()
        return self._values

    def _tried(self, route: Route) -> list[Fraction] | None:
        """The values, if the route is as short as its model says. That saves an estimate."""
        if route.seconds >= WORTH_MEASURING or self.checkpoint or self.executor is not None:
            return None
        allowed = max(TRIAL_SECONDS, TRIAL_FACTOR * route.seconds)
        return meter.tried(lambda: list(route.run()), route.seconds, allowed)

    def admit(self, seconds: float) -> None:
        if not self.checking:  # a check was admitted with its job
            meter.admit(2 * seconds if self.checks else seconds)


def _compare(first: Sequence[Fraction], second: Sequence[Fraction]) -> None:
    for x, y in zip(first, second, strict=True):
        if x != y:
            raise CheckError(
                f"the check failed: {abbreviate(x)} came first, then {abbreviate(y)}. "
                "This is a fault in fdsum or in the hardware: please report it"
            )
