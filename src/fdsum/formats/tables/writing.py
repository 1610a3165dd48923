"""The choice of a format for results, by the name of their file."""

import os
import re

from fdsum.errors import FdsumError, warn
from fdsum.formats.tables.results import CsvResults, JsonResults, Results

_DELIMITER_BY_ENDING = {".tsv": "\t", ".tab": "\t"}
_JSON_LINES = (".jsonl", ".ndjson", ".jsonlines")
_OTHER_FORMATS = re.compile(
    r"\.(xls[mb]?|ods|numbers|parquet|feather|arrow|h5|hdf5|np[yz]|pkl|pickle|db|sqlite3?"
    r"|gz|bz2|xz|zst|zip|pdf|docx?|html?|xml|ya?ml|json)"
)


def checked_ending(path: str | None, as_json: bool) -> str:
    ending = os.path.splitext(path or "")[1].lower()
    if as_json and ending == ".xlsx":
        raise FdsumError(f"-o {path} names a workbook, and --json asks for JSON Lines")
    if _OTHER_FORMATS.fullmatch(ending) and not (as_json and ending == ".json"):
        raise FdsumError(
            f"-o {path} names a format that fdsum does not write; use .csv, .tsv, .jsonl or .xlsx"
        )
    return ending


def results_for(path: str | None, as_json: bool, columns: list[str]) -> Results:
    """The format that the name of the output says. With `as_json`, it is JSON Lines."""
    ending = checked_ending(path, as_json)
    if ending == ".xlsx":
        from fdsum.formats.tables.workbook_results import WorkbookResults

        return WorkbookResults(columns)
    if as_json and ending in (".csv", *_DELIMITER_BY_ENDING):
        warn(f"{path} gets JSON Lines, as --json asks, despite its name")
    if as_json or ending in _JSON_LINES:
        return JsonResults()
    return CsvResults(columns, _DELIMITER_BY_ENDING.get(ending, ","))
