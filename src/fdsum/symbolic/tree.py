"""The leaves of a decomposition, under a limit on their number."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from fdsum.errors import LimitError

Node = TypeVar("Node")


def leaves(
    root: Node, children: Callable[[Node], Sequence[Node]], limit: int, advice: str = ""
) -> list[Node]:
    """The nodes without children, from left to right.

    The tree grows a level at a time. Every node that is held stands for at least one leaf, so a
    hopeless tree is known to be too large after a few levels, long before any leaf is reached.
    """
    level = [(root, False)]
    while not all(is_leaf for _, is_leaf in level):
        held = len(level)
        below = []
        for node, is_leaf in level:
            found = () if is_leaf else children(node)
            below += [(child, False) for child in found] or [(node, True)]
            held += max(len(found) - 1, 0)
            if held > limit:
                raise LimitError(
                    f"the decomposition has more than {limit:,} terms, "
                    f"which is the limit at this size{advice}"
                )
        level = below
    return [node for node, _ in level]
