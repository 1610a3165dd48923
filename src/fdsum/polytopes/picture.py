"""What a picture of a polygon or of a solid needs: its edges and its lattice points."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import ceil, floor, prod
from typing import NamedTuple

from fdsum.arith.vectors import Vector, dot
from fdsum.notation.messages import abbreviate
from fdsum.polytopes.geometry.extreme_rays import Incidence
from fdsum.polytopes.geometry.full_polytope import Inequality
from fdsum.polytopes.polytope import Polytope
from fdsum.progress import poll

_MOST_POINTS = 5000
_MOST_LINES = 100_000

_Point = Sequence[int | Fraction]


class Picture(NamedTuple):
    title: str
    labels: Sequence[str]
    edges: list[tuple[_Point, _Point]]
    points: Sequence[_Point]


def picture_of(polytope: Polytope) -> Picture | None:
    """The picture of a polytope of dimension 2 or 3, and else None.

    It is in the polytope's own coordinates if they are at most three, and else in its lattice's.
    """
    full = polytope._full
    if not full or full.d not in (2, 3):
        return None
    is_own = len(polytope.variables) <= 3

    def placed(s: int, w: Sequence[int]) -> _Point:
        return [Fraction(x, s * full.period) for x in (full.point(s, w) if is_own else w)]

    vertices = full.vertices()
    incidence = Incidence(vertices, full.d + 1)
    ends = [placed(s, w) for s, w, _ in vertices]
    pairs = ((i, j) for i in range(len(ends)) for j in incidence.neighbours(i, range(i)))
    columns = zip(*([Fraction(x, s) for x in w] for s, w, _ in vertices), strict=True)
    ranges = [range(ceil(min(xs)), floor(max(xs)) + 1) for xs in columns]
    lines = prod(max(span.stop - span.start, 0) for span in ranges[:-1])
    count = polytope.count()
    is_drawn = 0 < count <= _MOST_POINTS and lines <= _MOST_LINES
    return Picture(
        f"$P$, with {abbreviate(count)} lattice point{'s' * (count != 1)}"
        + "\n(not drawn)" * (count > 0 and not is_drawn),
        polytope.variables if is_own else [f"$w_{j + 1}$" for j in range(full.d)],
        [(ends[i], ends[j]) for i, j in pairs],
        [placed(1, w) for w in _inside(full.inequalities, ranges, ())] if is_drawn else [],
    )


def _inside(
    inequalities: Sequence[Inequality], ranges: Sequence[range], start: Vector
) -> Iterator[Vector]:
    """The lattice points of Q that begin with `start`, from the box of these ranges."""
    if len(start) < len(ranges) - 1:
        for x in ranges[len(start)]:
            yield from _inside(inequalities, ranges, (*start, x))
        return
    low, high = ranges[-1].start, ranges[-1].stop - 1
    for row in inequalities:
        slack = row.bound(1) + dot(row.normal, start)
        slope = row.normal[-1]
        if slope > 0:
            low = max(low, -(slack // slope))
        elif slope < 0:
            high = min(high, slack // -slope)
        elif slack < 0:
            return
    poll()
    yield from ((*start, x) for x in range(low, high + 1))
