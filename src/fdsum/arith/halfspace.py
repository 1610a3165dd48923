"""Gordan's alternative: some vectors lie in an open half-space, or a positive sum of them is 0."""

from collections.abc import Sequence
from typing import NamedTuple

from fdsum.arith.dictionary import Dictionary
from fdsum.arith.simplex import first_vertex
from fdsum.arith.vectors import Vector, primitive


class Alternative(NamedTuple):
    weight: Vector  # has a positive product with every vector, if there are no culprits
    culprits: list[int]  # the vectors in a positive combination that is 0


def half_space(vectors: Sequence[Vector], length: int) -> Alternative:
    """Solves weight.v >= 1 for all the vectors v, or finds those that make this impossible."""
    if not vectors:
        return Alternative((1,) * length, [])
    system = Dictionary.of([(*v, -1) for v in vectors], [1] * len(vectors), length)
    vertex, blocked = first_vertex(system)
    if blocked is None:
        return Alternative(primitive(vertex.column(length)), [])
    return Alternative((), sorted(vertex.support(blocked)))
