"""The syntax of LattE's input files: a matrix, and lines that start with a keyword.

The matrix is `m d+1`, then m rows. The line `linearity k i_1 .. i_k` makes those rows equations,
and `nonnegative k j_1 .. j_k` adds x_j >= 0.
"""

import re
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import NamedTuple

from fdsum.errors import FdsumError, in_context
from fdsum.formats.delimited import split_cells
from fdsum.formats.lines import Line
from fdsum.formats.polytopes.entries import parse_entry
from fdsum.formats.polytopes.titles import check_skipped
from fdsum.notation.calculator import Calculator
from fdsum.notation.characters import normalize
from fdsum.notation.literals import Origin
from fdsum.notation.messages import abbreviate
from fdsum.notation.numbers import parse_integer

KEYWORDS = ("linearity", "nonnegative")

_COMMENT = re.compile(r"#|%|//|^\s*\*")
_PROSE = re.compile(r"[^\W\d_]{2}|^[\W_]*$")
_SEPARATOR = re.compile(r"[ \t;]+|,(?= |$)")


class Statement(NamedTuple):
    line: int
    keyword: str  # empty on a line of numbers alone
    numbers: list[int | Fraction]


class MatrixRow(NamedTuple):
    name: str
    entries: list[int | Fraction]


def read_statements(lines: Iterable[Line], fractions: bool = False) -> Iterator[Statement]:
    """The lines that say something. Comments, empty lines and a title are left out."""
    calculator = Calculator()
    delimiter = None  # the first line of numbers decides it
    for line in lines:
        try:
            text = _COMMENT.split(line.text, maxsplit=1)[0].strip()
            if text.lower() == "begin":
                raise FdsumError("this is cdd's format, which fdsum count reads, and not LattE's")
            if delimiter is None and not text.lower().startswith(KEYWORDS):
                if _PROSE.search(text):
                    check_skipped(line.number, normalize(text))
                    continue
                delimiter = next((mark for mark in ";," if re.match(rf'"?\d+"? *{mark}', text)), "")
            if words := _words(text, delimiter):
                keyword = words.pop(0).lower() if words[0].lower() in KEYWORDS else ""
                origin = Origin.COMMA if delimiter == ";" else Origin.POINT
                numbers = [
                    parse_entry(normalize(word))
                    if fractions and word.count("/") == 1
                    else parse_integer(word, "an entry", origin, calculator)
                    for word in words
                ]
                yield Statement(line.number, keyword, numbers)
        except FdsumError as error:
            raise in_context(error, f"line {line.number}: ") from None


def read_matrix(statements: list[Statement]) -> tuple[int, list[MatrixRow]]:
    """Its width and its rows."""
    plain = [statement for statement in statements if not statement.keyword]
    if not plain:
        raise FdsumError("the file has no line of numbers")
    head, *body = plain
    if len(head.numbers) != 2 or any(x % 1 or x < 0 for x in head.numbers) or not head.numbers[1]:
        raise FdsumError(f"line {head.line}: expected the numbers of rows and of columns")
    height, width = map(int, head.numbers)
    size = f"line {head.line} announces {abbreviate(height)} rows of {abbreviate(width)} numbers"
    rows: list[MatrixRow] = []
    entries: list[int | Fraction] = []
    start = head.line
    for statement in body:  # a row may go on over several lines, but it ends with one
        start = start if entries else statement.line
        entries += statement.numbers
        if len(entries) > width:
            break
        if len(entries) == width:
            rows.append(MatrixRow(f"row {len(rows) + 1} (line {start})", entries))
            entries = []
    if entries:
        raise FdsumError(f"{size}, but row {len(rows) + 1} (line {start}) has another length")
    if len(rows) != height:
        raise FdsumError(f"{size}, but {len(rows)} follow")
    return width, rows


def marked(statements: list[Statement], keyword: str, largest: int) -> set[int]:
    """The indices on the lines with this keyword."""
    found: set[int] = set()
    for line, word, numbers in statements:
        if word != keyword:
            continue
        if not numbers or numbers[0] != len(numbers) - 1:
            raise FdsumError(f"line {line}: {keyword} takes a count, and then that many indices")
        for index in numbers[1:]:
            if index % 1 or not 1 <= index <= largest:
                raise FdsumError(
                    f"line {line}: {keyword} names {abbreviate(index)}, "
                    f"which is not from 1 to {largest}"
                )
        found.update(map(int, numbers[1:]))
    return found


def _words(text: str, delimiter: str | None) -> list[str]:
    if delimiter and delimiter in text:
        words = split_cells(text, delimiter)
    elif len(words := _SEPARATOR.split(text)) == 1:
        words = text.split()  # beside plain spaces, a no-break space groups digits; alone, it parts
    return [word.strip() for word in words if word.strip()]
