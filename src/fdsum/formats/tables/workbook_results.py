"""Results as an .xlsx file, in which no digit is lost and no formula runs."""

import io
import json
import re
from typing import IO, Any

from fdsum.errors import LimitError, warn
from fdsum.formats.tables.columns import RESULT_COLUMNS, is_number_column
from fdsum.formats.tables.results import ColumnResults
from fdsum.formats.tables.rows import as_text
from fdsum.formats.tables.workbooks import (
    CELL_CHARACTERS,
    SHEET_COLUMNS,
    SHEET_ROWS,
    escaped,
    import_openpyxl,
)
from fdsum.notation.literals import FLOAT_DIGITS

_SHORT_INTEGER = re.compile(f"0|-?[1-9][0-9]{{0,{FLOAT_DIGITS - 1}}}")
_LONG_CELLS = "long cells"


class WorkbookResults(ColumnResults):
    """A workbook cannot be written as it grows, so the draft has a line of JSON for each row."""

    def __init__(self, columns: list[str]) -> None:
        self._openpyxl = import_openpyxl()
        if len(columns) + len(RESULT_COLUMNS) > SHEET_COLUMNS:
            raise LimitError(f"a sheet holds only {SHEET_COLUMNS:,} columns; write .csv instead")
        super().__init__(columns)

    def _line(self, values: list[Any]) -> str:
        return json.dumps(values) + "\n"

    def finish(self, draft: IO[bytes], out: IO[bytes]) -> None:
        header = json.loads(draft.readline())
        is_ours = [is_number_column(name) or name in RESULT_COLUMNS for name in header]
        book = _Book(self._openpyxl, header)
        for line in draft:
            book.append(list(map(_stored, json.loads(line), is_ours)))
        book.save(out)


def _stored(value: Any, is_ours: bool) -> str | int | float | bool:
    """A cell's value, as a number only if 15 digits hold it. Copied text stays text."""
    if isinstance(value, bool) or (type(value) is float and float(f"{value:.15g}") == value):
        return value
    text = as_text(value)
    is_number = (is_ours or isinstance(value, int)) and _SHORT_INTEGER.fullmatch(text)
    return int(text) if is_number else text


class _Book:
    def __init__(self, openpyxl: Any, header: list[str]) -> None:
        self._openpyxl = openpyxl
        self._header = header
        self._book = openpyxl.Workbook(write_only=True)
        self._sheets: list[Any] = []
        self._long_sheet: Any = None
        self._long_rows = 0
        self._start_sheet()

    def _start_sheet(self) -> None:
        number = len(self._sheets) + 1
        if number == 2:
            warn("the results fill a sheet, and go on in the next")
        sheet = self._book.create_sheet(f"results {number}".removesuffix(" 1"), number - 1)
        sheet.freeze_panes = "A2"
        for j, name in enumerate(self._header, 1):
            letter = self._openpyxl.utils.get_column_letter(j)
            sheet.column_dimensions[letter].width = 40 if name in RESULT_COLUMNS else 18
        self._sheets.append(sheet)
        self._rows = 0
        self.append(self._header)

    def append(self, values: list[Any]) -> None:
        if self._rows == SHEET_ROWS:
            self._start_sheet()
        self._sheets[-1].append([self._cell(value) for value in values])
        self._rows += 1

    def _cell(self, value: Any) -> Any:
        if value == "":
            return None
        if not isinstance(value, str) and abs(value) < 10**11:  # General shows it whole
            return value
        if isinstance(value, str):
            value = escaped(value) if _fits(value) else self._set_aside(value)
        cell = self._openpyxl.cell.WriteOnlyCell(self._sheets[-1], value)
        if isinstance(value, str):
            cell.data_type, cell.number_format = "s", "@"  # openpyxl takes =A1 for a formula
        elif isinstance(value, int):
            cell.number_format = "0"
        return cell

    def _set_aside(self, text: str) -> str:
        """Writes long text in pieces along a row of another sheet, and returns a note of where."""
        if self._long_sheet is None:
            self._long_sheet = self._book.create_sheet(_LONG_CELLS)
            warn(
                f"a cell holds only {CELL_CHARACTERS:,} characters, so longer ones are in pieces "
                f"on the sheet '{_LONG_CELLS}'"
            )
        step = CELL_CHARACTERS if text.isascii() and escaped(text) == text else CELL_CHARACTERS // 7
        self._long_sheet.append([self._cell(text[i : i + step]) for i in range(0, len(text), step)])
        self._long_rows += 1
        return f"see row {self._long_rows} of the sheet '{_LONG_CELLS}'"

    def save(self, out: IO[bytes]) -> None:
        # After a failed write openpyxl leaves its archive open, and Python complains of it later.
        archive = io.BytesIO()
        self._book.save(archive)
        out.write(archive.getvalue())


def _fits(text: str) -> bool:
    """Whether a cell holds it. An escape counts 7, and a character beyond the basic plane 2."""
    return len(escaped(text).encode("utf-16-le")) <= 2 * CELL_CHARACTERS
