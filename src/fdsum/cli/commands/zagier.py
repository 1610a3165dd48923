"""Print Zagier's sum (-1)^(d/2) sum_{k=1}^{b-1} prod_j cot(pi k a_j/b).

examples:
  fdsum zagier -a 1,2 -b 7
  fdsum zagier -a 1,1000003,998244353,2^40 -b 10^18+9
"""

import fdsum
from fdsum.cli import long_jobs, options, output
from fdsum.cli.parser import Arguments, Parser
from fdsum.sums.fourier_dedekind import METHODS


def add_arguments(parser: Parser) -> None:
    options.add_a_and_b(parser)
    options.add_method(parser, METHODS)
    output.add_value_arguments(parser)
    long_jobs.add_job_arguments(parser)


def run(args: Arguments) -> None:
    with long_jobs.job_keywords(args) as job:
        value = fdsum.zagier(args.a, args.b, method=args.method, **job)
    output.print_value(value, args, a=args.a, b=args.b)
