"""Print the number of solutions of a_1 x_1 + ... + a_d x_d = t in integers x_j >= 0.

examples:
  fdsum denumerant -t 100 -a 1,5,10,25,50,100
  fdsum denumerant -t 10^50 -a 1..100
  fdsum denumerant -t 0..100 -a 1,2,5,10 --upper 2,3,none,1
  fdsum denumerant --latte knapsack.equ
  fdsum denumerant -t 200 -a 6,9,20 --plot counts.png
"""

from fractions import Fraction
from typing import Any

import fdsum
from fdsum.cli import long_jobs, options, output, parts, plots
from fdsum.cli.parser import Arguments, Parser, UsageError
from fdsum.denumerants.routes import METHODS
from fdsum.errors import FdsumError
from fdsum.formats.polytopes.knapsacks import Knapsack
from fdsum.notation.lists import parse_bounds, parse_points
from fdsum.notation.messages import abbreviate
from fdsum.progress import stage


def add_arguments(parser: Parser) -> None:
    parser.add("-t T", "the total, such as 10^20; 0..100 gives a line for each", parse_points)
    parts.add_parts_arguments(parser)
    parser.add("--upper LIST", "a bound for each x_j, or none", parse_bounds, nargs="+")
    parser.add("--positive", "count only x with every x_j >= 1")
    parser.add("--at-most", "count the x with a.x <= t")
    parser.add("--plot FILE", "also draw the counts up to t, and their polynomial part")
    options.add_method(parser, METHODS)
    parser.add_form("--json", "print the input and the count as JSON")
    long_jobs.add_job_arguments(parser, can_estimate=True)


def run(args: Arguments) -> None:
    a, t_of_file, at_most = parts.read_parts(args)
    if t_of_file is None and args.t is None:
        raise UsageError("the following arguments are required: -t")
    if t_of_file is not None and args.t is not None:
        raise UsageError(f"{args.latte} already has t = {abbreviate(t_of_file)}, so leave out -t")
    if args.plot is not None and args.estimate:
        raise UsageError("argument --plot: not allowed with argument --estimate")
    t: Any = args.t if t_of_file is None else t_of_file
    kind = {"positive": args.positive, "at_most": args.at_most or at_most}
    if args.upper is not None:
        kind["upper"] = args.upper
    last = t if isinstance(t, int) else max(t, default=0)
    if args.plot is not None:
        plots.check_target(args.plot)
        if last < 1:
            raise FdsumError(f"--plot draws the counts from 0 to t, and t is {abbreviate(last)}")
    with long_jobs.job_keywords(args) as job:
        if args.estimate:
            threads = job["threads"]
            seconds = fdsum.estimate_denumerant(t, a, **kind, method=args.method, threads=threads)
            long_jobs.print_estimate(seconds, args)
        else:
            count = fdsum.denumerant(t, a, **kind, method=args.method, **job)
            output.print_numbers(args, t=t, a=a, **kind, count=count)
    if args.plot is not None:
        with long_jobs.limited(args):
            _plot(args, last, a, kind)


def _plot(args: Arguments, last: int, a: tuple[int, ...], kind: dict[str, Any]) -> None:
    """Draws the counts, and their polynomial part. A count with bounds has no such part."""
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
