"""Warnings for the flags and the columns that have no effect on some rows of a batch."""

from collections.abc import Iterator

from fdsum.cli.batch.worker import ROW_METHODS, Settings
from fdsum.formats.tables.columns import idle_columns
from fdsum.formats.tables.rows import Row
from fdsum.formats.warn_once import WarnOnce
from fdsum.notation.messages import quote


def warning_of_idle(rows: Iterator[Row], settings: Settings) -> Iterator[Row]:
    """Passes the rows on. Each warning comes once, at the first row that it concerns."""
    warn_once = WarnOnce()
    for row in rows:
        for message in _idle(row, settings):
            warn_once(f"{row.place}: {message}", topic=message)
        yield row


def _idle(row: Row, settings: Settings) -> Iterator[str]:
    if row.job is None:
        return
    kind = row.job.kind
    if settings.method not in ROW_METHODS[kind]:
        yield f"--method has no effect on a {kind}, which has no method {settings.method}"
    if kind == "count" and settings.skip_poles:
        yield "--skip-poles has no effect on a count"
    for name in idle_columns(tuple(row.fields)):
        if row.fields[name] not in ("", None):
            known = "upper, positive and at_most" if kind == "count" else "skip_poles"
            yield (
                f"the column {quote(name)} is only copied; beside its numbers, "
                f"a {kind} reads only {known}"
            )
