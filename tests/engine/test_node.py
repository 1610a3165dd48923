"""Nodes in Python, against a list of their points."""

import random
from math import prod

import pytest
from cosets import by_listing, random_node

from fdsum.arith.lattices import cyclic_factors
from fdsum.engine import fallback
from fdsum.engine.node import children
from fdsum.engine.primes import word_primes

PRIMES = word_primes(0, 2)


@pytest.mark.parametrize(
    ("d", "orders"),
    [
        (1, [12]),
        (2, [30]),
        (2, [12, 6]),
        (3, [12, 2]),
        (3, [6, 6, 3]),
        (4, [4, 4, 2]),
        (6, [2] * 5),
    ],
)
def test_the_step_and_the_early_stop(d, orders):
    rng = random.Random(d * sum(orders))
    for _ in range(6):
        node = random_node(rng, orders, d, 1)
        expected = by_listing(node, orders[0], PRIMES)
        assert all(expected)
        for stop in (1, 5, 1000):
            assert fallback.walk([node], PRIMES, stop) == expected


@pytest.mark.parametrize("orders", [[2**70], [6**30, 6**20], [10**9] * 3, [2**64, 2, 2, 2]])
def test_children_are_nodes_of_half_the_index(orders):
    rng = random.Random(len(orders))
    node = random_node(rng, orders, 4, 2)
    assert [order for order, _ in cyclic_factors(node.characters, node.m)] == orders
    while node.m > 1:
        found = children(node)
        for child in found:
            assert 2 * child.m <= node.m
            assert prod(order for order, _ in cyclic_factors(child.characters, child.m)) == child.m
            assert all(0 <= x < child.m for v in (*child.characters, *child.points) for x in v)
        node = rng.choice(found)
