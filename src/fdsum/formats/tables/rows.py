"""The rows of a job file, whatever its format, and the job that each describes."""

import json
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from fdsum.errors import FdsumError
from fdsum.notation.calculator import Calculator
from fdsum.notation.characters import normalize
from fdsum.notation.lists import parse_bound, parse_bounds, parse_integers, parse_points
from fdsum.notation.literals import Origin
from fdsum.notation.messages import quote
from fdsum.notation.numbers import parse_integer

_TRUTH = {
    **dict.fromkeys(("true", "yes", "y", "t", "1", "1.0"), True),
    **dict.fromkeys(("false", "no", "n", "f", "0", "0.0", ""), False),
}
# How a spreadsheet is told that a cell is text, and how our own output says so.
_MARKED_AS_TEXT = re.compile(r"""'([^']*)'?|="([^"]*)\"""")


class SumJob(NamedTuple):
    n: int
    a: tuple[int, ...]
    b: int
    skip_poles: bool = False


class CountJob(NamedTuple):
    t: int | tuple[int, ...]
    a: tuple[int, ...]
    positive: bool = False
    at_most: bool = False
    upper: tuple[int | None, ...] | None = None


class TypedJob(NamedTuple):
    """A row's numbers, still as text, since 1..100000 is long once it is read.

    A batch's journal finds a value by the hash of these fields, so they must keep their form.
    """

    scalars: dict[str, str]
    a: str | tuple[str, ...]  # a list in one cell, or an entry to a cell
    origin: Origin
    flags: dict[str, str]
    upper: str | tuple[str, ...] = ""

    @property
    def kind(self) -> str:
        return "count" if "t" in self.scalars else "sum"

    def parse(self) -> SumJob | CountJob:
        calculator = Calculator()

        def integer(text: str, name: str) -> int:
            return parse_integer(_unmarked(text), name, self.origin, calculator)

        fields: dict[str, Any]
        if self.kind == "count":
            fields = {"t": parse_points(_unmarked(self.scalars["t"]), "t", self.origin)}
        else:
            fields = {name: integer(text, name) for name, text in self.scalars.items()}
        fields |= {name: _truth(text, name) for name, text in self.flags.items()}
        if isinstance(self.a, str):
            a = parse_integers(_unmarked(self.a), "a", Origin.POINT)
        else:
            a = tuple(integer(text, f"a_{j}") for j, text in enumerate(self.a, 1))
        if self.kind == "sum":
            return SumJob(a=a, **fields)
        return CountJob(a=a, upper=self._bounds(), **fields)

    def _bounds(self) -> tuple[int | None, ...] | None:
        if self.upper == "":
            return None
        if isinstance(self.upper, str):
            return parse_bounds(_unmarked(self.upper), "upper", Origin.POINT)
        return tuple(
            parse_bound(_unmarked(text), f"upper_{j}", self.origin)
            for j, text in enumerate(self.upper, 1)
        )


class Row(NamedTuple):
    line: int  # no two rows of a file share it
    fields: dict[str, Any]  # by column: text, or any JSON value
    job: TypedJob | None  # None if the row is bad
    error: str = ""
    size: int = 0  # the number of its characters, which bounds the memory of a batch
    unit: str = "line"  # what `line` counts

    @property
    def place(self) -> str:
        return f"{self.unit} {self.line}"


class JobTable(NamedTuple):
    columns: list[str]
    rows: Iterator[Row]


def as_text(value: Any) -> str:
    """A field as the text of a cell."""
    if isinstance(value, str):
        return value
    if isinstance(value, list) and value and all(isinstance(x, str) for x in value):
        return f"[{', '.join(value)}]"
    return "" if value is None else json.dumps(value, ensure_ascii=False)


def _truth(cell: str, name: str) -> bool:
    word = normalize(_unmarked(cell)).lower()
    if word not in _TRUTH:
        raise FdsumError(f"{name} = {quote(cell)} is neither true nor false")
    return _TRUTH[word]


def _unmarked(cell: str) -> str:
    match = _MARKED_AS_TEXT.fullmatch(cell)
    return (match[1] or match[2] or "") if match else cell
