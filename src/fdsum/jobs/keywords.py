"""The keywords of long jobs (docs/long-jobs.md), and the checks on them."""

import os
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, TypedDict

from fdsum.errors import FdsumError, WrongTypeError
from fdsum.notation.messages import describe, quote

if TYPE_CHECKING:
    from concurrent.futures import Executor


class Limits(TypedDict, total=False):
    """The keywords of every function that can run long."""

    progress: bool | Callable[[float], object] | None
    max_seconds: float | None


class Options(Limits, total=False):
    """Those of a sum or a count."""

    check: bool
    checkpoint: str | os.PathLike[str] | None
    executor: "Executor | None"


def check_keywords(
    function: Callable[..., object], given: Mapping[str, Any], kind: type[Limits] = Limits
) -> None:
    """Refuses a keyword that `function` does not take, and a value that its keyword does not."""
    for name, value in given.items():
        if name not in kind.__annotations__:
            raise _unknown(function, name, kind)
        if value is not None:
            _check_value(name, value)


def _unknown(function: Callable[..., object], name: str, kind: type[Limits]) -> WrongTypeError:
    from difflib import get_close_matches

    known = [*(function.__kwdefaults__ or ()), *sorted(kind.__annotations__)]
    nearest = get_close_matches(name, known, 1)
    advice = f"did you mean {nearest[0]}?" if nearest else f"it takes {', '.join(known)}"
    title = function.__qualname__.removesuffix(".__init__")
    return WrongTypeError(f"{title} has no keyword {quote(name)}; {advice}")


def _check_value(name: str, value: Any) -> None:
    if name == "progress" and value and value is not True and not callable(value):
        raise WrongTypeError(f"progress must be True or a function, not {describe(value)}")
    if name == "checkpoint" and not isinstance(value, str | os.PathLike):
        raise WrongTypeError(f"checkpoint must be a path, not {describe(value)}")
    if name == "executor" and not hasattr(value, "submit"):
        raise WrongTypeError(
            f"executor must be a concurrent.futures.Executor, not {describe(value)}"
        )
    if name == "max_seconds":
        try:
            positive = bool(value > 0)
        except TypeError:
            raise WrongTypeError(f"max_seconds must be a number, not {describe(value)}") from None
        if not positive:
            raise FdsumError(f"max_seconds must be positive, not {describe(value)}")


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
