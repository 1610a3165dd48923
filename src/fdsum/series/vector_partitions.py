"""The number of x in N^k with sum_j x_j v_j = b, for many b and vectors v_j in a half-space.

Each b is a polytope. Or else a linear form that tells apart all the sums up to some height makes
them one denumerant, which is Kronecker's substitution.
"""

from collections.abc import Sequence

from fdsum.arith.halfspace import half_space
from fdsum.arith.vectors import Vector, dot, plus, primitive, times, unit_vector
from fdsum.denumerants.routes import plain_counts
from fdsum.jobs.choice import Route
from fdsum.jobs.costs import price
from fdsum.jobs.job import part
from fdsum.jobs.problem import choose
from fdsum.limits import MAX_DIMENSION
from fdsum.polytopes.polytope import Polytope, estimate_count, lattice_counts
from fdsum.progress import paced


def _weight(vectors: Sequence[Vector]) -> Vector:
    """A weight that is positive on every vector. A single coordinate keeps the heights low."""
    length = len(vectors[0])
    for i in range(length):
        for sign in (1, -1):
            if all(sign * v[i] > 0 for v in vectors):
                return unit_vector(i, length, sign)
    return primitive(half_space(list(set(vectors)), length).weight)


def _kronecker_form(vectors: Sequence[Vector], targets: Sequence[Vector]) -> Vector:
    """A linear form that tells apart the targets, and all sums of the vectors up to their height.

    Its leading digit is the height, and the others are the coordinates but one. These digits are
    below half their base, up to one more than the height of every target. A sum that is higher
    still has a larger value, since its other digits grow no faster than its height.
    """
    weight = _weight(vectors)
    height = max(0, *(dot(weight, b) for b in targets)) + 1
    skipped = weight.index(max(weight, key=abs))
    form = [0] * len(weight)
    base = 1
    for i in (i for i in range(len(weight)) if i != skipped):
        reach = max(-(-height * abs(v[i]) // dot(weight, v)) for v in vectors)
        form[i] = base
        base *= 2 * max(reach, *(abs(b[i]) for b in targets)) + 1
    return plus(tuple(form), times(base, weight))


def partition_route(vectors: Sequence[Vector], targets: Sequence[Vector]) -> Route[list[int]]:
    """The cheaper way to the count for each target."""
    form = _kronecker_form(vectors, targets)
    totals = [dot(form, b) for b in targets]
    as_denumerant = plain_counts(totals, [dot(form, v) for v in vectors])

    def polytope(b: Vector) -> Polytope:
        return Polytope.from_equations(list(zip(*vectors, strict=True)), b)

    def count(b: Vector) -> int:
        with part(*b):  # a clock chose this route, so it has its own files
            return lattice_counts(polytope(b), [1], False)[0]

    def as_polytopes(to_beat: float) -> Route[list[int]] | None:
        least = price(polytope=len(targets))
        if len(form) == 1 or to_beat < least or len(vectors) > MAX_DIMENSION:
            return None
        highest = polytope(targets[totals.index(max(totals))])
        seconds = least + len(targets) * estimate_count(highest, 1, False, 1)
        return Route(seconds, lambda: list(map(count, paced(targets))))

    return choose({"denumerant": lambda _: as_denumerant, "polytopes": as_polytopes})
