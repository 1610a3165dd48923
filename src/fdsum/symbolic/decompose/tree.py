"""The leaves of a decomposition, under a limit on their number."""

import random
from collections.abc import Callable, Sequence
from typing import TypeVar

from fdsum.errors import LimitError

_N = TypeVar("_N")

_PROBES, _MARGIN = 3, 10_000


def leaves(
    root: _N, children: Callable[[_N], Sequence[_N]], limit: int, advice: str = ""
) -> list[_N]:
    """The nodes without children, from left to right.

    The tree grows a level at a time. Every node that is held stands for at least one leaf, so no
    more than `limit` are ever held.
    """
    too_many = LimitError(
        f"the decomposition has more than {limit:,} terms, which is the limit at this size{advice}"
    )
    source = random.Random(0)
    if all(_probe_exceeds(root, children, _MARGIN * limit, source) for _ in range(_PROBES)):
        raise too_many
    level = [(root, False)]
    while not all(is_leaf for _, is_leaf in level):
        held = len(level)
        below = []
        for node, is_leaf in level:
            found = () if is_leaf else children(node)
            below += [(child, False) for child in found] or [(node, True)]
            held += max(len(found) - 1, 0)
            if held > limit:
                raise too_many
        level = below
    return [node for node, _ in level]


def _probe_exceeds(
    node: _N, children: Callable[[_N], Sequence[_N]], bound: int, source: random.Random
) -> bool:
    """Knuth's estimate from one random path, which ends a hopeless job at once.

    Its mean is the number of leaves. By Markov's inequality, a tree within the limit fails every
    probe with a chance of at most _MARGIN^-_PROBES.
    """
    estimate = 1
    while estimate <= bound and (found := children(node)):
        estimate, node = estimate * len(found), source.choice(found)
    return estimate > bound
