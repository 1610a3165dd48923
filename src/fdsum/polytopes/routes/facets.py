"""Counts by the cones on the facets' side: one for each vertex of the perturbed polytope."""

import random
from collections.abc import Sequence
from functools import cache

from fdsum.engine.branches import Branch, Search
from fdsum.engine.cones import ConeSum, Seconds, Weighted
from fdsum.engine.groups import Groups
from fdsum.engine.primes import primes_needed
from fdsum.engine.survey import Survey
from fdsum.polytopes.geometry.shape import Shape

_PROBED = 24  # cones of the survey that an estimate times


def facet_cones(shape: Shape, multiples: Sequence[int], period: int) -> ConeSum:
    """The same vertices serve every s Q, since the perturbation is infinitesimal."""
    root, bits = shape.root(), shape.value_bits(multiples)
    survey = Survey(root)

    @cache
    def seconds(count: int) -> float:
        return survey.seconds(count, primes_needed(bits), period)

    def search(ss: Sequence[int], c: Sequence[int]) -> Search:
        bounds = [[wall.bound(s) for s in ss] for wall in shape.walls]
        return Search(shape.system, root.signs, root.tight, bounds, c, [0] * len(ss))

    def roots(ss: Sequence[int], c: Sequence[int], _: Groups) -> list[Branch]:
        return [Branch(search(ss, c), root.tight, seconds(len(ss)))]

    def sample(ss: Sequence[int], c: Sequence[int]) -> tuple[Weighted, Seconds]:
        """Each is picked with a chance that rises with its weight and its index."""
        survey.widen()
        seen, cone = survey.sightings, search(ss, c).cone
        sizes = [x.weight * x.m.bit_length() ** 2 for x in seen]
        stride = sum(sizes) / _PROBED
        position, picked = random.Random(0).random(), []
        for x, size in zip(seen, sizes, strict=True):
            if (position := position + (chance := min(size / stride, 1))) >= 1:
                position -= 1
                vertex = root.restricted(x.basis).moved_to(x.basis)
                picked.append((x.weight / chance, cone(vertex)))
        return picked, survey.search_seconds()

    return ConeSum(multiples, roots, None, shape.d, 1, bits, seconds, sample)
