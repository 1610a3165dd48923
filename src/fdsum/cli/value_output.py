"""The flags that say how a sum is printed, be it a number, a formula or a rational function."""

import argparse
from fractions import Fraction
from typing import Any

from fdsum.cli import options
from fdsum.cli.json_output import to_json
from fdsum.errors import FdsumError
from fdsum.limits import MAX_DIGITS
from fdsum.notation.digits import to_decimal, to_digits
from fdsum.notation.latex import to_latex


def add_value_arguments(parser: argparse.ArgumentParser) -> Any:
    """Returns the group of which only one flag may be given."""
    form = parser.add_mutually_exclusive_group()
    form.add_argument("--json", action="store_true", help="print JSON")
    form.add_argument("--latex", action="store_true", help="print LaTeX")
    form.add_argument(
        "--digits",
        action=options.counting_to(MAX_DIGITS),
        metavar="K",
        help="print the value rounded to K significant digits",
    )
    return form


def print_value(value: Any, args: argparse.Namespace, **given: Any) -> None:
    """The JSON of a number repeats what was `given`."""
    if not isinstance(value, Fraction):
        print(_written(value, args))
    elif args.json:
        print(to_json(**given, numerator=value.numerator, denominator=value.denominator))
    elif args.latex:
        print(to_latex(value))
    else:
        print(to_digits(value, args.digits) if args.digits else to_decimal(value))


def _written(value: Any, args: argparse.Namespace) -> Any:
    if args.digits:
        raise FdsumError("--digits is for a number, and this sum holds a symbol")
    if hasattr(value, "to_json"):
        return value.to_json() if args.json else value.to_latex() if args.latex else value
    return to_json(function=str(value)) if args.json else value.latex() if args.latex else value
