"""Print the constant term of an Elliott rational function, as a sum of factored terms.

Each factor 1 - m of the denominator is expanded as 1 + m + m^2 + ... With several variables,
their constant terms are taken in turn.

examples:
  fdsum ct "1/((1 - x*u)*(1 - y/u)*(1 - 1/u))" u
  fdsum ct "1/((1 - x*u^(10^18))*(1 - y/u^7))" u --latex
  fdsum ct "1/((1 - x*u)*(1 - y*v/u)*(1 - z/v))" u v
  fdsum ct "u^4/((1 - u^7)*(1 - x*u^4)*(1 - y*u^3))" u --underline "1 - u^7"
"""

import argparse

from fdsum.cli.long_jobs import add_time_limit, limit_keywords
from fdsum.jobs.meter import metered, paced, stage
from fdsum.symbolic.constant_terms import constant_term


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("expr", metavar="EXPR", help="the function, in quotes")
    parser.add_argument("variables", metavar="VAR", nargs="+", help="the variable to eliminate")
    parser.add_argument(
        "--underline",
        action="append",
        metavar="FACTOR",
        help="sum A_s(0) over this factor only; may be repeated",
    )
    parser.add_argument("--latex", action="store_true", help="print LaTeX")
    add_time_limit(parser)
    parser.set_defaults(takes_expression=True)


def run(args: argparse.Namespace) -> int:
    if args.underline and len(args.variables) > 1:
        args.usage_error("--underline goes with one variable")
    result = args.expr
    with metered(limit_keywords(args)):
        with stage(0.9):
            for variable in paced(args.variables):
                result = constant_term(result, variable, underline=args.underline)
        text = result.latex() if args.latex else str(result)
    print(text)
    return 0
