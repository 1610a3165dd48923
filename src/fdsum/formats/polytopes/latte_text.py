"""The syntax of LattE's input files: a run of integers, and lines that start with a keyword."""

import re
from collections.abc import Iterator
from typing import IO, NamedTuple

from fdsum.errors import FdsumError, LimitError, in_context
from fdsum.files.lines import MAX_LINE, read_lines
from fdsum.formats.delimited import split_cells
from fdsum.notation.calculator import Calculator
from fdsum.notation.literals import Origin
from fdsum.notation.numbers import parse_integer

KEYWORDS = ("linearity", "nonnegative")

_COMMENT = re.compile(r"#|%|//|^\s*\*")
_PROSE = re.compile(r"[^\W\d_]{2}|^[\W_]*$")
_SEPARATOR = re.compile(r"[ \t;]+|,(?= |$)")


class Statement(NamedTuple):
    line: int
    keyword: str  # empty on a line of numbers alone
    numbers: list[int]


def read_statements(file: IO[bytes]) -> Iterator[Statement]:
    """The lines that say something. Comments, empty lines and a title are left out."""
    calculator = Calculator()
    delimiter = None  # the first line of numbers decides it
    size = 0
    for line in read_lines(file):
        try:
            if (size := size + len(line.text) + 1) > MAX_LINE:
                raise LimitError(f"the file is beyond {MAX_LINE:,} characters, which is the limit")
            text = _COMMENT.split(line.text, maxsplit=1)[0].strip()
            if text.lower() == "begin":
                raise FdsumError("this is cdd's format; convert it with ConvertCDDineToLatte")
            if delimiter is None and not text.lower().startswith(KEYWORDS):
                if _PROSE.search(text):
                    continue
                delimiter = next((mark for mark in ";," if re.match(rf'"?\d+"? *{mark}', text)), "")
            if words := _words(text, delimiter):
                keyword = words.pop(0).lower() if words[0].lower() in KEYWORDS else ""
                origin = Origin.COMMA if delimiter == ";" else Origin.POINT
                numbers = [parse_integer(word, "an entry", origin, calculator) for word in words]
                yield Statement(line.number, keyword, numbers)
        except FdsumError as error:
            raise in_context(error, f"line {line.number}: ") from None


def _words(text: str, delimiter: str | None) -> list[str]:
    if delimiter and delimiter in text:
        words = split_cells(text, delimiter)
    elif len(words := _SEPARATOR.split(text)) == 1:
        words = text.split()  # beside plain spaces, a no-break space groups digits; alone, it parts
    return [word.strip() for word in words if word.strip()]
