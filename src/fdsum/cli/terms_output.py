"""The flags that say how a sum of terms is printed."""

import argparse

from fdsum.algebra.short_rational import ShortRational
from fdsum.progress import stage


def add_terms_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--latex", action="store_true", help="print LaTeX")
    parser.add_argument(
        "--simplify", action="store_true", help="print one fraction in lowest terms"
    )


def terms_text(f: ShortRational, args: argparse.Namespace) -> str:
    if args.simplify:
        with stage(0.9):
            f = f.simplify()
    return f.latex() if args.latex else str(f)
