"""Print s_n(a; b) for n = 0, ..., b - 1, as CSV with the columns n, numerator and denominator.

examples:
  fdsum period -a 3,5 -b 7
  fdsum period -a 1,2,5,7 -b 14 --skip-poles --json
  fdsum period -a 1,10946 -b 17711 --plot period.png
"""

import sys

import fdsum
from fdsum.cli import long_jobs, options, plots
from fdsum.cli.parser import Arguments, Parser
from fdsum.cli.reports import on_a_terminal
from fdsum.formats.tables.rounding import LongResults
from fdsum.jobs.meter import metered
from fdsum.notation.digits import to_decimal
from fdsum.progress import paced

_CSV_ROW = "{},{},{}\n"
_JSON_ROW = '{{"n": "{}", "numerator": "{}", "denominator": "{}"}}\n'


def add_arguments(parser: Parser) -> None:
    options.add_a_and_b(parser)
    options.add_skip_poles(parser)
    parser.add_form("--json", "print JSON Lines instead")
    parser.add_form("--plot FILE", "draw the values instead (PNG, SVG or PDF)")
    long_jobs.add_time_limit(parser)


def run(args: Arguments) -> None:
    if args.plot is not None:
        plots.check_target(args.plot)
    limits = long_jobs.limit_keywords(args)
    values = fdsum.fourier_dedekind_period(args.a, args.b, skip_poles=args.skip_poles, **limits)
    if args.plot is not None:
        plots.plot_period(args.plot, values, args.a)
        return
    if not args.json:
        print("n,numerator,denominator")
    row = _JSON_ROW if args.json else _CSV_ROW
    long_results = LongResults()
    with metered({"progress": on_a_terminal() and not sys.stdout.isatty()}):
        for n, value in enumerate(paced(values)):
            parts = to_decimal(value.numerator), to_decimal(value.denominator)
            if not args.json:
                long_results.check(*parts)
            sys.stdout.write(row.format(n, *parts))
