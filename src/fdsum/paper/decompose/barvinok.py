"""Barvinok's signed decomposition of a simplicial cone into unimodular cones.

The cone is given by its inward normals, which generate its dual, and it is the dual that is
decomposed. That is cheaper, since the paper's cone has index b^(d-1) and its dual has index b. It
is also simpler: the faces where the pieces overlap are dual to cones that hold a line, and the
generating function of such a cone is 0.

For a fixed dimension the number of pieces is polynomial in the logarithm of the index.
"""

from collections.abc import Sequence
from typing import NamedTuple

from flint import fmpz_mat

from fdsum.arith.vectors import Vector, dot, primitive, scaled_inverse, times
from fdsum.jobs.costs import price
from fdsum.paper.decompose.leaves import leaves
from fdsum.paper.decompose.short_vectors import cheapest, short_vectors
from fdsum.progress import admit, poll


class DualCone(NamedTuple):
    """A signed simplicial cone, given by the inward normals of its facets."""

    sign: int
    normals: tuple[Vector, ...]
    volume: int  # |det normals|, the index


def decompose_dual(normals: Sequence[Vector], limit: int) -> list[DualCone]:
    """Signed cones of index 1 that add up to the cone on `normals`, apart from proper faces."""
    return leaves(dual_root(normals), split, limit)


def dual_root(normals: Sequence[Vector]) -> DualCone:
    poll()
    root = DualCone(1, tuple(normals), abs(int(fmpz_mat(normals).det())))
    # Nothing interrupts the LLL of the first step, so a low guess at its time is admitted first.
    admit(price(lll_entry=len(normals) ** 3 * (root.volume.bit_length() - 1) ** 1.3))
    return root


def lattice(cone: DualCone) -> fmpz_mat:
    """A basis of the r for which w = sum_j (r_j / m) normal_j is an integer vector."""
    inverse, denominator = scaled_inverse(fmpz_mat(cone.normals))
    return inverse * (cone.volume // denominator)


def split(cone: DualCone) -> list[DualCone]:
    """Barvinok's step, which puts a short w in the place of each normal in turn."""
    sign, normals, m = cone
    if m == 1:
        return []
    r = cheapest(short_vectors(lattice(cone), m))
    if max(r) <= 0:  # -w lies in the cone, and the pieces would fill the rest of space
        r = times(-1, r)
    w = tuple(dot(r, column) // m for column in zip(*normals, strict=True))
    shortened = primitive(w)
    excess = max(map(abs, w)) // max(map(abs, shortened))
    return [
        DualCone(
            sign if r_j > 0 else -sign,
            (*normals[:j], shortened, *normals[j + 1 :]),
            abs(r_j) // excess,
        )
        for j, r_j in enumerate(r)
        if r_j
    ]
