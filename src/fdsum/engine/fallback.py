"""The kernel's walk in Python: for installs without a compiler, and for d above the kernel's."""

import time
from collections.abc import Iterator, Sequence
from math import factorial, prod

from flint import fmpq, fmpq_poly

from fdsum.arith.todd import todd_series
from fdsum.engine.groups import RegularRoots
from fdsum.engine.native import Residues
from fdsum.engine.node import Node, children, make_node
from fdsum.engine.table import period_table
from fdsum.jobs.meter import Poll

_Fractions = tuple[list[int], int]  # a numerator for each n, and their denominator


def _cone(node: Node) -> _Fractions:
    """[t^0] exp(beta t) / prod_j (1 - exp(c_j t)), which is a polynomial in beta."""
    d = len(node.c)
    series = todd_series(node.c, d)
    polynomial = fmpq_poly([series[d - k] / fmpq(factorial(k)) for k in range(d + 1)])
    numerator = polynomial.numer() * node.weight
    below = int(polynomial.denom()) * prod(-x for x in node.c)
    return [int(numerator(beta)) for beta in node.beta], below


def _terms(root: Node, stop: int) -> Iterator[_Fractions]:
    stack = [(root, 1)]  # each node with the denominator of its weight
    while stack:
        node, divisor = stack.pop()
        weight, m, a, ns, c, beta = node
        if m == 1:
            values, below = _cone(node)
            yield values, below * divisor
        elif m <= stop and all(a):
            # The roots at which no factor vanishes give s_n, whatever c is. The rest are groups.
            table, below = period_table(a, m)
            yield [weight * table(n) for n in ns], below * divisor
            stack += (
                (make_node(-weight * coefficient * g, g, a, ns, c, beta), divisor * m)
                for g, coefficient in RegularRoots(a, m).groups().items()
                if g < m
            )
        else:
            stack += ((child, divisor) for child in children(node))


def walk(
    nodes: list[Node], primes: Sequence[int], stop: int, seconds: float, poll: Poll | None
) -> Residues | None:
    """The sum of the nodes, or None if it takes longer than `seconds`."""
    deadline = time.perf_counter() + seconds
    modulus = prod(primes)
    sums, denominator = [0] * len(nodes[0].n), 1
    for node in nodes:
        for values, below in _terms(node, stop):
            if time.perf_counter() > deadline:
                return None
            if poll:
                poll(0.0)
            sums = [
                (x * below + y * denominator) % modulus for x, y in zip(sums, values, strict=True)
            ]
            denominator = denominator * below % modulus
    inverses = (pow(denominator, p - 2, p) for p in primes)
    return [[x * y % p for x in sums] if y else [] for p, y in zip(primes, inverses, strict=True)]
