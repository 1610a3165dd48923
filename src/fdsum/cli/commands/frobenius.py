"""Print the Frobenius number: the largest t for which a.x = t has no solution in integers x_j >= 0.

examples:
  fdsum frobenius 6 9 20
  fdsum frobenius -a 17^4,19^4,23^4
  fdsum frobenius --latte knapsack.equ --json
"""

import argparse

import fdsum
from fdsum.cli.json_output import to_json
from fdsum.cli.long_jobs import add_time_limit, limit_keywords
from fdsum.cli.parts import add_parts_arguments, read_parts
from fdsum.errors import warn
from fdsum.notation.digits import to_decimal
from fdsum.notation.lists import parse_integers
from fdsum.notation.messages import abbreviate


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("parts", metavar="LIST", nargs="*", help="the parts, as for -a")
    add_parts_arguments(parser)
    parser.add_argument(
        "--json", action="store_true", help="print the parts and the number as JSON"
    )
    add_time_limit(parser)


def run(args: argparse.Namespace) -> int:
    if args.parts:
        if args.a is not None:
            args.usage_error("the parts are given twice")
        args.a = parse_integers(" ".join(args.parts), "a")
    a, t, at_most = read_parts(args)
    if t is not None:
        warn(
            f"{args.latte} says a.x {'<=' if at_most else '='} {abbreviate(t)}, but only its parts "
            "are used: the Frobenius number is the largest t for which a.x = t has no solution"
        )
    number = fdsum.frobenius_number(a, **limit_keywords(args))
    print(to_json(a=a, frobenius_number=number) if args.json else to_decimal(number))
    return 0
