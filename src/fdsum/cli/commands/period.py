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
from fdsum.cli.long_jobs import add_time_limit, limit_keywords
from fdsum.cli.reports import on_a_terminal
from fdsum.formats.tables.rounding import LongResults
from fdsum.jobs.meter import metered
from fdsum.notation.digits import to_decimal
from fdsum.progress import paced

_CSV_ROW = "{},{},{}\n"
_JSON_ROW = '{{"n": "{}", "numerator": "{}", "denominator": "{}"}}\n'


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_period_arguments(parser)
    options.add_skip_poles(parser)
    form = parser.add_mutually_exclusive_group()
    form.add_argument("--json", action="store_true", help="print JSON Lines instead")
    form.add_argument("--plot", metavar="FILE", help="draw the values instead (PNG, SVG or PDF)")
    add_time_limit(parser)


def run(args: argparse.Namespace) -> int:
    if args.plot is not None:
        plots.check_target(args.plot)
    values = fdsum.fourier_dedekind_period(
        args.a, args.b, skip_poles=args.skip_poles, **limit_keywords(args)
    )
    if args.plot is not None:
        plots.plot_period(args.plot, values, args.a)
        return 0
    if not args.json:
        print("n,numerator,denominator")
    row, long_results = _JSON_ROW if args.json else _CSV_ROW, LongResults()
    with metered({"progress": on_a_terminal() and not sys.stdout.isatty()}):
        for n, value in enumerate(paced(values)):
            parts = to_decimal(value.numerator), to_decimal(value.denominator)
            if not args.json:
                long_results.check(*parts)
            sys.stdout.write(row.format(n, *parts))
    return 0
