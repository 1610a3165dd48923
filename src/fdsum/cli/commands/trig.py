"""Print the sum of a trigonometric function over K = START..STOP, exactly.

A symbol in place of the modulus gives a formula in that symbol.

examples:
  fdsum trig "tan(k*pi/180)^2" k 1 89
  fdsum trig "csc(pi*k/n)^4" k 1 n-1
  fdsum trig "(-1)^k cot((2k-1) pi/(4n))" k 1 n --latex
  fdsum trig "sec^2(pi k/10^18)" k 1 10^18 --skip-poles
"""

import argparse

import fdsum
from fdsum.cli.long_jobs import add_job_arguments, job_keywords
from fdsum.cli.value_output import add_value_arguments, print_value


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("expr", metavar="EXPR", help="the summand, in quotes")
    parser.add_argument("k", metavar="K", help="the name of the index")
    parser.add_argument("start", metavar="START", help="its first value")
    parser.add_argument("stop", metavar="STOP", help="its last value")
    parser.add_argument("--skip-poles", action="store_true", help="leave out the terms at poles")
    add_value_arguments(parser)
    add_job_arguments(parser)
    parser.set_defaults(takes_expression=True)


def run(args: argparse.Namespace) -> int:
    given = {name: getattr(args, name).strip() for name in ("expr", "k", "start", "stop")}
    with job_keywords(args) as job:
        value = fdsum.trig_sum(**given, skip_poles=args.skip_poles, **job)
        print_value(value, args, **given, skip_poles=args.skip_poles)
    return 0
