"""Print the Dedekind sum s(h, k) = sum over j mod k of ((j/k)) ((h j/k)).

examples:
  fdsum dedekind 1 23
  fdsum dedekind -3^100 2^160 --digits 20
"""

import argparse

import fdsum
from fdsum.cli.long_jobs import add_time_limit, limit_keywords
from fdsum.cli.options import reading
from fdsum.cli.value_output import add_value_arguments, print_value
from fdsum.notation.numbers import parse_integer


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("h", metavar="H", action=reading(parse_integer), help="any integer")
    parser.add_argument("k", metavar="K", action=reading(parse_integer), help="at least 1")
    add_value_arguments(parser)
    add_time_limit(parser)


def run(args: argparse.Namespace) -> int:
    print_value(fdsum.dedekind(args.h, args.k, **limit_keywords(args)), args, h=args.h, k=args.k)
    return 0
