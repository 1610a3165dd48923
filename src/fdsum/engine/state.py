"""A sum over trees, partly done. This is all that a checkpoint has to hold."""

from typing import NamedTuple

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
