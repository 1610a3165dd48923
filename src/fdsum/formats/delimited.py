"""The cells of CSV and its relatives.

The `csv` module will not do here. It refuses a cell of more than 131,072 characters unless a
global limit is changed, and after a stray quote it swallows the rows that follow.
"""

import re
from collections import deque
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from fdsum.errors import FdsumError
from fdsum.formats.lines import Line
from fdsum.limits import MAX_LINE

MAX_RECORD_LINES = 200  # how far to look for the end of a quoted cell


class Record(NamedTuple):
    line: int
    cells: list[str]
    error: str = ""
    commented: bool = False  # whether its line starts with #


class _OpenQuote(FdsumError):
    def __str__(self) -> str:
        return "a quote is never closed"


def split_cells(text: str, delimiter: str) -> list[str]:
    """The cells of one record, unquoted and trimmed."""
    if '"' not in text:
        return [cell.strip() for cell in text.split(delimiter)]
    cells = []
    for match in _cell_pattern(delimiter).finditer(text + delimiter):
        if match["plain"] is not None:
            cells.append(match["plain"].strip())
        elif not match["closed"]:
            raise _OpenQuote
        elif match["stray"].strip():
            raise FdsumError("a quoted cell has text after its closing quote")
        else:
            cells.append(match["quoted"].replace('""', '"').strip())
    return cells


def read_records(lines: Iterator[Line], delimiter: str) -> Iterator[Record]:
    """The records of a file. After bad quoting, reading goes on at the record's second line."""
    unread: deque[Line] = deque()

    def next_line() -> Line | None:
        return unread.popleft() if unread else next(lines, None)

    while first := next_line():
        taken: list[Line] = []  # the further lines of this record
        commented = False
        try:
            text = first.text
            commented = is_comment(text)
            cells = _whole_record(text, delimiter)
            while cells is None:
                is_full = commented or len(taken) >= MAX_RECORD_LINES or len(text) > MAX_LINE
                line = None if is_full else next_line()
                if line is None:
                    raise _OpenQuote
                taken.append(line)
                text += "\n" + line.text
                if '"' in line.text:  # only a line with a quote can close the cell
                    cells = _whole_record(text, delimiter)
        except FdsumError as error:
            unread.extendleft(reversed(taken))
            cause = str(_OpenQuote() if taken else error)
            yield Record(first.number, [], cause, commented)
        else:
            yield Record(first.number, cells, "", commented)


def is_comment(text: str) -> bool:
    return text.lstrip().startswith("#")


def _whole_record(text: str, delimiter: str) -> list[str] | None:
    try:
        return split_cells(text, delimiter)
    except _OpenQuote:
        return None


@cache
def _cell_pattern(delimiter: str) -> re.Pattern[str]:
    end = re.escape(delimiter)
    quoted = rf'[^\S{end}]*+"(?P<quoted>(?:[^"]++|"")*+)(?P<closed>"?)(?P<stray>[^{end}]*+){end}?'
    return re.compile(rf"{quoted}|(?P<plain>[^{end}]*+){end}")
