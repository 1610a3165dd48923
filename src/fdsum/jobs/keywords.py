"""The keywords of long jobs (docs/long-jobs.md), and the checks on them."""

import os
from collections.abc import Callable
from functools import wraps
from typing import TYPE_CHECKING, Any, TypedDict, TypeVar, cast

from fdsum.errors import FdsumError, WrongTypeError
from fdsum.limits import MAX_SECONDS
from fdsum.notation.messages import describe, quote

if TYPE_CHECKING:
    from concurrent.futures import Executor

_F = TypeVar("_F", bound=Callable[..., Any])
_DEFAULTS = {"max_seconds": MAX_SECONDS, "check": False}  # the others have None


class Limits(TypedDict, total=False):
    """The keywords of every function that can run long."""

    progress: bool | Callable[[float], object] | None
    max_seconds: float | None


class Options(Limits, total=False):
    """The keywords of a sum or a count."""

    check: bool
    checkpoint: str | os.PathLike[str] | None
    executor: "Executor | None"


def takes(kind: type[Limits]) -> Callable[[_F], _F]:
    """Marks a public function whose further keywords are those of `kind`.

    Any other keyword is refused, as is a value that its keyword does not take. `help` shows them.
    """

    def decorate(function: _F) -> _F:
        code = function.__code__
        own = code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]
        vars(function)["__text_signature__"] = _signature(function, kind)

        @wraps(function)
        def checked(*arguments: Any, **keywords: Any) -> Any:
            for name, value in keywords.items():
                if name in kind.__annotations__:
                    _check_value(name, value)
                elif name not in own:
                    raise _unknown(function, name, kind)
            return function(*arguments, **keywords)

        return cast(_F, checked)

    return decorate


def _signature(function: Callable[..., object], kind: type[Limits]) -> str:
    """The signature as text, which `inspect` reads. Importing that would slow every command."""
    names = function.__code__.co_varnames[: function.__code__.co_argcount]
    defaults = dict(zip(reversed(names), reversed(function.__defaults__ or ()), strict=False))
    positional = [f"{name}={defaults[name]!r}" if name in defaults else name for name in names]
    keywords = (function.__kwdefaults__ or {}) | {x: _DEFAULTS.get(x) for x in kind.__annotations__}
    named = [f"{name}={default!r}" for name, default in keywords.items()]
    return f"({', '.join([*positional, '*', *named])})"


def _unknown(function: Callable[..., object], name: str, kind: type[Limits]) -> WrongTypeError:
    from difflib import get_close_matches

    known = [*(function.__kwdefaults__ or ()), *sorted(kind.__annotations__)]
    nearest = get_close_matches(name, known, 1)
    advice = f"did you mean {nearest[0]}?" if nearest else f"it takes {', '.join(known)}"
    title = function.__qualname__.removesuffix(".__init__")
    return WrongTypeError(f"{title} has no keyword {quote(name)}; {advice}")


def _check_value(name: str, value: Any) -> None:
    if value is None:
        return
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
