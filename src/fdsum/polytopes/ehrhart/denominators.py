"""The denominators of the vertices of Q. They bound the poles of its Ehrhart series."""

from collections import Counter
from math import gcd

from fdsum.arith.cyclotomic import Orders, divisors
from fdsum.engine import tuning
from fdsum.engine.survey import Survey, searcher
from fdsum.errors import LimitError
from fdsum.limits import MAX_FACES
from fdsum.polytopes.geometry.shape import Shape
from fdsum.polytopes.routes.offers import planning_seconds
from fdsum.polytopes.routes.region import Region
from fdsum.progress import admit, poll, within

_DOUBLE_DESCRIPTION_SHARE = 0.2  # of the time of a search in Python, on a simple polytope
_UNPRICED_SECONDS = 0.5  # double description that ends by then needs no survey


def top_denominator(shape: Shape) -> int:
    """That of one vertex, which is at hand."""
    below = shape.top.m * shape.scale
    return below // gcd(below, *(row[-1] for row in shape.top.coordinates))


def vertex_denominators(region: Region) -> Counter[int]:
    """How many vertices have each. More than d + 1 may count as d + 1."""
    if not region.knows_corners and (found := _by_search(region)):
        return found
    if not region.knows_corners:
        _admit_double_description(region)
    return Counter(ray.vector[0] for ray in region.corners())


def _admit_double_description(region: Region) -> None:
    """It meets a degenerate vertex only once, so a survey can price only a simple polytope."""
    root = region.shape.root()
    is_simple = all(row[-1] for row in root.rows[: len(root.loose)])
    if is_simple and not within(_UNPRICED_SECONDS, region.corners):
        admit(_DOUBLE_DESCRIPTION_SHARE * Survey(root).python_seconds())


def _by_search(region: Region) -> Counter[int] | None:
    """The kernel meets a degenerate vertex many times, so double description may be sooner."""
    root = region.shape.root()
    kernel = searcher(root)
    below = [wall.divisor for wall in region.shape.walls]
    if not kernel or max(below) > kernel.MAX_MODULUS:
        return None
    seconds = 2 * Survey(root).search_seconds()[1]
    if seconds > 10 * tuning.PLANNING_SECONDS:
        corners = within(planning_seconds(seconds), region.corners)
        if corners:
            return None
    admit(seconds)
    constants = [wall.constant for wall in region.shape.walls]
    counts = kernel.census(root, constants, below, MAX_FACES, poll)
    if counts and len(counts) > MAX_FACES:
        raise LimitError(
            f"this polytope's vertices have more than {MAX_FACES:,} different denominators, which "
            "is the limit"
        )
    return Counter(dict(counts)) if counts else None


def pole_orders(denominators: Counter[int], dimension: int) -> Orders:
    """A cone of this dimension is a union of simplicial ones on its rays, which have these degrees.

    So the pole at a root of order k is no higher than the number of degrees that k divides.
    """
    orders = Orders()
    for q, count in denominators.items():
        orders.update(dict.fromkeys(divisors(q), count))
    return Orders({k: min(m, dimension) for k, m in orders.items()})
