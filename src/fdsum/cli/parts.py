"""The parts of a knapsack, from -a or from --latte."""

import argparse

from fdsum.cli import options
from fdsum.cli.inputs import opened
from fdsum.formats.polytopes.knapsacks import Knapsack, read_knapsack


def add_parts_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_list(
        parser, "the parts: positive integers, such as 1,5,10 or 1..60", required=False
    )
    parser.add_argument("--latte", metavar="FILE", help="read a knapsack in LattE's format")


def read_parts(args: argparse.Namespace) -> Knapsack:
    if (args.a is None) == (args.latte is None):
        args.usage_error("give either -a or --latte")
    if args.latte is None:
        return Knapsack(args.a)
    with opened(args.latte) as file:
        return read_knapsack(file)
