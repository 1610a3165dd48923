"""Work that can be cut into pieces, whose results add up in any order."""

from collections.abc import Mapping
from typing import Any, Protocol, TypeVar

from fdsum.progress import Poll

_P = TypeVar("_P")
_R = TypeVar("_R")
_R_co = TypeVar("_R_co", covariant=True)


class Runnable(Protocol[_R_co]):
    """Some pieces, with all that a worker needs. It can be pickled."""

    def __call__(self, poll: Poll | None = None) -> tuple[_R_co | None, float]:
        """The pieces' result, or None if the time allowed ran out, and the seconds taken."""


class Work(Protocol[_P, _R]):
    pieces: list[_P]  # at the start
    done: float  # the share that was finished before them

    def size(self, piece: _P, /) -> float:
        """The piece's modelled seconds. The scheduler learns how they compare with real ones."""

    def later(self) -> float:
        """The modelled seconds of the pieces that `add` is expected to give."""

    def overhead(self) -> float:
        """The seconds of a task that has next to nothing to do."""

    def is_whole(self, piece: _P, /) -> bool:
        """Whether cutting it would multiply its work, and so is a last resort."""

    def cut(self, piece: _P, /) -> list[_P]:
        """Smaller pieces with the same result, or the piece alone if there are none."""

    def task(self, pieces: list[_P], seconds: float, /) -> Runnable[_R]:
        """A task that may give up after this time."""

    def add(self, result: _R, /) -> list[_P]:
        """Takes in the result of a task, and gives any pieces that could not start before it."""

    def state(self, pieces: list[_P], done: float, /) -> Mapping[str, Any]:
        """The state for a checkpoint: the results so far, and these unfinished pieces."""
