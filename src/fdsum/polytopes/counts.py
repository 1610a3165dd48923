"""The routes to the number of lattice points of s Q, for several s, as offers to the chooser."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from math import gcd, inf
from time import perf_counter

from fdsum.arith.vectors import dot
from fdsum.counting.offers import direct_route
from fdsum.engine import native, tuning
from fdsum.engine.cones import Cones
from fdsum.engine.primes import primes_needed
from fdsum.errors import LimitError
from fdsum.jobs import meter
from fdsum.jobs.choice import Offer, Route
from fdsum.jobs.job import Job
from fdsum.limits import MAX_FACES
from fdsum.polytopes.extreme_rays import Ray
from fdsum.polytopes.facet_side import facet_forest
from fdsum.polytopes.listing import listing_route
from fdsum.polytopes.ray_side import cone_seconds, ray_forest, simplicial_cones
from fdsum.polytopes.shape import Shape

Corners = Callable[[Callable[[], None]], list[Ray]]  # it calls its argument often

_PLANNING_SHARE = 1 / 6  # of the time to beat may go to finding the rays,
_MOST_PLANNING, _PLANNING_OF_THE_HOPELESS = 60.0, 1.0  # and at most these seconds


class _NotWorthIt(Exception):
    pass


class PolytopeRoutes:
    """For d >= 1, and multiples s >= 1."""

    def __init__(self, shape: Shape, corners: Corners, multiples: Sequence[int], job: Job) -> None:
        self._shape, self._corners, self._multiples, self._job = shape, corners, multiples, job

    def offers(self) -> dict[str, Offer]:
        top = self._shape.top
        is_knapsack = len(top.loose) == 1 and gcd(top.m, *top.rows[0][:-1]) == 1
        offers: dict[str, Offer] = {"knapsack": self._knapsack} if is_knapsack else {}
        if native.kernel():
            offers["listing"] = self._listing
        return offers | {"facets": self._facets, "rays": self._rays}

    def _knapsack(self, _: float) -> Route:
        """The slacks of this simplex are all the solutions of one equation."""
        top, walls = self._shape.top, self._shape.walls
        parts = [top.m, *(-x for x in top.rows[0][:-1])]

        def route(s: int) -> Route:
            t = dot(parts, (walls[i].bound(s) for i in (*top.loose, *top.tight)))
            return direct_route([t], parts, self._job)

        def compute() -> Iterator[Fraction]:
            return (value for s in meter.paced(self._multiples) for value in route(s).run())

        return Route(route(max(self._multiples)).seconds * len(self._multiples), compute)

    def _facets(self, to_beat: float) -> Route | None:
        entries = len(self._shape.walls) * self._shape.d
        if to_beat < tuning.PYTHON_PIVOT_SECONDS * entries * (self._shape.d + 10):
            return None
        return Cones(facet_forest(self._shape, self._multiples), self._job)

    def _listing(self, to_beat: float) -> Route | None:
        if to_beat < tuning.PLANNING_SECONDS:
            return None
        return listing_route(self._shape, self._multiples, self._job.checking)

    def _rays(self, to_beat: float) -> Route | None:
        """Finding them can take long, so that stops once it cannot pay."""
        shape, strict = self._shape, {wall.strict for wall in self._shape.walls}
        if to_beat < 3 * tuning.PLANNING_SECONDS or len(strict) > 1:
            return None
        most = _MOST_PLANNING if to_beat < meter.time_limit() else _PLANNING_OF_THE_HOPELESS
        end = (
            perf_counter() + min(max(to_beat * _PLANNING_SHARE, 0.002), most)
            if to_beat < inf
            else inf
        )

        def beat() -> None:
            meter.poll()
            if perf_counter() > end:
                raise _NotWorthIt

        primes, cones, seconds = primes_needed(shape.count_bits(max(self._multiples))), [], 0.0
        try:
            for cone in simplicial_cones(self._corners(beat), True in strict, beat):
                cones.append(cone)
                seconds += cone_seconds(cone, len(self._multiples), primes)
                if seconds > 10 * to_beat or len(cones) > MAX_FACES:
                    return None
        except _NotWorthIt:
            return None
        except LimitError:
            meter.poll()  # this raises it again if it was the limit on time
            return None
        return Cones(ray_forest(shape, cones, self._multiples), self._job)
