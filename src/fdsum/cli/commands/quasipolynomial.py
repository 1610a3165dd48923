"""Print the number of solutions of a.x = t as a formula in t, with periodic coefficients.

examples:
  fdsum quasipolynomial -a 3,4,5
  fdsum quasipolynomial -a 1..100 --top 2 --latex
  fdsum quasipolynomial -a 1..60 -t 10^100
  fdsum quasipolynomial --latte parts.knap --json
"""

import argparse

import fdsum
from fdsum.cli import options
from fdsum.cli.long_jobs import add_time_limit, limit_keywords
from fdsum.cli.parts import add_parts_arguments, read_parts
from fdsum.limits import MAX_FACTORS
from fdsum.notation.digits import to_decimal


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_parts_arguments(parser)
    parser.add_argument(
        "--top",
        action=options.counting_to(MAX_FACTORS),
        metavar="K",
        help="only the K highest coefficients",
    )
    options.add_integer(parser, "-t", "print the value at this t instead", required=False)
    form = parser.add_mutually_exclusive_group()
    form.add_argument("--json", action="store_true", help="print the formula as JSON")
    form.add_argument("--latex", action="store_true", help="print the formula as LaTeX")
    add_time_limit(parser)


def run(args: argparse.Namespace) -> int:
    if args.t is not None and (args.top or args.json or args.latex):
        args.usage_error("-t prints one integer, and takes no --top, --json or --latex")
    knapsack = read_parts(args)
    formula = fdsum.quasipolynomial(knapsack.with_slack, **limit_keywords(args))
    if args.t is not None:
        print(to_decimal(formula(args.t)))
    elif args.json:
        print(formula.to_json(args.top))
    else:
        print(formula.to_latex(args.top) if args.latex else formula.to_text(args.top))
    return 0
