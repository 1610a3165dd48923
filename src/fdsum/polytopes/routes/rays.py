"""Counts by the cones on the rays' side: the cone at each vertex, cut into simplicial ones."""

from collections.abc import Sequence

from fdsum.arith.vectors import dot
from fdsum.engine.cones import ConeSum
from fdsum.engine.groups import Groups
from fdsum.engine.model import ray_seconds, shared_values
from fdsum.engine.node import Node
from fdsum.engine.primes import primes_needed
from fdsum.engine.rays import ray_node
from fdsum.jobs.costs import price
from fdsum.polytopes.geometry.full_polytope import FullPolytope
from fdsum.polytopes.geometry.vertex_cones import VertexCone


def ray_sum(
    polytope: FullPolytope, cones: Sequence[VertexCone], multiples: Sequence[int]
) -> ConeSum:
    """The counts of s Q for these multiples s, as a sum over all its `RayCones`."""
    bits = polytope.value_bits(multiples)

    def roots(ss: Sequence[int], c: Sequence[int], _: Groups) -> list[Node]:
        return [_node(cone, ss, c) for cone in cones]

    def seconds(count: int) -> float:
        return sum(cone_seconds(cone, count, primes_needed(bits)) for cone in cones)

    return ConeSum(multiples, roots, None, polytope.d, 1, bits, seconds)


def _node(cone: VertexCone, multiples: Sequence[int], direction: Sequence[int]) -> Node:
    """The cone's multiples, in the coordinates in which its rays are m e_j."""
    q = cone.denominator
    lattice = [row[:-1] for row in cone.basis.coordinates]  # the images of the unit vectors
    apex = [dot(cone.apex, column) for column in zip(*lattice, strict=True)]
    # Whole steps of the vertex go into beta, so that each class of s modulo q has one apex.
    step = dot(direction, cone.apex)
    places = {r: i for i, r in enumerate({s % q for s in multiples})}
    pairs = list(zip(apex, cone.is_open, strict=True))
    apexes = [[-((-r * x - is_open) // q) for x, is_open in pairs] for r in places]
    c = [dot(direction, ray) for ray in cone.rays]
    node = ray_node(1, cone.determinant, lattice, apexes, c, [0] * len(apexes))
    return node._replace(
        points=[node.points[places[s % q]] for s in multiples],
        beta=[node.beta[places[s % q]] + s // q * step for s in multiples],
    )


def cone_seconds(cone: VertexCone, count: int, primes: int) -> float:
    """The time of a cone's tree for `count` multiples, and of the Python that writes its node."""
    d = len(cone.rays)
    classes = min(cone.denominator, count)
    walked, sharing = shared_values(count, classes, d, primes)
    tree = ray_seconds(cone.determinant, d, classes if sharing else walked, primes)
    return tree + sharing + writing_seconds(d, classes, count)


def writing_seconds(d: int, classes: int, count: int) -> float:
    return price(python_pivot_entry=d * (d * d + 10 * classes + 100) + 10 * count)
