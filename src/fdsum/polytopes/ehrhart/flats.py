"""One coefficient of the quasi-polynomial of Q, from the flats of small codimension alone.

At a vertex, the slacks x_j = divisor_j normal_j.w + s constant_j - strict_j run over the part of
N^d in the coset s constant - strict of a lattice of some index M. So its cone is 1/M times a sum
over that lattice's characters, and s enters each of these terms through its coset and through beta.
A character that is not 1 on j slacks has a pole of order d - j, and so that degree in beta.

The coefficient of s^k therefore needs only the characters on d - k slacks or fewer. Those on one
set of slacks make a node whose other columns are 0, and inclusion and exclusion does the rest.
The mean over s keeps the characters that are 1 on the vector of constants.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import combinations
from math import comb, factorial, lcm, prod
from typing import NamedTuple

from flint import fmpq, fmpz_mat

from fdsum.arith.dictionary import Dictionary
from fdsum.arith.polynomials import interpolate
from fdsum.arith.vectors import Vector, dot, rows, scaled_inverse, times
from fdsum.engine.cones import ConeSum
from fdsum.engine.groups import Groups
from fdsum.engine.model import tree_seconds
from fdsum.engine.node import Node, coset_node
from fdsum.engine.primes import primes_needed
from fdsum.engine.survey import Survey, has_more_vertices
from fdsum.errors import LimitError
from fdsum.limits import MAX_FACES
from fdsum.polytopes.geometry.shape import Shape, Wall
from fdsum.progress import poll

_FLAT_SECONDS, _NODE_SECONDS = 6e-5, 4e-5


def _basis(walls: Sequence[Wall], with_constants: bool) -> fmpz_mat:
    """Of the values that the slacks of some independent walls take: at s = 0, or at any s."""
    generators = list(zip(*(wall.homogeneous for wall in walls), strict=True))
    return fmpz_mat(fmpz_mat(generators[0 if with_constants else 1 :]).hnf().tolist()[: len(walls)])


def _index(walls: Sequence[Wall], with_constants: bool) -> int:
    return int(_basis(walls, with_constants).det())


def flats_seconds(shape: Shape, flats: int) -> float:
    """Going through this many flats at each vertex."""
    survey = Survey(shape.root())
    return survey.python_seconds() + survey.vertices * min(flats, 10**30) * _FLAT_SECONDS


def flat_period(shape: Shape, codimension: int, most: int) -> int:
    """The least s at which the flats of this codimension hold lattice points. It divides `most`.

    It is a period of the coefficient of s^(d - codimension), as McMullen showed.
    """
    period, seen = 1, set[Vector]()
    for vertex in shape.root().subtree():
        for labels in {*combinations(sorted(vertex.tight), codimension)} - seen:
            walls = [shape.walls[i] for i in labels]
            period = lcm(period, _index(walls, False) // _index(walls, True))
            seen.add(labels)
            poll()
            if period == most:
                return period
    return period


class _Flat(NamedTuple):
    """The characters on some slacks of one vertex, which count `times`/`whole` times their node."""

    vertex: Dictionary
    times: int
    whole: int
    m: int
    characters: list[Vector]


def _signs(d: int, codimension: int) -> dict[int, int]:
    """By the size of a set of slacks. Each character on up to that many then counts once."""
    if codimension == d:
        return {d: 1}
    rest = range(codimension + 1)
    return {codimension - i: (-1) ** i * comb(d - codimension + i - 1, i) for i in rest}


def flat_count(d: int, codimension: int) -> int:
    return sum(comb(d, size) for size in _signs(d, codimension))


def _flats(shape: Shape, codimension: int, is_mean: bool) -> Iterator[_Flat]:
    d = shape.d
    for vertex in shape.root().subtree():
        walls = [shape.walls[i] for i in vertex.tight]
        whole = vertex.m * prod(wall.divisor for wall in walls)
        for size, sign in _signs(d, codimension).items():
            for places in combinations(range(d), size):
                m, characters = 1, [(0,) * d]
                if places:
                    basis = _basis([walls[j] for j in places], is_mean)
                    m = int(basis.det())
                    inverse, below = scaled_inverse(basis)
                    dual = rows(inverse.transpose() * (m // below))
                    spread = (dict(zip(places, a, strict=True)) for a in dual)
                    characters = [tuple(a.get(j, 0) for j in range(d)) for a in spread]
                yield _Flat(vertex, sign * m, whole, m, characters)
                poll()


def flat_cones(
    shape: Shape, power: int, classes: Sequence[int] | None, period: int, codimension: int
) -> ConeSum:
    """The coefficient of s^power on these classes, or else its mean. codimension >= d - power.

    `period` is a multiple of the vertices' denominators. A polynomial with integer values at
    d + 1 points that are `period` apart bounds the result and its denominator, by Newton's form.
    """
    d, flats = shape.d, list[_Flat]()
    most = 5 * MAX_FACES // (d + 1)
    too_many = LimitError(
        f"this coefficient takes over {5 * MAX_FACES:,} cones, which is the limit"
    )
    if has_more_vertices(shape.root(), most // flat_count(d, codimension)):
        raise too_many
    for flat in _flats(shape, codimension, classes is None):
        flats.append(flat)
        if len(flats) > most:
            raise too_many
    scale = factorial(d) * lcm(period ** (d + 1), *{flat.whole for flat in flats})
    bits = scale.bit_length() + shape.count_bits((d + 1) * period) + 2 * d + 2
    # Within a coset, a node is a polynomial in s, and these weights of its values give one term.
    points = range(d + 1)
    weights = [interpolate(points, [fmpq(i == j) for j in points])[power] for i in points]

    def nodes(flat: _Flat, ss: Sequence[int], direction: Sequence[int]) -> Iterator[Node]:
        walls = [shape.walls[i] for i in flat.vertex.tight]
        edges = (
            times(shape.scale // x.divisor, flat.vertex.column(j)) for j, x in enumerate(walls)
        )
        c = [dot(direction, edge) for edge in edges]
        cosets = [[s * wall.constant - wall.strict for wall in walls] for s in ss]
        node = coset_node(1, flat.m, flat.characters, cosets, c, ())
        for s, weight in enumerate(weights):
            beta = dot(c, (wall.strict - s * wall.constant for wall in walls))
            share = int((weight * (scale // flat.whole)).p) * flat.times
            yield node._replace(weight=share, beta=[beta] * len(ss))
        poll()

    def roots(ss: Sequence[int], c: Sequence[int], _: Groups) -> list[Node]:
        return [node for flat in flats for node in nodes(flat, ss, c) if node.weight]

    @cache
    def seconds(count: int) -> float:
        zeros, primes = d - codimension, primes_needed(bits)
        trees = (tree_seconds(flat.m, d, zeros, count, primes) + _NODE_SECONDS for flat in flats)
        return (d + 1) * sum(trees)

    return ConeSum([0] if classes is None else classes, roots, None, d, scale, bits, seconds)
