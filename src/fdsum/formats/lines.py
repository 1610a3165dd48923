"""Bytes to numbered lines, whatever the encoding and the line ends. Every reader starts here."""

import codecs
import io
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import chain
from typing import IO, NamedTuple

from fdsum.errors import FdsumError, LimitError, WrongTypeError, in_context, warn
from fdsum.formats.warn_once import WarnOnce
from fdsum.limits import MAX_LINE
from fdsum.notation.messages import describe, quote, shortened

_BLOCK = 1 << 16
_MARKS = "\ufeff\x1a"  # joined files have the first at each joint, and DOS ends with the second

_BYTE_ORDER_MARKS = {  # UTF-32 comes first, as its mark starts with that of UTF-16
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
# Without a mark, the zero bytes of two ASCII characters give the wide encodings away.
_ZERO_BYTES = {"x0x0": "utf-16-le", "0x0x": "utf-16-be", "x000": "utf-32-le", "000x": "utf-32-be"}
_NOT_TEXT = {
    b"PK\x03\x04": "this is a workbook or a zip archive, not text; save it as CSV",
    b"\xd0\xcf\x11\xe0": "this is an old or encrypted Excel workbook, not text; save it as CSV",
    b"\x1f\x8b": "this is a gzip file, not text; unpack it first",
}


class Line(NamedTuple):
    number: int
    raw: str | None  # None for a line beyond the limit

    @property
    def text(self) -> str:
        if self.raw is None:
            raise LimitError(f"a line has more than {MAX_LINE:,} characters, which is the limit")
        return self.raw


@contextmanager
def prefixed(place: str) -> Iterator[None]:
    """Starts the message of any refusal in the block with `place`, such as "line 3: "."""
    try:
        yield
    except FdsumError as error:
        raise in_context(error, place) from None


def read_lines(
    file: IO[bytes],
    encoding: str | None = None,
    split: Callable[[Iterator[str]], Iterator[str | None]] | None = None,
    unit: str = "line",
) -> Iterator[Line]:
    """The lines of `file`. If it is unbuffered, each comes as soon as it is whole.

    `split` may cut the text into another `unit` instead.

    A byte-order mark decides the encoding, and then `encoding`. With neither, a line that is not
    UTF-8 is read as Windows-1252, with a warning. Digits are the same in every code page, so that
    guess can spoil a comment, but not a value.
    """
    known, pieces = _encoding_and_text(file, encoding)
    warn_once = WarnOnce(UnicodeWarning)
    for number, text in enumerate((split or _split)(pieces), 1):
        if text is not None and not text.isascii():
            text, doubt = _mend(text, known)
            if doubt:
                warn_once(f"{unit} {number} {doubt}")
        yield Line(number, text and text.strip(_MARKS))


def short_file(file: IO[bytes]) -> list[Line]:
    """All the lines of a file that is small enough to be held whole."""
    lines = []
    size = 0
    for line in read_lines(file):
        size += len(line.raw or "") + 1
        if line.raw is None or size > MAX_LINE:
            raise LimitError(f"the file is beyond {MAX_LINE:,} characters, which is the limit")
        lines.append(line)
    return lines


@contextmanager
def opened_path(path: str | os.PathLike[str]) -> Iterator[IO[bytes]]:
    """Opens a caller's path. A failure to open or read it is a refusal that names it."""
    if not isinstance(path, str | os.PathLike):
        raise WrongTypeError(f"a path must be text or a Path, not {describe(path)}")
    try:
        with open(path, "rb") as file:
            yield file
    except FdsumError:
        raise
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise FdsumError(f"cannot read {shortened(os.fsdecode(path))}: {cause}") from None


@contextmanager
def opened_input(path: str) -> Iterator[IO[bytes]]:
    """Opens a command's file, where - is standard input. A refusal in the block names it."""
    source, name = (0, "standard input") if path == "-" else (path, path)
    # Unbuffered, so that a slow pipe hands over each line as it comes.
    with open(source, "rb", buffering=0, closefd=path != "-") as file, prefixed(f"{name}: "):
        yield file


def read_text(path: str | os.PathLike[str], max_bytes: int) -> str:
    """The whole text of a file, for a format whose lines may be of any length."""
    with opened_path(path) as file:
        data = file.read(max_bytes + 1)
    if len(data) > max_bytes:
        raise LimitError(f"{path} has more than {max_bytes:,} bytes, which is the limit")
    return "".join(_encoding_and_text(io.BytesIO(data), None)[1]).strip(_MARKS)


def _encoding_and_text(file: IO[bytes], given: str | None) -> tuple[str | None, Iterator[str]]:
    blocks = iter(partial(file.read, _BLOCK), b"")
    head = b""
    while len(head) < 4 and (block := next(blocks, b"")):
        head += block
    known = _encoding(head, given)
    return known, _decode(chain([head], blocks), known)


def _encoding(head: bytes, given: str | None) -> str | None:
    for signature, message in _NOT_TEXT.items():
        if head.startswith(signature):
            raise FdsumError(message)
    for mark, name in _BYTE_ORDER_MARKS.items():
        if head.startswith(mark):
            if given is not None and not _codec(given).startswith(name):
                warn(f"--encoding {quote(given)} has no effect: the file is marked as {name}")
            return name
    if given is None:
        return _ZERO_BYTES.get("".join("x" if byte else "0" for byte in head[:4]))
    if not _codec(given):
        raise FdsumError(f"{quote(given)} is not an encoding, such as cp1250 or utf-16")
    return given


def _codec(encoding: str) -> str:
    """Python's one name for this encoding. It is empty if there is no such encoding of text."""
    try:
        "".encode(encoding)
    except (LookupError, ValueError):
        return ""
    return codecs.lookup(encoding).name


def _decode(blocks: Iterator[bytes], encoding: str | None) -> Iterator[str]:
    errors = "replace" if encoding else "surrogateescape"
    decoder = codecs.getincrementaldecoder(encoding or "utf-8")(errors)
    newlines = io.IncrementalNewlineDecoder(decoder, translate=True)
    try:
        yield from map(newlines.decode, blocks)
        yield newlines.decode(b"", final=True)
    except UnicodeError as error:
        raise FdsumError(f"this is not {encoding} text: {error}") from None


def _split(pieces: Iterator[str]) -> Iterator[str | None]:
    """Cuts the text into lines, with None as soon as one proves too long. Its rest is dropped."""
    start: str | None = ""
    for piece in pieces:
        *ends, rest = piece.split("\n")
        for end in ends:
            if start is not None:
                yield start + end if len(start) + len(end) <= MAX_LINE else None
            start = ""
        if start is not None:
            start += rest
            if len(start) > MAX_LINE:
                start = None
                yield None
    if start:
        yield start


def _mend(text: str, encoding: str | None) -> tuple[str, str]:
    """The line as it is read, and what is doubtful about that reading."""
    if encoding:
        return text, f"has bytes that are not {encoding}" if "\ufffd" in text else ""
    raw = text.encode("utf-8", "surrogateescape")
    try:
        return raw.decode("utf-8"), ""
    except UnicodeDecodeError:
        doubt = "is not UTF-8 and is read as Windows-1252, which changes no digit"
        return raw.decode("cp1252", "replace"), doubt
