"""Print the sum of a rational function over the b-th roots of unity other than 1.

I is the imaginary unit. A symbol for b gives a formula in that symbol.

examples:
  fdsum roots "z/(1 - z)^2" 10^18
  fdsum roots "z/((1 - z^2)*(1 - z^3))" b
  fdsum roots "1/((1 - t*w)*(1 - t*w^2))" -b 5 --var w --include-one
"""

import fdsum
from fdsum.cli import long_jobs, output
from fdsum.cli.parser import Arguments, Parser, UsageError
from fdsum.notation.characters import normalize
from fdsum.notation.grammar import names_in
from fdsum.notation.numbers import parse_integer


def add_arguments(parser: Parser) -> None:
    parser.add_expression("expr EXPR", "the function, in quotes")
    parser.add("modulus B", "an integer, or a symbol", nargs="?")
    parser.add("-b B", "the modulus, in place of B")
    parser.add("--var NAME", "the root; other names are then parameters")
    parser.add("--include-one", "add the term of the root 1")
    parser.add("--skip-poles", "leave out the terms at poles")
    output.add_value_arguments(parser)
    long_jobs.add_job_arguments(parser)


def run(args: Arguments) -> None:
    if (args.modulus is None) == (args.b is None):
        raise UsageError("give b once: after the function, or as -b")
    text = args.b if args.modulus is None else args.modulus
    b = text if names_in(normalize(text)) else parse_integer(text, "b")
    kind = {"include_one": args.include_one, "skip_poles": args.skip_poles}
    with long_jobs.job_keywords(args) as job:
        value = fdsum.root_of_unity_sum(args.expr, b, var=args.var, **kind, **job)
        output.print_value(value, args, expr=args.expr.strip(), b=b, **kind)
