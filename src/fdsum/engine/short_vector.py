"""The short lattice vector r by which Barvinok's step (node.py) cuts a cone of index m.

Any r of the lattice that is not 0 mod m gives the right sum. A short one gives a small tree.
"""

from itertools import combinations
from math import isqrt
from operator import add, sub

from fdsum.arith.integers import centered
from fdsum.arith.lattices import Rows, triangular_basis
from fdsum.engine import native

# Beyond this many distinct columns no vector saves the tree, and LLL itself takes seconds.
_MAX_RANK = 40


def short_vector(characters: Rows, m: int) -> list[int]:
    """A short nonzero combination of the characters mod m > 1, with entries nearest to 0."""
    kernel = native.kernel_for(len(characters[0]))
    if kernel and m <= kernel.MAX_MODULUS:
        return kernel.short_vector(characters, m)
    rows = [[centered(x, m) for x in a] for a in characters]
    columns = list(zip(*rows, strict=True))
    opposites = [tuple(-x for x in column) for column in columns]
    distinct = sorted(filter(any, set(map(max, columns, opposites))))
    if len(distinct) > _MAX_RANK or m <= 3:
        return next(filter(any, rows))
    entry = dict(zip(distinct, _by_lll(list(zip(*distinct, strict=True)), m), strict=True))
    return [entry.get(x) or -entry.get(y, 0) for x, y in zip(columns, opposites, strict=True)]


def _by_lll(characters: Rows, m: int) -> list[int]:
    """The best of the rows of a reduced basis, their sums and their differences."""
    from flint import fmpz_mat  # late: most sums take no step in Python

    d = len(characters[0])
    entries = list(map(int, fmpz_mat(triangular_basis(characters, m, d)).lll(False, 0.9).entries()))
    rows = [entries[i : i + d] for i in range(0, d * d, d)]
    rows += [list(map(way, u, v)) for u, v in combinations(rows, 2) for way in (add, sub)]
    if 4 * max(map(abs, entries)) > m:
        rows = [[centered(x, m) for x in r] for r in rows]
    # A subtree grows about like the square root of its index.
    return min(filter(any, rows), key=lambda r: sum(map(isqrt, map(abs, r))))
