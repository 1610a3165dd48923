"""Counts by listing: one coordinate after another, and the last in whole runs.

Its time is that of the lattice points of the projections. A reduced basis makes them few, with the
directions in which the polytope is thinnest first. kernel/polytope/listing.hpp does the rest.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import ceil, floor, inf
from typing import NamedTuple

from flint import fmpz_mat

from fdsum.arith.vectors import Vector, dot, rows, scaled_inverse, times
from fdsum.engine import native, tuning
from fdsum.engine.search_sample import FULL_SECONDS
from fdsum.jobs.choice import Route
from fdsum.jobs.costs import price
from fdsum.polytopes.geometry.full_polytope import FullPolytope
from fdsum.progress import paced, report

_MAX_RADIUS = 2**50
_MAX_ENTRIES = 2**23  # of the kernel's tables, which are about d^2 times the rows
_PLANNED = 8  # dilations. Of more, a sample stands for them all


class _Boxed(NamedTuple):
    """The w with slacks + sum_j w_j columns[j] >= 0. They all have |w_j| <= radii[j]."""

    slacks: list[int]
    columns: list[Vector]
    radii: list[int]


class _Reduced:
    """Q in a basis that is reduced for its weighted slacks."""

    def __init__(self, polytope: FullPolytope, mirrored: bool) -> None:
        self._polytope = polytope
        normals = fmpz_mat([row.normal for row in polytope.inequalities])
        shift = max(min(polytope.weights).bit_length() - 8, 0)
        weighted = [
            times(k >> shift, w.normal)
            for k, w in zip(polytope.weights, polytope.inequalities, strict=True)
        ]
        _, change = fmpz_mat(weighted).transpose().lll(True)
        change = fmpz_mat(rows(change)[::-1]) * (-1 if mirrored else 1)
        self._columns = rows(change * normals.transpose())
        self._extents = list(map(polytope.extent, rows(scaled_inverse(change)[0].transpose())))

    def boxed(self, s: int) -> _Boxed:
        """|s| Q, moved so that its bounding box has its centre at 0."""
        ends = [(floor(abs(s) * low), ceil(abs(s) * high)) for low, high in self._extents]
        centre = [(low + high) // 2 for low, high in ends]
        pairs = zip(self._polytope.bounds(s), zip(*self._columns, strict=True), strict=True)
        slacks = [bound + dot(row, centre) for bound, row in pairs]
        return _Boxed(slacks, self._columns, [(high - low) // 2 + 1 for low, high in ends])

    def fits(self, s: int, word: int) -> bool:
        """Whether words hold every slack in the box, for this multiple and all smaller ones.

        The box holds a point of s Q, where the weights bound each slack.
        """
        polytope = self._polytope
        widths = [ceil(s * (high - low)) + 4 for low, high in self._extents]
        slack = s * polytope.total // (polytope.scale * min(polytope.weights)) + 1
        reach = max(dot(map(abs, row), widths) for row in zip(*self._columns, strict=True))
        return max(widths) < _MAX_RADIUS and slack + 2 * reach < word


def listing_route(polytope: FullPolytope, multiples: Sequence[int], mirrored: bool) -> Route | None:
    """The route, or None where the kernel cannot take it. `mirrored` reverses its order."""
    kernel = native.kernel()
    d = polytope.d
    height = len(polytope.inequalities)
    if not kernel or d * d * (height + d) > _MAX_ENTRIES:
        return None
    reduced = _Reduced(polytope, mirrored)
    if not reduced.fits(max(map(abs, multiples)), kernel.MAX_MODULUS):
        return None

    def lines(s: int) -> list[float]:
        """About how many ranges each coordinate takes."""
        return kernel.survey_points(*reduced.boxed(s), tuning.SURVEY_WIDTH, FULL_SECONDS)

    def seconds(counts: list[float]) -> float:
        if not counts:
            return inf
        work = (k * ((d - j) * (height + 2 * (d - j)) + 50) for j, k in enumerate(counts[:-1]))
        start = d**3 * (height + d) / 8
        entries = start + sum(work) + counts[-1] * (height + 10)
        return price(listing_entry=entries, listing_input=d * height)

    planned = sorted(multiples, key=abs, reverse=True)[:: len(multiples) // _PLANNED + 1]
    samples = {s: lines(s) for s in planned}
    total = sum(map(seconds, samples.values())) * len(multiples) / len(samples)

    def compute() -> Iterator[Fraction]:
        for s in paced(multiples):
            expected = sum(samples.get(s) or lines(s))
            high, low = kernel.list_points(*reduced.boxed(s), expected, report)
            yield Fraction(polytope.sign(s) * (high << 64 | low))

    return Route(total, compute)
