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
from fdsum.jobs.choice import Route
from fdsum.polytopes.geometry.shape import Shape
from fdsum.progress import paced, report

_MAX_RADIUS = 2**50
_MAX_ENTRIES = 2**23  # of the kernel's tables, which are about d^2 times the rows
_SURVEY_SECONDS = 0.4
_PLANNED = 8  # dilations. Of more, a sample stands for them all


class _Boxed(NamedTuple):
    """The w with slacks + sum_j w_j columns[j] >= 0. They all have |w_j| <= radii[j]."""

    slacks: list[int]
    columns: list[Vector]
    radii: list[int]


class _Reduced:
    def __init__(self, shape: Shape, mirrored: bool) -> None:
        self._shape = shape
        normals = fmpz_mat([wall.normal for wall in shape.walls])
        shift = max(min(shape.weights).bit_length() - 8, 0)
        weighted = [
            times(k >> shift, w.normal) for k, w in zip(shape.weights, shape.walls, strict=True)
        ]
        _, change = fmpz_mat(weighted).transpose().lll(True)
        change = fmpz_mat(rows(change)[::-1]) * (-1 if mirrored else 1)
        self._columns = rows(change * normals.transpose())
        self._extents = list(map(shape.extent, rows(scaled_inverse(change)[0].transpose())))

    def boxed(self, s: int) -> _Boxed:
        """|s| Q about its centre."""
        ends = [(floor(abs(s) * low), ceil(abs(s) * high)) for low, high in self._extents]
        centre = [(low + high) // 2 for low, high in ends]
        pairs = zip(self._shape.bounds(s), zip(*self._columns, strict=True), strict=True)
        slacks = [bound + dot(row, centre) for bound, row in pairs]
        return _Boxed(slacks, self._columns, [(high - low) // 2 + 1 for low, high in ends])

    def fits(self, s: int, word: int) -> bool:
        """Whether words hold every slack in the box, for this multiple and all smaller ones.

        The box holds a point of s Q, where the weights bound each slack.
        """
        shape, widths = self._shape, [ceil(s * (high - low)) + 4 for low, high in self._extents]
        slack = s * shape.total // (shape.scale * min(shape.weights)) + 1
        reach = max(dot(map(abs, row), widths) for row in zip(*self._columns, strict=True))
        return max(widths) < _MAX_RADIUS and slack + 2 * reach < word


def listing_route(shape: Shape, multiples: Sequence[int], mirrored: bool) -> Route | None:
    """None where the kernel cannot do it. `mirrored` lists in the opposite order."""
    kernel, d, height = native.kernel(), shape.d, len(shape.walls)
    if not kernel or d * d * (height + d) > _MAX_ENTRIES:
        return None
    reduced = _Reduced(shape, mirrored)
    if not reduced.fits(max(map(abs, multiples)), kernel.MAX_MODULUS):
        return None

    def lines(s: int) -> list[float]:
        return kernel.survey_points(*reduced.boxed(s), tuning.SURVEY_WIDTH, _SURVEY_SECONDS)

    def seconds(counts: list[float]) -> float:
        if not counts:
            return inf
        work = (k * ((d - j) * (height + 2 * (d - j)) + 50) for j, k in enumerate(counts[:-1]))
        start = d**3 * (height + d) / 8
        return (
            tuning.LINE_SECONDS * (start + sum(work) + counts[-1] * (height + 10))
            + 1e-6 * d * height
        )

    planned = sorted(multiples, key=abs, reverse=True)[:: len(multiples) // _PLANNED + 1]
    surveys = {s: lines(s) for s in planned}
    total = sum(map(seconds, surveys.values())) * len(multiples) / len(surveys)

    def compute() -> Iterator[Fraction]:
        for s in paced(multiples):
            expected = sum(surveys.get(s) or lines(s))
            high, low = kernel.list_points(*reduced.boxed(s), expected, report)
            yield Fraction(shape.sign(s) * (high << 64 | low))

    return Route(total, compute)
