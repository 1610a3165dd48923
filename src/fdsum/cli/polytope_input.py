"""A polytope on the command line: a file, standard input, or its constraints."""

import argparse
import os

from fdsum.cli.inputs import opened
from fdsum.cli.json_output import to_json
from fdsum.cli.options import warn_of_idle
from fdsum.formats.polytopes.constraint_lines import constraint_lines
from fdsum.formats.polytopes.detection import read_polytope
from fdsum.jobs.meter import metered
from fdsum.notation.constraints import HAS_RELATION, read_constraints
from fdsum.notation.system import System
from fdsum.polytopes.from_file import polytope_in
from fdsum.polytopes.polytope import Polytope, from_system

_FOR_COUNTING = (
    *("dilation", "interior", "estimate"),
    *("series", "t", "top", "latex", "plot"),
    *("threads", "check", "checkpoint", "scheduler"),
)


def add_polytope_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "polytope",
        metavar="POLYTOPE",
        help="a file of LattE, cdd or Normaliz; - for standard input; or constraints in quotes",
    )
    parser.add_argument("--vrep", action="store_true", help="a LattE file holds vertices")
    parser.add_argument(
        "--show",
        action="store_true",
        help="only print the constraints as they were understood, one to a line, and count nothing",
    )
    parser.set_defaults(takes_expression=True)


def given_polytope(args: argparse.Namespace) -> Polytope:
    if args.show:
        warn_of_idle(args, _FOR_COUNTING, "with --show, which counts nothing")
    with metered({"max_seconds": args.max_seconds} if args.max_seconds else {}):
        return _read(args)


def _read(args: argparse.Namespace) -> Polytope:
    def make(system: System) -> Polytope:
        try:
            polytope = from_system(Polytope, system)
            system = polytope._system  # of a text with two readings, the one that was taken
            return polytope
        finally:  # a refusal comes after the rows that led to it
            if args.show:
                _show(system, args.json)

    given: str = args.polytope
    if not os.path.exists(given) and HAS_RELATION.search(given):
        if args.vrep:
            args.usage_error("argument --vrep: not allowed with constraints")
        return make(read_constraints(given))
    with opened(given) as file:
        return polytope_in(read_polytope(file, given, by_vertices=args.vrep), make)


def _show(system: System, as_json: bool) -> None:
    lines = list(constraint_lines(system))
    if as_json:
        lines = [to_json(variables=system.variables, constraints=lines)]
    print("".join(f"{line}\n" for line in lines), end="", flush=True)
