"""Which columns of a job file hold n, t, a and b, and the job that a row describes."""

import re
from collections.abc import Collection, Iterable, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from fdsum.errors import FdsumError
from fdsum.notation.calculator import Calculator
from fdsum.notation.characters import normalize
from fdsum.notation.lists import parse_bound, parse_bounds, parse_integers, parse_points
from fdsum.notation.literals import Origin
from fdsum.notation.messages import quote
from fdsum.notation.numbers import parse_integer

RESULT_COLUMNS = ("numerator", "denominator", "error")

# The flags of each kind of job, which the commands' JSON holds under these names.
_SUM_FLAGS, _COUNT_FLAGS = ("skip_poles",), ("positive", "at_most")
_FLAGS = {flag.replace("_", ""): flag for flag in (*_SUM_FLAGS, *_COUNT_FLAGS)}
_SUGGESTIVE = (
    *_FLAGS,
    *("upper", "upperbound", "lower", "lowerbound", "bounds", "atleast"),
    *("method", "maxseconds"),
)
_TRUTH = {
    **dict.fromkeys(("true", "yes", "y", "t", "1", "1.0"), True),
    **dict.fromkeys(("false", "no", "n", "f", "0", "0.0", ""), False),
}

_NUMBER_COLUMN = re.compile(r"[ntab]|a[ _]?[0-9]{1,6}")
_UPPER_COLUMN = re.compile(r"upper[ _]?([0-9]{0,6})")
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
    """A row's numbers, still as text: 1..100000 is short here, and long once it is read."""

    scalars: dict[str, str]
    a: str | tuple[str, ...]  # a list in one cell, or an entry to a cell
    origin: Origin
    flags: dict[str, str]
    upper: str | tuple[str, ...] = ""

    def parse(self) -> SumJob | CountJob:
        calculator = Calculator()

        def integer(text: str, name: str) -> int:
            return parse_integer(_unmarked(text), name, self.origin, calculator)

        fields: dict[str, Any] = {
            name: parse_points(_unmarked(text), name, self.origin)
            if name == "t"
            else integer(text, name)
            for name, text in self.scalars.items()
        }
        fields |= {name: _truth(text, name) for name, text in self.flags.items()}
        if isinstance(self.a, str):
            a = parse_integers(_unmarked(self.a), "a", Origin.POINT)
        else:
            a = tuple(integer(text, f"a_{j}") for j, text in enumerate(self.a, 1))
        if "t" not in fields:
            return SumJob(a=a, **fields)
        return CountJob(a=a, upper=self._bounds(), **fields)

    def _bounds(self) -> tuple[int | None, ...] | None:
        """An empty cell is no bound."""
        if isinstance(self.upper, str):
            return (
                parse_bounds(_unmarked(self.upper), "upper", Origin.POINT) if self.upper else None
            )
        return tuple(
            parse_bound(_unmarked(text), f"upper_{j}", self.origin)
            for j, text in enumerate(self.upper, 1)
        )


class Layout(NamedTuple):
    """The names of the columns that describe the job."""

    scalars: tuple[str, ...]  # n and b, or t
    a: tuple[str, ...]  # a alone, or a1, a2, ...
    flags: dict[str, str]  # the column of each flag that has one
    upper: dict[int, str]  # the column of each bound by its index, or of them all by -1

    def job(self, cells: Mapping[str, str], origin: Origin) -> TypedJob:
        scalars = {name: cells[name] for name in self.scalars}
        flags = {flag: cells[name] for flag, name in self.flags.items()}
        upper = cells[self.upper[-1]] if -1 in self.upper else ""
        if self.a == ("a",):
            return TypedJob(scalars, cells["a"], origin, flags, upper)
        entries = [cells[name] for name in self.a]
        while len(entries) > 1 and not entries[-1]:  # rows may differ in d
            entries.pop()
        if not self.upper or -1 in self.upper:
            return TypedJob(scalars, tuple(entries), origin, flags, upper)
        bounds = [cells[name] if (name := self.upper.get(int(a[1:]))) else "" for a in self.a]
        while len(bounds) > len(entries) and not bounds[-1]:
            bounds.pop()
        return TypedJob(scalars, tuple(entries), origin, flags, tuple(bounds))


def column_names(header: Iterable[str]) -> list[str]:
    """Distinct names: ours in one spelling, and the others as they were typed."""
    names: dict[str, None] = {}
    for position, typed in enumerate(header, 1):
        name, folded = typed.strip(), normalize(typed).lower()
        if _NUMBER_COLUMN.fullmatch(folded):
            name = f"a{int(folded[1:].lstrip('_'))}" if folded[1:] else folded
        elif name in RESULT_COLUMNS:
            name = f"input_{name}"
        if name in names and (
            is_number_column(name) or _UPPER_COLUMN.fullmatch(folded) or _flag_named(name)
        ):
            raise FdsumError(f"there are two columns named {name}")
        while name in names:
            name = f"{name}_{position}" if name else f"column_{position}"
        names[name] = None
    return list(names)


def is_number_column(name: str) -> bool:
    return bool(_NUMBER_COLUMN.fullmatch(name))


def names_a_job(header: Iterable[str]) -> bool:
    """Whether these cells are meant as a header, be it right or wrong."""
    folded = (normalize(cell).lower() for cell in header)
    letters = {name[0] for name in folded if _NUMBER_COLUMN.fullmatch(name)}
    return letters >= {"n", "a", "b"} or letters >= {"t", "a"}


def find_layout(names: Collection[str]) -> Layout:
    ours = {name for name in names if _NUMBER_COLUMN.fullmatch(name)}
    if not names_a_job(ours):
        found = ", ".join(sorted(ours)[:8]) or "none of them"
        raise FdsumError(f"a job needs n, a and b, or t and a, but this has {found}")
    if {"t", "b"} <= ours:
        raise FdsumError("t asks for a denumerant and b for a sum; rename one of the two")
    indices = sorted(int(name[1:]) for name in ours if name[1:])
    if indices and "a" in ours:
        raise FdsumError(f"both a and a{indices[0]} are given; rename one of the two")
    for expected, index in enumerate(indices, 0 if 0 in indices else 1):
        if index != expected:
            raise FdsumError(f"there is a{index} but no a{expected}")
    a = tuple(f"a{index}" for index in indices) or ("a",)
    if "t" in ours:
        return Layout(("t",), a, _flag_columns(names, _COUNT_FLAGS), _upper_columns(names, indices))
    return Layout(("n", "b"), a, _flag_columns(names, _SUM_FLAGS), {})


@lru_cache(64)
def idle_columns(names: tuple[str, ...]) -> list[str]:
    """The columns that are only copied, though their names suggest that they change the job."""
    from difflib import get_close_matches

    layout = find_layout(names)
    used = {*layout.flags.values(), *layout.upper.values()}
    return [
        name
        for name in names
        if name not in used
        and get_close_matches(re.sub("[^a-z]", "", name.lower()[:40]), _SUGGESTIVE, 1, 0.85)
    ]


def _upper_columns(names: Iterable[str], indices: Collection[int]) -> dict[int, str]:
    columns: dict[int, str] = {}
    for name in names:
        if match := _UPPER_COLUMN.fullmatch(normalize(name).lower()):
            if columns.setdefault(index := int(match[1] or -1), name) != name:
                raise FdsumError(f"there are two columns for upper{match[1]}")
            if match[1] and index not in indices:
                raise FdsumError(f"there is upper{index} but no a{index}")
    if -1 in columns and len(columns) > 1:
        raise FdsumError(f"both upper and upper{max(columns)} are given; rename one of the two")
    return columns


def _flag_named(name: str) -> str | None:
    """At most, at-most and atMost all name the flag at_most."""
    return _FLAGS.get(re.sub("[-_ ]", "", normalize(name).lower()))


def _flag_columns(names: Iterable[str], flags: tuple[str, ...]) -> dict[str, str]:
    columns: dict[str, str] = {}
    for name in names:
        if (flag := _flag_named(name)) in flags and columns.setdefault(flag, name) != name:
            raise FdsumError(f"there are two columns for {flag}")
    return columns


def _truth(cell: str, name: str) -> bool:
    if (word := normalize(_unmarked(cell)).lower()) not in _TRUTH:
        raise FdsumError(f"{name} = {quote(cell)} is neither true nor false")
    return _TRUTH[word]


def _unmarked(cell: str) -> str:
    match = _MARKED_AS_TEXT.fullmatch(cell)
    return (match[1] or match[2] or "") if match else cell
