"""The cells of an .xlsx file, by way of openpyxl, which is optional."""

import contextlib
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import IO, Any, NamedTuple

from fdsum.errors import FdsumError, LimitError
from fdsum.limits import MAX_WORKBOOK_BYTES
from fdsum.notation.messages import shortened

# The format's own limits.
SHEET_ROWS, SHEET_COLUMNS, CELL_CHARACTERS = 1_048_576, 16_384, 32_767

_MERGED = re.compile(rb"""mergeCell\s+ref=["']([A-Z]+[0-9]+:[A-Z]+[0-9]+)["']""")
_ESCAPE = re.compile("_x(005F|00[01][0-9A-F]|D[89A-F][0-9A-F]{2}|FFF[EF])_", re.IGNORECASE)
_NEEDS_ESCAPE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)|[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


class SheetCell(NamedTuple):
    value: str | int | float | bool  # a date is text, in ISO form
    is_unsaved: bool = False  # a formula that has never been worked out; the value is its text
    is_grouped: bool = False  # a number that is shown with marks between its thousands


def import_openpyxl() -> Any:
    try:
        import openpyxl  # type: ignore[import-untyped, import-not-found, unused-ignore]
    except ImportError:
        raise FdsumError(
            "a workbook needs the extra xlsx, or pip install openpyxl; or else use CSV"
        ) from None
    return openpyxl


def escaped(text: str) -> str:
    """The text with the characters that XML cannot hold written as a workbook does: _x0001_."""
    return _NEEDS_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)


@contextlib.contextmanager
def _reading() -> Iterator[None]:
    """Turns a failure into a refusal. On a damaged file, openpyxl raises whatever its parts do."""
    try:
        yield
    except (FdsumError, MemoryError):
        raise
    except Exception as error:
        cause = shortened(" ".join(str(error).split()) or type(error).__name__)
        raise FdsumError(
            f"this is a damaged workbook, or a zip archive that is no .xlsx ({cause})"
        ) from None


class Sheets:
    def __init__(self, file: IO[bytes]) -> None:
        openpyxl = import_openpyxl()
        packed = io.BytesIO()
        while packed.tell() <= MAX_WORKBOOK_BYTES and (block := file.read(1 << 20)):
            packed.write(block)
        with _reading(), warnings.catch_warnings(action="ignore"):  # of styles that it drops
            size = packed.tell()
            if size <= MAX_WORKBOOK_BYTES:
                size = sum(part.file_size for part in zipfile.ZipFile(packed).infolist())
            if size > MAX_WORKBOOK_BYTES:
                raise LimitError(
                    f"the workbook unpacks to over {MAX_WORKBOOK_BYTES:,} bytes, which is the limit"
                )
            # One reading has the formulas, and the other their saved values.
            self._typed, self._saved = (
                openpyxl.load_workbook(packed, read_only=True, data_only=flag, keep_links=False)
                for flag in (False, True)
            )
            self.names: list[str] = [sheet.title for sheet in self._typed.worksheets]

    def merged(self, name: str) -> list[tuple[int, int, int, int]]:
        """The first column and row of each merged range, and its last. They count from 1."""
        with _reading():
            found: set[bytes] = set()
            tail = b""
            with self._typed[name]._get_source() as source:  # openpyxl skips them as it streams
                while block := source.read(1 << 20):
                    tail = tail[-100:] + block
                    found.update(_MERGED.findall(tail))
            return [import_openpyxl().utils.range_boundaries(x.decode()) for x in found]

    def rows(self, name: str) -> Iterator[list[SheetCell]]:
        """The cells of each row of a sheet, from row 1 on and with the empty rows."""
        with _reading():
            saved = _rows_of(self._saved[name])
            passed = 0
            for i, row in enumerate(_rows_of(self._typed[name])):
                values = row
                if any(cell.data_type == "f" for cell in row):
                    values = next(islice(saved, i - passed, None))
                    passed = i + 1
                yield list(map(_cell, row, values))


def _rows_of(sheet: Any) -> Iterator[Any]:
    sheet.reset_dimensions()  # some programs record too small a size
    for number, row in enumerate(sheet.iter_rows(), 1):
        if number > SHEET_ROWS:
            raise FdsumError(f"the sheet has more than {SHEET_ROWS:,} rows, so it is damaged")
        yield row


def _cell(typed: Any, saved: Any) -> SheetCell:
    value = saved.value
    if value is None:
        if typed.data_type != "f" or saved.data_type == "str":  # a formula may give ""
            return SheetCell("")
        return SheetCell(str(getattr(typed.value, "text", typed.value)), is_unsaved=True)
    if isinstance(value, str):
        return SheetCell(_ESCAPE.sub(lambda match: chr(int(match[1], 16)), value))
    if isinstance(value, int | float):
        return SheetCell(value, is_grouped=abs(value) >= 1000 and "#,#" in saved.number_format)
    return SheetCell(str(value).removesuffix(" 00:00:00"))
