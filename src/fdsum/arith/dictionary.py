"""The simplex method's dictionary, without fractions, on a system that is perturbed to be simple.

Row i of a system says that the slack s_i = a_i.w + b_i + sign_i e^(i+1) is not negative, for an
infinitesimal e. So at each vertex exactly d slacks are 0, or tight, and the rest are loose. The
label of a row is i. For integer rows and points, the sign +1 changes nothing, and -1 means strict.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from fdsum.arith.lattices import Rows

FREE = -1  # the label of a column that is still a coordinate


class Dictionary(NamedTuple):
    """The loose slacks, the d coordinates and a cost, each as (row.(tight slacks) + constant)/m.

    The constant comes last, and m is |det| of the tight rows. Every entry is a minor.
    """

    m: int
    tight: tuple[int, ...]
    loose: tuple[int, ...]
    rows: list[list[int]]
    signs: Sequence[int]

    @classmethod
    def of(cls, system: Rows, signs: Sequence[int], d: int) -> "Dictionary":
        """The dictionary of a system in its own coordinates, with no row tight."""
        rest = [[int(j == k < d) for j in range(d + 1)] for k in range(d + 1)]
        return cls(1, (FREE,) * d, tuple(range(len(system))), [*map(list, system), *rest], signs)

    @property
    def coordinates(self) -> list[list[int]]:
        return self.rows[len(self.loose) : -1]

    @property
    def cost(self) -> list[int]:
        return self.rows[-1]

    def column(self, j: int) -> tuple[int, ...]:
        """m times the edge along which the tight slack j rises by 1."""
        return tuple([row[j] for row in self.coordinates])

    def pivot(self, r: int, j: int) -> "Dictionary":
        """The dictionary in which the loose row r is tight, in the place of column j."""
        old = self.m
        sign = 1 if self.rows[r][j] > 0 else -1
        m = sign * self.rows[r][j]
        lead = [-sign * x for x in self.rows[r]]
        lead[j] = sign * old
        rows = list(self.rows)
        for i, row in enumerate(rows):
            k = row[j]
            if k or m != old:
                rows[i] = [(x * m + k * y) // old for x, y in zip(row, lead, strict=True)]
                rows[i][j] = sign * k
        rows[r] = lead
        tight, loose = list(self.tight), list(self.loose)
        tight[j], loose[r] = loose[r], tight[j]
        if loose[r] == FREE:
            del rows[r], loose[r]
        return Dictionary(m, tuple(tight), tuple(loose), rows, self.signs)

    def moved_to(self, basis: Sequence[int]) -> "Dictionary":
        """The dictionary with these d rows tight. Dependent rows are a ValueError."""
        at = self
        wanted = set(basis)
        for label in sorted(wanted - set(self.tight)):
            r = at.loose.index(label)
            j = min(j for j, x in enumerate(at.tight) if x not in wanted and at.rows[r][j])
            at = at.pivot(r, j)
        return at

    def restricted(self, labels: Iterable[int]) -> "Dictionary":
        """The same vertex, without the loose rows that have other labels."""
        wanted = set(labels)
        kept = [r for r, label in enumerate(self.loose) if label in wanted]
        rows = [self.rows[r] for r in kept] + self.rows[len(self.loose) :]
        return self._replace(loose=tuple(self.loose[r] for r in kept), rows=rows)

    def support(self, r: int) -> list[int]:
        """The labels of the loose row r and of the tight rows that it is a combination of."""
        used = (label for label, x in zip(self.tight, self.rows[r], strict=False) if x)
        return [self.loose[r], *used]

    def priced(self, prices: dict[int, int]) -> "Dictionary":
        """The same vertex, with the cost sum_i prices[i] s_i."""
        cost = [self.m * prices.get(label, 0) for label in self.tight] + [0]
        for label, row in zip(self.loose, self.rows, strict=False):
            if k := prices.get(label):
                cost = [x + k * y for x, y in zip(cost, row, strict=True)]
        return self._replace(rows=[*self.rows[:-1], cost])

    @property
    def degeneracy(self) -> int:
        """The number of loose rows that would be tight here but for the perturbation."""
        return sum(not row[-1] for row in self.rows[: len(self.loose)])

    def by_label(self) -> list[int]:
        """The columns, in the order of their powers of e."""
        return sorted(range(len(self.tight)), key=self.tight.__getitem__)

    def is_violated(self, r: int) -> bool:
        row, label = self.rows[r], self.loose[r]
        if row[-1]:
            return row[-1] < 0
        for j in self.by_label():
            if self.tight[j] < label and row[j]:
                return row[j] * self.signs[self.tight[j]] > 0
        return self.signs[label] < 0

    def end_of_edge(self, j: int) -> int | None:
        """The first loose row that the edge j meets, or None if it is a ray."""
        nearest = None
        for r in range(len(self.loose)):
            if self.rows[r][j] < 0 and (nearest is None or self._is_nearer(r, nearest, j)):
                nearest = r
        return nearest

    def _is_nearer(self, r: int, s: int, j: int) -> bool:
        x, y = self.rows[r], self.rows[s]
        if gap := y[-1] * x[j] - x[-1] * y[j]:
            return gap < 0
        first = min(self.loose[r], self.loose[s])
        for k in self.by_label():
            if self.tight[k] < first and (gap := y[k] * x[j] - x[k] * y[j]):
                return gap * self.signs[self.tight[k]] > 0
        return (first == self.loose[s]) == (self.signs[first] > 0)

    def edges_away(self) -> Iterator[tuple[int, int]]:
        """The pivots to this vertex's children in the reverse search of Avis and Fukuda.

        A vertex's parent lies along the edge of the least label that lowers the cost. So the
        vertices are a tree, whose root is the only one of least cost. Checkpoints rest on this.
        """
        cost = self.cost
        for j in range(len(self.tight)):
            if cost[j] > 0 and (r := self.end_of_edge(j)) is not None:
                earlier = (k for k, label in enumerate(self.tight) if label < self.loose[r])
                if all(cost[j] * self.rows[r][k] >= cost[k] * self.rows[r][j] for k in earlier):
                    yield r, j

    def as_root(self) -> "Dictionary":
        """The same vertex, with a cost that is least there and nowhere else."""
        return self.priced(dict.fromkeys(self.tight, 1))

    def subtree(self) -> Iterator["Dictionary"]:
        """This vertex and its descendants in the reverse search."""
        return depth_first([(self, self.tight)])


def depth_first(pending: list[tuple[Dictionary, Sequence[int]]]) -> Iterator[Dictionary]:
    """The vertices of some subtrees, each given as a vertex to pivot from and a first basis.

    After each vertex, `pending` holds just the subtrees that are left, so a caller can save it.
    """
    while pending:
        near, basis = pending.pop()
        at = near.moved_to(basis)
        for r, j in reversed(list(at.edges_away())):
            pending.append((at, (*at.tight[:j], at.loose[r], *at.tight[j + 1 :])))
        yield at
