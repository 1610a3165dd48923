"""Print the sum of a rational function over the b-th roots of unity other than 1.

I is the imaginary unit. A symbol for b gives a formula in that symbol.

examples:
  fdsum roots "z/(1 - z)^2" 10^18
  fdsum roots "z/((1 - z^2)*(1 - z^3))" b
  fdsum roots "1/((1 - t*w)*(1 - t*w^2))" -b 5 --var w --include-one
"""

import argparse

import fdsum
from fdsum.cli.long_jobs import add_job_arguments, job_keywords
from fdsum.cli.value_output import add_value_arguments, print_value
from fdsum.notation.characters import normalize
from fdsum.notation.grammar import names_in
from fdsum.notation.numbers import parse_integer


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("expr", metavar="EXPR", help="the function, in quotes")
    parser.add_argument("modulus", metavar="B", nargs="?", help="an integer, or a symbol")
    parser.add_argument("-b", metavar="B", help="the modulus, in place of B")
    parser.add_argument("--var", metavar="NAME", help="the root; other names are then parameters")
    parser.add_argument("--include-one", action="store_true", help="add the term of the root 1")
    parser.add_argument("--skip-poles", action="store_true", help="leave out the terms at poles")
    add_value_arguments(parser)
    add_job_arguments(parser)
    parser.set_defaults(takes_expression=True)


def run(args: argparse.Namespace) -> int:
    if (args.modulus is None) == (args.b is None):
        args.usage_error("give b once: after the function, or as -b")
    text = args.b if args.modulus is None else args.modulus
    b = text if names_in(normalize(text)) else parse_integer(text, "b")
    kind = {"include_one": args.include_one, "skip_poles": args.skip_poles}
    with job_keywords(args) as job:
        value = fdsum.root_of_unity_sum(args.expr, b, var=args.var, **kind, **job)
        print_value(value, args, expr=args.expr.strip(), b=b, **kind)
    return 0
