"""The vertices of a polytope, as the extreme rays of the cone over it."""

from collections.abc import Sequence

from flint import fmpq_mat, fmpz_mat

from fdsum.arith.vectors import Vector, primitive, rows
from fdsum.polytopes.geometry.extreme_rays import Incidence, Vertex, extreme_rays
from fdsum.progress import poll


def vertices_of(forms: Sequence[Vector]) -> list[Vertex]:
    """The vertices of the w with form.(1, w) >= 0 for each form, by double description."""
    return [Vertex(v[0], v[1:], tight) for v, tight in extreme_rays(forms, "vertices")]


def vertices_among(
    points: Sequence[Vector], lattice: Sequence[Vector], forms: Sequence[Vector]
) -> list[Vertex]:
    """The vertices of the hull of some points, in the coordinates of `lattice`, with no search."""
    basis = fmpz_mat(lattice)
    inverse = basis.transpose() * fmpq_mat(basis * basis.transpose()).inv()
    scaled, _ = (fmpz_mat(points) * inverse).numer_denom()
    matrix = fmpz_mat(forms)
    found = []
    for v in sorted({primitive(v) for v in rows(scaled) if v[0]}):
        values = (matrix * fmpz_mat(len(v), 1, v)).entries()
        found.append(Vertex(v[0], v[1:], sum([1 << i for i, x in enumerate(values) if x == 0])))
        poll()
    incidence = Incidence(found, len(lattice))
    return [vertex for vertex in found if incidence.on_face(vertex.tight) == 1]
