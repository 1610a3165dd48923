"""Results as an .xlsx file, in which no digit is lost and no formula runs."""

import io
import json
import re
import warnings
from typing import IO, Any

from fdsum.errors import LimitError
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
        self._openpyxl, self._names = import_openpyxl(), [*columns, *RESULT_COLUMNS]
        if len(self._names) > SHEET_COLUMNS:
            raise LimitError(f"a sheet holds only {SHEET_COLUMNS:,} columns; write .csv instead")
        super().__init__(columns)
        self._is_ours = [is_number_column(x) or x in RESULT_COLUMNS for x in self._names]

    def _line(self, values: list[Any]) -> str:
        return json.dumps(values) + "\n"

    def finish(self, draft: IO[bytes], out: IO[bytes]) -> None:
        book, header = _Book(self._openpyxl), json.loads(draft.readline())
        book.start_sheet(header)
        for line in draft:
            if book.rows == SHEET_ROWS:
                book.start_sheet(header)
            book.append(list(map(_stored, json.loads(line), self._is_ours)))
        book.save(out)


def _stored(value: Any, is_ours: bool) -> str | int | float | bool:
    """A number only where 15 digits hold it. Outside our columns, text stays text."""
    if isinstance(value, bool) or (type(value) is float and float(f"{value:.15g}") == value):
        return value
    text = as_text(value)
    is_number = (is_ours or isinstance(value, int)) and _SHORT_INTEGER.fullmatch(text)
    return int(text) if is_number else text


class _Book:
    def __init__(self, openpyxl: Any) -> None:
        self._openpyxl, self._book = openpyxl, openpyxl.Workbook(write_only=True)
        self._sheets, self._long = list[Any](), list[Any]()
        self.rows = self._long_rows = 0

    def start_sheet(self, header: list[str]) -> None:
        number = len(self._sheets) + 1
        if number == 2:
            warnings.warn("the results fill a sheet, and go on in the next", stacklevel=2)
        sheet = self._book.create_sheet(f"results {number}".removesuffix(" 1"), number - 1)
        sheet.freeze_panes = "A2"
        for j, name in enumerate(header, 1):
            letter = self._openpyxl.utils.get_column_letter(j)
            sheet.column_dimensions[letter].width = 40 if name in RESULT_COLUMNS else 18
        self._sheets.append(sheet)
        self.rows = 0
        self.append(header)

    def append(self, values: list[Any]) -> None:
        self._sheets[-1].append([self._cell(value) for value in values])
        self.rows += 1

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
        """In pieces, along a row of another sheet. Returns what stands in its place."""
        if not self._long:
            self._long.append(self._book.create_sheet(_LONG_CELLS))
            warnings.warn(
                f"a cell holds only {CELL_CHARACTERS:,} characters, so longer ones are in pieces "
                f"on the sheet '{_LONG_CELLS}'",
                stacklevel=2,
            )
        step = CELL_CHARACTERS if text.isascii() and escaped(text) == text else CELL_CHARACTERS // 7
        self._long[0].append([self._cell(text[i : i + step]) for i in range(0, len(text), step)])
        self._long_rows += 1
        return f"see row {self._long_rows} of the sheet '{_LONG_CELLS}'"

    def save(self, out: IO[bytes]) -> None:
        # After a failed write openpyxl leaves its archive open, and Python complains of it later.
        archive = io.BytesIO()
        self._book.save(archive)
        out.write(archive.getvalue())


def _fits(text: str) -> bool:
    """An escape takes 7 characters, and one beyond the basic plane takes 2."""
    return len(escaped(text).encode("utf-16-le")) <= 2 * CELL_CHARACTERS
