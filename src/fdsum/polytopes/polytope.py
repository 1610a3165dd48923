"""Rational polytopes, and the number of their lattice points."""

import os
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, NoReturn, Self, SupportsIndex, TypeVar, Unpack, overload

from fdsum.errors import FdsumError
from fdsum.jobs.choice import formula
from fdsum.jobs.job import (
    current_job,
    estimating,
    running,
)
from fdsum.jobs.keywords import Limits, Options, check_keywords
from fdsum.jobs.meter import metered
from fdsum.jobs.problem import Problem
from fdsum.notation import matrices
from fdsum.notation.arguments import as_points
from fdsum.notation.constraints import DoubtfulSystem, read_constraints
from fdsum.notation.messages import abbreviate, describe
from fdsum.notation.system import System
from fdsum.polytopes.geometry.shape import Shape, shape_of
from fdsum.polytopes.routes import METHODS
from fdsum.polytopes.routes.region import Region
from fdsum.polytopes.two_readings import chosen_reading
from fdsum.progress import stage

if TYPE_CHECKING:
    from fdsum.algebra.short_rational import ShortRational
    from fdsum.polytopes.ehrhart.series import SeriesOfRegion
    from fdsum.quasipolynomials.quasipolynomial import QuasiPolynomial

_P = TypeVar("_P", bound="Polytope")
_PICKLE_VERSION = 1


class Polytope:
    """A bounded set of linear constraints with exact rational data, and its lattice points.

    >>> triangle = Polytope("x >= 0, y >= 0, x/5 + y <= 8/5")
    >>> triangle.count(), triangle.count(interior=True), triangle.count(10**20)
    (13, 2, 64000000000000000000560000000000000000001)
    >>> triangle.vertices
    ((0, 0), (0, Fraction(8, 5)), (8, 0))
    >>> Polytope.from_vertices([(0, 0, 0), (1, 0, 0), (0, 1, 0), (1, 1, 13)]).count(range(4))
    [1, 4, 22, 68]

    The constraints are text, relations of SymPy or Sage, or a `Polyhedron` of Sage. They may be
    chains such as 0 <= x < 5, and a strict one is strict. The coordinates are the names in
    alphabetical order, with x2 before x10. The set may be empty, or of lower dimension. An
    unbounded one is refused. Text that can mean two polytopes gets a warning that names both.
    """

    _system: System

    def __init__(self, constraints: Any) -> None:
        if isinstance(constraints, Polytope):
            self._set(constraints._system)
        elif matrices.is_polyhedron(constraints):
            self._set(matrices.polyhedron_system(constraints))
        else:
            self._set(read_constraints(constraints))

    @classmethod
    def from_inequalities(cls, A: Any, b: Any, *, equations: tuple[Any, Any] | None = None) -> Self:
        """The x with A x <= b, and with C x = d if `equations` is the pair (C, d)."""
        return from_system(cls, matrices.inequality_system(A, b, equations))

    @classmethod
    def from_equations(cls, A: Any, b: Any) -> Self:
        """The x >= 0 with A x = b."""
        return from_system(cls, matrices.equation_system(A, b))

    @classmethod
    def from_vertices(cls, points: Any) -> Self:
        """The convex hull of these points, which need not all be vertices."""
        return from_system(cls, matrices.hull_system(points))

    @classmethod
    def read(cls, path: str | os.PathLike[str], *, format: str | None = None) -> Self:
        """From a file in the format "latte", "latte-vrep", "cdd" or "normaliz".

        The content tells which. LattE's vertices look like its inequalities, so they need `format`
        or a name such as cube.vrep or cube.vrep.latte.
        """
        from fdsum.formats.polytopes.detection import read_path
        from fdsum.polytopes.from_file import polytope_in

        return polytope_in(read_path(path, format), lambda system: from_system(cls, system))

    def _set(self, system: System) -> None:
        if isinstance(system, DoubtfulSystem):
            system, vars(self)["_shape"] = chosen_reading(system)
        vars(self)["_system"] = system.checked()
        if not system.is_hull:  # a hull is bounded, and its facets can take long to find
            _ = self._shape

    @cached_property
    def _shape(self) -> Shape | None:
        return shape_of(self._system)

    @cached_property
    def _region(self) -> Region | None:
        return Region(self._system, self._shape) if self._shape else None

    @cached_property
    def _series(self) -> "SeriesOfRegion | None":
        from fdsum.polytopes.ehrhart.series import SeriesOfRegion

        return SeriesOfRegion(self._region) if self._region else None

    def _region_by(self, method: str) -> Region | None:
        if method not in METHODS:
            raise FdsumError(f"method must be one of {', '.join(METHODS)}, not {describe(method)}")
        if method == "auto" or not self._shape:
            return self._region
        return Region(self._system, self._shape, method)

    def _series_by(self, method: str) -> "SeriesOfRegion | None":
        from fdsum.polytopes.ehrhart.series import SeriesOfRegion

        region = self._region_by(method)
        return SeriesOfRegion(region) if region and method != "auto" else self._series

    @property
    def variables(self) -> tuple[str, ...]:
        """The names of the coordinates. They are x1, x2, ... where none were given."""
        return self._system.variables

    @property
    def dimension(self) -> int:
        """That of its affine hull, or -1 for the empty set."""
        return self._shape.d if self._shape else -1

    @cached_property
    def vertices(self) -> tuple[tuple[int | Fraction, ...], ...]:
        """Those of its closure, in lexicographic order."""
        if not (region := self._region):
            return ()
        shape, found = region.shape, []
        for (s, *w), _ in region.corners():
            point = (Fraction(x, s * shape.period) for x in shape.point(s, w))
            found.append(tuple(x.numerator if x.denominator == 1 else x for x in point))
        return tuple(sorted(found))

    @overload
    def count(
        self,
        dilation: SupportsIndex = 1,
        *,
        interior: bool = False,
        method: str = "auto",
        threads: SupportsIndex | None = None,
        **options: Unpack[Options],
    ) -> int: ...

    @overload
    def count(
        self,
        dilation: Iterable[SupportsIndex],
        *,
        interior: bool = False,
        method: str = "auto",
        threads: SupportsIndex | None = None,
        **options: Unpack[Options],
    ) -> list[int]: ...

    def count(
        self,
        dilation: SupportsIndex | Iterable[SupportsIndex] = 1,
        *,
        interior: bool = False,
        method: str = "auto",
        threads: SupportsIndex | None = None,
        **options: Unpack[Options],
    ) -> int | list[int]:
        """The number of lattice points in t P, or in its relative interior, for a dilation t >= 0.

        An iterable of dilations gives a list, and they share one tree. The keywords for long jobs
        are those of `fourier_dedekind`.

        >>> square = Polytope("0 <= x <= 1, 0 <= y < 1")
        >>> square.count(10), square.count([0, 1, 2, 3], interior=True)
        (110, [1, 0, 1, 4])
        """
        with running(Polytope.count, threads, options):
            ts, is_one = _dilations(dilation)
            values = lattice_counts(self, ts, interior, method)
        return values[0] if is_one else values

    def _problem(self, ts: Sequence[int], interior: bool, method: str) -> Problem:
        """Its values are the counts of `_multiples`."""
        region = self._region_by(method)
        if not region or not (multiples := _multiples(self._shape, ts)):
            return Problem(tuple, 0, lambda _: formula(list))
        return region.problem(multiples, [ts, int(bool(interior))], interior)

    def ehrhart(
        self,
        *,
        method: str = "auto",
        threads: SupportsIndex | None = None,
        **options: Unpack[Options],
    ) -> "QuasiPolynomial":
        """The number of lattice points in t P, as a formula in t.

        >>> print(Polytope.from_vertices([(0, 0, 0), (1, 0, 0), (0, 1, 0), (1, 1, 13)]).ehrhart())
        13/6*t^3 + t^2 - 1/6*t + 1
        >>> print(Polytope("x, y >= 0, x + 2y <= 1").ehrhart())
        1/4*t^2 + t + 1    if t = 0 (mod 2)
        1/4*t^2 + t + 3/4  if t = 1 (mod 2)
        >>> Polytope("x, y >= 0, 2^200 x + 3y <= 7").ehrhart().coefficient(1).period
        1

        Where the period is long, each value and each coefficient is computed when it is asked for.
        The keywords for long jobs are those of `fourier_dedekind`, and apply to these too.
        """
        from fdsum.polytopes.ehrhart.formula import NAMES, formula_of
        from fdsum.quasipolynomials.shifted_waves import series_formula

        with running(Polytope.ehrhart, threads, options):
            if not (series := self._series_by(method)):
                return series_formula({}, [], NAMES, 0, current_job().limits)
            return formula_of(series, (lazy_ehrhart, (self, None, method)))

    def ehrhart_series(
        self,
        *,
        method: str = "auto",
        threads: SupportsIndex | None = None,
        **options: Unpack[Options],
    ) -> "ShortRational":
        """The sum of those numbers times powers of t, as one numerator over factors 1 - t^k.

        >>> print(Polytope("0 <= x <= 1, 0 <= y <= 3/2").ehrhart_series())
        (1 + 3*t + 6*t^2 + 2*t^3)/((1 - t)*(1 - t^2)^2)

        Its constant term is 0 if a strict inequality cuts off some of the boundary.
        """
        from fdsum.algebra.short_rational import univariate_fraction

        with running(Polytope.ehrhart_series, threads, options):
            if not (series := self._series_by(method)):
                return univariate_fraction("t", {}, [])
            return univariate_fraction("t", *series.compute().inflated(series.region.shape.period))

    def h_star(
        self,
        *,
        method: str = "auto",
        threads: SupportsIndex | None = None,
        **options: Unpack[Options],
    ) -> tuple[int, ...]:
        """The numerator of that series over (1 - t^p)^(d + 1), up to its last term that is not 0.

        p is the least dilation that is a lattice polytope.

        >>> Polytope("0 <= x <= 1, 0 <= y <= 1, 0 <= z <= 1").h_star()
        (1, 4, 1)
        """
        with running(Polytope.h_star, threads, options):
            series = self._series_by(method)
            return series.h_star() if series else ()

    def volume(
        self,
        *,
        method: str = "auto",
        threads: SupportsIndex | None = None,
        **options: Unpack[Options],
    ) -> Fraction:
        """Its volume in its own dimension, in which a cell of its lattice has the volume 1.

        >>> Polytope("x, y, z >= 0, x + y + z = 1").volume()
        Fraction(1, 2)
        """
        from fdsum.polytopes.ehrhart.formula import volume_of

        with running(Polytope.volume, threads, options):
            if not (series := self._series_by(method)):
                return Fraction(0)
            shape = series.region.shape
            return volume_of(series) / Fraction(shape.period) ** shape.d

    def generating_function(self, **limits: Unpack[Limits]) -> "ShortRational":
        """The sum of x^p over its lattice points p, in its own variables.

        >>> print(Polytope("1/2 < x <= 1000").generating_function())
        -x^1001/(1 - x) + x/(1 - x)
        """
        from fdsum.algebra.expansions import expandable
        from fdsum.algebra.short_rational import from_terms
        from fdsum.polytopes.brion import lattice_terms

        check_keywords(Polytope.generating_function, limits)
        with metered(limits):
            with stage(0.9):
                shape = self._shape
                terms = lattice_terms(shape) if shape and shape.period == 1 else []
            return from_terms(self.variables, expandable(terms, (1,) * len(self.variables)))

    def __eq__(self, other: object) -> bool:
        """Closed ones are equal if they are the same set, and others if they have the same rows."""
        if not isinstance(other, Polytope):
            return NotImplemented
        ours, theirs = self._system, other._system
        closed = not any(system.strict or system.congruences for system in (ours, theirs))
        same = ours[1:] == theirs[1:] or (closed and self.vertices == other.vertices)
        return same and len(ours.variables) == len(theirs.variables)

    def __hash__(self) -> int:
        return hash((len(self.variables), self.dimension))

    def __setattr__(self, name: str, _: object = None) -> NoReturn:
        raise AttributeError(f"a Polytope cannot be changed, so {name} cannot be set")

    __delattr__ = __setattr__

    def __getstate__(self) -> tuple[Any, ...]:
        return _PICKLE_VERSION, *self._system

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        if state[0] > _PICKLE_VERSION:
            raise FdsumError(f"this Polytope has version {state[0]}, which needs a later fdsum")
        vars(self)["_system"] = System(*state[1:])

    def __repr__(self) -> str:
        return self._system.as_call()


def from_system(kind: type[_P], system: System) -> _P:
    polytope = kind.__new__(kind)
    polytope._set(system)
    return polytope


def lattice_counts(
    polytope: Polytope, ts: Sequence[int], interior: bool, method: str = "auto"
) -> list[int]:
    """The number of lattice points of each dilation, as a part of any job."""
    shape = polytope._shape
    found = polytope._problem(ts, interior, method).solve()
    period = shape.period if shape else 0
    counts = {s * period: int(x) for s, x in zip(_multiples(shape, ts), found, strict=True)}
    return [counts.get(t, _settled(shape, t)) for t in ts]


def estimate_count(
    polytope: Polytope,
    dilation: Any,
    interior: bool,
    threads: SupportsIndex | None,
    method: str = "auto",
) -> float:
    """The seconds that `count` would take."""
    with estimating(threads):
        return polytope._problem(_dilations(dilation)[0], interior, method).estimate()


def lazy_ehrhart(
    polytope: Polytope,
    threads: SupportsIndex | None = None,
    method: str = "auto",
    **options: Unpack[Options],
) -> "QuasiPolynomial":
    """Its formula, with nothing computed yet even if the period is short."""
    from fdsum.polytopes.ehrhart.formula import LazyEhrhart
    from fdsum.quasipolynomials.quasipolynomial import from_source

    series = polytope._series_by(method)
    if not series or not polytope.dimension:
        return polytope.ehrhart(method=method, threads=threads, **options)
    with running(lazy_ehrhart, threads, options):
        return from_source(LazyEhrhart(series, (lazy_ehrhart, (polytope, None, method))))


def _dilations(dilation: Any) -> tuple[Sequence[int], bool]:
    """And whether it is a single one."""
    ts, is_one = as_points(dilation, "dilation")
    if ts and min(ts) < 0:
        raise FdsumError(f"a dilation must be at least 0, not {abbreviate(min(ts))}")
    return ts, is_one


def _settled(shape: Shape | None, t: int) -> int:
    """Whether the affine hull of t P has a lattice point. For a point, that is the count."""
    return int(shape is not None and t % shape.period == 0)


def _multiples(shape: Shape | None, ts: Iterable[int]) -> list[int]:
    """The s whose counts need a route."""
    if not shape or not shape.d:
        return []
    return sorted({t // shape.period for t in ts if t and _settled(shape, t)})
