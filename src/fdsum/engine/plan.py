"""What becomes of a large node: a mesh, a leaf or a step. No choice here can change a result."""

from fdsum.engine import native, tuning
from fdsum.engine.character_sums import Characters
from fdsum.engine.flats import Flat, flat_seconds, flats_of
from fdsum.engine.mesh import Cubes
from fdsum.engine.model import (
    grid_for,
    is_leaf_planned,
    is_meshed,
    node_seconds,
    pass_seconds,
    step_seconds,
    tree_seconds,
)
from fdsum.engine.node import Node, children
from fdsum.engine.primes import word_primes
from fdsum.engine.rays import ray_children
from fdsum.engine.short_vector import short_vector
from fdsum.engine.subtrees import ReverseSearch, Subtree
from fdsum.jobs.costs import pace

Piece = Node | Cubes | Subtree | Flat | Characters

# The sample of a tree that is weighed against a leaf takes at most this share of the leaf's time.
_SAMPLE_SHARE, _SAMPLE_SECONDS = 0.1, 0.05
_SAMPLED_PATHS = 4
_SAMPLED_PRIMES = 8


def source_of(piece: Piece) -> Node | ReverseSearch:
    """The node or the search that has the piece's direction c, and a beta for each value."""
    if isinstance(piece, Characters):
        return piece.flat.node
    return piece if isinstance(piece, Node) else piece[0]


def as_leaf(node: Node, primes: int) -> list[Flat] | None:
    """The flats of a node, if summing them costs less than the children of a step would."""
    if node.on_rays or not is_leaf_planned(node.m, len(node.c)):
        return None
    flats = flats_of(node)
    if flats is None:
        return None
    seconds = sum(flat_seconds(flat, primes) for flat in flats)
    return None if is_step_cheaper(node, primes, seconds) else flats


def is_step_cheaper(node: Node, primes: int, seconds: float) -> bool:
    """Whether the tree below a node would take less than these seconds of the model.

    Short work is not tested. The model overrates the children of a structured node by far, so it
    decides only where the kernel cannot time a few paths down the tree.
    """
    d = len(node.c)
    count = len(node.beta)
    if node.m == 1 or seconds < tuning.STEPS_PER_LEAF * step_seconds(node.m, d):
        return False
    r = [abs(x) for x in short_vector(node.characters, node.m)]
    kernel = native.kernel_for(d)
    if not kernel:
        seconds -= d * step_seconds(node.m, d)
    elif sum(r) + tuning.stop(d) < node.m:  # so the kernel's own walk would take the step
        few = word_primes(0, min(primes, _SAMPLED_PRIMES))
        allowed = min(seconds * pace() * _SAMPLE_SHARE, _SAMPLE_SECONDS)
        how = *tuning.walk_tuning(d, len(few), count), allowed
        tree, finished = kernel.sample([node], [], few, *how, [_SAMPLED_PATHS], [1], 0)
        if finished:
            return tree * (1 + primes / len(few)) / 2 < seconds * pace()
    for q in filter(None, r):
        zeros = sum([x % q == 0 for x in r]) - 1 if q > 1 else 0
        seconds -= tree_seconds(q, d, zeros, count, primes)
        if seconds < 0:
            return False
    return True


def parts(node: Node, primes: int, checking: bool) -> list[Piece]:
    """Pieces that add up to a node with m > 1, by a mesh or by a step.

    On a skewed lattice one step gains far more than is usual, so a long mesh tries one first. It
    is kept only if it lowers the model's time, and so the mesh's bound holds for the whole.
    """
    if node.on_rays:
        return [*ray_children(node)]
    e = len(node.columns())
    if not is_meshed(node.m, e):
        return [*children(node)]
    seconds = node_seconds(node, primes)
    step = step_seconds(node.m, e)
    if seconds > tuning.STEPS_PER_MESH * step:
        found = children(node)
        if step + sum(node_seconds(child, primes) for child in found) < seconds:
            return [*found]
    grid = grid_for(node.m, e)
    grid = grid._replace(size=grid.size + checking)
    return [Cubes(node, grid, 0, grid.cubes)]


def piece_seconds(piece: Piece, primes: int) -> float:
    """The model's time for a piece, on one core."""
    if isinstance(piece, Node):
        return node_seconds(piece, primes)
    if isinstance(piece, Subtree):
        return piece.seconds
    if isinstance(piece, Flat):
        return flat_seconds(piece, primes)
    if isinstance(piece, Cubes):
        return node_seconds(piece.node, primes) * ((piece.end - piece.first) / piece.grid.cubes)
    node = piece.flat.node
    shape = len(node.c), len(piece.flat.zeros()), len(node.beta)
    return pass_seconds(piece.end - piece.first, *shape, len(piece.primes))
