"""The flags of a long job, and the library's keywords that they stand for."""

import argparse
import contextlib
import sys
from collections.abc import Iterator
from typing import Any

from fdsum.cli.options import add_run_arguments
from fdsum.errors import FdsumError
from fdsum.notation.messages import quote


def add_job_arguments(parser: argparse.ArgumentParser) -> None:
    add_run_arguments(parser)
    parser.add_argument(
        "--checkpoint", metavar="PATH", help="save progress here, and resume from it"
    )
    parser.add_argument(
        "--scheduler", metavar="ADDRESS", help="run on the Dask cluster with this scheduler"
    )


@contextlib.contextmanager
def job_keywords(args: argparse.Namespace) -> Iterator[dict[str, Any]]:
    keywords = {
        "threads": args.threads,
        "check": args.check,
        "max_seconds": args.max_seconds,
        "checkpoint": args.checkpoint,
        "progress": sys.stderr is not None and sys.stderr.isatty(),
    }
    if args.scheduler is None:
        yield keywords
        return
    from fdsum.cli.cluster import connected

    with connected(args.scheduler) as client:
        threads = args.threads or sum(client.nthreads().values())
        if not threads:
            raise FdsumError(
                f"the scheduler {quote(args.scheduler)} has no workers; start some, "
                "or give --threads to wait for them"
            )
        yield keywords | {"threads": threads, "executor": client.get_executor(pure=False)}


def print_estimate(seconds: float, keywords: dict[str, Any]) -> None:
    from fdsum.notation.messages import format_duration

    print(format_duration(2 * seconds if keywords["check"] else seconds))
