"""Jobs from a sheet of a workbook. Its text cells are exact, and its numbers are doubles."""

from collections.abc import Iterator
from itertools import islice
from typing import IO

from fdsum.errors import FdsumError, warn
from fdsum.formats.delimited import Record
from fdsum.formats.tables.columns import names_a_job
from fdsum.formats.tables.headed_rows import HeadedRows
from fdsum.formats.tables.rows import JobTable, Row, as_text
from fdsum.formats.tables.workbooks import SHEET_ROWS, SheetCell, Sheets
from fdsum.limits import MAX_TITLE_LINES
from fdsum.notation.literals import FLOAT_DIGITS, Origin
from fdsum.notation.messages import quote, shortened

_Numbered = Iterator[tuple[int, list[SheetCell]]]


def read_workbook_jobs(file: IO[bytes], wanted: str | None) -> JobTable:
    """The jobs of the sheet named `wanted`, or else of the first sheet that has a header."""
    sheets = Sheets(file)
    names = [x for x in sheets.names if wanted is None or x.casefold() == wanted.casefold()]
    if wanted is not None and not names:
        there = shortened(", ".join(sheets.names))
        raise FdsumError(f"there is no sheet {quote(wanted)}; the sheets are {there}")
    tables = {name: _table(enumerate(sheets.rows(name), 1)) for name in names}
    found = {name: table for name, table in tables.items() if table}
    if not found:
        where = "no sheet" if wanted is None else f"no row of {quote(wanted)}"
        raise FdsumError(f"{where} has a header that names the columns n, a and b, or t and a")
    first, *others = found
    if others:
        warn(
            f"only the sheet {quote(first)} is read, though {quote(others[0])} has jobs too; "
            "--sheet names another"
        )
    header, rows = found[first]
    reader = _SheetRows(header, sheets.merged(first))
    return JobTable(reader.names, reader.typed_rows(rows))


def _table(rows: _Numbered) -> tuple[Record, _Numbered] | None:
    for number, cells in islice(rows, MAX_TITLE_LINES + 1):
        header = _record(number, cells)
        if names_a_job(header.cells):
            return header, rows
    return None


def _record(number: int, cells: list[SheetCell]) -> Record:
    return Record(number, [as_text(cell.value).strip() for cell in cells])


class _SheetRows(HeadedRows):
    unit = "row"

    def __init__(self, header: Record, merged: list[tuple[int, int, int, int]]) -> None:
        super().__init__(header, Origin.UNKNOWN)
        self._cells: dict[str, SheetCell] = {}  # of the row that is being read
        # Only the first cell of a merged range has its value, and an empty one may have a meaning.
        self._hidden = {name: bytearray() for name in self._layout.used}
        for left, top, right, bottom in merged:
            for j, name in enumerate(self.names[left - 1 : right]):
                if name in self._hidden:
                    first = min(top + (j == 0), SHEET_ROWS)
                    end = min(bottom, SHEET_ROWS) + 1
                    rows = self._hidden[name]
                    rows += bytes(max(end - len(rows), 0))
                    rows[first:end] = b"\1" * (end - first)

    def typed_rows(self, rows: _Numbered) -> Iterator[Row]:
        """The rows, whose fields keep their numbers as numbers, and their text with its spaces."""

        def records() -> Iterator[Record]:
            for number, cells in rows:
                self._cells = dict(zip(self.names, cells, strict=False))
                yield _record(number, cells)

        for row in self.rows(records()):
            yield row._replace(fields=row.fields | {x: c.value for x, c in self._cells.items()})

    def _check(self, record: Record, fields: dict[str, str]) -> None:
        if any(record.cells[len(self.names) :]):
            raise FdsumError("a cell stands beyond the last column of the header; name its column")
        for name in self._layout.used:
            if any(self._hidden[name][record.line : record.line + 1]):
                raise FdsumError(f"{name} is in a merged cell; give each cell its own value")
            if cause := self._doubt(name, self._cells.get(name, SheetCell(""))):
                raise FdsumError(f"{name} = {quote(fields[name])} {cause}")

    def _doubt(self, name: str, cell: SheetCell) -> str:
        advice = "format the column as text, and enter it again"
        if cell.is_unsaved:
            return "is a formula with no saved value; open the file in a spreadsheet, and save it"
        if isinstance(cell.value, str):
            return ""
        if not abs(cell.value) < 10**FLOAT_DIGITS:
            return f"is in a number cell, which keeps only {FLOAT_DIGITS} digits; {advice}"
        if name in self._numbers and cell.value % 1:
            return f"is not an integer; if it was typed as a list, {advice}"
        if cell.is_grouped and self._layout.holds_list(name):
            return f"is shown with grouped digits, and may have been typed as a list; {advice}"
        return ""
