"""The flags that say how a quasi-polynomial is printed."""

import argparse

from fdsum.cli import options
from fdsum.limits import MAX_FACTORS
from fdsum.quasipolynomials.quasipolynomial import QuasiPolynomial


def add_formula_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--top",
        action=options.counting_to(MAX_FACTORS),
        metavar="K",
        help="only the K highest coefficients",
    )
    form = parser.add_mutually_exclusive_group()
    form.add_argument("--json", action="store_true", help="print JSON")
    form.add_argument("--latex", action="store_true", help="print LaTeX")


def print_formula(formula: QuasiPolynomial, args: argparse.Namespace) -> None:
    write = formula.to_json if args.json else formula.to_latex if args.latex else formula.to_text
    print(write(args.top), flush=True)
