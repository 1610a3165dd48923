"""Reading a job file. The content tells its format, so names and pipes make no difference."""

import contextlib
import io
from collections.abc import Callable, Iterator
from itertools import chain, islice
from typing import IO, cast

from fdsum.errors import FdsumError, warn
from fdsum.formats.delimited import is_comment, read_records, split_cells
from fdsum.formats.lines import Line, prefixed, read_lines
from fdsum.formats.tables.columns import names_a_job
from fdsum.formats.tables.headed_rows import HeadedRows
from fdsum.formats.tables.json_arrays import array_entries
from fdsum.formats.tables.json_jobs import read_json_jobs, read_object
from fdsum.formats.tables.rows import JobTable, Row
from fdsum.limits import MAX_TITLE_LINES
from fdsum.notation.literals import Origin
from fdsum.notation.messages import quote

MAX_JSON_COLUMNS = 10_000  # beyond this, keys are data and not the names of columns

# Spreadsheets use semicolons where the comma is taken by decimals.
_DELIMITERS = {",": Origin.POINT, ";": Origin.COMMA, "\t": Origin.UNKNOWN, "|": Origin.UNKNOWN}
_PEEKED_BYTES = 1 << 16
# Spaces, and the marks and zero bytes of wide encodings.
_UNSEEN = b"\x00\xef\xbb\xbf\xfe\xff \t\r\n"


def read_table(file: IO[bytes], encoding: str | None = None, sheet: str | None = None) -> JobTable:
    """The columns of a job file, and its rows as a stream. A bad row carries its error."""
    head, file = _peeked(file)
    if head.startswith(b"PK\x03\x04"):
        from fdsum.formats.tables.workbook_jobs import read_workbook_jobs

        if encoding is not None:
            warn("--encoding has no effect on a workbook, which states its own")
        return read_workbook_jobs(file, sheet)
    if sheet is not None:
        raise FdsumError(f"this is no workbook, so it has no sheet {quote(sheet)}")
    is_array = head.translate(None, _UNSEEN).startswith(b'[{"')
    split, unit = (array_entries, "entry") if is_array else (None, "line")
    lines = read_lines(file, encoding, split, unit)
    start = file.tell() if file.seekable() else None

    def json_table(early: list[Line]) -> JobTable:
        """The table whose first job is the last of the lines that were read `early`."""
        columns = _keys(early[-1])
        if start is not None:
            columns = _all_keys(file, start, read_lines(file, encoding, split, unit))
        return JobTable(columns, read_json_jobs(chain(early, lines), unit))

    return (_read_array if is_array else _read_by_lines)(lines, json_table)


def _peeked(file: IO[bytes]) -> tuple[bytes, IO[bytes]]:
    """Just enough bytes to tell the format, and the file from its start again. It may be a pipe."""
    head = b""
    while len(head) < 4 or len(head.translate(None, _UNSEEN)) < 3:
        block = file.read(_PEEKED_BYTES) if len(head) < _PEEKED_BYTES else b""
        if not block:
            break
        head += block
    if not file.seekable():
        return head, cast(IO[bytes], _Rejoined(head, file))
    file.seek(-len(head), io.SEEK_CUR)
    return head, file


class _Rejoined(io.RawIOBase):
    def __init__(self, head: bytes, rest: IO[bytes]) -> None:
        self._head = io.BytesIO(head)
        self._rest = rest

    def read(self, size: int = -1) -> bytes:
        return self._head.read(size) or self._rest.read(size)


def _read_array(entries: Iterator[Line], json_table: Callable[[list[Line]], JobTable]) -> JobTable:
    early = []
    for entry in islice(entries, MAX_TITLE_LINES + 1):
        early.append(entry)
        if names_a_job(_keys(entry)):
            return json_table(early)
    row = next(read_json_jobs(early, "entry"))
    raise FdsumError(f"{row.place}: {row.error}")


def _read_by_lines(lines: Iterator[Line], json_table: Callable[[list[Line]], JobTable]) -> JobTable:
    """Reads on from the first line that is a job in JSON or a header of CSV."""
    broken: list[Line] = []  # lines above the first job that are meant as JSON
    # The lines from one such as #,n,a,b on. It is the header if rows come before another one does.
    doubtful: list[Line] = []
    its_delimiter = ""
    first = ""  # the first line that is not empty
    array = 0  # the line on which a JSON array starts
    for line in islice(lines, MAX_TITLE_LINES + 1):
        with prefixed(f"line {line.number}: "):
            text = line.text.strip()
        first = first or text
        if text == "[" or text.startswith('[{"'):
            array = array or line.number
        if text.startswith("{") and names_a_job(_keys(line)):
            if array and (first == "[" or broken):
                break
            return json_table([*broken, line])
        if text.startswith("{"):
            broken.append(line)
        delimiter = None if text.startswith(("{", "[")) else _header_delimiter(line.text)
        if delimiter and not is_comment(text):
            return _read_csv(chain([line], lines), delimiter)
        if delimiter and not (doubtful and doubtful[0].text == line.text):
            doubtful = [line]
            its_delimiter = delimiter
        elif doubtful:
            doubtful.append(line)
            if not is_comment(text) and _has_numbers(text, its_delimiter):
                break
    if doubtful:
        return _read_csv(chain(doubtful, lines), its_delimiter)
    if array and first[0] != "[":
        raise FdsumError(f"line {array}: a JSON array must start its file; remove what is above it")
    raise FdsumError(_why_no_header(first, read_json_jobs(broken[:1])))


def _header_delimiter(text: str) -> str | None:
    for delimiter in _DELIMITERS:
        try:
            cells = split_cells(text, delimiter)
        except FdsumError:  # a name may hold a line break, and then its quote is still open
            cells = text.replace('"', "").split(delimiter)
        if names_a_job(cells):
            return delimiter
    return None


def _read_csv(lines: Iterator[Line], delimiter: str) -> JobTable:
    records = read_records(lines, delimiter)
    reader = HeadedRows(next(records), _DELIMITERS[delimiter])
    return JobTable(reader.names, reader.rows(records))


def _has_numbers(text: str, delimiter: str) -> bool:
    return sum(any(map(str.isdigit, cell)) for cell in text.split(delimiter)) > 1


def _keys(line: Line) -> list[str]:
    with contextlib.suppress(FdsumError):
        return list(read_object(line.text))
    return []


def _all_keys(file: IO[bytes], start: int, lines: Iterator[Line]) -> list[str]:
    """The keys of all the objects, by a pass over the whole file. A header must name them all."""
    resume = file.tell()
    file.seek(start)
    keys: dict[str, None] = {}
    for line in lines:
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
