"""The progress bar, which works in a terminal and in Jupyter, and durations in words."""

import sys
import time

_UNITS = (("years", 31_557_600), ("days", 86_400), ("h", 3_600), ("min", 60), ("s", 1))
_DELAY, _INTERVAL, _WIDTH = 1.0, 0.2, 30


def format_duration(seconds: float) -> str:
    if seconds > 1e100:
        return "more than 1e+90 years"
    for unit, size in _UNITS:
        if seconds >= (2 * size if size > 1 else 1):
            amount = seconds / size
            return f"{amount:.0f} {unit}" if 10 <= amount < 1e4 else f"{amount:.2g} {unit}"
    return f"{seconds * 1000:.0f} ms" if seconds >= 0.01 else f"{seconds * 1000:.2g} ms"


class Bar:
    """Draws on standard error after the first second, and wipes its line when it is closed."""

    def __init__(self) -> None:
        self._start = time.monotonic()
        self._next = self._start + _DELAY
        self._first: tuple[float, float] | None = None  # a resumed job does not start from 0
        self._drawn = 0

    def __call__(self, done: float) -> None:
        now = time.monotonic()
        self._first = self._first or (now, done)
        if now < self._next:
            return
        self._next = now + _INTERVAL
        line = f"[{'#' * int(done * _WIDTH):.<{_WIDTH}}] {int(100 * done):3}%"
        then, before = self._first
        if done > before:
            line += f", {format_duration(max((now - then) * (1 - done) / (done - before), 1))} left"
        self._write("\r" + line.ljust(self._drawn))
        self._drawn = max(self._drawn, len(line))

    def close(self) -> None:
        if self._drawn:
            self._write("\r" + " " * self._drawn + "\r")

    @staticmethod
    def _write(text: str) -> None:
        sys.stderr.write(text)
        sys.stderr.flush()
