"""The volume of Q, by Lawrence's formula: the top term of Brion's, which needs no decomposition.

A simplicial cone with the apex v and the rays u_j adds (-c.v)^d |det u|/(d! prod c.u_j), for any
direction c that no ray is orthogonal to.
"""

import random
from abc import abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import partial
from itertools import groupby
from math import factorial, inf, prod
from time import perf_counter
from typing import Any

from flint import fmpq

from fdsum.arith.convert import to_fraction
from fdsum.arith.vectors import Vector, dot
from fdsum.engine.survey import Survey
from fdsum.jobs.checkpoint import from_hex, job_digest
from fdsum.jobs.choice import Offer, Route
from fdsum.jobs.job import is_checking
from fdsum.jobs.problem import Problem, Reduction, save
from fdsum.polytopes.routes.offers import planning_seconds
from fdsum.polytopes.routes.rays import simplicial_cones
from fdsum.polytopes.routes.region import Region
from fdsum.progress import report, within

_Cone = tuple[fmpq, Vector, Sequence[Vector]]  # a weight, a multiple of the apex, and the rays

_WORTH_RAYS = 0.01  # seconds
_SAMPLE_SECONDS = 0.2  # of the sum on the rays, after which its pace predicts the rest


class _Lawrence(Route):
    """The sum over the vertices, which can be saved and taken up after any one of them."""

    saves = True
    _expected: float  # the number of vertices

    def __init__(self, region: Region) -> None:
        self._shape = region.shape
        self._begin(0)

    @abstractmethod
    def _vertices(self, position: list[list[int]] | None) -> Iterator[list[_Cone]]:
        """The cones of each vertex from a `_position` on, or else from the start."""

    @abstractmethod
    def _position(self) -> list[list[int]]:
        """Where the vertices that are left begin."""

    @abstractmethod
    def _layout(self) -> Sequence[Any]:
        """What a position refers to. Another release may list the vertices in another way."""

    def _begin(self, attempt: int, position: list[list[int]] | None = None) -> None:
        source = random.Random(2 * attempt + is_checking())
        self._attempt = attempt
        self._direction = [source.getrandbits(32) for _ in range(self._shape.d)]
        self._done = 0
        self._sums: list[fmpq] = []  # of 2^k vertices each, so that the denominators grow evenly
        self._rest = self._vertices(position)

    def _add_vertex(self) -> bool:
        """False once there is none left. A direction that is not generic starts the sum again."""
        cones = next(self._rest, None)
        if cones is None:
            return False
        c, total = self._direction, fmpq()
        for weight, apex, rays in cones:
            below = prod(dot(c, u) for u in rays)
            if not below:
                self._begin(self._attempt + 1)
                return True
            total += weight * (-dot(c, apex)) ** self._shape.d / below
        self._done += 1
        for _ in range(min((self._done & -self._done).bit_length() - 1, len(self._sums))):
            total += self._sums.pop()
        self._sums.append(total)
        return True

    def _state(self) -> Mapping[str, Any]:
        return {
            "layout": job_digest([self._layout(), self._direction]),
            "attempt": self._attempt,
            "vertices": self._done,
            "sums": list(map(to_fraction, self._sums)),
            "position": self._position(),
        }

    def resume(self, state: Mapping[str, Any]) -> None:
        self._begin(from_hex(state["attempt"]), [[*map(from_hex, x)] for x in state["position"]])
        if state["layout"] != job_digest([self._layout(), self._direction]):
            self._begin(0)
            return
        self._done = from_hex(state["vertices"])
        self._sums = [fmpq(from_hex(p), from_hex(q)) for p, q in state["sums"]]

    def run(self) -> Iterator[Fraction]:
        while self._add_vertex():
            if self._done:
                save(self._state)
            report(self._done / max(self._expected, self._done + 1))
        yield to_fraction(sum(self._sums, fmpq()) / factorial(self._shape.d))


class _OnFacets(_Lawrence):
    """Each vertex of the perturbed polytope has one cone. Reverse search lists them."""

    def __init__(self, region: Region) -> None:
        shape = region.shape
        self._root = shape.root()
        survey = Survey(self._root)
        self._expected = survey.vertices
        self._seconds = survey.python_seconds()
        super().__init__(region)

    def _vertices(self, position: list[list[int]] | None) -> Iterator[list[_Cone]]:
        d, scale = self._shape.d, self._shape.scale
        # The first vertex of each branch that is left, after a vertex from which to pivot to it.
        bases = [list(self._root.tight)] if position is None else position
        self._branches = [(self._root, basis) for basis in bases]
        while self._branches:
            near, basis = self._branches.pop()
            vertex = near.moved_to(basis)
            for r, j in vertex.edges_away():
                child = list(vertex.tight)
                child[j] = vertex.loose[r]
                self._branches.append((vertex, child))
            *rays, apex = map(vertex.column, range(d + 1))
            yield [(fmpq(1, vertex.m * scale**d), apex, rays)]

    def _position(self) -> list[list[int]]:
        return [basis for _, basis in self._branches]

    def _layout(self) -> Sequence[Any]:
        return self._shape.system, self._root.signs, sorted(self._root.tight)


class _OnRays(_Lawrence):
    """The cone at each true vertex is triangulated. Only the start of that work can price it."""

    def __init__(self, region: Region) -> None:
        self._corners = region.corners()
        self._expected = len(self._corners)
        super().__init__(region)
        start = perf_counter()
        while self._add_vertex() and perf_counter() < start + _SAMPLE_SECONDS:
            pass
        self._seconds = (perf_counter() - start) * (self._expected / max(self._done, 1) - 1)

    def _vertices(self, position: list[list[int]] | None) -> Iterator[list[_Cone]]:
        first = position[0][0] if position else 0
        cones = simplicial_cones(self._corners, False, first)
        for (s, *apex), some in groupby(cones, lambda cone: cone.vertex):
            yield [(fmpq(cone.m, s**self._shape.d), tuple(apex), cone.rays) for cone in some]

    def _position(self) -> list[list[int]]:
        return [[self._done]]

    def _layout(self) -> Sequence[Any]:
        return [ray.vector for ray in self._corners]


def volume_by_cones(region: Region, rival: Callable[[float], float]) -> Reduction[Fraction]:
    """For d >= 1. `rival` lowers the seconds to beat to those of another way, if there is one."""
    on_rays: dict[bool, Route | None] = {}  # of the job and of its check

    def rays(to_beat: float) -> Route | None:
        own = region.for_computation()
        is_forced = to_beat == inf and not on_rays.get(is_checking())  # by a checkpoint
        if is_forced or (is_checking() not in on_rays and to_beat > _WORTH_RAYS):
            within(min(planning_seconds(to_beat), _SAMPLE_SECONDS), own.corners)
            allowed = to_beat if is_forced or own.knows_corners else rival(to_beat)
            on_rays[is_checking()] = within(3 * planning_seconds(allowed), partial(_OnRays, own))
        return on_rays.get(is_checking())

    offers: dict[str, Offer] = {
        "facets": lambda _: _OnFacets(region.for_computation()),
        "rays": rays,
    }
    if region.method in offers:
        offers = {region.method: offers[region.method]}
    problem = Problem(lambda: region.identity("volume"), 1, lambda _: offers, region.method)
    return Reduction(problem, min)
