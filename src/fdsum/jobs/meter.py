"""The meter of a public call: its limit on time, and its bar or its callback for progress."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from math import inf
from time import monotonic

from fdsum.errors import FdsumError, LimitError
from fdsum.jobs.bar import Bar
from fdsum.jobs.keywords import Limits
from fdsum.limits import MAX_SECONDS
from fdsum.notation.messages import format_duration
from fdsum.progress import Meter, attempt, current_meter

OVERTIME = 2  # a job that was given a limit is stopped by this many times that limit
GRACE_SECONDS = 0.5  # but never sooner, since imports alone can take that long
BRIEF_SECONDS = 0.7  # the limit of `briefly`
_SHOWN_SECONDS = 0.05  # progress is passed on after this time,
_SHOWN_SHARE = 1e-3  # or after this much more is done
_LIFT = "To lift the limit, pass max_seconds=None, or --max-seconds inf in the shell"


class _OutOfTime(Exception):
    """The call has run past its limit.

    This becomes a `LimitError` only as it leaves the call. So code that catches a `LimitError`, to
    try another way, never catches this.
    """


class CallMeter(Meter):
    """The meter of the outermost public call. It is current inside its `with` block."""

    _has_begun = False
    _shown = 0.0
    _next_shown = 0.0
    _halfway: tuple[float, float] | None = None  # the time, and the share that was done then

    def __init__(self, limits: Limits) -> None:
        progress = limits.get("progress")
        self._bar = Bar() if progress is True else None
        self.callback = progress if callable(progress) else None
        given = limits.get("max_seconds", MAX_SECONDS)
        self.limit = inf if given is None or given > 1e300 else float(given)
        # The default limit only refuses. One that was given also ends a job that has started.
        self._allowed_seconds = max(self.limit, GRACE_SECONDS) if "max_seconds" in limits else inf
        self.watched = bool(progress) or self._allowed_seconds < inf
        self._start = monotonic()

    def __enter__(self) -> None:
        self._token = current_meter.set(self)

    def __exit__(self, _: object, error: BaseException | None, __: object) -> None:
        current_meter.reset(self._token)
        if self._bar:
            self._bar.close()
        if isinstance(error, _OutOfTime):
            raise LimitError(str(error)) from None
        if self.callback and not error:
            self.callback(1.0)

    def admit(self, seconds: float) -> None:
        if self.limit < seconds < inf:
            raise LimitError(
                f"this job's predicted time is {format_duration(seconds)}, above the limit of "
                f"{format_duration(self.limit)}. {_LIFT}"
            )

    def advance(self, done: float) -> None:
        self._has_begun = True
        self.done = max(self.done, done)
        self.poll()

    def poll(self) -> None:
        now = monotonic()
        if now > self.deadline:
            super().poll()
        if 2 * (now - self._start) > self._allowed_seconds:
            self._stop_if_too_slow(now - self._start)
        if self._bar:
            self._bar.show(self.done)
        elif self.callback and (now > self._next_shown or self.done > self._shown + _SHOWN_SHARE):
            self._call(self.callback, now)

    def _call(self, callback: Callable[[float], object], now: float) -> None:
        if not self._has_begun:
            return  # a resumed job may not yet have said where it stands
        self._shown = max(self._shown, self.done)  # an attempt that fails takes its share back
        self._next_shown = now + _SHOWN_SECONDS
        token = current_meter.set(None)  # what the caller's function computes is no part of this
        try:
            callback(min(self._shown, 1.0))
        finally:
            current_meter.reset(token)

    def _stop_if_too_slow(self, elapsed: float) -> None:
        """Past its limit, a job goes on only while its recent pace will end it in the overtime."""
        self._halfway = self._halfway or (elapsed, self.done)
        then, before = self._halfway
        if elapsed <= self._allowed_seconds:
            return
        gained = self.done - before
        revised = elapsed + (elapsed - then) * (1 - self.done) / gained if gained > 0 else inf
        if revised > OVERTIME * self.limit:
            outlook = f", and would take about {format_duration(revised)}" if gained > 0 else ""
            raise _OutOfTime(
                f"this job has run for {format_duration(elapsed)}{outlook}, above the limit of "
                f"{format_duration(self.limit)}. {_LIFT}"
            )


def metered(limits: Limits) -> AbstractContextManager[None]:
    """Opens the meter of a public call. A call that another one makes stays on the outer meter."""
    return nullcontext() if current_meter.get() else CallMeter(limits)


def has_callback() -> bool:
    """Whether the caller's own function follows the progress, which must then never stall."""
    return bool(getattr(current_meter.get(), "callback", None))


@contextmanager
def briefly() -> Iterator[None]:
    """Runs work that nobody asked for, such as a display.

    The block ends, with no error, if it is refused or takes more than about a second.
    """
    meter = CallMeter({})
    meter.limit = BRIEF_SECONDS
    with meter, suppress(FdsumError), attempt(BRIEF_SECONDS):
        yield
