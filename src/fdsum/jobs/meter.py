"""The clock of one call: its limit on time, and the share of it that is done.

A public function opens a meter with `metered`. The loops below it answer to that meter through
the functions here, so the mathematics carries no argument for it. Outside a meter they do nothing.

    with metered(limits):
        with stage(0.3):                 # the first 30% of the bar
            terms = decompose(cone)
        for term in paced(terms):        # the rest, in equal parts
            ...

Each stage, and each item of a paced loop, may be divided again in the same way.
"""

from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from contextvars import ContextVar
from itertools import accumulate
from math import inf
from time import monotonic, perf_counter
from typing import TypeVar

from fdsum.errors import FdsumError, LimitError
from fdsum.jobs.bar import Bar
from fdsum.jobs.keywords import Limits
from fdsum.limits import MAX_SECONDS
from fdsum.notation.messages import format_duration

_T = TypeVar("_T")

Poll = Callable[[float], None]
"""Called about every 50 ms with the finished share of some work. It may raise to stop the work."""

OVERTIME = 2  # a job that was given a limit is stopped by this many times that limit
GRACE_SECONDS = 0.5  # but never sooner, since imports alone can take that long
BRIEF_SECONDS = 0.7
_SHOWN_SECONDS, _SHOWN_SHARE = 0.05, 1e-3  # progress is passed on after either
_NOTHING = nullcontext()
_LIFT = "To lift the limit, pass max_seconds=None, or --max-seconds inf in the shell"


class _Overrun(Exception):
    """A trial has used up its time."""


class _Meter:
    low, high = 0.0, 1.0  # the part of the bar that the current work has left to fill
    done = 0.0
    trial_end = inf
    _has_begun = False
    _shown, _next_shown = 0.0, 0.0
    _halfway: tuple[float, float] | None = None  # the time, and the share that was done then

    def __init__(self, limits: Limits) -> None:
        progress, given = limits.get("progress"), limits.get("max_seconds", MAX_SECONDS)
        self.bar = Bar() if progress is True else None
        self.callback = progress if callable(progress) else None
        self.limit = inf if given is None or given > 1e300 else float(given)
        # The default limit only refuses. One that was given also ends a job that has started.
        self.patience = max(self.limit, GRACE_SECONDS) if "max_seconds" in limits else inf
        self.watched = bool(progress) or self.patience < inf
        self._start = monotonic()

    def __enter__(self) -> None:
        self._token = _current.set(self)

    def __exit__(self, error: type[BaseException] | None, *_: object) -> None:
        _current.reset(self._token)
        if self.bar:
            self.bar.close()
        if self.callback and not error:
            self.callback(1.0)

    def advance(self, done: float) -> None:
        """What is shown never goes back."""
        self.done, self._has_begun = max(self.done, done), True
        self.poll()

    def poll(self) -> None:
        now = monotonic()
        if now > self.trial_end:
            raise _Overrun
        if 2 * (now - self._start) > self.patience:
            self._judge(now - self._start)
        if self.bar:
            self.bar.show(self.done)
        elif self.callback and (now > self._next_shown or self.done > self._shown + _SHOWN_SHARE):
            self._call(self.callback, now)

    def _call(self, callback: Callable[[float], object], now: float) -> None:
        if not self._has_begun:
            return  # a resumed job may not yet have said where it stands
        self._shown, self._next_shown = self.done, now + _SHOWN_SECONDS
        token = _current.set(None)  # what the caller's function computes is no part of this job
        try:
            callback(min(self.done, 1.0))
        finally:
            _current.reset(token)

    def _judge(self, elapsed: float) -> None:
        """Past its limit, a job goes on only while its recent pace will end it in the overtime."""
        then, before = self._halfway = self._halfway or (elapsed, self.done)
        if elapsed <= self.patience:
            return
        gained = self.done - before
        revised = elapsed + (elapsed - then) * (1 - self.done) / gained if gained else inf
        if revised > OVERTIME * self.limit:
            outlook = f", and would take about {format_duration(revised)}" if gained else ""
            raise LimitError(
                f"this job has run for {format_duration(elapsed)}{outlook}, above the limit of "
                f"{format_duration(self.limit)}. {_LIFT}"
            )


_current: ContextVar[_Meter | None] = ContextVar("meter", default=None)


def metered(limits: Limits) -> AbstractContextManager[None]:
    """The meter of a public call. A call that another one makes stays on the outer meter."""
    return _NOTHING if _current.get() else _Meter(limits)


def time_limit() -> float:
    meter = _current.get()
    return meter.limit if meter else inf


def admit(seconds: float) -> None:
    """Refuses work that would take too long. An infinite time is left to its limit of size."""
    if (meter := _current.get()) and meter.limit < seconds < inf:
        raise LimitError(
            f"this job's predicted time is {format_duration(seconds)}, above the limit of "
            f"{format_duration(meter.limit)}. {_LIFT}"
        )


def report(share: float) -> None:
    """Takes the finished share of the current work, and stops a job that is out of time."""
    if meter := _current.get():
        meter.advance(meter.low + share * (meter.high - meter.low))


def poll(_: float = 0.0) -> None:
    """The same, from a loop that does not know how far it has got."""
    if meter := _current.get():
        meter.poll()


def watched() -> bool:
    """Whether the finished share is of use: to the caller, or to a limit that may end the job."""
    meter = _current.get()
    return meter is not None and meter.watched


def stage(share: float) -> AbstractContextManager[None]:
    """The block is this share of what is left of the current work."""
    meter = _current.get()
    return _stage(meter, share) if meter and meter.watched else _NOTHING


@contextmanager
def _stage(meter: _Meter, share: float) -> Iterator[None]:
    high = meter.high
    end = meter.high = meter.low + share * (high - meter.low)
    try:
        yield
    finally:
        meter.low, meter.high = end, high


def paced(items: Collection[_T], weights: Sequence[float] | None = None) -> Iterator[_T]:
    """The items, which share what is left of the current work: equally, or by their weights."""
    meter = _current.get()
    return _paced(meter, items, weights) if meter and meter.watched else iter(items)


def _paced(meter: _Meter, items: Collection[_T], weights: Sequence[float] | None) -> Iterator[_T]:
    low, high = meter.low, meter.high
    unit = (high - low) / ((sum(weights) if weights else len(items)) or 1)
    ends = accumulate(weights) if weights else range(1, len(items) + 1)
    for item, end in zip(items, ends, strict=True):
        reached = meter.high = low + unit * end
        yield item
        meter.low = reached
        meter.advance(reached)
    meter.high = high


def tried(work: Callable[[], _T], expected: float, allowed: float) -> _T | None:
    """The result of work that looks short, unless it polls after the seconds that are allowed.

    A trial that fails takes its progress back, which a caller's function must never see.
    """
    meter = _current.get()
    if not meter or meter.callback or expected > meter.limit:
        return None
    before = meter.low, meter.high, meter.done
    outer_end = meter.trial_end
    meter.trial_end = min(monotonic() + allowed, outer_end)
    try:
        return work()
    except _Overrun:
        if monotonic() > outer_end:
            raise
        meter.low, meter.high, meter.done = before
        return None
    finally:
        meter.trial_end = outer_end


@contextmanager
def briefly() -> Iterator[None]:
    """For work that nobody asked for, such as a display. The block ends, with no error, if it is
    refused, or if it takes or is predicted to take more than about a second."""
    meter = _Meter({})
    meter.limit = BRIEF_SECONDS
    meter.trial_end = monotonic() + BRIEF_SECONDS
    with meter, suppress(_Overrun, FdsumError):
        yield


class _NotWorthIt(Exception):
    pass


def within(seconds: float, work: Callable[[Callable[[], None]], _T]) -> _T | None:
    """The result of some planning, or None if it takes longer than this, or meets a limit of size.

    `work` calls its argument often.
    """
    end = perf_counter() + seconds

    def beat() -> None:
        poll()
        if perf_counter() > end:
            raise _NotWorthIt

    try:
        return work(beat)
    except _NotWorthIt:
        return None
    except LimitError:
        poll()  # this raises it again if it was the limit on time
        return None
