"""Print Zagier's sum (-1)^(d/2) sum_{k=1}^{b-1} prod_j cot(pi k a_j/b).

examples:
  fdsum zagier -a 1,2 -b 7
  fdsum zagier -a 1,1000003,998244353,2^40 -b 10^18+9
"""

import argparse

import fdsum
from fdsum.cli import options
from fdsum.cli.long_jobs import add_job_arguments, job_keywords
from fdsum.cli.value_output import add_value_arguments, print_value


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_period_arguments(parser)
    options.add_method(parser)
    add_value_arguments(parser)
    add_job_arguments(parser)


def run(args: argparse.Namespace) -> int:
    with job_keywords(args) as job:
        value = fdsum.zagier(args.a, args.b, method=args.method, **job)
    print_value(value, args, a=args.a, b=args.b)
    return 0
