"""Tables of results, as CSV, TSV or JSON Lines: the input's columns, then ours."""

import json
import os
import re
import warnings
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from fdsum.errors import FdsumError
from fdsum.formats.tables.columns import RESULT_COLUMNS
from fdsum.formats.tables.rounding import LongResults
from fdsum.formats.tables.rows import Row, as_text
from fdsum.notation.messages import quote

_FORMULA = re.compile(r"\s*[=+\-@\uff1d\uff0b\uff0d\uff20]|[\t\r]")
# Only one number is safe: a spreadsheet works out -3 -5, and +44 20 7946 is an error.
_ONE_NUMBER = re.compile(r"[+-]?[0-9]++(?:\.[0-9]*+)?(?:[eE][+-]?[0-9]++)?")
# A spreadsheet may split at semicolons or tabs too, and what follows one could be a formula.
# And we would read a bare # at the start of a line as a comment.
_NEEDS_QUOTES = re.compile(r'[,;"\t\r\n]|^#')
_DELIMITER_BY_ENDING = {".tsv": "\t", ".tab": "\t"}
_JSON_LINES = (".jsonl", ".ndjson", ".jsonlines")
_OTHER_FORMATS = re.compile(
    r"\.(xls[xmb]?|ods|numbers|parquet|feather|arrow|h5|hdf5|np[yz]|pkl|pickle|db|sqlite3?"
    r"|gz|bz2|xz|zst|zip|pdf|docx?|html?|xml|ya?ml|json)"
)


class Outcome(NamedTuple):
    numerator: str = ""
    denominator: str = ""
    error: str = ""
    counts: tuple[tuple[str, str], ...] = ()  # each t with its count, where a row has several


def one_for_each(row: Row, outcome: Outcome) -> Iterator[tuple[Row, Outcome]]:
    """A row with a list of t becomes a row for each."""
    if not outcome.counts:
        yield row, outcome
    for t, count in outcome.counts:
        yield row._replace(fields=row.fields | {"t": t}), Outcome(count, "1")


class CsvResults:
    def __init__(self, columns: list[str], delimiter: str = ",") -> None:
        self._columns = dict.fromkeys(columns)
        self._warned = False
        self._delimiter, self._long_results = delimiter, LongResults()
        self.header = self._line([*columns, *RESULT_COLUMNS])

    def line(self, row: Row, outcome: Outcome) -> str:
        if not self._warned and (lost := row.fields.keys() - self._columns.keys()):
            self._warned = True
            warnings.warn(
                f"line {row.line}: the key {quote(min(lost))} came after the header was written, "
                "and has no column; JSON output keeps every key",
                stacklevel=2,
            )
        self._long_results.check(outcome.numerator, outcome.denominator)
        return self._line(
            [*(as_text(row.fields.get(name)) for name in self._columns), *outcome[:3]]
        )

    def _line(self, cells: Iterable[str]) -> str:
        return self._delimiter.join(map(_csv_cell, cells)) + "\n"


class JsonResults:
    header = ""

    def line(self, row: Row, outcome: Outcome) -> str:
        ours = zip(RESULT_COLUMNS, outcome[:3], strict=True)
        return json.dumps(row.fields | {name: text or None for name, text in ours}) + "\n"


def results_for(path: str | None, as_json: bool, columns: list[str]) -> CsvResults | JsonResults:
    """The format that the name of the output says. With `as_json`, it is JSON Lines."""
    ending = os.path.splitext(path or "")[1].lower()
    if _OTHER_FORMATS.fullmatch(ending) and not (as_json and ending == ".json"):
        raise FdsumError(
            f"-o {path} names a format that fdsum does not write; use .csv, .tsv or .jsonl"
        )
    if as_json and ending in (".csv", *_DELIMITER_BY_ENDING):
        warnings.warn(f"{path} gets JSON Lines, as --json asks, despite its name", stacklevel=2)
    if as_json or ending in _JSON_LINES:
        return JsonResults()
    return CsvResults(columns, _DELIMITER_BY_ENDING.get(ending, ","))


def _csv_cell(text: str) -> str:
    if _FORMULA.match(text) and not _ONE_NUMBER.fullmatch(text):
        text = "'" + text
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
