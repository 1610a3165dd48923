"""The choice between the readings of a text of constraints, by the sets that they give.

A reading with no bound is no polytope, so nobody has meant it. Two readings that give one set need
no word. Any other second reading gets a warning.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import islice
from math import gcd
from typing import NamedTuple

from fdsum.errors import FdsumError, LimitError, warn
from fdsum.notation.constraints import DoubtfulSystem, comparisons, to_system
from fdsum.notation.linear_forms import FormArithmetic
from fdsum.notation.messages import both_readings
from fdsum.notation.passages import Doubt, Likelihood
from fdsum.notation.system import System
from fdsum.polytopes.geometry.full_polytope import FullPolytope, full_polytope

_MAX_WARNINGS = 3
_MAX_COMPARISONS = 128  # each takes the simplex method, so later doubts are warned of untested

_Bounds = dict[tuple[int, ...], Fraction]  # the constant of an inequality, by its primitive normal


class _Readings(NamedTuple):
    """A doubt, with the rows of its first reading and of its second."""

    doubt: Doubt
    rows: System
    other_rows: System


def chosen_reading(given: DoubtfulSystem) -> tuple[System, FullPolytope | None]:
    """The system that the text is taken to mean, and its polytope."""
    for message in given.warnings[:_MAX_WARNINGS]:
        warn(message)
    first = System(*given).checked()
    likely = [x for x in given.doubts if x.likelihood is not Likelihood.UNLIKELY]
    places = _by_likelihood(first, list(_read(likely, first.variables)))
    system = first = _reread(first, places[Likelihood.CERTAIN]).checked()
    taken = []
    try:
        polytope = full_polytope(first)
    except LimitError:
        raise
    except FdsumError as unbounded:
        taken = places[Likelihood.USUAL]
        system = _reread(first, taken).checked()
        if not taken or not _is_bounded(system):
            raise _with_hint(unbounded, system, given.doubts) from None
        polytope = full_polytope(system)
    unsettled = places[Likelihood.POSSIBLE] + places[Likelihood.USUAL]
    for message in islice(_differences(first, taken, unsettled), _MAX_WARNINGS):
        warn(message)
    return system, polytope


def _read(doubts: Iterable[Doubt], names: tuple[str, ...]) -> Iterator[_Readings]:
    for doubt in doubts:
        try:
            reading = comparisons(doubt.reading, FormArithmetic())
            other = comparisons(doubt.other, FormArithmetic())
        except FdsumError:  # what cannot be read is no second reading
            continue
        yield _Readings(doubt, to_system(reading, names), to_system(other, names))


def _reread(system: System, places: Sequence[_Readings]) -> System:
    """The system with the second reading of each of these places instead of the first."""
    if not places:
        return system
    kinds = []
    for kind in ("weak", "strict", "equations"):
        dropped = Counter(row for place in places for row in getattr(place.rows, kind))
        added = (row for place in places for row in getattr(place.other_rows, kind))
        kept = Counter(getattr(system, kind)) - dropped
        kinds.append((*kept.elements(), *added))
    return System(system.variables, *kinds)


def _by_likelihood(system: System, places: list[_Readings]) -> dict[Likelihood, list[_Readings]]:
    """Sorts the places. A list is less likely if it alone would make a written bound idle.

    Who writes 0 <= x, 0 <= y, x <= 3 has bounded x already, and means no list of y and x. But who
    writes x, y >= 0, 2 <= x, y <= 5 has an idle bound in either reading.
    """
    found: dict[Likelihood, list[_Readings]] = {likelihood: [] for likelihood in Likelihood}
    if not places:
        return found
    rows = _inequalities(system)
    written = _weakest_bounds(rows)
    for place in places:
        rows.subtract(_inequalities(place.rows))
    undoubted = _weakest_bounds(+rows)
    for place in places:
        likelihood = place.doubt.likelihood
        own = _weakest_bounds(_inequalities(place.rows))
        other = _weakest_bounds(_inequalities(place.other_rows))
        added = {normal: other[normal] for normal in other.keys() - own.keys()}
        # A bound in another doubt may belong to a list itself, so it counts if none is missing.
        is_idle = _makes_idle(added, written if added.keys() <= written.keys() else undoubted)
        is_list = likelihood is not Likelihood.POSSIBLE
        if is_list and is_idle and not _makes_idle(own, undoubted):
            likelihood = Likelihood.POSSIBLE if place.doubt.is_marked else Likelihood.UNLIKELY
        elif is_idle and likelihood is Likelihood.CERTAIN:
            likelihood = Likelihood.USUAL
        found[likelihood].append(place)
    return found


def _inequalities(system: System) -> Counter[tuple[int, ...]]:
    return Counter(system.weak + system.strict)


def _weakest_bounds(rows: Iterable[Sequence[int]]) -> _Bounds:
    bounds = []
    for constant, *normal in rows:
        divisor = gcd(*normal) or 1
        bounds.append((tuple(x // divisor for x in normal), Fraction(constant, divisor)))
    return dict(sorted(bounds))


def _makes_idle(new: _Bounds, old: _Bounds) -> bool:
    return any(normal in old and old[normal] >= constant for normal, constant in new.items())


def _differences(first: System, taken: list[_Readings], places: list[_Readings]) -> Iterator[str]:
    """A warning for each place where the reading that was not taken gives another polytope."""
    system = _reread(first, taken)
    for count, place in enumerate(places):
        subject, reading, other, *_ = place.doubt
        if place in taken:
            rival = _reread(first, [x for x in taken if x is not place])
            reading, other = other, reading
        else:
            rival = _reread(system, [place])
        if count >= _MAX_COMPARISONS or _differs(system, rival):
            yield both_readings(subject, reading, other)


def _with_hint(unbounded: FdsumError, system: System, doubts: Sequence[Doubt]) -> FdsumError:
    """The refusal, with a second reading under which there would be none."""
    for place in _read(doubts[:_MAX_COMPARISONS], system.variables):
        if _is_bounded(_reread(system, [place])):
            return FdsumError(f"{unbounded}; {both_readings(*place.doubt[:3])}")
    return unbounded


def _is_bounded(system: System) -> bool:
    try:
        full_polytope(system)
    except LimitError:
        raise
    except FdsumError:
        return False
    return True


def _differs(bounded: System, rival: System) -> bool:
    """Whether the rival is bounded too, and another set."""
    # A rival with all the rows of a bounded system lies in it, and needs no test of that.
    if not any(_outside(bounded, rival)):
        return not _lies_in(bounded, rival)
    return _is_bounded(rival) and not (_lies_in(bounded, rival) and _lies_in(rival, bounded))


def _lies_in(bounded: System, outer: System) -> bool:
    return all(full_polytope(part) is None for part in _outside(outer, bounded))


def _outside(outer: System, inner: System) -> Iterator[System]:
    """For each row of `outer` that `inner` lacks, the part of `inner` where the row is false."""
    for row in set(outer.weak) - set(inner.weak):
        yield inner._replace(strict=(*inner.strict, _negated(row)))
    for row in set(outer.strict) - set(inner.strict):
        yield inner._replace(weak=(*inner.weak, _negated(row)))
    for row in set(outer.equations) - set(inner.equations):
        yield inner._replace(strict=(*inner.strict, row))
        yield inner._replace(strict=(*inner.strict, _negated(row)))


def _negated(row: tuple[int, ...]) -> tuple[int, ...]:
    return tuple(-x for x in row)
