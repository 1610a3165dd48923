"""The JSON that `fdsum sum` and `fdsum denumerant` print."""

import json
from typing import Any

from fdsum.notation.digits import to_decimal

_VERSION = 1


def to_json(**fields: bool | int | tuple[int, ...]) -> str:
    """A document with integers as strings, since many readers of JSON round beyond 2^53."""

    def encode(value: bool | int | tuple[int, ...]) -> Any:
        if isinstance(value, tuple):
            return [to_decimal(x) for x in value]
        return value if isinstance(value, bool) else to_decimal(value)

    return json.dumps({"version": _VERSION} | {k: encode(v) for k, v in fields.items()})
