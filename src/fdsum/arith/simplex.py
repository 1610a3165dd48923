"""The simplex method, exactly: a first vertex of a perturbed system, and the best one."""

from fractions import Fraction
from functools import partial
from itertools import count

from fdsum.arith.dictionary import Dictionary
from fdsum.progress import poll

_MANY_ROWS = 100  # for each dimension


def spanning(at: Dictionary) -> Dictionary:
    """Makes as many rows tight as are independent. A column that stays free is a line."""
    for j in range(len(at.tight)):
        sizes = [(abs(at.rows[r][j]), r) for r in range(len(at.loose)) if at.rows[r][j]]
        if sizes:
            at = at.pivot(min(sizes)[1], j)
            poll()
    return at


def first_vertex(system: Dictionary) -> tuple[Dictionary, int | None]:
    """Finds a vertex as `feasible` does, for a system in which no row is tight yet."""
    return feasible(spanning(system))


def feasible(at: Dictionary) -> tuple[Dictionary, int | None]:
    """Finds a vertex by the dual simplex method, and returns it with None.

    If there is none, it returns a loose row instead that no tight slack can raise to 0.
    """
    prices = {label: 100 + 61 * label % 97 for label in at.tight}  # uneven, so that ties are few
    return _dual_simplex(at.priced(prices))


def _dual_simplex(at: Dictionary) -> tuple[Dictionary, int | None]:
    """The steps of `feasible`. No tight slack lowers the cost, before or after any of them."""
    for step in count():
        violated = [r for r in range(len(at.loose)) if at.is_violated(r)]
        if not violated:
            break
        if step < 2 * len(at.rows):
            r = min(violated, key=partial(_depth, at))
        else:  # Bland's rule is slower, and cannot go in circles
            r = min(violated, key=at.loose.__getitem__)
        row = at.rows[r]
        cost = at.cost
        best = None
        for j in at.by_label():
            if row[j] > 0 and (best is None or cost[j] * row[best] < cost[best] * row[j]):
                best = j
        if best is None:
            return at, r
        at = at.pivot(r, best)
        poll()
    return at, None


def _depth(at: Dictionary, r: int) -> tuple[int, Fraction]:
    """The first power of e in a slack, and its coefficient over the length of the row."""
    row = at.rows[r]
    terms = [(label, x) for label, x in zip(at.tight, row, strict=False) if x]
    power, x = (-1, row[-1]) if row[-1] else min([(at.loose[r], at.m), *terms])
    return power, Fraction(-abs(x), sum(map(abs, row[:-1])) + 1)


def cheapest_vertex(at: Dictionary) -> tuple[Dictionary, int | None]:
    """Goes from a vertex to one of least cost, and returns it with None.

    If the cost has no bound, it returns a vertex and the column of such a ray instead.
    No vertex is degenerate, so each step lowers the cost.
    """
    if len(at.loose) > _MANY_ROWS * max(len(at.tight), 1):
        # The way along the edges is long. The best vertex of some rows is a few dual steps away.
        near, ray = cheapest_vertex(at.restricted(at.loose[::4]))
        if ray is None:
            return _dual_simplex(at.moved_to(near.tight))[0], None
    while (least := min(at.cost[:-1], default=0)) < 0:
        j = at.cost.index(least)
        if (r := at.end_of_edge(j)) is None:
            return at, j
        at = at.pivot(r, j)
        poll()
    return at, None


def cheapest_by_bland(at: Dictionary) -> Dictionary:
    """A vertex of least cost by Bland's rule, for a bounded cost and no perturbation."""
    while lowering := [j for j in at.by_label() if at.cost[j] < 0]:
        j = lowering[0]
        falling = ((r, row) for r, row in enumerate(at.rows[: len(at.loose)]) if row[j] < 0)
        *_, r = min((Fraction(row[-1], -row[j]), at.loose[r], r) for r, row in falling)
        at = at.pivot(r, j)
        poll()
    return at
