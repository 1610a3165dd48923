"""Barvinok's step in the primal space, for a cone whose rays have a smaller index than its facets.

Take coordinates y in which the rays are m e_j. The lattice points are then a lattice that holds
m Z^d with index m, as a node's characters are. So a node with `on_rays` stands for

    F = [t^0] sum exp(t (beta + c.y/m)),  over the y of that lattice with y >= f,

where its `characters` generate the lattice and its `points` are the apexes f. An integer apex can
leave out any facet, so the children below share no point.
"""

from collections.abc import Iterable, Sequence
from operator import mul

from fdsum.arith.lattices import Rows
from fdsum.engine.node import Node, coset_node
from fdsum.engine.short_vector import short_vector


def ray_node(
    weight: int, m: int, lattice: Rows, apexes: Rows, c: Sequence[int], betas: Iterable[int]
) -> Node:
    """The node of a cone on its rays. Its integer apexes are moved along them into [0, m)."""
    moved = [
        beta + sum([x * (y // m) for x, y in zip(c, f, strict=True)])
        for f, beta in zip(apexes, betas, strict=True)
    ]
    return coset_node(weight, m, lattice, apexes, c, moved)._replace(on_rays=True)


def ray_children(node: Node) -> list[Node]:
    """At most d nodes that add up to this one, each with an index of at most m/2.

    Reversing a ray changes the sign, and so a short vector r can be put inside the cone. Child j
    has r for its ray j, and the points at which j is the first to give the least (y - f)_j/r_j.
    """
    m = node.m
    signed = short_vector(node.characters, m)
    r = list(map(abs, signed))
    signs = [-1 if x < 0 else 1 for x in signed]
    c, *lattice = (list(map(mul, v, signs)) for v in (node.c, *node.characters))
    apexes = [[x if k > 0 else 1 - x for x, k in zip(f, signs, strict=True)] for f in node.points]
    weight = node.weight * (-1) ** signs.count(-1)
    result = []
    for j, q in enumerate(r):
        if not q:
            continue
        ray = [m * (i == j) for i in range(len(r))]
        ties = [i < j and x > 0 for i, x in enumerate(r)]
        generators = [_image(y, [False] * len(r), r, j, m) for y in (ray, *lattice)]
        child_apexes = [_image(f, ties, r, j, m) for f in apexes]
        child_c = [sum(map(mul, c, r)) if i == j else m * x for i, x in enumerate(c)]
        betas = (m * beta for beta in node.beta)
        result.append(ray_node(weight, q, generators, child_apexes, child_c, betas))
    return result


def _image(y: Sequence[int], beyond: Sequence[bool], r: Sequence[int], j: int, m: int) -> list[int]:
    """The least integers that are at, or `beyond`, the coordinates of y in child j."""
    image = [-((y[j] * k - x * r[j] - more) // m) for x, k, more in zip(y, r, beyond, strict=True)]
    image[j] = y[j]
    return image
