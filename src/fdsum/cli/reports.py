"""What the commands say on standard error."""

import importlib
import sys
from types import ModuleType

from fdsum.errors import FdsumError


def say(message: str) -> None:
    if sys.stderr is not None:  # `print` would fall back on standard output
        print(f"fdsum: {message}", file=sys.stderr)


def on_a_terminal() -> bool:
    """Whether there is someone to show a progress bar to."""
    return sys.stderr is not None and sys.stderr.isatty()


def import_extra(module: str, extra: str, flag: str) -> ModuleType:
    """Imports an optional dependency, or refuses `flag` and says how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise FdsumError(
            f"{flag} needs the extra '{extra}' ({error}); in fdsum's source folder, "
            f"run: pip install '.[{extra}]'"
        ) from None
