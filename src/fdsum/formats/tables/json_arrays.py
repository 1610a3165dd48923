"""A JSON array, cut into the texts of its entries. It may be one line of any length."""

import re
from collections.abc import Iterator

from fdsum.errors import FdsumError
from fdsum.limits import MAX_LINE
from fdsum.notation.messages import quote

# A string that the piece does not close takes in the rest of it, but for half an escape.
_TOKEN = re.compile(r'"(?:[^"\\]++|\\.)*+(?P<closed>")?|[\[\]{},]', re.DOTALL)
_BLANK = " \t\n\ufeff\x1a"


def array_entries(pieces: Iterator[str]) -> Iterator[str | None]:
    """None stands for an entry that is too long. Arrays may follow one another."""
    depth, entry, carried = 0, _Entry(), ""
    for piece in pieces:
        # An open string is opened again, so each character is read once.
        text, first, carried = carried + piece, len(carried), ""
        for token in _TOKEN.finditer(text):
            mark = token[0][0]
            if mark == '"' and not token["closed"]:
                carried = '"' + text[token.end() :]
            if depth == 0:
                entry.add(text[first : token.start() if mark == "[" else None])
                entry.require_blank()
                depth, first = 1, token.end()
            elif depth == 1 and mark in ",]":
                entry.add(text[first : token.start()])
                if (whole := entry.take()) != "":
                    yield whole
                depth, first = int(mark == ","), token.end()
            else:
                depth = max(depth + (mark in "[{") - (mark in "]}"), 1)
        entry.add(text[first:])
    if depth:
        raise FdsumError("the JSON array has no end: the file is cut off, or lacks a bracket")
    entry.require_blank()


class _Entry:
    def __init__(self) -> None:
        self._parts, self._size = list[str](), 0

    def add(self, text: str) -> None:
        self._size += len(text)
        if self._size <= MAX_LINE:
            self._parts.append(text)

    def take(self) -> str | None:
        text = "".join(self._parts).strip(_BLANK) if self._size <= MAX_LINE else None
        self._parts, self._size = [], 0
        return text

    def require_blank(self) -> None:
        if (text := self.take()) != "":
            raise FdsumError(f"{quote(text or '...')} stands outside the JSON array")
