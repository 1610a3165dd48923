"""Tables of results, as CSV, TSV or JSON Lines: the input's columns, then the result's."""

import json
import re
import shutil
from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import IO, Any, NamedTuple

from fdsum.formats.tables.columns import RESULT_COLUMNS
from fdsum.formats.tables.rounding import LongResults
from fdsum.formats.tables.rows import Row, as_text
from fdsum.formats.warn_once import WarnOnce
from fdsum.notation.messages import quote

# A spreadsheet runs a cell that starts so, unless it is one number: it would work out -3 -5.
_FORMULA_START = re.compile(r"\s*[=+\-@\uff1d\uff0b\uff0d\uff20]|[\t\r]")
_ONE_NUMBER = re.compile(r"[+-]?[0-9]++(?:\.[0-9]*+)?(?:[eE][+-]?[0-9]++)?")
# A spreadsheet may split at semicolons or tabs too, and what follows one could be a formula.
# And we would read a bare # at the start of a line as a comment.
_NEEDS_QUOTES = re.compile(r'[,;"\t\r\n]|^#')


class Outcome(NamedTuple):
    numerator: str = ""
    denominator: str = ""
    error: str = ""
    counts: tuple[tuple[str, str], ...] = ()  # each t with its count, where a row has several


def one_for_each(row: Row, outcome: Outcome) -> Iterator[tuple[Row, Outcome]]:
    """The row with its outcome, or one row for each t where the row has a list of t."""
    if not outcome.counts:
        yield row, outcome
    for t, count in outcome.counts:
        yield row._replace(fields=row.fields | {"t": t}), Outcome(count, "1")


class Results(ABC):
    """A format of results. Its lines go to a temporary draft, which `finish` makes the file."""

    header = ""

    @abstractmethod
    def line(self, row: Row, outcome: Outcome) -> str: ...

    def finish(self, draft: IO[bytes], out: IO[bytes]) -> None:
        shutil.copyfileobj(draft, out)


class ColumnResults(Results):
    def __init__(self, columns: list[str]) -> None:
        self._columns = dict.fromkeys(columns)
        self._warn_once = WarnOnce()
        self.header = self._line([*columns, *RESULT_COLUMNS])

    @abstractmethod
    def _line(self, values: list[Any]) -> str: ...

    def line(self, row: Row, outcome: Outcome) -> str:
        if lost := row.fields.keys() - self._columns.keys():
            self._warn_once(
                f"{row.place}: the key {quote(min(lost))} came after the header was written, "
                "and has no column; JSON output keeps every key"
            )
        return self._line([*map(row.fields.get, self._columns), *outcome[:3]])


class CsvResults(ColumnResults):
    def __init__(self, columns: list[str], delimiter: str = ",") -> None:
        self._delimiter = delimiter
        self._long_results = LongResults()
        super().__init__(columns)

    def _line(self, values: list[Any]) -> str:
        self._long_results.check(*values[-3:-1])  # the numerator and the denominator
        return self._delimiter.join(_csv_cell(as_text(value)) for value in values) + "\n"


class JsonResults(Results):
    def line(self, row: Row, outcome: Outcome) -> str:
        result = zip(RESULT_COLUMNS, outcome[:3], strict=True)
        return json.dumps(row.fields | {name: text or None for name, text in result}) + "\n"


def _csv_cell(text: str) -> str:
    if _FORMULA_START.match(text) and not _ONE_NUMBER.fullmatch(text):
        text = "'" + text
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
