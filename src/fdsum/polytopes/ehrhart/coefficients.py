"""One coefficient of the quasi-polynomial of Q, from the faces of small codimension alone.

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

from fdsum.arith.polynomials import interpolate
from fdsum.arith.vectors import Vector, dot, rows, scaled_inverse
from fdsum.engine.cones import ConeSum
from fdsum.engine.groups import Groups
from fdsum.engine.model import tree_seconds
from fdsum.engine.node import Node, coset_node
from fdsum.engine.primes import primes_needed
from fdsum.engine.search_sample import SearchSample, has_more_vertices
from fdsum.errors import LimitError
from fdsum.jobs.costs import price
from fdsum.limits import MAX_FACES
from fdsum.polytopes.geometry.full_polytope import FullPolytope, Inequality
from fdsum.polytopes.geometry.vertex_cones import FacetCones
from fdsum.progress import poll


def _basis(inequalities: Sequence[Inequality], with_constants: bool) -> fmpz_mat:
    """A basis of the values of independent slacks: at s = 0, or with constants at any s."""
    generators = list(zip(*(row.homogeneous for row in inequalities), strict=True))
    return fmpz_mat(
        fmpz_mat(generators[0 if with_constants else 1 :]).hnf().tolist()[: len(inequalities)]
    )


def _index(inequalities: Sequence[Inequality], with_constants: bool) -> int:
    return int(_basis(inequalities, with_constants).det())


def faces_seconds(polytope: FullPolytope, faces: int) -> float:
    """The time to go through this many faces at each vertex."""
    sample = SearchSample(polytope.root)
    return sample.python_seconds() + price(flat=sample.vertices * min(faces, 10**30))


def coefficient_period(polytope: FullPolytope, codimension: int, most: int) -> int:
    """The least s at which the affine hull of each face of this codimension has a lattice point.

    It divides `most`. It is a period of the coefficient of s^(d - codimension), as McMullen showed.
    """
    period = 1
    seen = set[Vector]()
    for (cone,) in FacetCones(polytope):
        for labels in {*combinations(sorted(cone.basis.tight), codimension)} - seen:
            inequalities = [polytope.inequalities[i] for i in labels]
            period = lcm(period, _index(inequalities, False) // _index(inequalities, True))
            seen.add(labels)
            poll()
            if period == most:
                return period
    return period


class _Face(NamedTuple):
    """The characters on some slacks of one vertex, which count `times`/`whole` times their node."""

    inequalities: list[Inequality]  # those of the vertex
    rays: list[Vector]
    times: int
    whole: int
    m: int
    characters: list[Vector]


def _signs(d: int, codimension: int) -> dict[int, int]:
    """The multiple of a set of slacks, by its size, that makes each character count once."""
    if codimension == d:
        return {d: 1}
    rest = range(codimension + 1)
    return {codimension - i: (-1) ** i * comb(d - codimension + i - 1, i) for i in rest}


def face_count(d: int, codimension: int) -> int:
    return sum(comb(d, size) for size in _signs(d, codimension))


def _faces(polytope: FullPolytope, codimension: int, is_mean: bool) -> Iterator[_Face]:
    d = polytope.d
    for (cone,) in FacetCones(polytope):
        inequalities = [polytope.inequalities[i] for i in cone.basis.tight]
        whole = cone.basis.m * prod(row.divisor for row in inequalities)
        for size, sign in _signs(d, codimension).items():
            for places in combinations(range(d), size):
                m = 1
                characters = [(0,) * d]
                if places:
                    basis = _basis([inequalities[j] for j in places], is_mean)
                    m = int(basis.det())
                    inverse, below = scaled_inverse(basis)
                    dual = rows(inverse.transpose() * (m // below))
                    spread = (dict(zip(places, a, strict=True)) for a in dual)
                    characters = [tuple(a.get(j, 0) for j in range(d)) for a in spread]
                yield _Face(inequalities, cone.rays, sign * m, whole, m, characters)
                poll()


def coefficient_cones(
    polytope: FullPolytope, power: int, classes: Sequence[int] | None, period: int, codimension: int
) -> ConeSum:
    """The coefficient of s^power on these classes, or else its mean. codimension >= d - power.

    `period` is a multiple of the vertices' denominators. A polynomial with integer values at
    d + 1 points that are `period` apart bounds the result and its denominator, by Newton's form.
    """
    d = polytope.d
    faces = list[_Face]()
    most = 5 * MAX_FACES // (d + 1)
    too_many = LimitError(
        f"this coefficient takes over {5 * MAX_FACES:,} cones, which is the limit"
    )
    if has_more_vertices(polytope.root, most // face_count(d, codimension)):
        raise too_many
    for face in _faces(polytope, codimension, classes is None):
        faces.append(face)
        if len(faces) > most:
            raise too_many
    scale = factorial(d) * lcm(period ** (d + 1), *{face.whole for face in faces})
    bits = scale.bit_length() + polytope.count_bits((d + 1) * period) + 2 * d + 2
    # Within a coset, a node is a polynomial in s, and these weights of its values give one term.
    points = range(d + 1)
    weights = [interpolate(points, [fmpq(i == j) for j in points])[power] for i in points]

    def nodes(face: _Face, ss: Sequence[int], direction: Sequence[int]) -> Iterator[Node]:
        inequalities = face.inequalities
        pairs = zip(inequalities, face.rays, strict=True)
        c = [polytope.scale // row.divisor * dot(direction, ray) for row, ray in pairs]
        cosets = [[s * row.constant - row.strict for row in inequalities] for s in ss]
        node = coset_node(1, face.m, face.characters, cosets, c, ())
        for s, weight in enumerate(weights):
            beta = dot(c, (row.strict - s * row.constant for row in inequalities))
            share = int((weight * (scale // face.whole)).p) * face.times
            yield node._replace(weight=share, beta=[beta] * len(ss))
        poll()

    def roots(ss: Sequence[int], c: Sequence[int], _: Groups) -> list[Node]:
        return [node for face in faces for node in nodes(face, ss, c) if node.weight]

    @cache
    def seconds(count: int) -> float:
        zeros = d - codimension
        primes = primes_needed(bits)
        trees = (tree_seconds(face.m, d, zeros, count, primes) for face in faces)
        return (d + 1) * (sum(trees) + price(flat_node=len(faces)))

    return ConeSum([0] if classes is None else classes, roots, None, d, scale, bits, seconds)
