"""Gordan's alternative: some vectors lie in an open half-space, or a positive sum of them is 0."""

from collections.abc import Sequence
from typing import NamedTuple

from fdsum.arith.dictionary import Dictionary
from fdsum.arith.simplex import cheapest_by_bland
from fdsum.arith.vectors import Vector, dot, primitive


class Alternative(NamedTuple):
    weight: Vector  # has a positive product with every vector, if there are no culprits
    culprits: list[int]  # the vectors in a positive combination that is 0


def half_space(vectors: Sequence[Vector], length: int) -> Alternative:
    """Decides the alternative on a few vectors, and adds the worst of the rest until all agree."""
    chosen = list(range(min(len(vectors), 4 * length + 4)))
    while True:
        weight, culprits = _decide([vectors[j] for j in chosen], length)
        if culprits:
            return Alternative((), sorted(chosen[j] for j in culprits))
        height, worst = min(((dot(weight, v), j) for j, v in enumerate(vectors)), default=(1, 0))
        if height > 0:
            return Alternative(weight, [])
        chosen.append(worst)


def _decide(vectors: Sequence[Vector], length: int) -> Alternative:
    """Looks for y >= 0 with sum y_j v_j = 0 and sum y_j = 1, by minimizing those equations' slacks.

    If there is none, the dual solution gives the weight. Many weights would serve, but printed
    forms depend on this one, so the pivots must stay those of Bland's rule.
    """
    n = len(vectors)
    slacks = range(n, n + length + 1)
    rows = [[*(-v[i] for v in vectors), 0] for i in range(length)] + [[-1] * n + [1]]
    start = Dictionary(1, tuple(range(n)), tuple(slacks), [*rows, []], ())
    end = cheapest_by_bland(start.priced(dict.fromkeys(slacks, 1)))
    if not end.cost[-1]:
        return Alternative((), [j for j, row in zip(end.loose, end.rows, strict=False) if row[-1]])
    costs = dict(zip(end.tight, end.cost, strict=False))
    *weight, _ = primitive((*(costs.get(j, 0) - end.m for j in slacks[:-1]), end.m))
    return Alternative(tuple(weight), [])
