"""Print Q_z, the generating function behind s_n(a; b), as a sum of factored terms.

Q_z is the sum of z^x over the x >= 0 with n + a.x = 0 (mod b), in the variables z1..zd.
SymPy, Sage, Maple and PARI read the text as it is.

examples:
  fdsum gf -n 4 -a 4,3,5 -b 7
  fdsum gf -n 4 -a 4,3,5 -b 7 --method lllcteuclid --latex
  fdsum gf -n 0 -a 1,314159265358979 -b 10^18+9 > q.txt
"""

import argparse

from fdsum.cli.long_jobs import add_time_limit, limit_keywords
from fdsum.cli.options import add_sum_arguments
from fdsum.cli.terms_output import add_terms_arguments, terms_text
from fdsum.jobs.meter import metered
from fdsum.paper import PAPER_METHODS
from fdsum.paper.generating_function import generating_function
from fdsum.progress import stage


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_sum_arguments(parser)
    parser.add_argument(
        "--method",
        choices=PAPER_METHODS,
        default="barvinok",
        metavar="NAME",
        help=f"one of {', '.join(PAPER_METHODS)} (default: barvinok)",
    )
    add_terms_arguments(parser)
    add_time_limit(parser)


def run(args: argparse.Namespace) -> int:
    with metered(limit_keywords(args)):
        with stage(0.3 if args.simplify else 0.9):
            q = generating_function(args.n, args.a, args.b, method=args.method)
        text = terms_text(q, args)
    print(text)
    return 0
