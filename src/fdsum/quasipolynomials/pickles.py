"""The version that the pickle of a formula, a wave or a periodic function carries."""

from collections.abc import Callable
from typing import Any

from fdsum.errors import FdsumError

Remake = tuple[Callable[..., Any], tuple[Any, ...]]  # a call that makes an object again

_VERSION = 3  # old_pickles.py reads the earlier ones


def versioned(function: Callable[..., Any], *arguments: Any) -> Remake:
    """The value of `__reduce__` for an object that this call makes again."""
    return _unpickled, (_VERSION, function, *arguments)


def _unpickled(version: int, function: Callable[..., Any], *arguments: Any) -> Any:
    require_version(version, _VERSION)
    return function(*arguments)


def require_version(version: int, known: int) -> None:
    """Refuses a pickle that a later release wrote."""
    if version > known:
        raise FdsumError(f"this QuasiPolynomial has version {version}, which needs a later fdsum")
