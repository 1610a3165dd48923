"""The progress bar, which is tqdm's. It works in a terminal and in Jupyter."""

import sys
import threading
from time import monotonic
from typing import Any

DELAY_SECONDS = 1.0  # a shorter job draws nothing, and does not import tqdm
_FORMAT = "{percentage:3.0f}%|{bar}| {remaining} left"


class Bar:
    """One line on standard error, as wide as the terminal. It is wiped when it is closed."""

    def __init__(self) -> None:
        self._due = monotonic() + DELAY_SECONDS
        self._line: Any = None

    def show(self, done: float) -> None:
        if self._line is not None:
            self._line.update(min(done, 1.0) - self._line.n)
        elif monotonic() >= self._due and sys.stderr is not None:
            self._line = _new_line(min(done, 1.0))

    def clear(self) -> None:
        """Makes room for other output. The next `show` draws the line again."""
        if self._line is not None:
            self._line.clear()

    def close(self) -> None:
        if self._line is not None:
            self._line.close()


def _new_line(done: float) -> Any:
    from tqdm import tqdm

    # tqdm's own class starts a thread for good, and its lock fixes multiprocessing's start method.
    quiet: Any = type("quiet", (tqdm,), {"monitor_interval": 0, "_lock": threading.RLock()})
    return quiet(
        total=1.0,
        initial=done,
        file=sys.stderr,
        bar_format=_FORMAT,
        dynamic_ncols=True,
        leave=False,
        miniters=0,
        smoothing=0,
    )
