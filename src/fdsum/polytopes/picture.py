"""What a picture of a polygon or of a solid needs: its edges and its lattice points."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import ceil, floor
from typing import NamedTuple

from fdsum.arith.vectors import Vector, dot
from fdsum.notation.messages import abbreviate
from fdsum.polytopes.geometry.extreme_rays import Incidence
from fdsum.polytopes.geometry.shape import Wall
from fdsum.polytopes.polytope import Polytope
from fdsum.progress import poll

_MOST_POINTS, _MOST_LINES = 5000, 100_000

_Point = Sequence[int | Fraction]


class Sketch(NamedTuple):
    title: str
    labels: Sequence[str]
    edges: list[tuple[_Point, _Point]]
    points: Sequence[_Point]


def sketch_of(polytope: Polytope) -> Sketch | None:
    """In its own coordinates if they are two or three, and else in those of its lattice."""
    if not (region := polytope._region) or (shape := region.shape).d not in (2, 3):
        return None
    is_own, corners = len(polytope.variables) <= 3, region.corners()

    def placed(s: int, w: Sequence[int]) -> _Point:
        return [Fraction(x, s * shape.period) for x in (shape.point(s, w) if is_own else w)]

    incidence, ends = Incidence(corners, shape.d + 1), [placed(s, w) for (s, *w), _ in corners]
    pairs = ((i, j) for i in range(len(ends)) for j in incidence.neighbours(i, range(i)))
    box = list(zip(*([Fraction(x, s) for x in w] for (s, *w), _ in corners), strict=True))
    ranges, count = [range(ceil(min(xs)), floor(max(xs)) + 1) for xs in box], polytope.count()
    lines = 1
    for span in ranges[:-1]:
        lines *= max(span.stop - span.start, 0)
    is_drawn = 0 < count <= _MOST_POINTS and lines <= _MOST_LINES
    return Sketch(
        f"$P$, with {abbreviate(count)} lattice point{'s' * (count != 1)}"
        + "\n(not drawn)" * (count > 0 and not is_drawn),
        polytope.variables if is_own else [f"$w_{j + 1}$" for j in range(shape.d)],
        [(ends[i], ends[j]) for i, j in pairs],
        [placed(1, w) for w in _inside(shape.walls, ranges, ())] if is_drawn else [],
    )


def _inside(walls: Sequence[Wall], ranges: Sequence[range], start: Vector) -> Iterator[Vector]:
    """The points of the box that begin with `start`. The last coordinate runs between the walls."""
    if len(start) < len(ranges) - 1:
        for x in ranges[len(start)]:
            yield from _inside(walls, ranges, (*start, x))
        return
    low, high = ranges[-1].start, ranges[-1].stop - 1
    for wall in walls:
        slack, slope = wall.bound(1) + dot(wall.normal, start), wall.normal[-1]
        if slope > 0:
            low = max(low, -(slack // slope))
        elif slope < 0:
            high = min(high, slack // -slope)
        elif slack < 0:
            return
    poll()
    yield from ((*start, x) for x in range(low, high + 1))
