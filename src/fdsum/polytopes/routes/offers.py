"""The routes to the number of lattice points of s Q, for several s, as offers to the chooser.

The cones give a quasi-polynomial in s, which has values at s <= 0 too. By reciprocity, the one at
-s counts the points of s Q with every weak wall made strict, or every strict one weak.
"""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from math import gcd, inf

from fdsum.arith.vectors import dot
from fdsum.denumerants.routes import plain_counts
from fdsum.engine import native, tuning
from fdsum.engine.cones import ConeRoute
from fdsum.engine.primes import primes_needed
from fdsum.errors import FdsumError
from fdsum.jobs.choice import Chooser, Offer, Route
from fdsum.jobs.job import is_checking
from fdsum.limits import MAX_FACES
from fdsum.polytopes.geometry.extreme_rays import Ray
from fdsum.polytopes.geometry.shape import Shape
from fdsum.polytopes.routes import KNAPSACK_METHODS
from fdsum.polytopes.routes.facets import facet_cones
from fdsum.polytopes.routes.listing import listing_route
from fdsum.polytopes.routes.rays import Simplicial, cone_seconds, ray_cones, simplicial_cones
from fdsum.progress import time_limit, within

Corners = Callable[[], list[Ray]]

_PLANNING_SHARE = 1 / 6  # of the time to beat may go to finding the rays,
_MOST_PLANNING, _PLANNING_OF_THE_HOPELESS = 60.0, 1.0  # and at most these seconds


class PolytopeRoutes:
    """For d >= 1. `period` is a multiple of the vertices' denominators, or 0 if none is known."""

    def __init__(
        self, shape: Shape, corners: Corners, multiples: Sequence[int], period: int
    ) -> None:
        self._shape, self._corners, self._multiples = shape, corners, multiples
        self._period = period

    def offers(self, method: str) -> dict[str, Offer]:
        offers = self._automatic()
        if method == "auto":
            return offers
        if method in KNAPSACK_METHODS and "knapsack" in offers:
            route: Route | None = self._knapsack(inf, method)
        else:
            route = offers[method](inf) if method in offers else None
        if not route:
            raise FdsumError(f"the method {method!r} does not apply to this polytope")
        return {method: lambda _: route}

    def _automatic(self) -> dict[str, Offer]:
        top, offers = self._shape.top, dict[str, Offer]()
        if min(self._multiples) > 0 or not (self._shape.is_mixed or 0 in self._multiples):
            if len(top.loose) == 1 and gcd(top.m, *top.rows[0][:-1]) == 1:
                offers["knapsack"] = self._knapsack
            if native.kernel():
                offers["listing"] = self._listing
        return offers | {"facets": self._facets, "rays": self._rays}

    def _knapsack(self, _: float, method: str = "knapsack") -> Route:
        """The slacks of this simplex are all the solutions of one equation."""
        shape, top = self._shape, self._shape.top
        parts, labels = [top.m, *(-x for x in top.rows[0][:-1])], (*top.loose, *top.tight)
        totals = [dot(parts, map(shape.bounds(s).__getitem__, labels)) for s in self._multiples]
        counts = plain_counts(totals, parts)
        offers = dict(counts.problem.offers(0))
        if method in offers:
            offers = {method: offers[method]}
        else:
            offers.pop("cones", None)
        route = Chooser(offers).by_model()[1]

        def compute() -> Iterator[Fraction]:
            found = counts.finish(list(route.run()))
            return (
                Fraction(shape.sign(s) * x) for s, x in zip(self._multiples, found, strict=True)
            )

        return Route(route.seconds, compute)

    def _facets(self, to_beat: float) -> Route | None:
        entries = len(self._shape.walls) * self._shape.d
        if to_beat < tuning.PYTHON_PIVOT_SECONDS * entries * (self._shape.d + 10):
            return None
        route = ConeRoute(facet_cones(self._shape, self._multiples, self._period))
        # A vertex on many more facets than d splits into a deep tree, which a survey underrates.
        top = self._shape.top
        extra = sum(not row[-1] for row in top.rows[: len(top.loose)]) / self._shape.d
        route.handicap *= max(extra, 1) ** 2
        return route

    def _listing(self, to_beat: float) -> Route | None:
        if to_beat < tuning.PLANNING_SECONDS:
            return None
        return listing_route(self._shape, self._multiples, is_checking())

    def _rays(self, to_beat: float) -> Route | None:
        """Finding them can take long, so that stops once it cannot pay."""
        shape, multiples = self._shape, self._multiples
        # Double description passes over the rows many times, and gets only a share of the time.
        passes = 90 * tuning.PYTHON_PIVOT_SECONDS * len(shape.walls) * shape.d
        if to_beat < 3 * tuning.PLANNING_SECONDS + passes or shape.is_mixed:
            return None
        primes = primes_needed(shape.value_bits(multiples))

        def cones() -> list[Simplicial] | None:
            found, seconds = [], 0.0
            for cone in simplicial_cones(self._corners(), shape.walls[0].strict):
                found.append(cone)
                seconds += cone_seconds(cone, len(multiples), primes)
                if seconds > 10 * to_beat or len(found) > MAX_FACES:
                    return None
            return found

        found = within(planning_seconds(to_beat), cones)
        return ConeRoute(ray_cones(shape, found, multiples)) if found else None


def planning_seconds(to_beat: float) -> float:
    """How long the vertices and their rays may be looked for."""
    most = _MOST_PLANNING if to_beat < time_limit() else _PLANNING_OF_THE_HOPELESS
    return min(max(to_beat * _PLANNING_SHARE, 0.002), most) if to_beat < inf else inf
