"""CTEuclid and LLLCTEuclid: Euclid's algorithm on the exponents of a constant term.

A node stands for

                                 lambda^n
    sign * z^beta * CT ------------------------------------------  =  sign * sum z^(beta + c.x)
                       [1 - lambda^m] prod (1 - lambda^a_j z^c_j)

where the bracket is the paper's underline, and the sum is over x in N^d with n + a.x = 0 (mod m).
At the roots of the underlined factor, lambda may be replaced by lambda^k for a unit k, and every
exponent reduced mod m. With 1 <= n <= m the function is then proper and vanishes at 0, so all its
A_s(0) add up to 0: the underline moves to the other factors, whose exponents are at most m/2.

The two algorithms differ only in k. Neither is proved to take polynomial time.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from flint import fmpz_mat

from fdsum.algebra.terms import Term, cone_term
from fdsum.arith.integers import centered
from fdsum.arith.lattices import dual_vector
from fdsum.arith.vectors import Vector, dot, plus, rows, times, unit_vector
from fdsum.paper.decompose.leaves import leaves
from fdsum.paper.decompose.short_vectors import cheapest, short_vectors
from fdsum.progress import paced, poll, stage

Multiplier = Callable[[Vector, int], int]


class _Node(NamedTuple):
    """The vectors c_j and beta are held times m, which makes them integral. gcd(m, a) = 1."""

    sign: int
    m: int
    n: int
    a: Vector
    c: tuple[Vector, ...]
    beta: Vector


def euclid_terms(
    n: int, a: Vector, b: int, multiplier: Multiplier, limit: int, advice: str
) -> list[Term]:
    """The terms of Q_z, with `multiplier(a, m)` as the unit k of each step."""
    g = math.gcd(b, *a)
    d = len(a)
    if n % g:
        return []
    m = b // g
    c = tuple(unit_vector(j, d, m) for j in range(d))
    root = _Node(1, m, n // g % m, tuple(x // g % m for x in a), c, (0,) * d)

    def children(node: _Node) -> list[_Node]:
        return _step(node, multiplier(node.a, node.m)) if node.m > 1 else []

    with stage(0.9):
        found = leaves(root, children, limit, advice)
    return [cone_term(x.sign, x.beta, x.c) for x in paced(found)]


def _step(node: _Node, k: int) -> list[_Node]:
    """The children of a node, after lambda is replaced by lambda^k."""
    sign, m, n, a, _, beta = node
    n *= k
    r = [centered(k * x, m) for x in a]
    c = list(node.c)
    for j in range(len(r)):
        if r[j] < 0:  # 1/(1 - w) = -w^-1/(1 - w^-1)
            r[j] = -r[j]
            c[j] = times(-1, c[j])
            sign = -sign
            n += r[j]
            beta = plus(beta, c[j])
    n = (n - 1) % m + 1

    def underline(j: int) -> _Node:
        """At the roots of factor j, lambda is z^(-c_j/q) times a q-th root of unity."""
        q = r[j]
        poll()

        def moved(v: Vector, exponent: int) -> Vector:
            return tuple((x * q - y * exponent) // m for x, y in zip(v, c[j], strict=True))

        new_a = tuple((m if i == j else x) % q for i, x in enumerate(r))
        new_c = tuple(times(-1, v) if i == j else moved(v, r[i]) for i, v in enumerate(c))
        return _Node(-sign, q, n % q, new_a, new_c, moved(beta, n))

    return [underline(j) for j, q in enumerate(r) if q]


def no_multiplier(a: Vector, m: int) -> int:
    """CTEuclid's choice, which is always k = 1."""
    return 1


def lll_multiplier(a: Vector, m: int) -> int:
    """LLLCTEuclid's choice: a unit k for which every k a_j is small mod m."""
    d = len(a)
    generators = fmpz_mat([a, *(unit_vector(j, d, m) for j in range(d))])
    candidates = short_vectors(fmpz_mat(rows(generators.hnf())[:d]), m)
    # r = k a has gcd(m, r) = gcd(m, k). Should no short vector come from a unit, k = 1 does.
    units = [r for r in candidates if math.gcd(m, *r) == 1]
    r = cheapest([*units, tuple(centered(x, m) for x in a)])
    return dot(dual_vector(a, m), r) % m
