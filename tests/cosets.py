"""Random nodes with a given group, and their values from the definition."""

from itertools import product
from math import inf, prod

from fdsum.arith.vectors import dot
from fdsum.engine import fallback
from fdsum.engine.node import Node


def random_node(rng, orders, d, count):
    """Its group is the sum of cyclic ones of these orders. Zeros, repeats and poles are common."""
    m = prod(orders)
    rows = [[m // order * (i == j) for j in range(d)] for i, order in enumerate(orders)]
    for j in range(1, d) if m > 1 else ():  # operations on columns keep the group
        for i in range(d):
            k = rng.choice([0, 1, -1, rng.randrange(m), rng.randrange(m), 6 * rng.randrange(m)])
            for row in rows if i != j else ():
                row[j] = (row[j] + k * row[i]) % m
    for j in range(1, d) if m > 1 and rng.random() < 0.7 else ():
        k = rng.randrange(m)
        for row in rows:
            row[0] = (row[0] + k * row[j]) % m

    def big(size):
        return [rng.randrange(-(2**200), 2**200) >> rng.choice([0, 137]) for _ in range(size)]

    points = [[rng.choice([0, 1, 1]) * rng.randrange(m) for _ in range(d)] for _ in range(count)]
    return Node(*big(1), m, [[x % m for x in row] for row in rows], points, big(d), big(count))


def by_listing(node, exponent, primes):
    """One orthant of step `exponent` at each point of the coset in a box of that side."""
    (point,), (beta,), d = node.points, node.beta, len(node.c)
    c = [exponent * x for x in node.c]
    orthants = [
        Node(node.weight, 1, [], [[0] * d], c, [beta + dot(node.c, x)])
        for x in product(range(exponent), repeat=d)
        if all((dot(a, x) - dot(a, point)) % node.m == 0 for a in node.characters)
    ]
    return fallback.walk(orthants, primes, 1)


def walked(kernel, nodes, primes, stop=64, budget=1e4):
    return kernel.walk(nodes, [], primes, stop, budget, inf, None)[0]
