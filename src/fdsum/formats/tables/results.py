"""Tables of results, as CSV or JSON Lines: the input's columns, then ours."""

import json
import re
import warnings
from collections.abc import Iterable
from typing import NamedTuple

from fdsum.formats.tables.columns import RESULT_COLUMNS
from fdsum.formats.tables.rows import Row, as_text
from fdsum.notation.messages import quote

_FORMULA = re.compile(r"\s*[=+\-@\uff1d\uff0b\uff0d\uff20]|[\t\r]")
_NUMBER = r"[+-]?[0-9][0-9.]*+(?:[eE][+-]?[0-9]++)?"
_ONLY_NUMBERS = re.compile(rf"{_NUMBER}(?:[,; ]++{_NUMBER})*+")
# A spreadsheet may split at semicolons or tabs too, and what follows one could be a formula.
_NEEDS_QUOTES = re.compile(r'[,;"\t\r\n]')


class Outcome(NamedTuple):
    numerator: str = ""
    denominator: str = ""
    error: str = ""


class CsvResults:
    def __init__(self, columns: list[str]) -> None:
        self._columns = dict.fromkeys(columns)
        self._warned = False
        self.header = _csv_line([*columns, *RESULT_COLUMNS])

    def line(self, row: Row, outcome: Outcome) -> str:
        if not self._warned and (lost := row.fields.keys() - self._columns.keys()):
            self._warned = True
            warnings.warn(
                f"line {row.line}: the key {quote(min(lost))} came after the header was written, "
                "and has no column; JSON output keeps every key",
                stacklevel=2,
            )
        return _csv_line([*(as_text(row.fields.get(name)) for name in self._columns), *outcome])


class JsonResults:
    header = ""

    def line(self, row: Row, outcome: Outcome) -> str:
        ours = zip(RESULT_COLUMNS, outcome, strict=True)
        return json.dumps(row.fields | {name: text or None for name, text in ours}) + "\n"


def _csv_line(cells: Iterable[str]) -> str:
    return ",".join(map(_csv_cell, cells)) + "\n"


def _csv_cell(text: str) -> str:
    if _FORMULA.match(text) and not _ONLY_NUMBERS.fullmatch(text):
        text = "'" + text
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
