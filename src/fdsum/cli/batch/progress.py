"""The bar of a batch, whose number of rows is not known until the last one is read."""

import os
from collections.abc import Iterator
from typing import IO

from fdsum.cli.reports import on_a_terminal
from fdsum.formats.tables.rows import Row
from fdsum.jobs.bar import Bar


class RowProgress(Bar):
    """A bar that guesses the unread rows from the file's size. For a pipe it counts none."""

    def __init__(self, file: IO[bytes]) -> None:
        super().__init__()
        self._wanted = on_a_terminal()
        self._bytes = os.fstat(file.fileno()).st_size
        self._rows = self._characters = 0

    def counted(self, rows: Iterator[Row]) -> Iterator[Row]:
        for row in rows:
            self._rows += 1
            self._characters += row.size
            yield row
        self._bytes = 0

    def show_rows(self, written: int) -> None:
        if self._wanted and self._rows:
            self.show(written / self._rows / max(self._bytes / (self._characters or 1), 1))
