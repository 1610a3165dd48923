"""Print the number of solutions of a_1 x_1 + ... + a_d x_d = t in integers x_j >= 0.

examples:
  fdsum denumerant -t 100 -a 1,5,10,25,50,100
  fdsum denumerant -t 10^50 -a 1..100
  fdsum denumerant -t 0..100 -a 1,2,5,10 --upper 2,3,none,1
  fdsum denumerant --latte knapsack.equ
  fdsum denumerant -t 200 -a 6,9,20 --plot counts.png
"""

import argparse
from fractions import Fraction
from typing import Any

import fdsum
from fdsum.cli import options, plots
from fdsum.cli.json_output import to_json
from fdsum.cli.long_jobs import add_job_arguments, job_keywords, limit_keywords, print_estimate
from fdsum.cli.numbers_output import print_numbers
from fdsum.cli.parts import add_parts_arguments, read_parts
from fdsum.errors import FdsumError
from fdsum.formats.polytopes.knapsacks import Knapsack
from fdsum.jobs.meter import metered
from fdsum.notation.lists import parse_bounds
from fdsum.notation.messages import abbreviate
from fdsum.progress import stage


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_points(parser, "-t", "the total, such as 10^20; 0..100 gives a line for each")
    add_parts_arguments(parser)
    parser.add_argument(
        "--upper",
        action=options.reading(parse_bounds),
        nargs="+",
        metavar="LIST",
        help="a bound for each x_j, or none",
    )
    parser.add_argument("--positive", action="store_true", help="count only x with every x_j >= 1")
    parser.add_argument("--at-most", action="store_true", help="count the x with a.x <= t")
    form = parser.add_mutually_exclusive_group()
    form.add_argument("--json", action="store_true", help="print the input and the count as JSON")
    form.add_argument("--estimate", action="store_true", help="only predict the run time")
    parser.add_argument(
        "--plot", metavar="FILE", help="also draw the counts up to t, and their polynomial part"
    )
    add_job_arguments(parser)


def run(args: argparse.Namespace) -> int:
    a, own, at_most = read_parts(args)
    if own is None and args.t is None:
        args.usage_error("the following arguments are required: -t")
    if own is not None and args.t is not None:
        args.usage_error(f"{args.latte} already has t = {abbreviate(own)}, so leave out -t")
    if args.plot is not None and args.estimate:
        args.usage_error("argument --plot: not allowed with argument --estimate")
    t: Any = args.t if own is None else own
    kind = {"positive": args.positive, "at_most": args.at_most or at_most}
    if args.upper is not None:
        kind["upper"] = args.upper
    with job_keywords(args) as job:
        if args.estimate:
            print_estimate(fdsum.estimate_denumerant(t, a, threads=job["threads"], **kind), job)
            return 0
        if args.plot is not None:
            plots.check_target(args.plot)
            if (last := t if isinstance(t, int) else max(t, default=0)) < 1:
                raise FdsumError(
                    f"--plot draws the counts from 0 to t, and t is {abbreviate(last)}"
                )
        count = fdsum.denumerant(t, a, **kind, **job)
    if args.json:
        print(to_json(t=t, a=a, **kind, count=count), flush=True)
    else:
        print_numbers(count)
    if args.plot is not None:
        with metered(limit_keywords(args)):
            _plot(args, last, a, kind)
    return 0


def _plot(args: argparse.Namespace, last: int, a: tuple[int, ...], kind: dict[str, Any]) -> None:
    """A count with bounds has no one polynomial part."""
    ts = plots.affordable(last, fdsum.estimate_denumerant(last, a, threads=args.threads, **kind))
    with stage(0.9):
        counts = dict(zip(ts, fdsum.denumerant(ts, a, threads=args.threads, **kind), strict=True))
    smooth = {}
    if args.upper is None:
        equation = Knapsack(a, at_most=kind["at_most"])
        coefficients = fdsum.quasipolynomial(equation.with_slack).polynomial_part
        shift = sum(a) if kind["positive"] else 0
        smooth = {
            t: sum((c * (t - shift) ** k for k, c in enumerate(coefficients)), Fraction())
            for t in ts
        }
    plots.plot_counts(args.plot, a, counts, smooth, positive=args.positive, at_most=kind["at_most"])
