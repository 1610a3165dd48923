"""Print the constant term of an Elliott rational function, as a sum of factored terms.

Each factor 1 - m of the denominator is expanded as 1 + m + m^2 + ... With several variables,
it is the constant term in them all.

examples:
  fdsum ct "1/((1 - x*u)*(1 - y/u)*(1 - 1/u))" u
  fdsum ct "1/((1 - x*u^(10^18))*(1 - y/u^7))" u --latex
  fdsum ct "1/((1 - x*u)*(1 - y*v/u)*(1 - z/v))" u v
  fdsum ct "(1 - z^2)/((1 - t*z^2)*(1 - t)*(1 - t/z^2))" z --simplify
  fdsum ct "u^4/((1 - u^7)*(1 - x*u^4)*(1 - y*u^3))" u --underline "1 - u^7"
"""

import argparse

from fdsum.cli.long_jobs import add_job_arguments, job_keywords, limit_keywords
from fdsum.cli.options import warn_of_idle
from fdsum.cli.terms_output import add_terms_arguments, terms_text
from fdsum.jobs.meter import metered
from fdsum.progress import stage
from fdsum.series.constant_terms import constant_term


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("expr", metavar="EXPR", help="the function, in quotes")
    parser.add_argument("variables", metavar="VAR", nargs="+", help="the variable to eliminate")
    parser.add_argument(
        "--underline",
        action="append",
        metavar="FACTOR",
        help="sum A_s(0) over this factor only; may be repeated",
    )
    add_terms_arguments(parser)
    add_job_arguments(parser)
    parser.set_defaults(takes_expression=True)


def run(args: argparse.Namespace) -> int:
    if args.underline and len(args.variables) > 1:
        args.usage_error("--underline goes with one variable")
    if args.underline:
        warn_of_idle(args, ["threads"], "with --underline, which takes one core")
    with job_keywords(args) as job, metered(limit_keywords(args)):
        with stage(0.5 if args.simplify else 0.9):
            result = constant_term(args.expr, args.variables, underline=args.underline, **job)
        text = terms_text(result, args)
    print(text)
    return 0
