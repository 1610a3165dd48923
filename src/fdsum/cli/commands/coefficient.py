"""Print the coefficient of x^n in a rational function of one variable, or a formula for all n.

Without n, the poles must be roots of unity, and the result is a quasi-polynomial.

examples:
  fdsum coefficient "8*x^5*(1+2*x)/((1-x)*(1-x^2)*(1-x^3))" 10^20
  fdsum coefficient "x/(1 - x - x^2)" -n 0..10
  fdsum coefficient "(1 + x^4)/((1 - x)*(1 - x^2))"
"""

import argparse

import fdsum
from fdsum.cli import options
from fdsum.cli.formula_output import add_formula_arguments, print_formula
from fdsum.cli.json_output import to_json
from fdsum.cli.long_jobs import add_job_arguments, job_keywords, limit_keywords
from fdsum.cli.numbers_output import print_numbers
from fdsum.notation.lists import parse_points


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("expr", metavar="EXPR", help="the function, in quotes")
    parser.add_argument(
        "index", metavar="N", nargs="?", help="the exponent; 0..9 gives a line for each"
    )
    options.add_points(parser, "-n", "the exponent, in place of N")
    add_formula_arguments(parser)
    add_job_arguments(parser)
    parser.set_defaults(takes_expression=True)


def run(args: argparse.Namespace) -> int:
    if args.index is not None and args.n is not None:
        args.usage_error("n is given twice")
    n = args.n if args.index is None else parse_points(args.index, "n")
    if n is None:
        if args.check or args.checkpoint or args.scheduler:
            args.usage_error("--check, --checkpoint and --scheduler need n")
        options.warn_of_idle(args, ["threads"], "without n, since the formula takes one core")
        print_formula(fdsum.quasipolynomial(args.expr, **limit_keywords(args)), args)
        return 0
    if args.top or args.latex:
        args.usage_error("--top and --latex are for the formula, so leave out n")
    with job_keywords(args) as job:
        values = fdsum.series_coefficient(args.expr, n, **job)
    if args.json:
        print(to_json(n=n, coefficient=values))
    else:
        print_numbers(values)
    return 0
