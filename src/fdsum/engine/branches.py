"""The vertex cones of a perturbed polytope, as work that is found while it is done.

By Brion's theorem they add up to the polytope. Reverse search makes them a tree that needs no
memory (`fdsum.arith.dictionary`), and a branch of that tree is named by its first vertex.
"""

import random
from collections.abc import Iterator, Sequence
from itertools import chain
from operator import mul
from time import perf_counter
from typing import NamedTuple

from fdsum.arith.dictionary import Dictionary
from fdsum.arith.lattices import Rows
from fdsum.engine import native, tuning
from fdsum.engine.model import shared_values, vertex_cone_seconds, vertex_seconds
from fdsum.engine.native import Kernel
from fdsum.engine.node import Node, coset_node
from fdsum.jobs.meter import poll

_SURVEY_SECONDS = 0.4  # after this, what has been seen is a lower bound
_COUNTLESS = 1e30


class Search(NamedTuple):
    """A system, with the lattice points a_i.w + bounds[i] >= 0, for several values at once."""

    system: Rows
    signs: Sequence[int]
    root: Sequence[int]  # the tight rows of the first vertex
    bounds: Rows  # for each row, one for each value
    c: Sequence[int]
    beta: Sequence[int]  # 0 for each value

    def vertex(self, basis: Sequence[int], near: Dictionary | None = None) -> Dictionary:
        """Another vertex of this search saves most of the pivots."""
        if near:
            return near.moved_to(basis)
        start = Dictionary.of(self.system, self.signs, len(self.c))
        return start.moved_to(basis).priced(dict.fromkeys(self.root, 1))

    def cone(self, vertex: Dictionary) -> Node:
        """In its slacks s, with W for the coordinates and f for the bounds: w = W (s - f)/m."""
        w = [row[:-1] for row in vertex.coordinates]
        c = [sum(map(mul, self.c, column)) for column in zip(*w, strict=True)]
        points = list(zip(*(self.bounds[label] for label in vertex.tight), strict=True))
        return coset_node(1, vertex.m, w, points, c, [-sum(map(mul, c, f)) for f in points])


class Branch(NamedTuple):
    """The cones of one vertex and of its descendants."""

    search: Search
    basis: Sequence[int]
    seconds: float  # from a survey


class Sighting(NamedTuple):
    """A vertex of a sample, which stands for `weight` of them."""

    weight: float
    m: int
    basis: Sequence[int]


def searcher(vertex: Dictionary) -> Kernel | None:
    """The kernel, if its words hold this vertex. They need not hold its coordinates or its cost."""
    kernel, slacks = native.kernel_for(len(vertex.tight)), len(vertex.loose)
    rest = (row[:-1] for row in vertex.rows[slacks:])
    entries = chain([vertex.m], *vertex.rows[:slacks], *rest)
    return kernel if kernel and max(map(abs, entries)) <= kernel.MAX_MODULUS else None


class Survey:
    """A sample of a branch, which takes a few vertices from each of its levels."""

    def __init__(self, vertex: Dictionary) -> None:
        self._vertex, self._kernel = vertex, searcher(vertex)
        seen = self._in_kernel(tuning.SURVEY_WIDTH)
        self.sightings, self._in_words = seen or list(_sightings(vertex)), bool(seen)

    def _in_kernel(self, width: int) -> list[Sighting]:
        seen = self._kernel and self._kernel.survey_vertices(self._vertex, width, _SURVEY_SECONDS)
        return [*map(Sighting._make, seen or ())]

    @property
    def vertices(self) -> float:
        return sum(x.weight for x in self.sightings)

    def widen(self) -> None:
        """A narrow survey tends to miss the large branches. This costs little beside the search."""
        width, end = tuning.SURVEY_WIDTH, perf_counter() + _SURVEY_SECONDS / 10
        while self._in_words and self.vertices > 20 * len(self.sightings) and perf_counter() < end:
            if not (wider := self._in_kernel(width := 4 * width)):
                return
            self.sightings = wider

    def search_seconds(self) -> float:
        """Finding the vertices."""
        height, d = len(self._vertex.rows), len(self._vertex.tight)
        return self.vertices * vertex_seconds(height, d, self._in_words)

    def seconds(self, count: int, primes: int, period: int = 0) -> float:
        """And adding up their cones. Values that are a `period` apart lie in one coset."""
        weights: dict[int, float] = {}
        for weight, m, _ in self.sightings:
            size = (3 << m.bit_length()) // 4
            weights[size] = weights.get(size, 0) + weight
        d = len(self._vertex.tight)
        walked, sharing = shared_values(count, period, d, primes)
        cones = (k * vertex_cone_seconds(m, d, walked, primes) for m, k in weights.items())
        return self.search_seconds() + sum(cones) + self.vertices * sharing


def _sightings(vertex: Dictionary) -> Iterator[Sighting]:
    """This is `survey` of kernel/polytope/search.hpp, on integers of any size."""
    level, weight, source = [vertex], 1.0, random.Random(0)
    end = perf_counter() + _SURVEY_SECONDS
    while level and weight < _COUNTLESS and (late := perf_counter() - end) < _SURVEY_SECONDS:
        yield from (Sighting(weight, at.m, at.tight) for at in level)
        edges = [(at, edge) for at in level for edge in at.edges_away()]
        taken = source.sample(edges, min(len(edges), 1 if late > 0 else tuning.PYTHON_SURVEY_WIDTH))
        level, weight = (
            [at.pivot(*edge) for at, edge in taken],
            weight * len(edges) / (len(taken) or 1),
        )
        poll()


def branch_parts(branch: Branch, primes: int) -> list[Node | Branch]:
    """Its first cone, and the branches of its children."""
    search, vertex = branch.search, branch.search.vertex(branch.basis)
    found: list[Node | Branch] = [search.cone(vertex)]
    for edge in vertex.edges_away():
        child = vertex.pivot(*edge)
        found.append(Branch(search, child.tight, Survey(child).seconds(len(search.beta), primes)))
    return found
