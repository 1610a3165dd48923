"""The rows of `fdsum batch` in a CSV file or a sheet. Each is a job: one sum or one count."""

import re
from collections.abc import Iterator

from fdsum.errors import FdsumError, warn
from fdsum.formats.delimited import Record
from fdsum.formats.lines import prefixed
from fdsum.formats.tables.columns import column_names, find_layout, names_a_job, trimmed
from fdsum.formats.tables.rounding import RoundingWatch
from fdsum.formats.tables.rows import Row
from fdsum.formats.warn_once import WarnOnce
from fdsum.notation.literals import Origin
from fdsum.notation.messages import quote

_NUMERIC = re.compile(r"[-+0-9^*.()\[\] ]+")
# What a spreadsheet's last row is called, where it adds up the others.
_TOTAL = re.compile(r"((grand|sub)\W?)?(totals?|summe|gesamt|sum|average|mean)\W*", re.IGNORECASE)


class HeadedRows:
    """The reader of the rows under one header. A workbook's reader overrides `_check`."""

    unit = "line"

    def __init__(self, header: Record, origin: Origin) -> None:
        with prefixed(f"{self.unit} {header.line}: "):
            if header.error:
                raise FdsumError(header.error)
            self.names = column_names(trimmed(header.cells))
            self._layout = find_layout(self.names)
        self._header = header
        self._origin = origin
        self._numbers = self._layout.numbers
        self._rounding = RoundingWatch()
        self._warn_once = WarnOnce()

    def rows(self, records: Iterator[Record]) -> Iterator[Row]:
        totals: list[str] = []  # the labels such as Total in the last job
        previous_totals: list[str] = []  # if the job before has one too, it is no total
        line = 0
        for record in records:
            cells = trimmed(record.cells)
            fields = dict.fromkeys(self.names, "") | dict(zip(self.names, cells, strict=False))
            if record.commented and not self._is_labelled_job(record, fields):
                continue
            if not record.error and self._is_filler(record.line, cells):
                continue
            size = sum(map(len, cells)) + len(fields)
            try:
                if record.error:
                    raise FdsumError(record.error)
                self._check(record, fields)
            except FdsumError as error:
                yield Row(record.line, fields, None, str(error), size, self.unit)
                continue
            job = self._layout.job(fields, self._origin)
            yield Row(record.line, fields, job, "", size, self.unit)
            previous_totals = totals
            totals = list(filter(_TOTAL.fullmatch, cells))
            line = record.line
        if totals and not previous_totals:
            warn(
                f"{self.unit} {line}: the last row is labelled {quote(totals[0])}, "
                "and is computed as a job like the others"
            )

    def _is_labelled_job(self, record: Record, fields: dict[str, str]) -> bool:
        """Whether a line that starts with # is a whole job with a label such as #1."""
        if record.error or self.names[0] in self._numbers or self._has_extra_cells(record.cells):
            return False
        try:
            self._layout.job(fields, self._origin).parse()
        except FdsumError:
            return self.names[0] == "#" and len(record.cells) == len(self._header.cells)
        if not self._header.commented:  # under a column named #, a # is plainly a label
            self._warn_once(
                f"line {record.line}: {quote(record.cells[0])} is read as a label, and its row as "
                "a job; to make it a comment, start it with '#,'"
            )
        return True

    def _is_filler(self, line: int, cells: list[str]) -> bool:
        """Whether a row is empty, a quoted comment, or the header again in joined files."""
        if not cells or (len(cells) == 1 and cells[0].startswith("#")):
            return True
        has_column_a = any(cell[:1] in ("a", "A") for cell in cells)  # a quick test of a header
        if not has_column_a or not names_a_job(cells):
            return False
        if [name.lower() for name in column_names(cells)] != [name.lower() for name in self.names]:
            raise FdsumError(
                f"{self.unit} {line}: a second header has other columns; split the file"
            )
        return True

    def _check(self, record: Record, fields: dict[str, str]) -> None:
        """Refuses a row with an unquoted list, or with a number that a spreadsheet has rounded."""
        if self._has_extra_cells(record.cells):
            raise FdsumError(
                f"the row has {len(record.cells)} cells but the header names {len(self.names)}; "
                'put a list or a grouped number in quotes, as in "4,3,5"'
            )
        for name in self._numbers:  # a list is text, and safe
            if not self._layout.holds_list(name) or fields[name].lstrip("-").isdigit():
                self._rounding.check(record.line, name, fields[name])

    def _has_extra_cells(self, cells: list[str]) -> bool:
        if any(cells[len(self.names) :]):
            return True
        # An unquoted list may have pushed nothing but empty cells over the edge. Then a number
        # has landed in a column of text.
        return len(cells) > len(self._header.cells) and any(
            name not in self._numbers and _NUMERIC.fullmatch(cell)
            for name, cell in zip(self.names[1:], cells[1:], strict=False)
        )
