"""The choice that Barvinok's algorithm and LLLCTEuclid both make at each step.

A step replaces a cone of index m by cones of the indices |r_j|, for a vector r of a lattice
between m Z^d and Z^d. Any r with 0 < max |r_j| < m gives a true identity, so the floats here
decide only how many terms there will be.
"""

import math
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import product

from flint import fmpz_mat

from fdsum.arith.integers import centered
from fdsum.arith.vectors import Vector, rows

COMBINED = 5  # the reduced basis vectors whose signed sums are tried: (3^5 - 1)/2 = 121 of them
GROWTH = 1.5  # in `expected_terms`; from 0.9 to 3 the counts of benchmarks/terms.py move by 5%


def short_vectors(basis: fmpz_mat, m: int) -> list[Vector]:
    """Short vectors of the lattice with these rows: mod m, nearest to 0, and none of them zero.

    For a lattice of determinant m^(d-1), one of them has no entry above 2^d m^((d-1)/d).
    """
    reduced = basis.lll()
    found = rows(_signed_sums(basis.nrows()) * reduced)
    if 2 * COMBINED * max(map(abs, reduced.entries())) >= m:
        found = [tuple(centered(x, m) for x in r) for r in found]
    return [r for r in found if any(r)]


def cheapest(candidates: Iterable[Vector]) -> Vector:
    """The r whose cones are expected to end in the fewest terms.

    With f = `expected_terms`, Barvinok's own choice has sum f(r_j) <= (1 + O(1/log m)) f(m), so
    the cheapest has too. As each |r_j| <= m/2, a power of f then bounds the size of the tree.
    """
    return min(candidates, key=_cost)


def _cost(r: Sequence[int]) -> float:
    d = len(r)
    return sum(expected_terms(d, abs(x)) for x in r if x)


@lru_cache(maxsize=4096)
def expected_terms(d: int, index: int) -> float:
    """A step makes d cones and scales log m by (d - 1)/d, so the count is a power of log m."""
    exponent = math.log(d) / math.log(d / (d - 1)) if d > 1 else 0
    # What would overflow a float is far beyond the limit on terms.
    return math.exp(min(exponent * math.log1p(GROWTH * math.log(index) / d), 600))


@lru_cache(maxsize=16)
def _signed_sums(d: int) -> fmpz_mat:
    """The weights to try on a reduced basis, one of each opposite pair."""
    k = min(d, COMBINED)
    sums = [[*w] + [0] * (d - k) for w in product((0, 1, -1), repeat=k) if w > (0,) * k]
    return fmpz_mat(sums + [[int(i == j) for i in range(d)] for j in range(k, d)])
