"""What is known of one polytope, and the values of its quasi-polynomial as a problem."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

from fdsum.jobs.choice import Offer
from fdsum.jobs.job import is_checking
from fdsum.jobs.problem import Problem, Reduction
from fdsum.notation.system import System
from fdsum.polytopes.geometry.extreme_rays import Ray
from fdsum.polytopes.geometry.shape import Shape, shape_of
from fdsum.polytopes.geometry.vertices import corners_of
from fdsum.polytopes.routes.offers import PolytopeRoutes


class Region:
    """A polytope that is not empty, in the terms of `Shape`."""

    def __init__(self, system: System, shape: Shape, method: str = "auto") -> None:
        self.system, self.shape, self.method = system, shape, method
        self._corners: list[Ray] | None = None

    @property
    def has_plain_corners(self) -> bool:
        """Whether they take no search. Unlike `knows_corners`, this may decide what a job is."""
        return self.system.is_hull or len(self.shape.walls) <= self.shape.d + 1

    @property
    def knows_corners(self) -> bool:
        return self._corners is not None or self.has_plain_corners

    def corners(self) -> list[Ray]:
        if self._corners is None:
            points = self.system.points if self.system.is_hull else None
            self._corners = corners_of(self.shape, points)
        return self._corners

    @cached_property
    def _reversed(self) -> "Region":
        shape = shape_of(self.system.reversed())
        assert shape
        return Region(self.system, shape)

    def for_computation(self) -> "Region":
        """A check has the rows in reverse, and so another perturbation and other cones."""
        return self._reversed if is_checking() else self

    def identity(self, *question: Any) -> Sequence[Any]:
        return "polytope", *(rows or () for rows in self.system[1:]), *question

    def problem(
        self,
        multiples: Sequence[int],
        question: Sequence[Any],
        interior: bool = False,
        period: int = 0,
    ) -> Problem:
        """The formula at these s, for d >= 1. A `period` helps to predict the time."""

        def offers(first: int) -> dict[str, Offer]:
            region = self.for_computation()
            shape = region.shape.interior() if interior else region.shape
            return PolytopeRoutes(shape, region.corners, multiples[first:], period).offers(
                self.method
            )

        return Problem(lambda: self.identity(*question), len(multiples), offers, self.method)

    def values(self, multiples: Sequence[int], period: int = 0) -> Reduction[list[int]]:
        """The same for any s. At 0 it is Euler's characteristic, which is known if not mixed."""
        shape = self.shape
        known = {} if shape.is_mixed else {0: shape.sign(-1) if shape.walls[0].strict else 1}
        asked = sorted({*multiples} - {*known})

        def finish(values: list[Fraction]) -> list[int]:
            found = known | dict(zip(asked, map(int, values), strict=True))
            return [found[s] for s in multiples]

        return Reduction(self.problem(asked, ["values", asked], period=period), finish)

    def window(self, length: int) -> range:
        """This many consecutive s, as near to 0 as every route can go."""
        first = 1 if self.shape.is_mixed else -(length // 2)
        return range(first, first + length)
