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

import fdsum
from fdsum.cli import long_jobs, options, output
from fdsum.cli.parser import Arguments, Parser, UsageError


def add_arguments(parser: Parser) -> None:
    parser.add_expression("expr EXPR", "the function, in quotes")
    parser.add("variables VAR", "the variable to eliminate", nargs="+")
    help = "sum A_s(0) over this factor only; may be repeated"
    parser.add("--underline FACTOR", help, action="append")
    output.add_terms_arguments(parser)
    long_jobs.add_job_arguments(parser)


def run(args: Arguments) -> None:
    if args.underline:
        if len(args.variables) > 1:
            raise UsageError("--underline goes with one variable")
        options.warn_of_idle(args, ["threads"], "with --underline, which takes one core")
    with long_jobs.job_keywords(args) as job:
        job["underline"] = args.underline
        output.print_terms(lambda: fdsum.constant_term(args.expr, args.variables, **job), args, 0.5)
