"""Print the number of lattice points in t times a polytope, as a formula in t or as a series.

examples:
  fdsum ehrhart "x >= 0, y >= 0, x + 2y <= 1"
  fdsum ehrhart magic4x4 --series --latex
  fdsum ehrhart simplex.ext --top 2
  fdsum ehrhart simplex.ext -t 10^30
  fdsum ehrhart "0 <= x <= 3, 0 <= 2y <= x" --plot counts.png
"""

import argparse

from fdsum.algebra.short_rational import ShortRational
from fdsum.cli import options, plots
from fdsum.cli.formula_output import add_formula_arguments, print_formula
from fdsum.cli.json_output import to_json
from fdsum.cli.long_jobs import add_job_arguments, job_keywords, limit_keywords
from fdsum.cli.numbers_output import print_numbers
from fdsum.cli.polytope_input import add_polytope_arguments, given_polytope
from fdsum.jobs.meter import metered
from fdsum.polytopes.picture import sketch_of
from fdsum.polytopes.polytope import Polytope, estimate_count, lazy_ehrhart
from fdsum.progress import stage

_PLOTTED = 24  # dilations, unless -t says otherwise


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_polytope_arguments(parser)
    parser.add_argument("--series", action="store_true", help="print the Ehrhart series instead")
    options.add_points(
        parser, "-t", "print the value at this t instead; 0..9 gives a line for each"
    )
    add_formula_arguments(parser)
    parser.add_argument(
        "--plot",
        metavar="FILE",
        help="also draw the counts, and in 2 or 3 dimensions the polytope with its points",
    )
    add_job_arguments(parser)


def run(args: argparse.Namespace) -> int:
    if sum([args.series, args.top is not None, args.t is not None]) > 1:
        args.usage_error("give at most one of --series, --top and -t")
    if args.t is not None and args.latex:
        args.usage_error("-t prints integers, and takes no --latex")
    if args.plot is not None:
        plots.check_target(args.plot)
    ts = [args.t] if isinstance(args.t, int) else args.t
    polytope = given_polytope(args)
    if args.show:
        return 0
    with job_keywords(args) as job:
        if args.series:
            _print_series(polytope.ehrhart_series(**job), args)
        elif ts is None:
            print_formula((lazy_ehrhart if args.top else Polytope.ehrhart)(polytope, **job), args)
        else:
            is_count = min(ts, default=0) >= 0
            values = (
                polytope.count(ts, **job) if is_count else [*map(lazy_ehrhart(polytope, **job), ts)]
            )
            if args.json:
                print(to_json(t=args.t, value=values if ts is args.t else values[0]), flush=True)
            else:
                print_numbers(values)
    if args.plot is not None:
        with metered(limit_keywords(args)):
            _plot(polytope, max([*(ts or ()), 0]) or _PLOTTED, args)
    return 0


def _print_series(series: ShortRational, args: argparse.Namespace) -> None:
    if not args.json:
        print(series.latex() if args.latex else series, flush=True)
        return
    numerator = [(m.exponents[0], m.coefficient) for m, _ in series.terms]
    parts = [m.exponents[0] for term in series.terms[:1] for m in term.denominator]
    print(to_json(series=str(series), numerator=numerator, denominator=parts), flush=True)


def _plot(polytope: Polytope, last: int, args: argparse.Namespace) -> None:
    ts = plots.affordable(last, estimate_count(polytope, last, False, args.threads))
    with stage(0.8):
        counts = dict(zip(ts, polytope.count(ts, threads=args.threads), strict=True))
    plots.plot_ehrhart(args.plot, counts, sketch_of(polytope))
