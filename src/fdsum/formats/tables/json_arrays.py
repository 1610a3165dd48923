"""A JSON array, cut into the texts of its entries. It may be one line of any length."""

import io
import re
from collections.abc import Iterator

from fdsum.errors import FdsumError
from fdsum.limits import MAX_LINE
from fdsum.notation.messages import quote

# A string that the piece does not close takes in the rest of it, but for half an escape.
_TOKEN = re.compile(r'"(?:[^"\\]++|\\.)*+(?P<closed>")?|[\[\]{},]', re.DOTALL)
_BLANK = " \t\n\ufeff\x1a"


def array_entries(pieces: Iterator[str]) -> Iterator[str | None]:
    """The text of each entry, or None for one that is too long. Arrays may follow one another."""
    depth = 0
    entry = _Entry()
    carried = ""  # the quote of an open string, which the next piece opens again
    for piece in pieces:
        text = carried + piece
        first = len(carried)  # where the text that no entry has yet begins
        carried = ""
        for token in _TOKEN.finditer(text):
            mark = token[0][0]
            if mark == '"' and not token["closed"]:
                carried = '"' + text[token.end() :]
            if depth == 0:
                entry.add(text[first : token.start() if mark == "[" else None])
                entry.require_blank()
                depth = 1
                first = token.end()
            elif depth == 1 and mark in ",]":
                entry.add(text[first : token.start()])
                whole = entry.take()
                if whole != "":
                    yield whole
                depth = int(mark == ",")
                first = token.end()
            else:
                depth = max(depth + (mark in "[{") - (mark in "]}"), 1)
        entry.add(text[first:])
    if depth:
        raise FdsumError("the JSON array has no end: the file is cut off, or lacks a bracket")
    entry.require_blank()


class _Entry(io.StringIO):
    """The text of one entry. It stops growing once it is beyond the limit."""

    def add(self, text: str) -> None:
        if self.tell() <= MAX_LINE:
            self.write(text)

    def take(self) -> str | None:
        text = self.getvalue().strip(_BLANK) if self.tell() <= MAX_LINE else None
        self.truncate(self.seek(0))
        return text

    def require_blank(self) -> None:
        text = self.take()
        if text != "":
            raise FdsumError(f"{quote(text or '...')} stands outside the JSON array")
