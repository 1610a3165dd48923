"""Job files. The format is told from the content, so names and pipes make no difference."""

import contextlib
from collections.abc import Callable, Iterator
from itertools import chain, islice
from typing import IO

from fdsum.errors import FdsumError, LimitError, warn
from fdsum.formats.delimited import is_comment
from fdsum.formats.lines import Line, read_lines
from fdsum.formats.peeking import peeked
from fdsum.formats.tables.columns import names_a_job
from fdsum.formats.tables.csv_jobs import header_delimiter, read_csv_jobs
from fdsum.formats.tables.json_arrays import array_entries
from fdsum.formats.tables.json_jobs import read_json_jobs, read_object
from fdsum.formats.tables.rows import JobTable, Row
from fdsum.limits import MAX_TITLE_LINES
from fdsum.notation.messages import quote

MAX_JSON_COLUMNS = 10_000  # beyond this, keys are data and not the names of columns


# Spaces, and the marks and zero bytes of wide encodings.
_UNSEEN = b"\x00\xef\xbb\xbf\xfe\xff \t\r\n"


def read_table(file: IO[bytes], encoding: str | None = None, sheet: str | None = None) -> JobTable:
    """The columns of a job file, and its rows as a stream. A bad row carries its error."""
    head, file = peeked(file, lambda x: len(x) >= 4 and len(x.translate(None, _UNSEEN)) >= 3)
    if head.startswith(b"PK\x03\x04"):
        from fdsum.formats.tables.workbook_jobs import read_workbook_jobs

        if encoding is not None:
            warn("--encoding has no effect on a workbook, which states its own")
        return read_workbook_jobs(file, sheet)
    if sheet is not None:
        raise FdsumError(f"this is no workbook, so it has no sheet {quote(sheet)}")
    is_array = head.translate(None, _UNSEEN).startswith(b'[{"')
    return (_read_array if is_array else _read_by_lines)(file, encoding)


def _read_array(file: IO[bytes], encoding: str | None) -> JobTable:
    def read() -> Iterator[Line]:
        return read_lines(file, encoding, array_entries, "entry")

    start, entries, early = file.tell() if file.seekable() else None, read(), list[Line]()
    for entry in islice(entries, MAX_TITLE_LINES + 1):
        early.append(entry)
        if names_a_job(columns := _keys(entry)):
            columns = columns if start is None else _all_keys(file, start, read)
            return JobTable(columns, read_json_jobs(chain(early, entries), "entry"))
    row = next(read_json_jobs(early, "entry"))
    raise FdsumError(f"{row.place}: {row.error}")


def _read_by_lines(file: IO[bytes], encoding: str | None) -> JobTable:
    start = file.tell() if file.seekable() else None
    lines = read_lines(file, encoding)
    broken: list[Line] = []  # lines above the first job that are meant as JSON
    # The lines from one such as #,n,a,b on. It is the header if rows come before another one does.
    doubtful: list[Line] = []
    first = its_delimiter = ""
    array = 0  # the line on which one starts
    for line in islice(lines, MAX_TITLE_LINES + 1):
        try:
            text = line.text.strip()
        except LimitError as error:
            raise LimitError(f"line {line.number}: {error}") from None
        first = first or text
        if text == "[" or text.startswith('[{"'):
            array = array or line.number
        if text.startswith("{") and names_a_job(columns := _keys(line)):
            if array and (first == "[" or broken):
                break
            if start is not None:
                columns = _all_keys(file, start, lambda: read_lines(file, encoding))
            return JobTable(columns, read_json_jobs(chain(broken, [line], lines)))
        if text.startswith("{"):
            broken.append(line)
        delimiter = None if text.startswith(("{", "[")) else header_delimiter(line.text)
        if delimiter and not is_comment(text):
            return read_csv_jobs(chain([line], lines), delimiter)
        if delimiter and not (doubtful and doubtful[0].text == line.text):
            doubtful, its_delimiter = [line], delimiter
        elif doubtful:
            doubtful.append(line)
            if not is_comment(text) and _has_numbers(text, its_delimiter):
                break
    if doubtful:
        return read_csv_jobs(chain(doubtful, lines), its_delimiter)
    if array and first[0] != "[":
        raise FdsumError(f"line {array}: a JSON array must start its file; remove what is above it")
    raise FdsumError(_why_no_header(first, read_json_jobs(broken[:1])))


def _has_numbers(text: str, delimiter: str) -> bool:
    return sum(any(map(str.isdigit, cell)) for cell in text.split(delimiter)) > 1


def _keys(line: Line) -> list[str]:
    with contextlib.suppress(FdsumError):
        return list(read_object(line.text))
    return []


def _all_keys(file: IO[bytes], start: int, read: Callable[[], Iterator[Line]]) -> list[str]:
    """Objects may differ in their keys, and a header must name them all: hence a first pass."""
    resume = file.tell()
    file.seek(start)
    keys: dict[str, None] = {}
    for line in read():
        keys.update(dict.fromkeys(_keys(line)))
        if len(keys) > MAX_JSON_COLUMNS:
            break
    file.seek(resume)
    return list(keys)


def _why_no_header(first: str, json_rows: Iterator[Row]) -> str:
    if not first:
        return "the file is empty"
    if "\0" in first:
        return "this is not text, or its encoding must be named"
    if first == "{" or first.startswith("["):
        return "this JSON is neither an array of objects, nor a whole object on each line"
    for row in json_rows:
        return f"line {row.line}: {row.error}"
    return (
        "no header names the columns n, a and b, or t and a, with commas, semicolons or tabs "
        f"between them; the file starts with {quote(first)}"
    )
