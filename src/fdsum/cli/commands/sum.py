"""Print s_n(a; b) = (1/b) sum_{k=1}^{b-1} xi^(kn) / prod_j (1 - xi^(k a_j)), xi = exp(2 pi i/b).

examples:
  fdsum sum -n 4 -a 4,3,5 -b 7
  fdsum sum -n -3 -a 1 3 5 -b 2**64 --digits 20
  fdsum sum -n 0 -a 1..60 -b 101 --json
  fdsum sum -a 1,3^30,5^20,7^17,11^14,13^13,17^12,19^11 -b 10^18+9 --estimate
"""

import argparse

import fdsum
from fdsum.cli import options
from fdsum.cli.long_jobs import add_job_arguments, job_keywords, print_estimate
from fdsum.cli.value_output import add_value_arguments, print_value


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_sum_arguments(parser, require_n=False)
    options.add_skip_poles(parser)
    options.add_method(parser)
    form = add_value_arguments(parser)
    form.add_argument("--estimate", action="store_true", help="only predict the run time")
    add_job_arguments(parser)


def run(args: argparse.Namespace) -> int:
    if args.n is None and not args.estimate:
        args.usage_error("the following arguments are required: -n")
    n, a, b = args.n, args.a, args.b
    choices = {"method": args.method, "skip_poles": args.skip_poles}
    with job_keywords(args) as job:
        if args.estimate:
            print_estimate(fdsum.estimate(a, b, threads=job["threads"], **choices), job)
            return 0
        value = fdsum.fourier_dedekind(n, a, b, **choices, **job)
    print_value(value, args, n=n, a=a, b=b, skip_poles=args.skip_poles)
    return 0
