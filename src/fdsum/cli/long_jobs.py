"""The flags of a long job, and the library's keywords that they stand for."""

import argparse
import contextlib
import sys
from collections.abc import Iterator
from types import ModuleType
from typing import Any

from fdsum.cli.messages import import_extra
from fdsum.cli.options import add_run_arguments
from fdsum.errors import FdsumError
from fdsum.formats.numbers import quote

_CONNECT_SECONDS = 10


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
    distributed = import_extra("distributed", "dask", "--scheduler")
    with _connect(distributed, args.scheduler) as client:
        threads = args.threads or sum(client.nthreads().values())
        if not threads:
            raise FdsumError(
                f"the scheduler {quote(args.scheduler)} has no workers; start some, "
                "or give --threads to wait for them"
            )
        from concurrent.futures import CancelledError

        try:
            yield keywords | {"threads": threads, "executor": client.get_executor(pure=False)}
        except (CancelledError, distributed.KilledWorker) as error:
            raise FdsumError(f"the cluster gave up the job: {error!r}") from None


def print_estimate(seconds: float, keywords: dict[str, Any]) -> None:
    from fdsum.engine.progress import format_duration

    print(format_duration(2 * seconds if keywords["check"] else seconds))


def _connect(distributed: ModuleType, address: str) -> Any:
    if not address.strip():  # Dask would start a cluster of its own
        raise FdsumError("--scheduler is empty; it takes an address such as tcp://127.0.0.1:8786")
    try:
        return distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError, TypeError) as error:
        raise FdsumError(f"cannot reach the scheduler {quote(address)}: {error}") from None
