"""A polytope from a file that has been read, with the advice that needs its geometry."""

from collections.abc import Callable
from math import gcd
from typing import Protocol, TypeVar

from fdsum.errors import FdsumError, warn
from fdsum.formats.polytopes.file import PolytopeFile
from fdsum.formats.polytopes.vertex_clues import could_be_points
from fdsum.notation.messages import abbreviate
from fdsum.notation.system import System
from fdsum.polytopes.geometry.full_polytope import FullPolytope


class _Polytope(Protocol):
    @property
    def _full(self) -> FullPolytope | None: ...


_P = TypeVar("_P", bound=_Polytope)


def polytope_in(file: PolytopeFile, make: Callable[[System], _P]) -> _P:
    """The polytope that `make` builds from the file's system."""
    try:
        polytope = make(file.system)
    except FdsumError as error:
        if file.format == "latte" and "unbounded" in str(error):
            raise FdsumError(f"{error}{_other_readings(file.system)}") from None
        raise
    if file.divides_grading and not _has_coprime_degrees(file.system):
        full = polytope._full
        if full and full.period > 1:
            factor = abbreviate(full.period)
            warn(
                f"every lattice point of this cone has a degree divisible by {factor}. fdsum "
                f"keeps the grading as it is given, but Normaliz divides it, so its degree 1 is "
                f"the dilation {factor} here; with the goal NoGradingDenom, the two agree"
            )
    return polytope


def _other_readings(system: System) -> str:
    """The formats that look like LattE's inequalities, and that would fit these rows."""
    advice = ""
    if could_be_points(system):
        advice += "; if the rows are points, give --vrep or format='latte-vrep'"
    is_flagged = bool(system.weak) and all(row[0] in (0, 1) for row in system.weak)
    if is_flagged and not system.equations and len(system.variables) > 1:
        advice += (
            "; if this is a PolyLib matrix, which fdsum does not read, write each row '1 c b' as "
            "LattE's 'b c', and list the rows '0 c b' after linearity"
        )
    return advice


def _has_coprime_degrees(system: System) -> bool:
    """Whether the generators' degrees are coprime, which spares the search for the facets."""
    if not system.is_hull or system.congruences:
        return False
    return gcd(*(point[0] for point in system.points or ())) == 1
