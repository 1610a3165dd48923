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
from fdsum.paper.decompose.leaves import leaves

# The bits by which a weight changes from a point to the next. At 3 there are a quarter more terms,
# and at 1 hardly fewer.
STEP = 2

_Part = range | int | DualCone  # all the cubes, one of them, or a cone


def decompose_by_mesh(normals: Sequence[Vector], limit: int) -> list[DualCone]:
    """Signed cones of index 1 that add up to the cone on `normals`, apart from proper faces."""
    root = dual_root(normals)
    d = len(normals)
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
    """The unimodular cones of a grid: its cubes, then their cells, then Barvinok's steps."""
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
    """The lattice vectors that label the points of a grid, and the cones that they span."""

    def __init__(self, root: DualCone, grid: Grid) -> None:
        self._grid = grid
        self._m = root.volume
        self._matrix = fmpz_mat(root.normals)
        self._orientation = 1 if self._matrix.det() > 0 else -1
        self._basis = rows(lattice(root))
        self._normals: dict[Point, Vector] = {}

    def label(self, point: Point) -> Vector:
        """The r of a point: m e_j on the facet y_j = 0, and else the shortest by its weights."""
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
        """The cone of a cell. Its sign is the cell's, times that of its labels' determinant."""
        normals = tuple(map(self.normal, cell.vertices))
        determinant = self._orientation * int(fmpz_mat(normals).det())
        sign = cell.orientation if determinant > 0 else -cell.orientation
        return DualCone(sign, normals, abs(determinant))
