"""What becomes of a large node: a mesh, or a step. No choice here can change a result."""

from fdsum.engine import tuning
from fdsum.engine.mesh import Cubes
from fdsum.engine.model import grid_for, is_meshed, node_seconds, step_seconds
from fdsum.engine.node import Node, children
from fdsum.engine.rays import ray_children
from fdsum.engine.subtrees import ReverseSearch, Subtree

Piece = Node | Cubes | Subtree


def source_of(piece: Piece) -> Node | ReverseSearch:
    """What has its direction c, and a beta for each of its values."""
    return piece if isinstance(piece, Node) else piece[0]


def parts(node: Node, primes: int, checking: bool) -> list[Piece]:
    """Pieces that add up to a node with m > 1.

    On a skewed lattice one step gains far more than is usual, so a long mesh tries one first. It
    is kept only if it lowers the model's time, and so the mesh's bound holds for the whole.
    """
    if node.on_rays:
        return [*ray_children(node)]
    e = len(node.columns())
    if not is_meshed(node.m, e):
        return [*children(node)]
    seconds, step = node_seconds(node, primes), step_seconds(node.m, e)
    if seconds > tuning.STEPS_PER_MESH * step:
        found = children(node)
        if step + sum(node_seconds(child, primes) for child in found) < seconds:
            return [*found]
    grid = grid_for(node.m, e)
    grid = grid._replace(size=grid.size + checking)
    return [Cubes(node, grid, 0, grid.cubes)]


def piece_seconds(piece: Piece, primes: int) -> float:
    if isinstance(piece, Node):
        return node_seconds(piece, primes)
    if isinstance(piece, Subtree):
        return piece.seconds
    return node_seconds(piece.node, primes) * ((piece.end - piece.first) / piece.grid.cubes)
