"""Rows read by a thread, so that a slow pipe never keeps a finished row from being written."""

import threading
from collections.abc import Iterator

from fdsum.formats.tables.rows import Row

MAX_CHARACTERS = 1 << 24  # of the rows that are read and not yet written


class Feed:
    """A thread that reads ahead, as long as fewer than `limit` rows wait to be written."""

    def __init__(self, rows: Iterator[Row], limit: int) -> None:
        self.error: Exception | None = None
        self._unread: list[Row] = []
        self._room = limit
        self._characters = 0
        self._ended = False
        self._changed = threading.Condition()
        threading.Thread(target=self._read, args=(rows,), daemon=True).start()

    @property
    def exhausted(self) -> bool:
        with self._changed:
            return self._ended and not self._unread

    def take(self, seconds: float) -> list[Row]:
        with self._changed:
            self._changed.wait_for(lambda: self._unread or self._ended, seconds)
            rows, self._unread = self._unread, []
        return rows

    def release(self, rows: list[Row]) -> None:
        with self._changed:
            self._room += len(rows)
            self._characters -= sum(row.size for row in rows)
            self._changed.notify()

    def close(self) -> None:
        with self._changed:
            self._ended = True
            self._changed.notify()

    def _may_go_on(self) -> bool:
        return self._ended or (self._room > 0 and self._characters <= MAX_CHARACTERS)

    def _read(self, rows: Iterator[Row]) -> None:
        try:
            for row in rows:
                with self._changed:
                    self._unread.append(row)
                    self._room -= 1
                    self._characters += row.size
                    self._changed.notify()
                    self._changed.wait_for(self._may_go_on)
                    if self._ended:
                        return
        except Exception as error:  # raised in the main thread, after the rows before it
            self.error = error
        finally:
            self.close()
