"""A look at the first bytes of a file, which may be a pipe."""

import io
from collections.abc import Callable
from typing import IO, cast

_MOST = 1 << 16


class _Rejoined(io.RawIOBase):
    def __init__(self, head: bytes, rest: IO[bytes]) -> None:
        self._head, self._rest = io.BytesIO(head), rest

    def read(self, size: int = -1) -> bytes:
        return self._head.read(size) or self._rest.read(size)


def peeked(file: IO[bytes], is_enough: Callable[[bytes], object]) -> tuple[bytes, IO[bytes]]:
    """Its first bytes, and the file from its start again. It waits for no more than it needs."""
    head = b""
    while len(head) < _MOST and not is_enough(head) and (block := file.read(_MOST)):
        head += block
    if not file.seekable():
        return head, cast(IO[bytes], _Rejoined(head, file))
    file.seek(-len(head), io.SEEK_CUR)
    return head, file
