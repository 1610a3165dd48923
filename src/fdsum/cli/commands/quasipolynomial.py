"""Print the number of solutions of a.x = t as a formula in t, with periodic coefficients.

examples:
  fdsum quasipolynomial -a 3,4,5
  fdsum quasipolynomial -a 1..100 --top 2 --latex
  fdsum quasipolynomial -a 1..60 -t 10^100
  fdsum quasipolynomial --latte parts.knap --json
"""

import fdsum
from fdsum.cli import long_jobs, output, parts
from fdsum.cli.parser import Arguments, Parser, UsageError
from fdsum.errors import warn
from fdsum.notation.digits import to_decimal
from fdsum.notation.messages import abbreviate
from fdsum.notation.numbers import parse_integer


def add_arguments(parser: Parser) -> None:
    parts.add_parts_arguments(parser)
    parser.add("-t T", "print the value at this t instead", parse_integer)
    output.add_formula_arguments(parser)
    long_jobs.add_time_limit(parser)


def run(args: Arguments) -> None:
    if args.t is not None and (args.top or args.json or args.latex):
        raise UsageError("-t prints one integer, and takes no --top, --json or --latex")
    knapsack = parts.read_parts(args)
    if knapsack.t is not None and knapsack.t != args.t:
        relation = "<=" if knapsack.at_most else "="
        warn(
            f"{args.latte} says a.x {relation} {abbreviate(knapsack.t)}, but its t is not used: "
            f"the formula counts a.x {relation} t for every t, and fdsum denumerant counts the file"
        )
    formula = fdsum.quasipolynomial(knapsack.with_slack, **long_jobs.limit_keywords(args))
    if args.t is not None:
        print(to_decimal(formula(args.t)))
    else:
        output.print_formula(formula, args)
