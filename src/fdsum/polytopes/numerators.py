"""The Ehrhart series of a polytope, as a numerator over factors 1 - t^k.

The vertices give a denominator of some degree N. Then any N consecutive values of the
quasi-polynomial give the numerator, and reciprocity lets them lie on both sides of 0.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from math import lcm
from typing import NamedTuple

from flint import fmpz_mat, fmpz_poly

from fdsum.arith.cyclotomic import Orders, multiplied, orders_of, over_binomials, total_degree
from fdsum.arith.lattices import cyclic_factors
from fdsum.arith.vectors import Vector, dot, rows, scaled_inverse
from fdsum.errors import LimitError
from fdsum.jobs.choice import Offer, Route
from fdsum.jobs.job import Job, Problem
from fdsum.jobs.meter import paced, poll, stage
from fdsum.limits import MAX_DENSE, MAX_NUMERATOR
from fdsum.notation.messages import abbreviate
from fdsum.polytopes.census import pole_orders, vertex_denominators
from fdsum.polytopes.region import Region

_SMALL_INDEX = 500  # up to this, listing a simplex's parallelepiped beats any count
_ENTRY_SECONDS = 2e-7


class Hilbert(NamedTuple):
    """numerator/prod (1 - t^k) over the parts k. The numerator is by exponent."""

    numerator: dict[int, int]
    parts: list[int]

    def inflated(self, h: int) -> "Hilbert":
        return Hilbert({h * e: c for e, c in self.numerator.items()}, [h * k for k in self.parts])


def _lowest_terms(numerator: fmpz_poly, orders: Orders) -> Hilbert:
    numerator, parts = over_binomials(numerator, orders, poll)
    return Hilbert({e: int(c) for e, c in enumerate(numerator.coeffs()) if c}, parts)


def _dense(numerator: dict[int, int]) -> fmpz_poly:
    return fmpz_poly([numerator.get(e, 0) for e in range(max(numerator, default=0) + 1)])


class SeriesOfRegion:
    """The series of Q, which is that of P in t^period. It keeps what it has found."""

    def __init__(self, region: Region) -> None:
        self.region = region
        self.found: Hilbert | None = None

    @cached_property
    def denominators(self) -> Counter[int]:
        return vertex_denominators(self.region)

    @cached_property
    def period(self) -> int:
        return lcm(*self.denominators)

    @cached_property
    def index(self) -> int | None:
        """Of the cone over a closed simplex. None for any other polytope."""
        region = self.region
        if not region.has_plain_corners or len(region.corners()) > region.shape.d + 1:
            return None
        matrix = fmpz_mat([ray.vector for ray in region.corners()])
        return abs(int(matrix.det())) if region.shape.is_closed else None

    @cached_property
    def length(self) -> int:
        """N. For denominators that are too large to factor, a bound on it."""
        dimension = self.region.shape.d + 1
        if max(self.denominators) > MAX_DENSE:
            return sum(q * min(count, dimension) for q, count in self.denominators.items())
        return total_degree(pole_orders(self.denominators, dimension))

    def compute(self, job: Job) -> Hilbert:
        if self.found and not job.checks:
            return self.found
        index, length = self.index, self.length
        if (terms := min(index or length, length)) > MAX_NUMERATOR:
            raise LimitError(
                f"the numerator of this Ehrhart series has a length of up to {abbreviate(terms)}, "
                f"and the limit is {MAX_NUMERATOR:,}. ehrhart() gives its quasi-polynomial, which "
                "needs no numerator"
            )
        by_listing = index is not None and index <= max(length, _SMALL_INDEX)
        self.found = self._of_simplex(job) if by_listing else self._by_values(job)
        return self.found

    def _by_values(self, job: Job) -> Hilbert:
        region, n = self.region, self.length
        orders, window = pole_orders(self.denominators, region.shape.d + 1), region.window(n)
        with stage(0.95):
            values = job.reduce(region.values(window, job, self.period))
        below, before = multiplied(orders, poll), 1 - window[0]
        # The series of the values from the window's start on, less those of s <= 0.
        above = (fmpz_poly(values) * below).truncate(n) - fmpz_poly(values[:before]) * below
        above = above.right_shift(before).left_shift(1)
        return _lowest_terms(above + below if region.shape.is_closed else above, orders)

    def _of_simplex(self, job: Job) -> Hilbert:
        """The numerator counts the points of the cone's parallelepiped by their height."""
        vertices, index = [ray.vector for ray in self.region.corners()], self.index or 0

        def offers(first: int) -> dict[str, Offer]:
            def compute() -> Iterator[Fraction]:
                return map(Fraction, _heights(vertices[:: -1 if job.checking else 1])[first:])

            return {
                "parallelepiped": lambda _: Route(index * len(vertices) * _ENTRY_SECONDS, compute)
            }

        heights = job.solve(Problem(lambda: self.region.identity("heights"), index, offers))
        found = Hilbert(dict(Counter(map(int, heights))), sorted(v[0] for v in vertices))
        if index == 1 or sum(found.parts) > MAX_DENSE:
            return found
        return _lowest_terms(_dense(found.numerator), orders_of(found.parts))

    def h_star(self, job: Job) -> tuple[int, ...]:
        """The numerator of the series of P over (1 - t^p)^(d + 1), for its denominator p."""
        shape = self.region.shape
        if (length := shape.period * self.period * (shape.d + 1)) > MAX_DENSE:
            raise LimitError(
                f"the h*-vector has a length of up to {abbreviate(length)}, and the limit is "
                f"{MAX_DENSE:,}. ehrhart_series() may be shorter, and ehrhart() needs no numerator"
            )
        numerator, parts = self.compute(job)
        above = _dense(numerator) * multiplied(orders_of([self.period] * (shape.d + 1)), poll)
        vector = (above // multiplied(orders_of(parts), poll)).inflate(shape.period)
        return tuple(map(int, vector.coeffs()))


def _heights(vertices: Sequence[Vector]) -> list[int]:
    """Its points are sum_i x_i v_i/m, for the x of a group modulo m."""
    inverse, m = scaled_inverse(fmpz_mat(vertices))
    group = [[0] * len(vertices)]
    for order, generator in paced(cyclic_factors(rows(inverse), m)):
        steps = [[k * (m // order) * y for y in generator] for k in range(order)]
        group = [[(a + b) % m for a, b in zip(x, y, strict=True)] for x in group for y in steps]
    degrees = [v[0] for v in vertices]
    return sorted(dot(x, degrees) // m for x in group)
