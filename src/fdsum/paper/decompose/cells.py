"""The mesh: a simplicial cone of index m as O((log m)^(d-1)) unimodular cones.

This is `fdsum.engine.mesh` with every term kept, and docs/mathematics.md has its proof. The integer
vectors w = sum_j (r_j / m) normal_j make a lattice of r. Each point of a grid is labelled by one r,
and each cell stands for the cone whose normals are the w of its vertices. These cones have a
bounded index, and Barvinok's steps finish them.
"""

from collections.abc import Sequence

from flint import fmpz_mat

from fdsum.arith.grid import Cell, Grid, Point
from fdsum.arith.shortest import shortest_vector
from fdsum.arith.vectors import Vector, primitive, rows, unit_vector
from fdsum.errors import LimitError
from fdsum.paper.decompose.barvinok import DualCone, decompose_dual, dual_root, lattice, split
from fdsum.paper.decompose.tree import leaves

# The bits by which a weight changes from a point to the next. At 3 there are a quarter more terms,
# and at 1 hardly fewer.
STEP = 2

_Part = range | int | DualCone  # all the cubes, one of them, or a cone


def decompose_by_mesh(normals: Sequence[Vector], limit: int) -> list[DualCone]:
    """Signed cones of index 1 that add up to the cone on `normals`, apart from proper faces."""
    root, d = dual_root(normals), len(normals)
    span = root.volume.bit_length() + d
    size = round(span / STEP)
    if d < 2 or size <= d:  # the grid of size d is Barvinok's step
        return decompose_dual(normals, limit)
    if size ** (d - 1) > limit:
        raise LimitError(
            f"the mesh has {size:,}^{d - 1} cells, and so as a rule more than {limit:,} terms, "
            "which is the limit at this size"
        )
    return mesh_cones(root, Grid(d, size, span), limit)


def mesh_cones(root: DualCone, grid: Grid, limit: int) -> list[DualCone]:
    """On any grid. Below the root come the cubes, then their cells, then Barvinok's steps."""
    mesh = _Labels(root, grid)

    def children(part: _Part) -> Sequence[_Part]:
        if isinstance(part, range):
            return part
        if isinstance(part, int):
            return [cone for cell in grid.cells(part) if (cone := mesh.cone(cell)).volume]
        return split(part)

    cubes: _Part = range(grid.cubes)
    return [part for part in leaves(cubes, children, limit) if isinstance(part, DualCone)]


class _Labels:
    def __init__(self, root: DualCone, grid: Grid) -> None:
        self._grid, self._m = grid, root.volume
        self._matrix = fmpz_mat(root.normals)
        self._orientation = 1 if self._matrix.det() > 0 else -1
        self._basis = rows(lattice(root))
        self._normals: dict[Point, Vector] = {}

    def label(self, point: Point) -> Vector:
        """m e_j on the wall y_j = 0, and inside the shortest r under the point's weights."""
        if (wall := self._grid.wall(point)) is not None:
            return unit_vector(wall, self._grid.e, self._m)
        r, self._basis = shortest_vector(self._basis, self._grid.weights(point))
        return r

    def normal(self, point: Point) -> Vector:
        if point not in self._normals:
            (w,) = rows(fmpz_mat([self.label(point)]) * self._matrix)
            self._normals[point] = primitive(w)
        return self._normals[point]

    def cone(self, cell: Cell) -> DualCone:
        """Its sign is that of the cell, times that of the determinant of its labels."""
        normals = tuple(map(self.normal, cell.vertices))
        determinant = self._orientation * int(fmpz_mat(normals).det())
        return DualCone(
            cell.orientation * (1 if determinant > 0 else -1), normals, abs(determinant)
        )
