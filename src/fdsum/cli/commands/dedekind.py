"""Print the Dedekind sum s(h, k) = sum over j mod k of ((j/k)) ((h j/k)).

examples:
  fdsum dedekind 1 23
  fdsum dedekind -3^100 2^160 --digits 20
"""

import fdsum
from fdsum.cli import long_jobs, output
from fdsum.cli.parser import Arguments, Parser
from fdsum.notation.numbers import parse_integer


def add_arguments(parser: Parser) -> None:
    parser.add("h H", "any integer", parse_integer)
    parser.add("k K", "at least 1", parse_integer)
    output.add_value_arguments(parser)
    long_jobs.add_time_limit(parser)


def run(args: Arguments) -> None:
    value = fdsum.dedekind(args.h, args.k, **long_jobs.limit_keywords(args))
    output.print_value(value, args, h=args.h, k=args.k)
