"""What the commands read: users' files, and the parts of a knapsack."""

import contextlib
from collections.abc import Iterator
from typing import IO

from fdsum.cli.parser import Arguments, Parser, UsageError
from fdsum.formats.lines import prefixed
from fdsum.formats.polytopes.knapsacks import Knapsack, read_knapsack
from fdsum.notation.lists import parse_integers


@contextlib.contextmanager
def opened(path: str) -> Iterator[IO[bytes]]:
    """Opens `path`, where - is standard input. A refusal in the block names the file."""
    source, name = (0, "standard input") if path == "-" else (path, path)
    # Unbuffered, so that a slow pipe hands over each line as it comes.
    with open(source, "rb", buffering=0, closefd=path != "-") as file, prefixed(f"{name}: "):
        yield file


def add_parts_arguments(parser: Parser) -> None:
    help = "the parts: positive integers, such as 1,5,10 or 1..60"
    parser.add("-a LIST", help, parse_integers, nargs="+")
    parser.add("--latte FILE", "read a knapsack in LattE's format")


def read_parts(args: Arguments) -> Knapsack:
    if (args.a is None) == (args.latte is None):
        raise UsageError("give either -a or --latte")
    if args.latte is None:
        return Knapsack(args.a)
    with opened(args.latte) as file:
        return read_knapsack(file)
