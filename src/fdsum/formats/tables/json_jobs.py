"""Jobs from JSON: one object to a line, or to an entry of an array."""

import json
from collections.abc import Iterable, Iterator
from typing import Any

from fdsum.errors import FdsumError, LimitError
from fdsum.formats.lines import Line
from fdsum.formats.tables.columns import column_names, find_layout
from fdsum.formats.tables.rows import Row
from fdsum.notation.literals import FLOAT_DIGITS, Origin
from fdsum.notation.messages import quote

MAX_NESTING = 50


def read_json_jobs(lines: Iterable[Line], unit: str = "line") -> Iterator[Row]:
    for line in lines:
        fields: dict[str, Any] = {}
        try:
            text = line.text.strip()
            if unit == "line" and (not text or text.startswith(("#", "//"))):
                continue
            fields = read_object(text)
            job = find_layout(fields).job(fields, Origin.POINT)
            yield Row(line.number, fields, job, "", len(text), unit)
        except FdsumError as error:
            yield Row(line.number, fields, None, str(error), len(line.raw or ""), unit)


def read_object(text: str) -> dict[str, Any]:
    """The fields of one object, by column. A number that a double would change stays text."""
    try:
        value = _DECODER.decode(text)
    except json.JSONDecodeError as error:
        place = f"column {error.colno}" + f" of its line {error.lineno}" * ("\n" in text)
        raise FdsumError(f"this is not JSON: {error.msg}, at {place}") from None
    except RecursionError:
        raise _too_deep() from None
    if not isinstance(value, dict):
        raise FdsumError(f"{quote(text)} is not a JSON object")
    _check_nesting(value, MAX_NESTING)
    return dict(zip(column_names(value), value.values(), strict=True))


def _integer(text: str) -> int | str:
    return int(text) if len(text) <= FLOAT_DIGITS else text


def _decimal(text: str) -> float | str:
    return float(text) if repr(float(text)) == text else text


def _distinct(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = {}
    for key, value in pairs:
        if key in fields:
            raise FdsumError(f"the key {quote(key)} is given twice")
        fields[key] = value
    return fields


def _check_nesting(value: dict[str, Any] | list[Any], room: int) -> None:
    if room == 0:
        raise _too_deep()
    for child in value.values() if isinstance(value, dict) else value:
        if isinstance(child, dict | list):
            _check_nesting(child, room - 1)


def _too_deep() -> LimitError:
    return LimitError(f"the JSON is nested more than {MAX_NESTING} deep, which is the limit")


_DECODER = json.JSONDecoder(
    parse_int=_integer, parse_float=_decimal, parse_constant=str, object_pairs_hook=_distinct
)
