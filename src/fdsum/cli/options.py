"""The arguments that several commands share."""

import argparse
from collections.abc import Callable, Iterable
from typing import Any

from fdsum.errors import FdsumError, warn
from fdsum.notation.lists import parse_integers, parse_points
from fdsum.notation.messages import abbreviate, quote
from fdsum.notation.numbers import parse_integer


class StoreLast(argparse.Action):
    """The action of a flag that takes text. As in argparse the last value wins, but not unsaid."""

    _earlier: str | None = None

    def __call__(self, parser: Any, args: Any, value: Any, flag: str | None = None) -> None:
        if flag and self._earlier is not None and self._earlier != value:
            warn(f"{flag} is given twice, so {quote(self._earlier)} gives way to {quote(value)}")
        self._earlier = value
        setattr(args, self.dest, value)


def warn_of_idle(args: argparse.Namespace, names: Iterable[str], reason: str) -> None:
    """Warns of each of these flags that was given. `reason` completes "has no effect"."""
    for name in names:
        value = getattr(args, name, None)
        if value is not None and value is not False:
            flag = f"-{name}" if len(name) == 1 else f"--{name.replace('_', '-')}"
            warn(f"{flag} has no effect {reason}")


def reading(parse: Callable[[str, str], object]) -> type[argparse.Action]:
    """An action that stores `parse(text, name)`. With `type=`, argparse would hide our message."""

    class Read(argparse.Action):
        def __call__(self, parser: Any, args: Any, words: Any, flag: str | None = None) -> None:
            # Were the last to win, -a 3 -a 5 would silently give another sum than was meant.
            if getattr(args, self.dest) is not self.default:
                parser.error(f"{flag} is given twice")
            text = words if isinstance(words, str) else " ".join(words)
            name = self.dest if len(self.dest) == 1 else self.option_strings[-1]
            setattr(args, self.dest, parse(text, name))

    return Read


def counting_to(limit: int) -> type[argparse.Action]:
    """An action that stores an integer from 1 to `limit`."""

    def parse(text: str, name: str) -> int:
        value = parse_integer(text, name)
        if not 1 <= value <= limit:
            raise FdsumError(f"{name} must be from 1 to {limit:,}, not {abbreviate(value)}")
        return value

    return reading(parse)


def add_integer(
    parser: argparse.ArgumentParser, flag: str, help: str, *, required: bool = True
) -> None:
    parser.add_argument(flag, action=reading(parse_integer), required=required, help=help)


def add_points(parser: argparse.ArgumentParser, flag: str, help: str) -> None:
    """An int, or a tuple of them."""
    parser.add_argument(flag, action=reading(parse_points), help=help)


def add_list(parser: argparse.ArgumentParser, help: str, *, required: bool = True) -> None:
    action = reading(parse_integers)
    parser.add_argument(
        "-a", action=action, nargs="+", metavar="LIST", required=required, help=help
    )


def add_period_arguments(parser: argparse.ArgumentParser) -> None:
    """-a and -b, as `args.a` (a tuple of ints) and `args.b`."""
    add_list(parser, "integers coprime to b, such as 4,3,5 or 4 3 5 or 1..60")
    add_integer(parser, "-b", "the modulus, at least 1, such as 10^18+9")


def add_sum_arguments(parser: argparse.ArgumentParser, *, require_n: bool = True) -> None:
    """-n, -a and -b, as `args.n`, `args.a` (a tuple of ints) and `args.b`."""
    add_integer(parser, "-n", "any integer", required=require_n)
    add_period_arguments(parser)


def add_skip_poles(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--skip-poles",
        action="store_true",
        help="allow a_j that share a factor with b, and leave out the roots that are poles",
    )


def add_method(parser: argparse.ArgumentParser) -> None:
    from fdsum.sums.fourier_dedekind import METHODS

    parser.add_argument(
        "--method",
        choices=METHODS,
        default="auto",
        metavar="NAME",
        help=f"one of {', '.join(METHODS)} (default: auto, the fastest)",
    )
