"""A job: one request for exact values, with its threads, its checkpoint and its check."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from fractions import Fraction
from math import inf
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, SupportsIndex, TypeVar, Unpack, cast

from fdsum.errors import CheckError, warn
from fdsum.jobs import meter
from fdsum.jobs.choice import WORTH_MEASURING, Chooser, Offer, Route, formula
from fdsum.jobs.keywords import Limits, Options, check_keywords, cores
from fdsum.limits import MAX_THREADS
from fdsum.notation.arguments import as_modulus
from fdsum.notation.messages import abbreviate

if TYPE_CHECKING:
    from fdsum.jobs.checkpoint import Checkpoint, Stored

_T = TypeVar("_T")
_U = TypeVar("_U")

TRIAL_SECONDS = 0.1  # a doubtful route that looks short has this long to prove it,
TRIAL_FACTOR = 3  # or this many times its modelled time
UNSAVED_SECONDS = 1.0  # of work that cannot be saved or shared out. Beyond this, the user is told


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
    _is_quiet = False

    def __init__(self, threads: SupportsIndex | None = None, **options: Unpack[Options]) -> None:
        self._threads = None if threads is None else as_modulus(threads, "threads")
        self._options = options
        self.executor = options.get("executor")
        self._values: list[Fraction] = []
        # The warnings about the keywords, and "" once they are in use. Parts share this set.
        self._answered: set[str] = set()

    @property
    def threads(self) -> int:
        wanted = self._threads or cores()
        return wanted if self.executor is not None else min(wanted, MAX_THREADS)

    @property
    def engine_keywords(self) -> list[str]:
        """Those of check, checkpoint and executor that were given."""
        names = "check", "checkpoint", "executor"
        return [name for name in names if self._options.get(name) not in (None, False)]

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
        self.keep_keywords()
        with meter.metered(self._options):
            if not self.checks:
                return self._compute(problem)
            with meter.stage(0.5):
                values = self._compute(problem)
            self.checking = True
            try:
                require_equal(values, self._compute(problem))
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
        job = Job(self._threads, **options)
        job._answered = self._answered
        return job

    def inner(self) -> "Job":
        """A job for the many short problems behind one value that this job saves and checks."""
        job = Job(self._threads, executor=self.executor)
        job._is_quiet = True
        return job

    def keep_keywords(self) -> None:
        """Notes that the keywords are in use, now or by a formula that computes on demand."""
        self._answered.add("")

    def bypass(self, work: str) -> None:
        """Warns, before it starts, that some work is no problem of this job."""
        names = self.engine_keywords
        if names:
            listed = f"{', '.join(names[:-1])} and {names[-1]}" if names[1:] else names[0]
            self._tell(f"{listed} cannot be applied to {work}")

    def runs_whole(self, route: str) -> None:
        """Warns that this route can neither be saved nor be shared out within one value."""
        effects = {
            "checkpoint": "the checkpoint keeps only the finished values",
            "executor": "the executor gets no work",
        }
        if given := [effects[name] for name in self.engine_keywords if name in effects]:
            self._tell(f"the route {route!r} computes each value whole, so {' and '.join(given)}")

    def _tell(self, message: str) -> None:
        if message not in self._answered and not self._is_quiet:
            warn(message)
        self._answered.add(message)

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
        from fdsum.jobs.checkpoint import Checkpoint, require_writable  # late: most jobs have none

        path = os.fspath(path) + (".check" if self.checking else "")
        file = Checkpoint(path, [*problem.identity(), int(self.checking)], problem.size)
        stored = file.load()
        if stored and len(stored.values) == problem.size:
            return self._finished(problem, stored, path)
        require_writable(path)
        if stored is None:
            self.checkpoint = file
            values = self._run(problem.offers(0))
        elif stored.route in problem.offers(0):
            self.checkpoint, self._stored, self._values = file, stored, stored.values
            first = len(stored.values)
            with meter.stage(first / problem.size):
                pass  # that much is done
            values = self._run({stored.route: problem.offers(first)[stored.route]})
        else:  # the other route's work stays in the file until this one has the values
            self._tell(f"{path!r} holds another route's work, so this run is saved only at its end")
            values = self._run(problem.offers(0))
        file.save(self._route, values, dict)
        return values

    def _finished(self, problem: Problem, stored: "Stored", path: str) -> list[Fraction]:
        """Naming another method asks for a second opinion, so the file cannot answer for it."""
        if problem.method == "cones" and not stored.route:
            warn(
                f"the checkpoint {path!r} does not say which method gave its value; "
                "to compute it again, name another file"
            )
        elif problem.method not in ("auto", stored.route):
            require_equal(stored.values, self._run(problem.offers(0)))
        return stored.values

    def _run(self, offers: Mapping[str, Offer]) -> list[Fraction]:
        chooser = Chooser(offers)
        self._route, route = chooser.by_model()
        if route.doubtful or route.seconds >= WORTH_MEASURING:
            if (values := self._tried(route)) is not None:
                return values
            self._route, route = chooser.by_estimate(meter.time_limit())
        seconds = route.estimate()
        self.admit(seconds)
        if UNSAVED_SECONDS < seconds < inf and not route.saves:
            self.runs_whole(self._route)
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


@contextmanager
def running(
    function: Callable[..., object], threads: SupportsIndex | None, options: Options
) -> Iterator[Job]:
    """The job of a public function, whose keywords are checked and whose meter runs."""
    check_keywords(function, options, Options)
    job = Job(threads, **options)
    path = options.get("checkpoint")
    if path is not None:
        from fdsum.jobs.checkpoint import require_usable

        require_usable(path)
    with meter.metered(options):
        yield job
    if not job._answered:
        job.bypass("this result, which took no computation that can be saved or repeated")


def require_equal(first: Sequence[Fraction], second: Sequence[Fraction]) -> None:
    """Raises a `CheckError` unless two computations gave the same values."""
    for x, y in zip(first, second, strict=True):
        if x != y:
            raise CheckError(
                f"the check failed: {abbreviate(x)} came first, then {abbreviate(y)}. "
                "This is a fault in fdsum or in the hardware: please report it"
            )
