"""Print s_n(a; b) = (1/b) sum_{k=1}^{b-1} xi^(kn) / prod_j (1 - xi^(k a_j)), xi = exp(2 pi i/b).

examples:
  fdsum sum -n 4 -a 4,3,5 -b 7
  fdsum sum -n -3 -a 1 3 5 -b 2**64 --digits 20
  fdsum sum -n 0 -a 1..60 -b 101 --json
  fdsum sum -a 1,3^30,5^20,7^17,11^14,13^13,17^12,19^11 -b 10^18+9 --estimate
"""

import fdsum
from fdsum.cli import long_jobs, options, output
from fdsum.cli.parser import Arguments, Parser, UsageError
from fdsum.sums.fourier_dedekind import METHODS


def add_arguments(parser: Parser) -> None:
    options.add_n_a_and_b(parser, require_n=False)
    options.add_skip_poles(parser)
    options.add_method(parser, METHODS)
    output.add_value_arguments(parser)
    long_jobs.add_job_arguments(parser, can_estimate=True)


def run(args: Arguments) -> None:
    n, a, b = args.n, args.a, args.b
    if n is None and not args.estimate:
        raise UsageError("the following arguments are required: -n")
    choices = {"method": args.method, "skip_poles": args.skip_poles}
    with long_jobs.job_keywords(args) as job:
        if args.estimate:
            long_jobs.print_estimate(fdsum.estimate(a, b, threads=job["threads"], **choices), args)
        else:
            value = fdsum.fourier_dedekind(n, a, b, **choices, **job)
            output.print_value(value, args, n=n, a=a, b=b, skip_poles=args.skip_poles)
