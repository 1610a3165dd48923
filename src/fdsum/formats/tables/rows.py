"""A job file once it is read, whatever its format."""

import json
from collections.abc import Iterator
from typing import Any, NamedTuple

from fdsum.formats.tables.columns import TypedJob


class Row(NamedTuple):
    line: int  # no two rows of a file share it
    fields: dict[str, Any]  # by column: text, or any JSON value
    job: TypedJob | None  # None if the row is bad
    error: str = ""
    size: int = 0  # characters, for bounding memory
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
