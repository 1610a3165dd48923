"""A task: some nodes and cubes, added up modulo some primes. It holds all that a worker needs."""

import time
from collections.abc import Iterator, Sequence
from math import inf

from fdsum.arith.grid import Grid
from fdsum.engine import native, tuning
from fdsum.engine.mesh import Cubes, Mesh, by_mesh, cell_nodes
from fdsum.engine.model import is_meshed
from fdsum.engine.native import Kernel, Residues
from fdsum.engine.node import Node
from fdsum.engine.plan import Piece, parts
from fdsum.jobs.meter import Poll

# One call of the kernel takes this many pieces, which hides its cost, or else this many entries of
# points, which bounds the memory.
_BATCH_PIECES, _BATCH_ENTRIES = 256, 2**18
_MOST_CUBES = 2**62


def add_residues(x: Residues, y: Residues, primes: Sequence[int]) -> Residues:
    """The sum. A prime that either side has lost stays lost."""
    return [
        [(u + v) % p for u, v in zip(us, vs, strict=False)]
        for us, vs, p in zip(x, y, primes, strict=True)
    ]


def walk_tuning(kernel: Kernel, d: int, primes: int, count: int) -> tuple[int, float]:
    """The largest index that stops the walk, and the work that its poles and tables may take."""
    stop = min(tuning.stop(d), kernel.MAX_STOP)
    return stop, tuning.budget(d) * (primes + 3) / 4 + count * stop / 8


def is_walked(kernel: Kernel | None, piece: Piece) -> bool:
    """Whether a walk takes this piece as it is."""
    if isinstance(piece, Cubes):
        return kernel is not None and _fits(kernel, piece.grid)
    if kernel and piece.m > kernel.MAX_MODULUS:
        return False
    return piece.m < tuning.LEAST_MESHED or not is_meshed(piece.m, len(piece.columns()))


def _fits(kernel: Kernel, grid: Grid) -> bool:
    steep = grid.span > kernel.MAX_STEP * grid.size
    return grid.e <= kernel.MAX_RANK and not steep and grid.cubes < _MOST_CUBES


class _OutOfTime(Exception):
    pass


class Task:
    """A plain class, so that executors pickle it whole and do not look inside."""

    def __init__(
        self, pieces: list[Piece], primes: Sequence[int], checking: bool, seconds: float = inf
    ) -> None:
        self.pieces, self.primes, self.checking, self.seconds = pieces, primes, checking, seconds

    def __call__(self, poll: Poll | None = None) -> tuple[Residues | None, float]:
        """The sum, or None if the time allowed ran out, and the seconds that it took."""
        start = time.perf_counter()
        try:
            total = _Walk(self, start + self.seconds, poll).total(self.pieces)
        except _OutOfTime:
            total = None
        return total, time.perf_counter() - start


class _Walk:
    def __init__(self, task: Task, deadline: float, poll: Poll | None) -> None:
        self._primes, self._checking = task.primes, task.checking
        self._deadline, self._poll = deadline, poll
        first = task.pieces[0]
        node = first.node if isinstance(first, Cubes) else first
        self._d, self._count = len(node.c), len(node.beta)
        self._kernel = native.kernel_for(self._d)

    def total(self, pieces: Sequence[Piece]) -> Residues:
        most = min(_BATCH_PIECES, _BATCH_ENTRIES // (self._count * self._d + 1) + 1)
        total = None
        batch: list[Piece] = []
        for piece in self._walked(pieces):
            if len(batch) == most:
                total, batch = self._plus(total, batch), []
            batch.append(piece)
        if not batch:  # every cell was flat
            return [[0] * self._count for _ in self._primes]
        return self._plus(total, batch)

    def _walked(self, pieces: Sequence[Piece]) -> Iterator[Piece]:
        """Pieces with the same sum that a walk takes, depth first."""
        stack: list[Iterator[Piece | None]] = [iter(pieces)]
        while stack:
            for piece in stack[-1]:
                if piece and is_walked(self._kernel, piece):
                    yield piece
                    continue
                self._beat()
                if isinstance(piece, Cubes):
                    stack.append(cell_nodes(piece))
                elif piece:
                    stack.append(iter(parts(piece, len(self._primes), self._checking)))
                break
            else:
                stack.pop()

    def _beat(self) -> float:
        """The seconds that are left. The kernel polls only in a call that lasts."""
        if self._poll:
            self._poll(0.0)
        if (seconds := self._deadline - time.perf_counter()) < 0:
            raise _OutOfTime
        return seconds

    def _plus(self, total: Residues | None, batch: list[Piece]) -> Residues:
        nodes = [piece for piece in batch if isinstance(piece, Node)]
        cubes = [piece for piece in batch if isinstance(piece, Cubes)]
        part = (
            self._in_kernel(self._kernel, nodes, cubes) if self._kernel else self._in_python(nodes)
        )
        return part if total is None else add_residues(total, part, self._primes)

    def _in_python(self, nodes: list[Node]) -> Residues:
        from fdsum.engine import fallback  # late: it imports FLINT

        stop = tuning.PYTHON_STOP // (3 if self._checking else 1)
        return fallback.walk(nodes, self._primes, stop, self._beat)

    def _in_kernel(self, kernel: Kernel, nodes: list[Node], cubes: list[Cubes]) -> Residues:
        stop, budget = walk_tuning(kernel, self._d, len(self._primes), self._count)
        stop //= 3 if self._checking else 1
        meshes = [(Mesh(node, grid), grid, ranges) for node, grid, ranges in by_mesh(cubes)]
        patches = [mesh.framed(ranges) for mesh, _, ranges in meshes]
        result = kernel.walk(nodes, patches, self._primes, stop, budget, self._beat(), self._poll)
        if result is None:
            raise _OutOfTime
        total, declined = result
        for (mesh, grid, _), places in zip(meshes, declined, strict=True):
            cells = (grid.cell(tuple(s[: grid.e - 1]), order[: grid.e - 1]) for s, order in places)
            found: list[Piece] = []
            for node in mesh.pieces(cells):
                self._beat()
                found += [node] if node else []
            if found:
                total = add_residues(total, self.total(found), self._primes)
        return total
