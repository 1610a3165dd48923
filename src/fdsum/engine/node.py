"""A node of the tree, and the step from a node to its children.

With z_j = exp(c_j t) for a generic direction c, and gcd(m, a_1..a_d) = 1,

    F(m, a, n, c, beta) = [t^0] exp(beta t) sum exp(t c.x), over x in N^d with n + a.x = 0 (mod m).

At m = 1 this is a Todd polynomial. No step divides, so c and beta may be reduced mod a prime.
"""

from collections.abc import Sequence
from typing import NamedTuple

from fdsum.arith.integers import centered, residues
from fdsum.engine.multiplier import multiplier


class Node(NamedTuple):
    """weight * F, for several pairs (n, beta) that share one tree. a and n lie in [0, m)."""

    weight: int
    m: int
    a: Sequence[int]
    n: Sequence[int]
    c: Sequence[int]
    beta: Sequence[int]


def make_node(
    weight: int, m: int, a: Sequence[int], n: Sequence[int], c: Sequence[int], beta: Sequence[int]
) -> Node:
    return Node(weight, m, residues(a, m), residues(n, m), c, beta)


def children(node: Node) -> list[Node]:
    """At most d nodes that add up to this one, each with a modulus of at most m/2."""
    weight, m, a, ns, c, betas = node
    k = multiplier(a, m)
    r = [centered(k * x, m) for x in a]

    # 1/(1 - 1/w) = -w/(1 - w) turns each negative r_j positive.
    c = list(c)
    n_shift = beta_shift = 0
    for j, x in enumerate(r):
        if x < 0:
            weight, r[j], c[j] = -weight, -x, -c[j]
            n_shift += r[j]
            beta_shift += c[j]
    betas = [beta + beta_shift for beta in betas]

    # With n in 1..m the function has no pole at 0 or infinity. So its residues at the m-th roots
    # of unity are minus those at the roots of the other factors, and each factor is a child.
    ns = [(k * n + n_shift - 1) % m + 1 for n in ns]
    result = []
    for j, (q, pivot) in enumerate(zip(r, c, strict=True)):
        if q:
            child_a = [x % q for x in r]
            child_c = [y * q - pivot * x for x, y in zip(r, c, strict=True)]
            child_a[j], child_c[j] = m % q, -pivot * m
            child_beta = [beta * q - pivot * n for n, beta in zip(ns, betas, strict=True)]
            result.append(Node(-weight, q, child_a, [n % q for n in ns], child_c, child_beta))
    return result
