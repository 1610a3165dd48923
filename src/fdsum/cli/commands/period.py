"""Print s_n(a; b) for n = 0, ..., b - 1, as CSV with the columns n, numerator and denominator.

examples:
  fdsum period -a 3,5 -b 7
  fdsum period -a 1,2,5,7 -b 14 --skip-poles --json
  fdsum period -a 1,10946 -b 17711 --plot period.png
"""

import argparse
import sys

import fdsum
from fdsum.cli import options, plots
from fdsum.notation.digits import to_decimal

_CSV_ROW = "{},{},{}\n"
_JSON_ROW = '{{"n": "{}", "numerator": "{}", "denominator": "{}"}}\n'


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_period_arguments(parser)
    options.add_skip_poles(parser)
    form = parser.add_mutually_exclusive_group()
    form.add_argument("--json", action="store_true", help="print JSON Lines instead")
    form.add_argument("--plot", metavar="FILE", help="draw the values instead (PNG, SVG or PDF)")


def run(args: argparse.Namespace) -> int:
    if args.plot is not None:
        plots.check_target(args.plot)
    values = fdsum.fourier_dedekind_period(args.a, args.b, skip_poles=args.skip_poles)
    if args.plot is not None:
        plots.plot_period(args.plot, values, args.a)
        return 0
    if not args.json:
        print("n,numerator,denominator")
    row = _JSON_ROW if args.json else _CSV_ROW
    sys.stdout.writelines(
        row.format(n, to_decimal(value.numerator), to_decimal(value.denominator))
        for n, value in enumerate(values)
    )
    return 0
