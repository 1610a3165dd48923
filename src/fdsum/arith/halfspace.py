"""Gordan's alternative: some vectors lie in an open half-space, or a positive sum of them is 0."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from flint import fmpq

from fdsum.arith.vectors import Vector, dot, unit_vector


class Alternative(NamedTuple):
    weight: Vector  # has a positive product with every vector, if there are no culprits
    culprits: list[int]  # the vectors in a positive combination that is 0


def half_space(vectors: Sequence[Vector], length: int) -> Alternative:
    """A few of the vectors decide. So the one that fares worst is added until none is left out."""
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
    """Looks for y >= 0 with sum y_j v_j = 0 and sum y_j = 1. If there is none, the prices of the
    first `length` equations are the weight."""
    equations = [[v[i] for v in vectors] for i in range(length)] + [[1] * len(vectors)]
    tableau = _FirstPhase(equations, unit_vector(length, length + 1))
    while (column := tableau.entering()) is not None:
        tableau.pivot(tableau.leaving(column), column)
    if tableau.is_feasible():
        return Alternative((), tableau.support())
    weight = [-price for price in tableau.prices()[:length]]
    scale = math.lcm(*(int(x.q) for x in weight))
    return Alternative(tuple(int((x * scale).p) for x in weight), [])


class _FirstPhase:
    """The simplex method on A y + s = b, y >= 0, s >= 0, for b >= 0. It minimizes the sum of s.

    A row holds A, then the columns of s, then b. Bland's rule, of least indices, ensures the end.
    """

    def __init__(self, a: Sequence[Sequence[int]], b: Sequence[int]) -> None:
        self._slacks = range(len(a[0]), len(a[0]) + len(a))
        self._basis = list(self._slacks)
        self._rows = [
            [fmpq(x) for x in [*row, *unit_vector(i, len(a)), b[i]]] for i, row in enumerate(a)
        ]
        columns = zip(*self._rows, strict=True)
        self._costs = [int(j in self._slacks) - sum(x, fmpq()) for j, x in enumerate(columns)]

    def entering(self) -> int | None:
        """The first column that lowers the cost."""
        return next((j for j, cost in enumerate(self._costs[:-1]) if cost < 0), None)

    def leaving(self, column: int) -> int:
        """The row whose variable reaches 0 first."""
        rows, basis = self._rows, self._basis
        falling = [i for i, row in enumerate(rows) if row[column] > 0]
        return min(falling, key=lambda i: (rows[i][-1] / rows[i][column], basis[i]))

    def pivot(self, i: int, column: int) -> None:
        pivot = [x / self._rows[i][column] for x in self._rows[i]]

        def eliminated(row: list[fmpq]) -> list[fmpq]:
            factor = row[column]
            return [x - factor * y for x, y in zip(row, pivot, strict=True)] if factor else row

        self._rows = list(map(eliminated, self._rows))
        self._costs = eliminated(self._costs)
        self._rows[i], self._basis[i] = pivot, column

    def is_feasible(self) -> bool:
        return not self._costs[-1]

    def support(self) -> list[int]:
        """The variables that are not 0."""
        return sorted(j for j, row in zip(self._basis, self._rows, strict=True) if row[-1])

    def prices(self) -> list[fmpq]:
        """The dual solution: one number for each equation."""
        return [1 - self._costs[j] for j in self._slacks]
