"""The checkpoint file: one JSON document with a version and a checksum (docs/long-jobs.md).

It holds the unfinished nodes themselves, not their places in the tree. So it can be resumed on
another processor or by a later release, either of which may choose other multipliers.
"""

import hashlib
import json
import os
import re
from collections.abc import Sequence
from fractions import Fraction
from math import gcd
from pathlib import Path
from typing import Any

from fdsum.engine.node import Node
from fdsum.engine.state import State
from fdsum.errors import FdsumError
from fdsum.files.atomic import replacing

FORMAT, VERSION = "fdsum-checkpoint", 1
_MAX_BYTES = 2**30


def _encode(value: Any) -> Any:
    """Integers become hexadecimal strings, which every JSON reader keeps whole."""
    if isinstance(value, str):
        return value
    return f"{value:x}" if isinstance(value, int) else [_encode(x) for x in value]


def _integer(text: Any) -> int:
    if not re.fullmatch("-?[0-9a-f]+", text):
        raise ValueError
    return int(text, 16)


def _integers(texts: Any) -> list[int]:
    if not isinstance(texts, list):
        raise ValueError
    return [_integer(text) for text in texts]


def _digest(value: Any) -> str:
    text = json.dumps(value, sort_keys=True, separators=(",", ":"))
    return hashlib.sha256(text.encode()).hexdigest()


def _decode_state(body: Any, count: int) -> State:
    nodes = [
        Node(_integer(weight), _integer(m), *map(_integers, lists))
        for weight, m, *lists in body["nodes"]
    ]
    scale, bits, attempt = (_integer(body[key]) for key in ("scale", "bits", "attempt"))
    primes, residues = _integers(body["primes"]), [_integers(row) for row in body["residues"]]
    if not (
        scale > 0
        and min(bits, attempt) >= 0
        and 0 <= body["done"] <= 1
        and len(set(primes)) == len(primes) == len(residues)
        and all(2**47 < p < 2**48 for p in primes)
        and all(len(row) in (0, count) for row in residues)
        and all(
            len(node.a) == len(node.c) == len(nodes[0].a)
            and len(node.n) == len(node.beta) == count
            and all(0 <= x < node.m for x in (*node.a, *node.n))
            and gcd(node.m, *node.a) == 1
            for node in nodes
        )
    ):
        raise ValueError
    return State(scale, bits, attempt, tuple(primes), residues, nodes, body["done"])


class Checkpoint:
    """The file of one job. `identity` is the job's input, and `count` its number of values."""

    def __init__(self, path: str | os.PathLike[str], identity: Sequence[Any], count: int) -> None:
        self.path, self._job, self._count = Path(path), _digest(_encode(identity)), count

    def _refuse(self, cause: str) -> FdsumError:
        return FdsumError(
            f"the checkpoint {str(self.path)!r} {cause}. It is untouched: "
            "name another file, or delete this one to start again"
        )

    def load(self) -> State | list[Fraction] | None:
        """The unfinished state, or the finished values, or None where there is no file."""
        try:
            if not self.path.exists():
                return None
            if not self.path.is_file() or self.path.stat().st_size > _MAX_BYTES:
                raise self._refuse("is not an fdsum checkpoint")
            data = self.path.read_bytes()
        except OSError as error:
            raise self._refuse(f"cannot be read ({error.strerror})") from None
        try:
            return self._decode(json.loads(data))
        except FdsumError:
            raise
        except (ValueError, TypeError, LookupError, ZeroDivisionError, RecursionError):
            raise self._refuse("is damaged, or is not an fdsum checkpoint") from None

    def _decode(self, document: Any) -> State | list[Fraction]:
        if document["format"] != FORMAT or type(document["version"]) is not int:
            raise ValueError
        if document["version"] != VERSION:
            raise self._refuse(f"has version {document['version']}, and this fdsum reads {VERSION}")
        body = document["body"]
        if document["sha256"] != _digest(body):
            raise ValueError
        if body["job"] != self._job:
            raise self._refuse("belongs to another job")
        if "values" not in body:
            return _decode_state(body, self._count)
        if len(body["values"]) != self._count:
            raise ValueError
        return [Fraction(_integer(p), _integer(q)) for p, q in body["values"]]

    def save_state(self, state: State) -> None:
        keys = ("scale", "bits", "attempt", "primes", "residues", "nodes")
        self._save({key: _encode(getattr(state, key)) for key in keys} | {"done": state.done})

    def save_values(self, values: Sequence[Fraction]) -> None:
        self._save({"values": _encode([x.as_integer_ratio() for x in values])})

    def _save(self, body: dict[str, Any]) -> None:
        body["job"] = self._job
        document = {"format": FORMAT, "version": VERSION, "sha256": _digest(body), "body": body}
        try:
            with replacing(str(self.path)) as file:
                file.write(json.dumps(document).encode() + b"\n")
        except OSError as error:
            raise FdsumError(
                f"the checkpoint {str(self.path)!r} cannot be written ({error.strerror})"
            ) from None
