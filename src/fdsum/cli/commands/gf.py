"""Print Q_z, the generating function behind s_n(a; b), as a sum of factored terms.

Q_z is the sum of z^x over the x >= 0 with n + a.x = 0 (mod b), in the variables z1..zd.
SymPy, Sage, Maple and PARI read the text as it is.

examples:
  fdsum gf -n 4 -a 4,3,5 -b 7
  fdsum gf -n 4 -a 4,3,5 -b 7 --method lllcteuclid --latex
  fdsum gf -n 0 -a 1,314159265358979 -b 10^18+9 > q.txt
"""

import fdsum
from fdsum.cli import long_jobs, options, output
from fdsum.cli.parser import Arguments, Parser
from fdsum.paper import PAPER_METHODS


def add_arguments(parser: Parser) -> None:
    options.add_n_a_and_b(parser)
    options.add_method(parser, PAPER_METHODS, "barvinok")
    output.add_terms_arguments(parser)
    long_jobs.add_time_limit(parser)


def run(args: Arguments) -> None:
    given = args.n, args.a, args.b
    output.print_terms(lambda: fdsum.generating_function(*given, method=args.method), args, 0.3)
