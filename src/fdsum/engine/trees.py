"""The cones as work that can be cut into pieces. A piece is a node, some cubes or a branch."""

from collections.abc import Mapping
from typing import Any

from fdsum.arith.dictionary import Dictionary
from fdsum.engine import tuning
from fdsum.engine.mesh import Cubes, cell_nodes
from fdsum.engine.model import is_meshed, step_seconds, task_overhead
from fdsum.engine.native import Residues
from fdsum.engine.node import Node
from fdsum.engine.plan import Piece, parts, piece_seconds, source_of
from fdsum.engine.state import State, write_state
from fdsum.engine.subtrees import ReverseSearch, Subtree, subtree_parts
from fdsum.engine.task import Task, add_residues
from fdsum.jobs.costs import price

_MOST_LISTED_RANK = 8  # a cube has up to (e - 1)! cells


class ConeWork:
    """The `fdsum.jobs.pieces.Work` of a state. `residues` is the sum so far."""

    def __init__(self, start: State, checking: bool) -> None:
        self._start, self._primes, self._checking = start, start.primes, checking
        self.pieces, self.done, self.residues = start.pieces, start.done, start.residues
        self._near: Dictionary | None = None  # the first vertex of the branch that was cut last

    def size(self, piece: Piece) -> float:
        return piece_seconds(piece, len(self._primes))

    def overhead(self) -> float:
        return max(map(self._overhead, self.pieces))

    def _overhead(self, piece: Piece) -> float:
        source = source_of(piece)
        seconds = task_overhead(source.c, source.beta, len(self._primes))
        if isinstance(source, ReverseSearch):  # the pivots to its first vertex
            return seconds + price(python_pivot_entry=len(source.system) * len(source.c) ** 2)
        if not source.on_rays and is_meshed(source.m, e := len(source.columns())):
            return seconds + step_seconds(source.m, e)  # reducing its first basis
        return seconds

    def is_whole(self, piece: Piece) -> bool:
        """A step from a node at which the walk stops multiplies the work by up to d."""
        if isinstance(piece, Cubes):
            return piece.end - piece.first == 1
        if isinstance(piece, Subtree):
            return False
        d = len(piece.c)
        if piece.on_rays:
            return piece.m <= tuning.ray_stop(len(piece.beta))
        return piece.m == 1 or (piece.m <= tuning.stop(d) and len(piece.columns()) > d - 2)

    def cut(self, piece: Piece) -> list[Piece]:
        if isinstance(piece, Subtree):
            self._near = piece.search.vertex(piece.basis, self._near)
            return [*subtree_parts(piece, self._near, len(self._primes))]
        if isinstance(piece, Node):
            return parts(piece, len(self._primes), self._checking) if piece.m > 1 else [piece]
        if self.is_whole(piece):
            cells = cell_nodes(piece) if piece.grid.e <= _MOST_LISTED_RANK else ()
            return [*filter(None, cells)] or [piece]
        middle = (piece.first + piece.end) // 2
        return [piece._replace(first=middle), piece._replace(end=middle)]

    def task(self, pieces: list[Piece], seconds: float) -> Task:
        return Task(pieces, self._primes, self._checking, seconds)

    def add(self, residues: Residues) -> None:
        self.residues = add_residues(self.residues, residues, self._primes)

    def state(self, pieces: list[Piece], done: float) -> Mapping[str, Any]:
        return write_state(self._start._replace(residues=self.residues, pieces=pieces, done=done))
