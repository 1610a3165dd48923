"""The points and directions that a caller passes, and their `repr`."""

import math
from itertools import islice
from typing import Any

from fdsum.algebra.sizes import require_dimension
from fdsum.algebra.terms import Rational, simplest
from fdsum.arith.vectors import Vector
from fdsum.errors import FdsumError, WrongTypeError
from fdsum.limits import MAX_DIMENSION
from fdsum.notation.arguments import as_rational, is_single
from fdsum.notation.digits import to_repr


def as_entries(values: Any, name: str) -> list[Any]:
    if is_single(values):
        raise WrongTypeError(f"{name} must be a sequence, not of type {type(values).__name__}")
    entries = list(islice(values, MAX_DIMENSION + 1))
    require_dimension(len(entries), f"or more entries in {name}")
    return entries


def as_point(values: Any, name: str) -> tuple[Rational, ...]:
    return tuple(
        x if type(x) is int else simplest(as_rational(x, f"an entry of {name}"))
        for x in as_entries(values, name)
    )


def as_generator(values: Any, j: int, length: int) -> Vector:
    entries = as_point(values, f"generator {j}")
    if len(entries) != length:
        raise FdsumError(f"generator {j} has {len(entries)} entries, and the vertex has {length}")
    scale = math.lcm(*(x.denominator for x in entries))
    return tuple(int(x * scale) for x in entries)


def tuple_text(values: tuple[Rational, ...]) -> str:
    """`repr`, at any size."""
    entries = list(map(to_repr, values))
    return f"({', '.join(entries)}{',' if len(entries) == 1 else ''})"
