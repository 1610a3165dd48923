"""Compute each row of a CSV, TSV, JSON or .xlsx file: a sum for n, a, b, or a count for t, a.

The output has the input's columns, then numerator, denominator and error, in the input's order.
A bad row does not stop the others, but it makes the exit status 1.
If a run with -o is interrupted, the same command goes on from its finished rows.

examples:
  printf 'n,a,b\\n4,"4,3,5",7\\n0,1 2 3,10^18+9\\n' | fdsum batch -
  fdsum batch jobs.csv -o results.csv
  fdsum batch jobs.xlsx -o results.xlsx
  fdsum batch jobs.jsonl --json --max-seconds 60
"""

import contextlib
import os
import signal
import sys
from collections.abc import Generator, Iterator
from typing import IO

from fdsum.cli import long_jobs, options
from fdsum.cli.batch.idle import warning_of_idle
from fdsum.cli.batch.journal import Journal
from fdsum.cli.batch.pipeline import outcomes
from fdsum.cli.batch.pool import handling
from fdsum.cli.batch.progress import RowProgress
from fdsum.cli.batch.worker import ROW_METHODS, Settings
from fdsum.cli.parser import Arguments, Parser
from fdsum.cli.reports import say
from fdsum.errors import FdsumError
from fdsum.formats.atomic import is_stream, replacing, scratch_beside, writing_to
from fdsum.formats.lines import opened_input
from fdsum.formats.tables.reading import read_table
from fdsum.formats.tables.results import Outcome, Results, one_for_each
from fdsum.formats.tables.rows import Row
from fdsum.formats.tables.writing import checked_ending, results_for

_REPORTED_ROWS = 10  # bad rows that are also named on standard error


def add_arguments(parser: Parser) -> None:
    parser.add("file FILE", "the job file, or - for standard input")
    help = "write here: .csv, .tsv, .jsonl or .xlsx; FILE is replaced only at the end"
    parser.add("-o --output FILE", help)
    parser.add("--json", "write JSON Lines instead of CSV")
    parser.add("--encoding NAME", "of a file that is not Unicode, such as cp1250")
    parser.add("--sheet NAME", "of a workbook; by default its first with jobs")
    options.add_skip_poles(parser)
    options.add_method(parser, [*dict.fromkeys(ROW_METHODS["sum"] + ROW_METHODS["count"])])
    long_jobs.add_run_arguments(parser)


def run(args: Arguments) -> None:
    # Behind /dev/stdout there may be a file that the shell is appending to.
    path = args.output
    if path in (None, "-") or _is_open_as(path, 1):
        path = None
    checked_ending(path, args.json)
    # `kill` acts as Ctrl-C does, so that it leaves no workers and no draft behind.
    with opened_input(args.file) as file, handling(signal.default_int_handler, signal.SIGTERM):
        exists = path is not None and os.path.isfile(path)
        if exists and _is_open_as(args.output, file.fileno()):
            raise FdsumError("the output would replace this input; give -o another name")
        table = read_table(file, args.encoding, args.sheet)
        writer = results_for(path, args.json, table.columns)
        settings = Settings(args.method, args.skip_poles, args.check, args.max_seconds)
        with (
            _output(path, writer, settings) as (out, journal),
            contextlib.closing(RowProgress(file)) as progress,
        ):
            rows = warning_of_idle(table.rows, settings)
            groups = outcomes(progress.counted(rows), settings, args.threads, journal)
            total, failed = _write_results(groups, writer, out, progress)
            if exists and failed == total:
                raise FdsumError(f"no row gave a value, so {path} is left as it was")
    if failed:
        raise FdsumError(f"{failed:,} of {total:,} rows failed")


def _is_open_as(path: str, descriptor: int) -> bool:
    return os.path.exists(path) and os.path.samestat(os.stat(path), os.fstat(descriptor))


@contextlib.contextmanager
def _output(
    path: str | None, writer: Results, settings: Settings
) -> Iterator[tuple[IO[bytes], Journal]]:
    """The stream for the lines, and their journal. A file is replaced when the block ends."""
    if path is None:
        yield sys.stdout.buffer, Journal(None, settings)
    elif is_stream(path):
        if path.lower().endswith(".xlsx"):
            raise FdsumError(f"{path} is no plain file, which a workbook must be")
        with writing_to(path), open(path, "wb") as stream:
            yield stream, Journal(None, settings)
    else:
        with (
            writing_to(path),
            scratch_beside(path) as draft,
            contextlib.closing(Journal(path, settings)) as journal,
        ):
            if journal.kept:
                say(f"going on from the finished rows in {journal.path} ({journal.kept:,})")
            try:
                yield draft, journal
                draft.seek(0)
                with replacing(path) as out:
                    writer.finish(draft, out)
            except KeyboardInterrupt:
                if journal.kept:
                    say(f"the same command goes on from the finished rows in {journal.path}")
                raise
            journal.remove()


def _write_results(
    groups: Generator[list[tuple[Row, Outcome]], None, None],
    writer: Results,
    out: IO[bytes],
    progress: RowProgress,
) -> tuple[int, int]:
    """Writes the rows as they come. Returns their number, and the number of bad ones."""

    def write(text: str) -> None:
        out.write(text.encode("utf-8", "backslashreplace"))  # JSON can hold half a character
        out.flush()

    write(writer.header)
    total = failed = 0
    with contextlib.closing(groups):
        for group in groups:
            errors = [outcome.error for _, outcome in group if outcome.error]
            if errors or (group and out.isatty()):
                progress.clear()
            write("".join(writer.line(*pair) for done in group for pair in one_for_each(*done)))
            for error in errors[: max(0, _REPORTED_ROWS - failed)]:
                say(error)
            total += len(group)
            failed += len(errors)
            progress.show_rows(total)
    return total, failed
