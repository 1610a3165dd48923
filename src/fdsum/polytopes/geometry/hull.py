"""The convex hull of some points, as equations and inequalities."""

from flint import fmpz_mat

from fdsum.arith.vectors import Vector, primitive, rows
from fdsum.notation.system import System
from fdsum.polytopes.geometry.extreme_rays import extreme_rays


def with_facets(system: System) -> System:
    """The same set, with its points replaced by the facets and equations of their hull."""
    if system.points is None:
        return system
    length = len(system.variables) + 1
    if not any(point[0] for point in system.points):
        return system._replace(points=None, equations=((1,) + (0,) * (length - 1),))
    points = sorted({primitive(point) for point in system.points if any(point)})
    matrix = fmpz_mat(points)
    kernel, nullity = matrix.nullspace()
    echelon, _, rank = matrix.rref()
    # The span projects one to one on these coordinates, so the facets need no others.
    kept = [next(j for j, x in enumerate(row) if x) for row in rows(echelon)[:rank]]

    def padded(normal: Vector) -> Vector:
        entries = dict(zip(kept, normal, strict=True))
        return tuple(entries.get(j, 0) for j in range(length))

    facets = extreme_rays([tuple(point[j] for j in kept) for point in points], "facets")
    return system._replace(
        points=None,
        weak=(*system.weak, *(padded(facet.vector) for facet in facets)),
        equations=(*system.equations, *map(primitive, rows(kernel.transpose())[:nullity])),
    )
