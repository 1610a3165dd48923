"""Jobs from CSV, TSV and their relatives."""

from collections.abc import Iterator

from fdsum.errors import FdsumError
from fdsum.formats.delimited import read_records, split_cells
from fdsum.formats.lines import Line
from fdsum.formats.tables.columns import names_a_job
from fdsum.formats.tables.headed_rows import HeadedRows
from fdsum.formats.tables.rows import JobTable
from fdsum.notation.literals import Origin

# Spreadsheets use semicolons where the comma is taken by decimals.
DELIMITERS = {
    ",": Origin.POINT,
    ";": Origin.COMMA,
    "\t": Origin.UNKNOWN,
    "|": Origin.UNKNOWN,
}


def header_delimiter(text: str) -> str | None:
    """The delimiter that makes this line a header, if there is one."""
    for delimiter in DELIMITERS:
        try:
            cells = split_cells(text, delimiter)
        except FdsumError:  # a name may hold a line break, and then its quote is still open
            cells = text.replace('"', "").split(delimiter)
        if names_a_job(cells):
            return delimiter
    return None


def read_csv_jobs(lines: Iterator[Line], delimiter: str) -> JobTable:
    """The table whose header starts on the first of `lines`."""
    records = read_records(lines, delimiter)
    reader = HeadedRows(next(records), DELIMITERS[delimiter])
    return JobTable(reader.names, reader.rows(records))
