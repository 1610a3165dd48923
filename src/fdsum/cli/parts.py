"""The parts of a knapsack, from -a or from --latte."""

from fdsum.cli.parser import Arguments, Parser, UsageError
from fdsum.formats.lines import opened_input
from fdsum.formats.polytopes.knapsacks import Knapsack, read_knapsack
from fdsum.notation.lists import parse_integers


def add_parts_arguments(parser: Parser) -> None:
    help = "the parts: positive integers, such as 1,5,10 or 1..60"
    parser.add("-a LIST", help, parse_integers, nargs="+")
    parser.add("--latte FILE", "read a knapsack in LattE's format")


def read_parts(args: Arguments) -> Knapsack:
    if (args.a is None) == (args.latte is None):
        raise UsageError("give either -a or --latte")
    if args.latte is None:
        return Knapsack(args.a)
    with opened_input(args.latte) as file:
        return read_knapsack(file)
