"""A polytope in the coordinates of its own lattice, where it has full dimension.

The lattice points of t P are s origin + sum_k w_k basis_k, for t = s period and w in s Q. Where
the period does not divide t there are none.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from math import comb, gcd, lcm, prod
from typing import NamedTuple

from flint import fmpz_mat

from fdsum.arith.dictionary import FREE, Dictionary
from fdsum.arith.simplex import cheapest_vertex, feasible, spanning
from fdsum.arith.vectors import Vector, combination, dot, primitive, rows, times, unit_vector
from fdsum.errors import FdsumError
from fdsum.notation.messages import abbreviate, shortened
from fdsum.notation.system import System
from fdsum.polytopes.geometry.hull import with_facets
from fdsum.polytopes.geometry.lattice import sublattice


class Wall(NamedTuple):
    """normal.w + s constant/divisor >= 0, or > 0. The normal is primitive."""

    normal: Vector
    constant: int
    divisor: int
    strict: bool

    def bound(self, s: int) -> int:
        """The lattice points on its inner side are those with normal.w + bound >= 0."""
        return (s * self.constant - self.strict) // self.divisor

    @property
    def homogeneous(self) -> Vector:
        """As a form in (s, w)."""
        return (self.constant, *times(self.divisor, self.normal))


class Shape:
    """Q, which is not empty. At the vertex `top` of scale Q, the sum of the slacks is largest."""

    def __init__(self, lattice: Sequence[Vector], walls: list[Wall], top: Dictionary) -> None:
        self.lattice, self.walls, self.top = lattice, walls, top
        self.period, self.origin = lattice[0][0], lattice[0][1:]
        self.basis = [v[1:] for v in lattice[1:]]
        self.d = len(self.basis)
        self.scale, self.system = _integer_system(walls)

    @cached_property
    def is_mixed(self) -> bool:
        """Whether it has both weak and strict walls."""
        return len({wall.strict for wall in self.walls}) > 1

    @cached_property
    def is_closed(self) -> bool:
        """Whether no strict wall touches it."""
        strict = (i for i, wall in enumerate(self.walls) if wall.strict)
        return all(cheapest_vertex(self.top.priced({i: 1}))[0].cost[-1] for i in strict)

    def bounds(self, s: int) -> list[int]:
        """Those of the walls of s Q. For s < 0, those of the reciprocal set in -s Q."""
        return [wall.bound(s) if s > 0 else -1 - wall.bound(s) for wall in self.walls]

    def sign(self, s: int) -> int:
        """What the count within `bounds` is multiplied by."""
        return -1 if s < 0 and self.d % 2 else 1

    def interior(self) -> "Shape":
        return Shape(self.lattice, [wall._replace(strict=True) for wall in self.walls], self.top)

    def root(self) -> Dictionary:
        """A vertex of Q, perturbed outward at its weak walls and inward at its strict ones."""
        signs = [-1 if wall.strict else 1 for wall in self.walls]
        return feasible(self.top._replace(signs=signs))[0].as_root()

    def direction(self, w: Sequence[int]) -> Vector:
        return combination(w, self.basis, (0,) * len(self.origin))

    def point(self, s: int, w: Sequence[int]) -> Vector:
        return combination(w, self.basis, times(s, self.origin))

    @cached_property
    def weights(self) -> list[int]:
        """Positive numbers under which the slacks of scale Q always add up to `total`."""
        prices = dict(zip(self.top.tight, self.top.cost, strict=False))
        return [self.top.m + prices.get(i, 0) for i in range(len(self.walls))]

    @property
    def total(self) -> int:
        return -self.top.cost[-1]

    def extent(self, form: Sequence[int]) -> tuple[Fraction, Fraction]:
        """Bounds on form.w over Q, from the simplex that those weights cut out at the top."""
        top = self.top
        *slopes, height = (dot(form, column) for column in zip(*top.coordinates, strict=True))
        least, most = (0, 1), (0, 1)
        for slope, label in zip(slopes, top.tight, strict=True):
            weight = self.weights[label]
            least = (slope, weight) if slope * least[1] < least[0] * weight else least
            most = (slope, weight) if slope * most[1] > most[0] * weight else most
        low, high = (
            Fraction(height * weight + self.total * slope, weight * top.m * self.scale)
            for slope, weight in (least, most)
        )
        return low, high

    def count_bits(self, s: int) -> int:
        """s Q has under 2^bits lattice points: the tight slacks at the top tell them apart."""
        reach = s * self.total // self.scale
        limits = [reach // self.weights[label] for label in self.top.tight]
        return min(prod(x + 1 for x in limits), comb(max(limits) + self.d, self.d)).bit_length()

    def value_bits(self, multiples: Sequence[int]) -> int:
        """The same for the formula at any s, by inclusion and exclusion of the strict walls."""
        signed = self.is_mixed and min(multiples) <= 0
        faces = sum(wall.strict for wall in self.walls) if signed else 0
        return self.count_bits(max(map(abs, multiples))) + faces


def shape_of(system: System) -> Shape | None:
    """None for the empty set. One that is not bounded is refused."""
    system = with_facets(system)
    length = len(system.variables) + 1
    whole = [unit_vector(j, length) for j in range(length)]
    lattice = sublattice(whole, system.equations, system.congruences)
    given = [*system.weak, *system.strict]
    strict = [False] * len(system.weak) + [True] * len(system.strict)
    while lattice:
        forms = rows(fmpz_mat(given) * fmpz_mat(lattice).transpose()) if given else []
        if (walls := _walls(zip(forms, strict, strict=True))) is None:
            return None
        if not (hidden := _opposite(walls)):
            # With every wall strict, it has a vertex exactly if it has full dimension.
            start = Dictionary.of(_integer_system(walls)[1], [-1] * len(walls), len(lattice) - 1)
            vertex, r = feasible(spanning(start))
            if r is None:
                return _bounded(lattice, walls, vertex, system.variables)
            if vertex.rows[r][-1]:
                return None
            used = (label for label, x in zip(vertex.tight, vertex.rows[r], strict=False) if x)
            hidden = [walls[i] for i in (vertex.loose[r], *used)]  # these slacks add up to 0
        lattice = sublattice(lattice, [wall.homogeneous for wall in hidden])
    return None


def _walls(forms: Iterable[tuple[Vector, bool]]) -> list[Wall] | None:
    """The tightest wall for each normal. None if a form without a normal is false."""
    walls: dict[Vector, Wall] = {}
    for (constant, *normal), strict in forms:
        if not (divisor := gcd(*normal)):
            if constant < strict:
                return None
            continue
        common = gcd(divisor, constant)
        wall = Wall(primitive(tuple(normal)), constant // common, divisor // common, strict)
        other = walls.setdefault(wall.normal, wall)
        if wall.constant * other.divisor - strict < other.constant * wall.divisor:
            walls[wall.normal] = wall
    return list(walls.values())


def _opposite(walls: list[Wall]) -> list[Wall]:
    """Those that make an equation with another. This saves a round of the simplex method."""
    known = {wall[:3] for wall in walls}
    return [w for w in walls if (times(-1, w.normal), -w.constant, w.divisor) in known]


def _integer_system(walls: Sequence[Wall]) -> tuple[int, list[Vector]]:
    """The least multiple of Q whose constants are integers, and its rows."""
    scale = lcm(*(wall.divisor for wall in walls))
    return scale, [(*wall.normal, scale // wall.divisor * wall.constant) for wall in walls]


def _bounded(
    lattice: Sequence[Vector], walls: list[Wall], vertex: Dictionary, names: Sequence[str]
) -> Shape:
    top, ray = cheapest_vertex(vertex.priced(dict.fromkeys(range(len(walls)), -1)))
    shape = Shape(lattice, walls, top)
    if ray is None and FREE not in top.tight:
        return shape
    direction = primitive(
        shape.direction(top.column(top.tight.index(FREE) if ray is None else ray))
    )
    named, entries = shortened(", ".join(names)), shortened(", ".join(map(abbreviate, direction)))
    raise FdsumError(f"the polyhedron is unbounded in the direction ({named}) = ({entries})")
