"""Gordan's alternative: some vectors lie in an open half-space, or a positive sum of them is 0."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from flint import fmpq

from fdsum.arith.vectors import Vector


class Alternative(NamedTuple):
    weight: Vector  # has a positive product with every vector, if there are no culprits
    culprits: list[int]  # the vectors in a positive combination that is 0


def half_space(vectors: Sequence[Vector], length: int) -> Alternative:
    """Look for y >= 0 with sum y_j v_j = 0 and sum y_j = 1, by the simplex method's first phase.

    If there is none, the dual solution is the weight. Bland's rule ensures the end.
    """
    k, height = len(vectors), length + 1
    table = [
        [fmpq(x) for x in (*row, *(int(i == j) for j in range(height)), int(i == length))]
        for i, row in enumerate([*([v[i] for v in vectors] for i in range(length)), [1] * k])
    ]
    basis = list(range(k, k + height))
    cost = [int(j in basis) - sum((row[j] for row in table), fmpq()) for j in range(k + height + 1)]
    while (j := next((j for j in range(k + height) if cost[j] < 0), None)) is not None:
        *_, i = min((row[-1] / row[j], basis[i], i) for i, row in enumerate(table) if row[j] > 0)
        pivot = [x / table[i][j] for x in table[i]]
        *table, cost = (
            [x - row[j] * y for x, y in zip(row, pivot, strict=True)] if row[j] else row
            for row in (*table, cost)
        )
        table[i], basis[i] = pivot, j
    if not cost[-1]:
        return Alternative((), sorted(j for j, row in zip(basis, table, strict=True) if row[-1]))
    weight = [x - 1 for x in cost[k : k + length]]
    scale = math.lcm(*(int(x.q) for x in weight))
    return Alternative(tuple(int((x * scale).p) for x in weight), [])
