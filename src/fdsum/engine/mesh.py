"""The mesh: a node (node.py) of index m, cut all at once into O((log m)^(e-1)) small cones.

Here e counts the x_j that occur in its congruences. Each point y of a subdivided simplex
(arith/grid.py) is labelled by a vector of the node's lattice of characters: m e_j on the facet
y_j = 0, and inside, the shortest vector in a norm weighted by y. The labels v of a cell give the
cone v.x >= 0. With the signs of their determinants, these cones of bounded index add up to the node
(docs/mathematics.md). A label depends on its point alone, so tasks can share out the cells freely.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from operator import mul
from typing import NamedTuple

from fdsum.arith.grid import Cell, Grid, Point
from fdsum.arith.lattices import Rows, triangular_basis
from fdsum.engine.node import Node, children, coset_node

_KEPT_LABELS = 4096


class Cubes(NamedTuple):
    """A part of a node's mesh: the cells in the cubes first..end-1 of its grid."""

    node: Node
    grid: Grid
    first: int
    end: int


class Framed(NamedTuple):
    """The kernel's input for some ranges of cubes, in the coordinates z of `Mesh`."""

    weight: int
    m: int
    basis: Rows  # each vector b, and then b.x0 for each value
    walls: Rows  # each x_j: its coefficients, and then its constant for each value
    gamma: Sequence[int]
    beta: Sequence[int]
    rest: Sequence[int]  # the c_j of the free x_j
    size: int
    span: int
    runs: list[tuple[Point, int]]  # the first cube, and their number


class Mesh:
    """The mesh of one node, in coordinates z in Z^e for its coset x = x0 + W z.

    W = m B^-1 for a basis B of the lattice of characters. A point's exponent is beta + gamma.z.
    """

    def __init__(self, node: Node, grid: Grid) -> None:
        self._node = node
        self._grid = grid
        columns = node.columns()
        c = [node.c[j] for j in columns]
        self._free_c = [x for j, x in enumerate(node.c) if j not in columns]
        self._points = [[x[j] for j in columns] for x in node.points]
        characters = [[a[j] for j in columns] for a in node.characters]
        self._basis = triangular_basis(characters, node.m, grid.e)
        self._reduced: Rows = self._basis
        self._w = _triangular_inverse(self._basis, node.m)
        self._gamma = [sum(map(mul, c, column)) for column in zip(*self._w, strict=True)]
        self._beta = [
            beta + sum(map(mul, c, x)) for beta, x in zip(node.beta, self._points, strict=True)
        ]

    def framed(self, ranges: Sequence[tuple[int, int]]) -> Framed:
        node, grid, points = self._node, self._grid, self._points
        return Framed(
            node.weight,
            node.m,
            [[*b, *(sum(map(mul, b, x)) for x in points)] for b in self._basis],
            [[*row, *(x[j] for x in points)] for j, row in enumerate(self._w)],
            self._gamma,
            self._beta,
            self._free_c,
            grid.size,
            grid.span,
            [(grid.cube(first), end - first) for first, end in ranges],
        )

    def label(self, point: Point) -> Sequence[int]:
        from fdsum.arith.shortest import shortest_vector  # late: the kernel needs no FLINT

        if (wall := self._grid.wall(point)) is not None:
            return [self._node.m * (j == wall) for j in range(self._grid.e)]
        label, self._reduced = shortest_vector(self._reduced, self._grid.weights(point))
        return label

    def nodes(self, cells: Iterator[Cell]) -> Iterator[Node | None]:
        """The node of each cell, or None where its labels are dependent."""
        label = lru_cache(_KEPT_LABELS)(self.label)
        return (self._cone(sign, list(map(label, vertices))) for sign, vertices in cells)

    def pieces(self, cells: Iterator[Cell]) -> Iterator[Node | None]:
        """The cells' nodes, cut to at most half the mesh's index, so that the recursion ends."""
        for cell in self.nodes(cells):
            stack = [cell]
            while stack:
                if (node := stack.pop()) and node.m > max(self._node.m // 2, 1):
                    stack += children(node)
                else:
                    yield node

    def _cone(self, orientation: int, labels: Rows) -> Node | None:
        """The node of the cone v.x >= 0 for the labels v, with slacks floor(v.x/m) = U z + f."""
        from flint import fmpq_mat, fmpz_mat

        weight, m = self._node[:2]
        u = fmpz_mat(labels) * fmpz_mat(self._w) / m
        determinant = int(u.det())
        if not determinant:
            return None
        index = abs(determinant)
        e = len(labels)
        free = [0] * len(self._free_c)
        entries = [int(x) for x in (fmpq_mat(u).inv() * index).entries()]
        c = [sum(map(mul, self._gamma, entries[j::e])) for j in range(e)]
        points = [[sum(map(mul, v, x)) // m for v in labels] for x in self._points]
        return coset_node(
            weight * orientation * (1 if determinant > 0 else -1),
            index,
            [entries[i : i + e] + free for i in range(0, e * e, e)],
            [f + free for f in points],
            c + [index * x for x in self._free_c],
            [index * x - sum(map(mul, c, f)) for x, f in zip(self._beta, points, strict=True)],
        )


def _triangular_inverse(basis: Rows, m: int) -> list[list[int]]:
    """m B^-1 for an upper triangular basis B, by back substitution."""
    e = len(basis)
    w = [[0] * e for _ in range(e)]
    for i in reversed(range(e)):
        for j in range(i, e):
            known = sum([basis[i][k] * w[k][j] for k in range(i + 1, j + 1)])
            w[i][j] = (m * (i == j) - known) // basis[i][i]
    return w


def cell_nodes(cubes: Cubes) -> Iterator[Node | None]:
    """The nodes of the cells in these cubes, computed without the kernel."""
    node, grid, first, end = cubes
    cells = (cell for number in range(first, end) for cell in grid.cells(number))
    return Mesh(node, grid).pieces(cells)


def by_mesh(pieces: Sequence[Cubes]) -> list[tuple[Node, Grid, list[tuple[int, int]]]]:
    """Groups the cubes by their mesh, as sorted ranges that are joined where they meet."""
    meshes: dict[tuple[int, Grid], tuple[Node, Grid, list[tuple[int, int]]]] = {}
    for node, grid, first, end in sorted(pieces, key=lambda cubes: cubes.first):
        _, _, ranges = meshes.setdefault((id(node), grid), (node, grid, []))
        if ranges and ranges[-1][1] == first:
            first = ranges.pop()[0]
        ranges.append((first, end))
    return list(meshes.values())
