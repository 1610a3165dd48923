"""A polytope on the command line: a file, standard input, or its constraints."""

import argparse
import os

from fdsum.cli.inputs import opened
from fdsum.formats.polytopes.detection import read_polytope
from fdsum.jobs.meter import metered
from fdsum.notation.constraints import HAS_RELATION
from fdsum.polytopes.polytope import Polytope, from_system


def add_polytope_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "polytope",
        metavar="POLYTOPE",
        help="a file of LattE, cdd or Normaliz; - for standard input; or constraints in quotes",
    )
    parser.add_argument("--vrep", action="store_true", help="a LattE file holds vertices")
    parser.set_defaults(takes_expression=True)


def given_polytope(args: argparse.Namespace) -> Polytope:
    with metered({"max_seconds": args.max_seconds} if args.max_seconds else {}):
        return _read(args)


def _read(args: argparse.Namespace) -> Polytope:
    given: str = args.polytope
    if not os.path.exists(given) and HAS_RELATION.search(given):
        if args.vrep:
            args.usage_error("argument --vrep: not allowed with constraints")
        return Polytope(given)
    with opened(given) as file:
        by_vertices = args.vrep or given.lower().endswith(".vrep")
        return from_system(Polytope, read_polytope(file, None, by_vertices))
