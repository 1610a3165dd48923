"""The JSON that the commands print for their numbers."""

import json
from typing import Any

from fdsum.notation.digits import to_decimal

_VERSION = 1


def to_json(**fields: Any) -> str:
    """A document with numbers as strings, since many readers of JSON round beyond 2^53."""

    def encode(value: Any) -> Any:
        if isinstance(value, tuple | list):
            return list(map(encode, value))
        return value if isinstance(value, bool | str | None) else to_decimal(value)

    return json.dumps({"version": _VERSION} | {k: encode(v) for k, v in fields.items()})
