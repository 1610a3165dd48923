"""The number of x in N^k with sum_j x_j v_j = b, for many b and vectors v_j in a half-space.

Each b is a polytope. Or else a linear form that tells apart all the sums up to some height makes
them one denumerant, which is Kronecker's substitution.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from fdsum.arith.halfspace import half_space
from fdsum.arith.vectors import Vector, dot, plus, primitive, times, unit_vector
from fdsum.counting.offers import plain_counts
from fdsum.jobs.job import Job
from fdsum.jobs.meter import paced
from fdsum.limits import MAX_DIMENSION
from fdsum.polytopes.polytope import Polytope, estimate_count, lattice_counts

_POLYTOPE_SECONDS = 3e-3  # the least that one takes


class Plan(NamedTuple):
    seconds: float
    counts: Callable[[], list[int]]


def _weight(vectors: Sequence[Vector]) -> Vector:
    """One that is positive on them all. A single coordinate keeps the heights low."""
    length = len(vectors[0])
    for i in range(length):
        for sign in (1, -1):
            if all(sign * v[i] > 0 for v in vectors):
                return unit_vector(i, length, sign)
    return primitive(half_space(list(set(vectors)), length).weight)


def _kronecker_form(vectors: Sequence[Vector], targets: Sequence[Vector]) -> Vector:
    """Its leading digit is the height, and the others are the coordinates but one.

    These digits are below half their base, up to one more than the height of every target. A sum
    that is higher still has a larger value, since its other digits grow no faster than its height.
    """
    weight = _weight(vectors)
    height, skipped = (
        max(0, *(dot(weight, b) for b in targets)) + 1,
        weight.index(max(weight, key=abs)),
    )
    form, base = [0] * len(weight), 1
    for i in (i for i in range(len(weight)) if i != skipped):
        reach = max(-(-height * abs(v[i]) // dot(weight, v)) for v in vectors)
        form[i], base = base, base * (2 * max(reach, *(abs(b[i]) for b in targets)) + 1)
    return plus(tuple(form), times(base, weight))


def partition_plan(vectors: Sequence[Vector], targets: Sequence[Vector], job: Job) -> Plan:
    form = _kronecker_form(vectors, targets)
    totals, parts = ([dot(form, v) for v in some] for some in (targets, vectors))
    as_one = plain_counts(totals, parts, job)
    plan = Plan(as_one.seconds(), lambda: job.reduce(as_one))
    least = _POLYTOPE_SECONDS * len(targets)
    if len(form) == 1 or plan.seconds < least or len(vectors) > MAX_DIMENSION:
        return plan

    def polytope(b: Vector) -> Polytope:
        return Polytope.from_equations(list(zip(*vectors, strict=True)), b)

    def one_by_one() -> list[int]:
        jobs = (job.part(*b) for b in targets)  # a clock chose this plan, so it has its own files
        return [
            lattice_counts(polytope(b), [1], False, part)[0]
            for b, part in zip(paced(targets), jobs, strict=True)
        ]

    highest = polytope(targets[totals.index(max(totals))])
    seconds = least + len(targets) * estimate_count(highest, 1, False, 1)
    return Plan(seconds, one_by_one) if seconds < plan.seconds else plan
