"""The kernel's walk in Python: for installs without a compiler, and for d above the kernel's."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import product
from math import factorial, gcd, prod

from flint import fmpq, fmpq_poly

from fdsum.arith.lattices import cyclic_factors
from fdsum.arith.todd import todd_series
from fdsum.arith.vectors import combination, dot
from fdsum.engine.groups import RegularRoots
from fdsum.engine.native import Residues
from fdsum.engine.node import Node, children, coset_node
from fdsum.engine.rays import ray_children
from fdsum.engine.table import period_table

_Fractions = tuple[list[int], int]  # a numerator for each value, and their denominator


def _cone(node: Node) -> _Fractions:
    """[t^0] exp(beta t) / prod_j (1 - exp(c_j t)), which is a polynomial in beta."""
    d = len(node.c)
    series = todd_series(node.c, d)
    polynomial = fmpq_poly([series[d - k] / fmpq(factorial(k)) for k in range(d + 1)])
    numerator = polynomial.numer() * node.weight
    below = int(polynomial.denom()) * prod(-x for x in node.c)
    return [int(numerator(beta)) for beta in node.beta], below


def _cyclic_subgroups(node: Node) -> Iterator[tuple[int, int, Sequence[int]]]:
    """The node's group as a signed sum of cyclic ones: a coefficient, an order and a generator."""
    factors = cyclic_factors(node.characters, node.m)
    orders, m = [order for order, _ in factors], factors[0][0]
    rows, zero = [tuple(m // order * x for x in a) for order, a in factors], (0,) * len(node.c)

    def content(ks: Sequence[int]) -> int:
        return gcd(m, *(m // order * k for k, order in zip(ks, orders, strict=True)))

    covered: Counter[tuple[int, ...]] = Counter()
    for ks in sorted(product(*map(range, orders)), key=content):  # the largest orders come first
        if coefficient := 1 - covered[ks]:
            g = content(ks)
            for i in range(m // g):
                covered[tuple(i * k % n for k, n in zip(ks, orders, strict=True))] += coefficient
            yield coefficient, m // g, [x // g for x in combination(ks, rows, zero)]


def _terms(root: Node, stop: int) -> Iterator[_Fractions]:
    """m F is a sum over the m characters, so a subgroup of order g gives g times its own F."""
    stack = [(root, 1)]  # each node with the denominator of its weight
    while stack:
        node, divisor = stack.pop()
        weight, m, characters, points, c, beta, on_rays = node
        if m == 1:
            values, below = _cone(node)
            yield values, below * divisor
            continue
        if on_rays or m > stop or len(node.columns()) < len(c):
            stack += ((child, divisor) for child in (ray_children if on_rays else children)(node))
            continue
        if len(characters) > 1:
            subgroups = list(_cyclic_subgroups(node))
        else:  # the characters at which no factor vanishes give s_n, whatever c is
            table, below = period_table(a := characters[0], m)
            yield [weight * table(-dot(a, x) % m) for x in points], below * divisor
            subgroups = [(-k, g, a) for g, k in RegularRoots(a, m).groups().items() if g < m]
        stack += (
            (coset_node(weight * k * g, g, [a], points, c, beta), divisor * m)
            for k, g, a in subgroups
        )


def walk(
    nodes: list[Node], primes: Sequence[int], stop: int, poll: Callable[[], object] = int
) -> Residues:
    """The sum of the nodes. `poll` is called often, and may raise to stop the work."""
    modulus = prod(primes)
    sums, denominator = [0] * len(nodes[0].beta), 1
    for node in nodes:
        for values, below in _terms(node, stop):
            poll()
            sums = [
                (x * below + y * denominator) % modulus for x, y in zip(sums, values, strict=True)
            ]
            denominator = denominator * below % modulus
    inverses = (pow(denominator, p - 2, p) for p in primes)
    return [[x * y % p for x in sums] if y else [] for p, y in zip(primes, inverses, strict=True)]
