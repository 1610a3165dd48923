"""Trees as work that can be cut into pieces. A piece is a node, and its children are its parts."""

from collections.abc import Mapping
from typing import Any

from fdsum.engine import tuning
from fdsum.engine.model import node_seconds, task_overhead
from fdsum.engine.native import Residues
from fdsum.engine.node import Node, children
from fdsum.engine.state import State
from fdsum.engine.task import Task, add_residues


class Trees:
    """The `fdsum.jobs.pieces.Work` of a state. `residues` is the sum so far."""

    def __init__(self, start: State, checking: bool) -> None:
        self._start, self._primes, self._checking = start, start.primes, checking
        self.pieces, self.done, self.residues = start.nodes, start.done, start.residues

    def size(self, node: Node) -> float:
        return node_seconds(node, len(self._primes))

    def overhead(self) -> float:
        return max(task_overhead(node, len(self._primes)) for node in self.pieces)

    def is_whole(self, node: Node) -> bool:
        """Whether the walk stops here. A step from such a node multiplies the work by up to d."""
        return node.m == 1 or (node.m <= tuning.stop(len(node.a)) and node.a.count(0) < 2)

    def cut(self, node: Node) -> list[Node]:
        return children(node) if node.m > 1 else [node]

    def task(self, nodes: list[Node], seconds: float) -> Task:
        return Task(nodes, self._primes, self._checking, seconds)

    def add(self, residues: Residues) -> None:
        self.residues = add_residues(self.residues, residues, self._primes)

    def state(self, nodes: list[Node], done: float) -> Mapping[str, Any]:
        return self._start._replace(residues=self.residues, nodes=nodes, done=done)._asdict()
