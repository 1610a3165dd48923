"""Counts by the cones on the rays' side: the cone at each vertex, cut into simplicial ones.

With u_i for its edges, the vertices of the perturbed system u_i.y >= 0 are such a triangulation.
Two cones that share a facet must not both hold it. It goes to the one that a generic direction
inside the vertex's cone enters, or for the interior to the other.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fdsum.arith.dictionary import Dictionary
from fdsum.arith.simplex import feasible, spanning
from fdsum.arith.vectors import Vector, dot, primitive
from fdsum.engine import tuning
from fdsum.engine.cones import ConeSum
from fdsum.engine.groups import Groups
from fdsum.engine.model import ray_seconds, shared_values
from fdsum.engine.node import Node
from fdsum.engine.primes import primes_needed
from fdsum.engine.rays import ray_node
from fdsum.polytopes.geometry.extreme_rays import Incidence, Ray
from fdsum.polytopes.geometry.shape import Shape
from fdsum.progress import poll


class Simplicial(NamedTuple):
    """A cone at the vertex (s, w), in coordinates in which its rays are m e_j."""

    m: int
    rays: list[Vector]
    lattice: list[list[int]]  # the images of the unit vectors
    vertex: Vector
    open_facets: list[bool]

    def node(self, multiples: Sequence[int], direction: Sequence[int]) -> Node:
        below, *w = self.vertex
        apex = [dot(w, column) for column in zip(*self.lattice, strict=True)]
        pairs = list(zip(apex, self.open_facets, strict=True))
        # Whole steps of the vertex go into beta, so that each class of s has one apex.
        classes, step = {s % below for s in multiples}, dot(direction, w)
        apexes = {r: [-((-r * x - is_open) // below) for x, is_open in pairs] for r in classes}
        c = [dot(direction, ray) for ray in self.rays]
        node = ray_node(1, self.m, self.lattice, list(apexes.values()), c, [0] * len(apexes))
        place = {r: i for i, r in enumerate(apexes)}
        return node._replace(
            points=[node.points[place[s % below]] for s in multiples],
            beta=[node.beta[place[s % below]] + s // below * step for s in multiples],
        )


def simplicial_cones(
    corners: Sequence[Ray], interior: bool, first: int = 0
) -> Iterator[Simplicial]:
    """They add up to the closed polytope with these vertices, or to its interior.

    They come vertex by vertex, from the `first` on.
    """
    incidence = Incidence(corners, d := len(corners[0].vector))
    for i, (vertex, _) in enumerate(corners[first:], first):
        ends = (corners[j].vector for j in incidence.neighbours(i, range(len(corners))))
        edges = [_edge(vertex, end) for end in ends]
        start = Dictionary.of([(*u, 0) for u in edges], [1] * len(edges), d - 1)
        for cone in feasible(spanning(start))[0].as_root().subtree():
            poll()
            lattice = [row[:-1] for row in cone.coordinates]
            facets = [_is_entered(cone, j) == interior for j in range(d - 1)]
            yield Simplicial(cone.m, [edges[k] for k in cone.tight], lattice, vertex, facets)


def _edge(start: Vector, end: Vector) -> Vector:
    return primitive(
        tuple([start[0] * y - end[0] * x for x, y in zip(start, end, strict=True)])[1:]
    )


def _is_entered(cone: Dictionary, j: int) -> bool:
    """Whether sum_i e^i u_i has a positive coordinate along the ray j."""
    entries = ((label, row[j]) for label, row in zip(cone.loose, cone.rows, strict=False) if row[j])
    return min([(cone.tight[j], 1), *entries])[1] > 0


def ray_cones(shape: Shape, cones: Sequence[Simplicial], multiples: Sequence[int]) -> ConeSum:
    bits = shape.value_bits(multiples)

    def roots(ss: Sequence[int], c: Sequence[int], _: Groups) -> list[Node]:
        return [cone.node(ss, c) for cone in cones]

    def seconds(count: int) -> float:
        return sum(cone_seconds(cone, count, primes_needed(bits)) for cone in cones)

    return ConeSum(multiples, roots, None, shape.d, 1, bits, seconds)


def cone_seconds(cone: Simplicial, count: int, primes: int) -> float:
    """Its tree, and the Python that writes its node."""
    d, classes = len(cone.rays), min(cone.vertex[0], count)
    walked, sharing = shared_values(count, classes, d, primes)
    writing = tuning.PYTHON_PIVOT_SECONDS * (d * (d * d + 10 * classes + 100) + 10 * count)
    return ray_seconds(cone.m, d, classes if sharing else walked, primes) + sharing + writing
