"""Print the number of lattice points in a polytope.

examples:
  fdsum count "x >= 0, y >= 0, x/5 + y <= 8/5"
  fdsum count magic5x5 --dilation 6
  fdsum count simplex.ext --dilation 1..10 --interior
  fdsum count points.txt --vrep --json
  fdsum count cube.ine --show
"""

import argparse

from fdsum.cli import options
from fdsum.cli.json_output import to_json
from fdsum.cli.long_jobs import add_job_arguments, job_keywords, print_estimate
from fdsum.cli.numbers_output import print_numbers
from fdsum.cli.polytope_input import add_polytope_arguments, given_polytope
from fdsum.notation.lists import parse_integers
from fdsum.polytopes.polytope import estimate_count


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_polytope_arguments(parser)
    parser.add_argument(
        "--dilation",
        action=options.reading(parse_integers),
        metavar="T",
        help="count in T times the polytope; a list such as 1..10 gives a line for each",
    )
    parser.add_argument("--interior", action="store_true", help="count in its relative interior")
    form = parser.add_mutually_exclusive_group()
    form.add_argument("--json", action="store_true", help="print the count as JSON")
    form.add_argument("--estimate", action="store_true", help="only predict the run time")
    add_job_arguments(parser)


def run(args: argparse.Namespace) -> int:
    ts = (1,) if args.dilation is None else args.dilation
    polytope = given_polytope(args)
    if args.show:
        return 0
    with job_keywords(args) as job:
        if args.estimate:
            print_estimate(estimate_count(polytope, ts, args.interior, job["threads"]), job)
            return 0
        counts = tuple(polytope.count(ts, interior=args.interior, **job))
    if not args.json:
        print_numbers(counts)
    elif len(ts) == 1:
        print(to_json(dilation=ts[0], interior=args.interior, count=counts[0]))
    else:
        print(to_json(dilation=ts, interior=args.interior, count=counts))
    return 0
