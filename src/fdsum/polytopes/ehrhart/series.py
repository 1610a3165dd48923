"""The Ehrhart series of a polytope, as a numerator over factors 1 - t^k.

The vertices give a denominator of some degree N. Then any N consecutive values of the
quasi-polynomial give the numerator, and reciprocity lets them lie on both sides of 0.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from math import lcm

from flint import fmpz_mat, fmpz_poly

from fdsum.algebra.hilbert_series import HilbertSeries
from fdsum.algebra.terms import Rational
from fdsum.arith.cyclotomic import multiplied, orders_of, total_degree
from fdsum.arith.lattices import cyclic_factors
from fdsum.arith.vectors import Vector, dot, rows, scaled_inverse
from fdsum.errors import LimitError
from fdsum.jobs.choice import Offer, Route
from fdsum.jobs.job import current_job, is_checking
from fdsum.jobs.problem import Problem
from fdsum.limits import MAX_DENSE, MAX_NUMERATOR
from fdsum.notation.messages import abbreviate
from fdsum.polytopes.ehrhart.denominators import pole_orders, vertex_denominators
from fdsum.polytopes.routes.region import Region
from fdsum.progress import paced, stage

_SMALL_INDEX = 500  # up to this, listing a simplex's parallelepiped beats any count
_ENTRY_SECONDS = 2e-7


def _dense(numerator: dict[int, Rational]) -> fmpz_poly:
    return fmpz_poly([int(numerator.get(e, 0)) for e in range(max(numerator, default=0) + 1)])


class SeriesOfRegion:
    """The series of Q, which is that of P in t^period. It keeps what it has found."""

    def __init__(self, region: Region) -> None:
        self.region = region
        self.found: HilbertSeries | None = None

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

    def compute(self) -> HilbertSeries:
        if self.found and not current_job().checks:
            return self.found
        index, length = self.index, self.length
        if (terms := min(index or length, length)) > MAX_NUMERATOR:
            raise LimitError(
                f"the numerator of this Ehrhart series has a length of up to {abbreviate(terms)}, "
                f"and the limit is {MAX_NUMERATOR:,}. ehrhart() gives its quasi-polynomial, which "
                "needs no numerator"
            )
        by_listing = index is not None and index <= max(length, _SMALL_INDEX)
        if self.region.method != "auto":
            by_listing = index is not None and self.region.method == "parallelepiped"
        self.found = self._of_simplex() if by_listing else self._by_values()
        return self.found

    def _by_values(self) -> HilbertSeries:
        region, n = self.region, self.length
        orders, window = pole_orders(self.denominators, region.shape.d + 1), region.window(n)
        with stage(0.95):
            values = region.values(window, self.period).run()
        below, before = multiplied(orders), 1 - window[0]
        # The series of the values from the window's start on, less those of s <= 0.
        above = (fmpz_poly(values) * below).truncate(n) - fmpz_poly(values[:before]) * below
        above = above.right_shift(before).left_shift(1)
        return HilbertSeries.reduced(above + below if region.shape.is_closed else above, orders)

    def _of_simplex(self) -> HilbertSeries:
        """The numerator counts the points of the cone's parallelepiped by their height."""
        vertices, index = [ray.vector for ray in self.region.corners()], self.index or 0

        def offers(first: int) -> dict[str, Offer]:
            def compute() -> Iterator[Fraction]:
                return map(Fraction, _heights(vertices[:: -1 if is_checking() else 1])[first:])

            return {
                "parallelepiped": lambda _: Route(index * len(vertices) * _ENTRY_SECONDS, compute)
            }

        heights = Problem(lambda: self.region.identity("heights"), index, offers).solve()
        found = HilbertSeries(dict(Counter(map(int, heights))), sorted(v[0] for v in vertices))
        if index == 1 or sum(found.parts) > MAX_DENSE:
            return found
        return HilbertSeries.reduced(_dense(found.numerator), orders_of(found.parts))

    def h_star(self) -> tuple[int, ...]:
        """The numerator of the series of P over (1 - t^p)^(d + 1), for its denominator p."""
        shape = self.region.shape
        if (length := shape.period * self.period * (shape.d + 1)) > MAX_DENSE:
            raise LimitError(
                f"the h*-vector has a length of up to {abbreviate(length)}, and the limit is "
                f"{MAX_DENSE:,}. ehrhart_series() may be shorter, and ehrhart() needs no numerator"
            )
        numerator, parts = self.compute()
        above = _dense(numerator) * multiplied(orders_of([self.period] * (shape.d + 1)))
        vector = (above // multiplied(orders_of(parts))).inflate(shape.period)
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
