"""The volume of Q, by Lawrence's formula: the top term of Brion's, which needs no decomposition.

A simplicial cone with the apex v and the rays u_j adds (-c.v)^d |det u|/(d! prod c.u_j), for any
direction c that no ray is orthogonal to.
"""

import random
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from itertools import count
from math import factorial, prod

from flint import fmpq

from fdsum.arith.convert import to_fraction
from fdsum.arith.vectors import Vector, dot
from fdsum.engine.branches import Survey
from fdsum.engine.model import vertex_seconds
from fdsum.jobs.choice import Offer, Route
from fdsum.jobs.job import Job, Problem, Reduction
from fdsum.jobs.meter import report, within
from fdsum.polytopes.counts import planning_seconds
from fdsum.polytopes.ray_side import simplicial_cones
from fdsum.polytopes.region import Region
from fdsum.polytopes.shape import Shape

_Cone = tuple[fmpq, Vector, Iterable[Vector]]  # a weight, a multiple of the apex, and the rays

_WORTH_RAYS = 0.01  # seconds


def _on_facets(shape: Shape, expected: float) -> Iterator[_Cone]:
    d = shape.d
    for done, vertex in enumerate(shape.root().subtree()):
        *rays, apex = map(vertex.column, range(d + 1))
        yield fmpq(1, vertex.m * shape.scale**d), apex, rays
        report(done / max(expected, done + 1))


def _on_rays(region: Region, beat: Callable[[], None]) -> Iterator[_Cone]:
    for cone in simplicial_cones(region.corners(beat), False, beat):
        yield fmpq(cone.m, cone.vertex[0] ** region.shape.d), cone.vertex[1:], cone.rays


def _lawrence(cones: Callable[[], Iterable[_Cone]], d: int, checking: bool) -> Fraction:
    for attempt in count():
        rng = random.Random(2 * attempt + checking)
        c = [rng.getrandbits(32) for _ in range(d)]
        sums: list[fmpq] = []  # of 2^k cones each, so that the denominators grow evenly
        for number, (weight, apex, rays) in enumerate(cones(), 1):
            if not (below := prod(dot(c, u) for u in rays)):
                break
            sums.append(weight * (-dot(c, apex)) ** d / below)
            for _ in range((number & -number).bit_length() - 1):
                sums.append(sums.pop() + sums.pop())
        else:
            break
    return to_fraction(sum(sums, fmpq()) / factorial(d))


def volume_by_cones(region: Region, job: Job) -> Reduction[Fraction]:
    """For d >= 1."""
    d = region.shape.d

    def facets(_: float) -> Route:
        shape = region.for_job(job).shape
        expected = Survey(shape.root()).vertices
        return Route(
            expected * vertex_seconds(len(shape.walls), d, False),
            lambda: [_lawrence(lambda: _on_facets(shape, expected), d, job.checking)],
        )

    def rays(to_beat: float) -> Route | None:
        """Finding them is all the work, so this does it at once, or gives up."""

        def work(beat: Callable[[], None]) -> Fraction:
            return _lawrence(lambda: _on_rays(region.for_job(job), beat), d, job.checking)

        if job.checking not in by_rays and to_beat > _WORTH_RAYS:
            by_rays[job.checking] = within(3 * planning_seconds(to_beat), work)
        found = by_rays.get(job.checking)
        return None if found is None else Route(0, lambda: [found])

    by_rays: dict[bool, Fraction | None] = {}
    offers: dict[str, Offer] = {"facets": facets, "rays": rays}
    return Reduction(Problem(lambda: region.identity("volume"), 1, lambda _: offers), min)
