"""Print the Frobenius number: the largest t for which a.x = t has no solution in integers x_j >= 0.

examples:
  fdsum frobenius 6 9 20
  fdsum frobenius -a 17^4,19^4,23^4
  fdsum frobenius --latte knapsack.equ --json
"""

import fdsum
from fdsum.cli import long_jobs, output, parts
from fdsum.cli.parser import Arguments, Parser, UsageError
from fdsum.errors import warn
from fdsum.notation.lists import parse_integers
from fdsum.notation.messages import abbreviate


def add_arguments(parser: Parser) -> None:
    parser.add("parts LIST", "the parts, as for -a", nargs="*")
    parts.add_parts_arguments(parser)
    parser.add("--json", "print the parts and the number as JSON")
    long_jobs.add_time_limit(parser)


def run(args: Arguments) -> None:
    if args.parts:
        if args.a is not None:
            raise UsageError("the parts are given twice")
        args.a = parse_integers(" ".join(args.parts), "a")
    a, t, at_most = parts.read_parts(args)
    if t is not None:
        warn(
            f"{args.latte} says a.x {'<=' if at_most else '='} {abbreviate(t)}, but only its parts "
            "are used: the Frobenius number is the largest t for which a.x = t has no solution"
        )
    number = fdsum.frobenius_number(a, **long_jobs.limit_keywords(args))
    output.print_numbers(args, a=a, frobenius_number=number)
