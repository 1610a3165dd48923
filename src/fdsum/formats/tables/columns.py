"""Which columns of a job file hold n, t, a, b and the flags."""

import re
from collections.abc import Collection, Iterable, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from fdsum.errors import FdsumError
from fdsum.formats.tables.rows import TypedJob, as_text
from fdsum.notation.characters import normalize
from fdsum.notation.literals import Origin

RESULT_COLUMNS = ("numerator", "denominator", "error")

# The flags of each kind of job, which the commands' JSON holds under these names.
_SUM_FLAGS = ("skip_poles",)
_COUNT_FLAGS = ("positive", "at_most")
_FLAGS = {flag.replace("_", ""): flag for flag in (*_SUM_FLAGS, *_COUNT_FLAGS)}
# Names such as these suggest that a column changes its job.
_SUGGESTIVE = (
    *_FLAGS,
    *("upper", "upperbound", "lower", "lowerbound", "bounds", "atleast"),
    *("method", "maxseconds"),
)

_NUMBER_COLUMN = re.compile(r"[ntab]|a[ _]?[0-9]{1,6}")
_UPPER_COLUMN = re.compile(r"upper[ _]?([0-9]{0,6})")


class Layout(NamedTuple):
    """The names of the columns that describe the job."""

    scalars: tuple[str, ...]  # n and b, or t
    a: tuple[str, ...]  # a alone, or a1, a2, ...
    flags: dict[str, str]  # the column of each flag that has one
    upper: dict[str, str]  # the column of bounds for each column of a, or for "a" as a whole

    @property
    def numbers(self) -> tuple[str, ...]:
        return (*self.scalars, *self.a, *self.upper.values())

    @property
    def used(self) -> tuple[str, ...]:
        return (*self.numbers, *self.flags.values())

    def holds_list(self, name: str) -> bool:
        return name in ("a", self.upper.get("a"))

    def job(self, fields: Mapping[str, Any], origin: Origin) -> TypedJob:
        """The job of a row, whose fields are text or the values of JSON."""
        scalars = {name: as_text(fields[name]) for name in self.scalars}
        if "t" in scalars and isinstance(fields["t"], list):
            scalars["t"] = f"[{', '.join(_as_list(fields['t']))}]"
        flags = {flag: as_text(fields[name]) for flag, name in self.flags.items()}
        if self.a == ("a",):
            a = _as_list(fields["a"])
        else:  # rows may differ in their number of entries
            a = tuple(trimmed([as_text(fields[name]) for name in self.a], 1))
        if not self.upper or "a" in self.upper:
            upper = _as_list(fields[self.upper["a"]]) if self.upper else ""
        else:
            bounds = [as_text(fields[self.upper[x]]) if x in self.upper else "" for x in self.a]
            upper = tuple(trimmed(bounds, len(a)))
        return TypedJob(scalars, a, origin, flags, upper)


def _as_list(field: Any) -> str | tuple[str, ...]:
    return tuple(map(as_text, field)) if isinstance(field, list) else as_text(field)


def trimmed(cells: list[str], least: int = 0) -> list[str]:
    """The cells without the empty ones at their end, though at least `least` of them."""
    end = len(cells)
    while end > least and not cells[end - 1]:
        end -= 1
    return cells[:end]


def column_names(header: Iterable[str]) -> list[str]:
    """A distinct name for each column: fdsum's own in one spelling, the others as typed."""
    names: dict[str, None] = {}
    for position, typed in enumerate(header, 1):
        name = typed.strip()
        folded = normalize(typed).lower()
        if _NUMBER_COLUMN.fullmatch(folded):
            name = f"a{int(folded[1:].lstrip('_'))}" if folded[1:] else folded
        elif name in RESULT_COLUMNS:
            name = f"input_{name}"
        if name in names and (is_number_column(name) or _option_named(name)):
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
    ours = set(filter(is_number_column, names))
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
        return Layout(("t",), a, _option_columns(names, _COUNT_FLAGS), _upper_columns(names, a))
    return Layout(("n", "b"), a, _option_columns(names, _SUM_FLAGS), {})


@lru_cache(64)
def idle_columns(names: tuple[str, ...]) -> list[str]:
    """The columns that are only copied, though their names suggest that they change the job."""
    from difflib import get_close_matches

    used = find_layout(names).used
    letters = {x: re.sub("[^a-z]", "", x.lower()[:40]) for x in names if x not in used}
    return [name for name in letters if get_close_matches(letters[name], _SUGGESTIVE, 1, 0.85)]


def _option_named(name: str) -> str:
    """The flag or the bound that a column holds, if any. At most and atMost both name at_most."""
    folded = normalize(name).lower()
    if match := _UPPER_COLUMN.fullmatch(folded):
        return f"upper{match[1] and int(match[1])}"
    return _FLAGS.get(re.sub("[-_ ]", "", folded), "")


def _option_columns(names: Iterable[str], wanted: tuple[str, ...]) -> dict[str, str]:
    """The column of each option whose name starts with one of `wanted`."""
    columns: dict[str, str] = {}
    for name in names:
        option = _option_named(name)
        if option.startswith(wanted) and columns.setdefault(option, name) != name:
            raise FdsumError(f"there are two columns for {option}")
    return columns


def _upper_columns(names: Iterable[str], a: tuple[str, ...]) -> dict[str, str]:
    by_option = _option_columns(names, ("upper",))
    columns = {option.replace("upper", "a"): name for option, name in by_option.items()}
    for part in columns:
        if part not in ("a", *a):
            raise FdsumError(f"there is upper{part[1:]} but no {part}")
    if "a" in columns and len(columns) > 1:
        last = max(int(part[1:] or 0) for part in columns)
        raise FdsumError(f"both upper and upper{last} are given; rename one of the two")
    return columns
