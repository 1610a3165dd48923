"""The extreme rays of a cone, by double description. It gives vertices from facets, and back."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from fdsum.arith.dictionary import Dictionary
from fdsum.arith.simplex import first_vertex, spanning
from fdsum.arith.vectors import Vector, dot, primitive
from fdsum.engine.search_sample import SearchSample, has_more_vertices, kernel_holding
from fdsum.errors import LimitError
from fdsum.limits import MAX_FACES
from fdsum.progress import poll


class Ray(NamedTuple):
    vector: Vector
    tight: int  # the rows that are 0 on it, as bits


class Vertex(NamedTuple):
    """The point numerator/denominator, in lowest terms. It is a ray of the cone over a polytope."""

    denominator: int
    numerator: Vector
    tight: int


def _bits_of(mask: int) -> Iterator[int]:
    while mask:
        i = mask.bit_length() - 1
        yield i
        mask ^= 1 << i


class Incidence:
    """Which rows are tight on which rays, in a pointed cone of dimension k."""

    def __init__(self, rays: Sequence[Ray] | Sequence[Vertex], k: int) -> None:
        self._masks = [ray.tight for ray in rays]
        self._k = k

    @cached_property
    def _holders(self) -> dict[int, int]:
        holders: dict[int, int] = defaultdict(int)
        for i, mask in enumerate(self._masks):
            for row in _bits_of(mask):
                holders[row] |= 1 << i
        return holders

    def on_face(self, rows: int) -> int:
        """The number of rays on which all these rows are tight."""
        holders = self._holders
        found = (1 << len(self._masks)) - 1
        for row in _bits_of(rows):
            found &= holders[row]
        return found.bit_count()

    def neighbours(self, i: int, among: Iterable[int]) -> list[int]:
        """The rays adjacent to ray i: no third ray has all the tight rows that the two share."""
        masks = self._masks
        own = masks[i]
        least = self._k - 2
        near = [j for j in among if (own & masks[j]).bit_count() >= least and j != i]
        if own.bit_count() == self._k - 1:  # its tight rows are independent
            return near
        return [j for j in near if self.on_face(own & masks[j]) == 2]


def _has_too_many_rays(rows: Sequence[Vector]) -> bool:
    """Whether the cone is proved to have more than MAX_FACES extreme rays.

    The sum of the rows is positive on each ray. So the rays are the vertices of the section on
    which it is 1, and the kernel counts those far sooner than double description finds them.
    """
    total = tuple(map(sum, zip(*rows, strict=True)))
    if len(total) < 2 or not any(total):
        return False
    # Solving total.y = 1 for y_j leaves a system in the other coordinates.
    total = primitive(total)
    j = min((abs(x), j) for j, x in enumerate(total) if x)[1]
    sign = 1 if total[j] > 0 else -1
    system = []
    for row in rows:
        normal = [sign * (x * total[j] - row[j] * y) for x, y in zip(row, total, strict=True)]
        system.append((*normal[:j], *normal[j + 1 :], sign * row[j]))
    system = [primitive(row) for row in system if any(row)]
    start = Dictionary.of(system, [1] * len(system), len(total) - 1)
    vertex, blocked = first_vertex(start)
    root = vertex.as_root()
    if (
        blocked is not None
        or not kernel_holding(root)
        or SearchSample(root).vertices < MAX_FACES / 8
    ):
        return False
    return has_more_vertices(root, MAX_FACES)


def extreme_rays(rows: Sequence[Vector], what: str) -> list[Ray]:
    """The extreme rays of row.y >= 0, for rows of full rank. A refusal calls them `what`."""
    k = len(rows[0])
    order = sorted(range(len(rows)), key=rows.__getitem__)
    start = spanning(Dictionary.of([(*rows[i], 0) for i in order], (), k))
    tight = [1 << order[label] for label in start.tight]
    rays = [Ray(primitive(start.column(j)), sum(tight) - tight[j]) for j in range(k)]
    too_many = LimitError(
        f"finding this polytope's {what} takes more than {MAX_FACES:,} of them at once, which is "
        "the limit"
    )
    is_counted = False
    for i in map(order.__getitem__, start.loose):
        poll()
        values = [dot(rows[i], ray.vector) for ray in rays]
        inside = [p for p, x in enumerate(values) if x > 0]
        incidence = Incidence(rays, k)
        found = [rays[p] for p in inside]
        for n, (vector, mask) in enumerate(rays):
            if values[n] == 0:
                found.append(Ray(vector, mask | 1 << i))
            elif values[n] < 0:
                poll()
                for p in incidence.neighbours(n, inside):
                    pairs = zip(vector, rays[p].vector, strict=True)
                    between = tuple([values[p] * x - values[n] * y for x, y in pairs])
                    found.append(Ray(primitive(between), mask & rays[p].tight | 1 << i))
            if len(found) > MAX_FACES:
                raise too_many
            if len(found) > MAX_FACES // 64 and not is_counted:  # a small job never gets here
                is_counted = True
                if _has_too_many_rays(rows):
                    raise too_many
        rays = found
    return rays
