"""A sum over trees, partly done, and its form in a checkpoint.

It holds the unfinished nodes themselves, not their places in the tree. So it can be resumed on
another processor or by a later release, either of which may choose other multipliers.
"""

from collections.abc import Mapping
from math import gcd
from typing import Any, NamedTuple

from fdsum.engine.native import Residues
from fdsum.engine.node import Node


class State(NamedTuple):
    """For each n, scale * value is an integer below 2^bits: residues + nodes, mod the primes."""

    scale: int
    bits: int
    attempt: int  # how many directions and sets of primes came before this one
    primes: tuple[int, ...]
    residues: Residues
    nodes: list[Node]
    done: float = 0.0  # the finished share, for the progress bar

    @property
    def width(self) -> int:
        """The number of values of n."""
        return len(self.nodes[0].n)


def read_state(body: Mapping[str, Any], most: int) -> State:
    """The state that a checkpoint holds, on at most this many values. Damage is a ValueError."""
    from fdsum.jobs.checkpoint import from_hex  # late: most jobs have no checkpoint

    def integers(texts: Any) -> list[int]:
        if not isinstance(texts, list):
            raise ValueError
        return list(map(from_hex, texts))

    state = State(
        scale=from_hex(body["scale"]),
        bits=from_hex(body["bits"]),
        attempt=from_hex(body["attempt"]),
        primes=tuple(integers(body["primes"])),
        residues=list(map(integers, body["residues"])),
        nodes=[
            Node(from_hex(weight), from_hex(m), *map(integers, lists))
            for weight, m, *lists in body["nodes"]
        ],
        done=body["done"],
    )
    if not (_is_sound(state) and 1 <= state.width <= most):
        raise ValueError
    return state


def _is_sound(state: State) -> bool:
    return (
        state.scale > 0
        and min(state.bits, state.attempt) >= 0
        and 0 <= state.done <= 1
        and len(set(state.primes)) == len(state.primes) == len(state.residues)
        and all(2**47 < p < 2**48 for p in state.primes)
        and all(len(row) in (0, state.width) for row in state.residues)
        and all(
            len(node.a) == len(node.c) == len(state.nodes[0].a)
            and len(node.n) == len(node.beta) == state.width
            and all(0 <= x < node.m for x in (*node.a, *node.n))
            and gcd(node.m, *node.a) == 1
            for node in state.nodes
        )
    )
