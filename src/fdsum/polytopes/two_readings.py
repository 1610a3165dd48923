"""The choice between the readings of a text of constraints, by the sets that they give.

A reading with no bound is no polytope, so nobody has meant it. Two readings that give one set need
no word. Any other second reading gets a warning.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from fdsum.errors import FdsumError, LimitError, warn
from fdsum.notation.constraint_text import Likelihood
from fdsum.notation.constraints import DoubtfulSystem, SecondReading, reread
from fdsum.notation.messages import both_readings
from fdsum.notation.system import System
from fdsum.polytopes.geometry.shape import Shape, shape_of

_MAX_WARNINGS = 3
_MAX_COMPARISONS = 128  # each takes the simplex method, so later doubts are warned of untested


def chosen_reading(given: DoubtfulSystem) -> tuple[System, Shape | None]:
    """The system that the text is taken to mean, and its shape."""
    first = System(*given).checked()
    seconds = given.second_readings
    for message in given.warnings[:_MAX_WARNINGS]:
        warn(message)
    system = first
    lists: list[SecondReading] = []
    try:
        shape = shape_of(first)
    except LimitError:
        raise
    except FdsumError as unbounded:
        lists = [x for x in seconds if x.doubt.likelihood is not Likelihood.POSSIBLE]
        system = reread(first, lists).checked()
        if not lists or not _is_bounded(system):
            raise _with_hint(unbounded, system, seconds) from None
        shape = shape_of(system)
    for message in islice(_differences(first, lists, seconds), _MAX_WARNINGS):
        warn(message)
    return system, shape


def _differences(
    first: System, taken: list[SecondReading], seconds: Sequence[SecondReading]
) -> Iterator[str]:
    """A warning for each place where the reading that was not taken gives another polytope."""
    system = reread(first, taken)
    for count, second in enumerate(seconds):
        subject, reading, other, *_ = second.doubt
        if second in taken:
            rival = reread(first, [x for x in taken if x is not second])
            reading, other = other, reading
        else:
            rival = reread(system, [second])
        if count >= _MAX_COMPARISONS or _differs(system, rival):
            yield both_readings(subject, reading, other)


def _with_hint(
    unbounded: FdsumError, system: System, seconds: Iterable[SecondReading]
) -> FdsumError:
    """The refusal, with a second reading under which there would be none."""
    for second in islice(seconds, _MAX_COMPARISONS):
        if _is_bounded(reread(system, [second])):
            return FdsumError(f"{unbounded}; {both_readings(*second.doubt[:3])}")
    return unbounded


def _is_bounded(system: System) -> bool:
    try:
        shape_of(system)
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
    return all(shape_of(part) is None for part in _outside(outer, bounded))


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
