"""The vertex cones of a perturbed polytope, as work that is found while it is done.

By Brion's theorem they add up to the polytope. Reverse search makes them a tree that needs no
memory (`fdsum.arith.dictionary`), and a branch of that tree is named by its first vertex.
"""

from collections.abc import Sequence
from operator import mul
from typing import NamedTuple

from fdsum.arith.dictionary import Dictionary
from fdsum.arith.lattices import Rows
from fdsum.engine.node import Node, coset_node
from fdsum.engine.survey import Survey

_CHILD_SURVEY_SECONDS = 0.02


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


def branch_parts(branch: Branch, vertex: Dictionary, primes: int) -> list[Node | Branch]:
    """The cone of a branch's first vertex, and the branches of that vertex's children.

    A short survey underrates a deep branch. So the children that were not seen in full share what
    the others leave of their parent's time.
    """
    search = branch.search
    surveyed: list[Branch] = []
    guessed: list[Branch] = []
    for edge in vertex.edges_away():
        child = vertex.pivot(*edge)
        survey = Survey(child, _CHILD_SURVEY_SECONDS)
        part = Branch(search, child.tight, survey.seconds(len(search.beta), primes))
        (surveyed if survey.is_complete else guessed).append(part)
    if guessed:
        left = branch.seconds - sum(part.seconds for part in surveyed)
        factor = max(left / sum(part.seconds for part in guessed), 1)
        guessed = [part._replace(seconds=part.seconds * factor) for part in guessed]
    return [search.cone(vertex), *surveyed, *guessed]
