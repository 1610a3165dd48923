"""The edgewise subdivision of a simplex: the y >= 0 in R^e with sum N, in N^(e-1) cells.

A grid point is written by its partial sums, 0 <= s_1 <= ... <= s_(e-1) <= N. A cell starts at the
lowest corner of a unit cube and goes up along the axes, one at a time, in some order. The cubes are
numbered in lexicographic order. Checkpoints depend on that order, and on `weights`.
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import combinations, pairwise
from math import comb
from typing import NamedTuple

Point = tuple[int, ...]


class Cell(NamedTuple):
    orientation: int
    vertices: list[Point]


class Grid(NamedTuple):
    """The subdivision with N = `size` >= e >= 2. `span` is the largest weight, in bits."""

    e: int
    size: int
    span: int

    def y(self, point: Point) -> list[int]:
        return [high - low for low, high in pairwise((0, *point, self.size))]

    def weights(self, point: Point) -> list[int]:
        """The weights of the norm at this point, which multiplies coordinate j by 2^weight_j."""
        return [y * self.span // self.size for y in self.y(point)]

    def wall(self, point: Point) -> int | None:
        """The first j with y_j = 0, or None for an inner point."""
        y = self.y(point)
        return y.index(0) if 0 in y else None

    @property
    def cubes(self) -> int:
        return self._cubes_from(self.e - 1, 0)

    def _cubes_from(self, axes: int, least: int) -> int:
        """The number of weakly rising sequences of `axes` entries from least..N-1."""
        return comb(self.size - least + axes - 1, axes)

    def cube(self, number: int) -> Point:
        """The lowest corner of this cube."""
        corner = []
        left = self.cubes - number  # this cube, and those after it with the same start
        downward = range(self.size - 1, -1, -1)
        for axes in range(self.e - 1, 0, -1):
            entry = downward[bisect_left(downward, left, key=partial(self._cubes_from, axes))]
            corner.append(entry)
            left -= self._cubes_from(axes, entry + 1)
        return tuple(corner)

    def cell(self, corner: Point, order: Sequence[int]) -> Cell:
        s, vertices = list(corner), [corner]
        for axis in order:
            s[axis] += 1
            vertices.append(tuple(s))
        return Cell((-1) ** sum(i > j for i, j in combinations(order, 2)), vertices)

    def cells(self, number: int) -> Iterator[Cell]:
        """The cells in the cube with this number."""
        corner = self.cube(number)
        return (self.cell(corner, order) for order in _orders(corner))


def _orders(corner: Point, taken: Point = ()) -> Iterator[Point]:
    """The orders of the axes that stay in the simplex: of equal entries, the later rises first."""
    if len(taken) == len(corner):
        yield taken
    for axis, (s, following) in enumerate(pairwise((*corner, None))):
        if axis not in taken and (s != following or axis + 1 in taken):
            yield from _orders(corner, (*taken, axis))
