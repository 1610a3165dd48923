"""What the reader of every format takes, and what it gives."""

from collections.abc import Collection, Sequence
from fractions import Fraction
from typing import NamedTuple

from fdsum.formats.lines import Line
from fdsum.notation.system import System, cleared, numbered

Entries = list[int | Fraction]


class PolytopeText(NamedTuple):
    name: str
    lines: Sequence[Line]
    texts: Sequence[str]  # the same lines, with plain digits, signs and spaces
    format: str | None  # the format that the user named, if any
    by_vertices: bool  # whether the user gave --vrep


class PolytopeFile(NamedTuple):
    system: System
    format: str
    divides_grading: bool = False  # whether Normaliz would take a common factor out of the degrees


def h_representation(width: int, rows: Sequence[Entries], linearity: Collection[int]) -> System:
    """The rows `b c` as b + c.x >= 0. Those in `linearity`, counted from 1, are equations."""
    weak = cleared(row for i, row in enumerate(rows, 1) if i not in linearity)
    equations = cleared(rows[i - 1] for i in sorted(linearity))
    return System(numbered(width - 1), weak, equations=equations)
