"""A simplicial cone in the coordinates of its own lattice, where it has full dimension."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from flint import fmpq_mat, fmpz_mat

from fdsum.algebra.terms import Rational, Term, cone_term, term_limit
from fdsum.arith.convert import to_fmpq, to_fraction
from fdsum.arith.vectors import Vector, combination, dot, primitive, rows, scaled_inverse
from fdsum.paper.decompose.barvinok import DualCone, decompose_dual
from fdsum.progress import paced, poll, stage


class Placement(NamedTuple):
    """A vertex, as origin + sum_i (numerators[i] / denominator) basis[i]."""

    origin: Vector
    numerators: Vector
    denominator: int

    def bound(self, normal: Vector) -> int:
        """The least value of normal.y at the lattice points on the inner side of the vertex."""
        return -(-dot(normal, self.numerators) // self.denominator)


class LatticeCone:
    """A cone without its vertex, so that many vertices can share its decomposition.

    The integer points in the span of the k generators are the sums y_1 basis_1 + ... + y_k basis_k,
    and those of the cone are the y with normal.y >= 0 for each of the k `normals`.
    """

    def __init__(
        self,
        generators: Sequence[Vector],
        ambient: int,
        sharing: int = 1,
        decompose: Callable[[Sequence[Vector], int], list[DualCone]] = decompose_dual,
    ) -> None:
        """`sharing` cones are held at once, and divide the limit on terms among them."""
        poll()
        self._decompose = decompose
        k = len(generators)
        columns = _matrix(generators, ambient).transpose()
        # The unimodular `straighten` takes the span to that of the first k coordinates.
        _, straighten = columns.hnf(True) if 0 < k < ambient else (None, _identity(ambient))
        whole = rows(_inverse(straighten).transpose())
        self._equations = rows(straighten)[k:]
        self._complement = whole[k:]
        self.basis = _echelon_from_the_right(whole[:k], ambient)
        self._basis = _matrix(self.basis, ambient)
        self._to_coordinates = fmpq_mat(self._basis * self._basis.transpose()).inv() * self._basis
        normals, _ = (self._to_coordinates * columns).inv().numer_denom()
        with stage(0.01):
            self.normals = [primitive(normal) for normal in paced(rows(normals))]
        bits = max((x.bit_length() for v in (*generators, *self.normals) for x in v), default=0)
        self._limit = max(1, term_limit(k, ambient, bits) // sharing)

    def place(self, vertex: Sequence[Rational]) -> Placement | None:
        """Coordinates for a vertex, or None if no integer point lies in its affine span."""
        offsets = [
            sum((x * y for x, y in zip(row, vertex, strict=True)), Fraction())
            for row in self._equations
        ]
        if any(x.denominator != 1 for x in offsets):
            return None
        origin = combination([x.numerator for x in offsets], self._complement, (0,) * len(vertex))
        shift = [to_fmpq(x - y) for x, y in zip(vertex, origin, strict=True)]
        column = self._to_coordinates * fmpq_mat(len(shift), 1, shift)
        y = [to_fraction(x) for x in column.entries()]
        denominator = math.lcm(*(x.denominator for x in y))
        return Placement(origin, tuple(int(x * denominator) for x in y), denominator)

    @cached_property
    def pieces(self) -> list[DualCone]:
        return self._decompose(self.normals, self._limit)

    @cached_property
    def _rays(self) -> list[list[Vector]]:
        """The generators of each piece, in the ambient coordinates."""
        k = len(self.basis)
        with stage(0.7):
            pieces = self.pieces
        inverses = (_inverse(_matrix(piece.normals, k)) for piece in paced(pieces))
        return [rows(inverse.transpose() * self._basis) for inverse in inverses]

    def terms(self, vertex: Sequence[Rational]) -> list[Term]:
        """The generating function of the cone at this vertex, one term for each piece."""
        placement = self.place(vertex)
        if placement is None:
            return []
        with stage(0.8):
            all_rays = self._rays
        terms = []
        for piece, rays in zip(self.pieces, paced(all_rays), strict=True):
            bounds = [placement.bound(normal) for normal in piece.normals]
            terms.append(cone_term(piece.sign, combination(bounds, rays, placement.origin), rays))
        return terms


def _matrix(vectors: Sequence[Vector], width: int) -> fmpz_mat:
    return fmpz_mat(len(vectors), width, [x for v in vectors for x in v])


def _identity(n: int) -> fmpz_mat:
    return fmpz_mat(n, n, [int(i == j) for i in range(n) for j in range(n)])


def _inverse(unimodular: fmpz_mat) -> fmpz_mat:
    return scaled_inverse(unimodular)[0]


def _echelon_from_the_right(basis: Sequence[Vector], ambient: int) -> list[Vector]:
    """The Hermite basis of a lattice, which keeps its last coordinates as they are if it can."""
    mirrored = _matrix([v[::-1] for v in basis], ambient)
    return [v[::-1] for v in reversed(rows(mirrored.hnf()))]
