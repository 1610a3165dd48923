"""The choice of a unit k mod m that makes every k a_j mod m small, for m of any size.

Any unit gives the right sum. A good one gives a small tree.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, count
from math import gcd, isqrt

from fdsum.arith.integers import centered, inverse

# Beyond this many distinct a_j no multiplier saves the tree, and LLL itself takes seconds.
_MAX_RANK = 40


def _bezout(x: int, y: int) -> tuple[int, int, int]:
    """(g, s, t) with g = gcd(x, y) = s x + t y, for x > 0."""
    g = gcd(x, y)
    t = inverse(y // g, x // g)
    return g, (g - t * y) // x, t


def _reduced_rows(a: list[int], m: int) -> list[tuple[int, list[int]]]:
    """An LLL-reduced basis of Z a + m Z^d, each row r with its k: r = k a (mod m)."""
    from flint import fmpz_mat  # late: a word-size sum starts without FLINT

    d = len(a)
    rows, u = [], [0] * d
    v, g = a, m  # v generates the vectors of Z a that are 0 before column i, and u.a = g (mod m)
    for i in range(d):
        if g == 1:
            rows.append([0] * i + [m] + [0] * (d - 1 - i))
            continue
        h, _, t = _bezout(m, v[i])
        rows.append([0] * i + [h] + [centered(t * x, m) for x in v[i + 1 :]])
        v = [m // h * x % m for x in v]
        g, s, t = _bezout(g, a[i]) if i else (h, 0, t)
        u = [s * x % m for x in u]
        u[i] = t
    entries = list(map(int, fmpz_mat(rows).lll(False, 0.9).entries()))
    reduced = (entries[i : i + d] for i in range(0, d * d, d))
    return [(sum(x * y for x, y in zip(u, r, strict=True) if x) % m, r) for r in reduced]


def _candidates(rows: list[tuple[int, list[int]]]) -> Iterator[tuple[int, list[int]]]:
    yield from rows
    for (k, r), (other, s) in combinations(rows, 2):
        yield k + other, [x + y for x, y in zip(r, s, strict=True)]
        yield k - other, [x - y for x, y in zip(r, s, strict=True)]


def _combined_unit(ks: list[int], m: int) -> int:
    """A unit among the small combinations of all rows: a prime rules out one class of x."""
    k = 0
    for other in ks:
        g = gcd(k, other, m)
        if g < gcd(k, m):
            trials = (sign * x * k + other for x in count() for sign in (1, -1))
            k = next(trial for trial in trials if gcd(trial, m) == g)
    return k


def multiplier(a: Sequence[int], m: int) -> int:
    """A unit k mod m with k a short mod m, for m > 1 and gcd(m, a_1..a_d) = 1."""
    distinct = sorted({min(x, m - x) for x in a} - {0})
    if len(distinct) > _MAX_RANK or m <= 3:
        return 1
    rows = _reduced_rows(distinct, m)
    # A subtree grows about like the square root of its modulus.
    ranked = sorted((sum(map(isqrt, map(abs, r))), k) for k, r in _candidates(rows))
    best = next((k for _, k in ranked if gcd(k, m) == 1), None)
    return _combined_unit([k for k, _ in rows], m) if best is None else best
