"""The vertices of a shape, each as a ray (s, w) that stands for the point w/s of Q."""

from collections.abc import Sequence

from flint import fmpq_mat, fmpz_mat

from fdsum.arith.vectors import Vector, primitive, rows
from fdsum.polytopes.geometry.extreme_rays import Incidence, Ray, extreme_rays
from fdsum.polytopes.geometry.shape import Shape
from fdsum.progress import poll


def corners_of(shape: Shape, points: Sequence[Vector] | None = None) -> list[Ray]:
    """`points` saves the search, where the polytope is known to be their hull."""
    forms = [wall.homogeneous for wall in shape.walls]
    if not shape.d:
        return [Ray((1,), 0)]
    if points is None:
        return extreme_rays(forms, "vertices")
    lattice = fmpz_mat(shape.lattice)
    inverse = lattice.transpose() * fmpq_mat(lattice * lattice.transpose()).inv()
    scaled, _ = (fmpz_mat(points) * inverse).numer_denom()
    vectors = sorted({primitive(v) for v in rows(scaled) if v[0]})
    rays, matrix = [], fmpz_mat(forms)
    for v in vectors:
        values = (matrix * fmpz_mat(len(v), 1, v)).entries()
        rays.append(Ray(v, sum([1 << i for i, x in enumerate(values) if x == 0])))
        poll()
    incidence = Incidence(rays, shape.d + 1)
    return [ray for ray in rays if incidence.on_face(ray.tight) == 1]
