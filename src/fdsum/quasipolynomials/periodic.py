"""Periodic functions, which are the coefficients of a quasi-polynomial."""

from collections.abc import Hashable, Iterable, Sequence
from fractions import Fraction
from math import lcm
from typing import Any, NamedTuple, Protocol, SupportsIndex

from flint import fmpq

from fdsum.arith.convert import to_fmpq, to_fraction
from fdsum.errors import FdsumError, LimitError
from fdsum.jobs.keywords import Limits
from fdsum.jobs.meter import briefly, metered
from fdsum.limits import MAX_VALUES
from fdsum.notation.arguments import as_integer
from fdsum.notation.messages import abbreviate
from fdsum.progress import paced, stage

SHOWN_PERIOD = 24
FEW_CLASSES = 12  # a period up to this is written out, even in a notebook
_FIRST_POINTS = 4  # at which functions that differ nearly always do


class Harmonic(Protocol):
    """One wave's share of a coefficient, or all of it."""

    @property
    def period(self) -> int: ...

    @property
    def key(self) -> Hashable:
        """Two with the same key are the same function."""

    def at(self, ts: Sequence[int]) -> list[fmpq]: ...

    def mean(self) -> fmpq: ...


class Tabulated(NamedTuple):
    """A harmonic by its values."""

    values: tuple[Fraction, ...]

    @property
    def period(self) -> int:
        return len(self.values)

    @property
    def key(self) -> Hashable:
        return self

    def at(self, ts: Sequence[int]) -> list[fmpq]:
        return [to_fmpq(self.values[t % self.period]) for t in ts]

    def mean(self) -> fmpq:
        return to_fmpq(sum(self.values, Fraction()) / self.period)


def checked_power(k: SupportsIndex) -> int:
    power = as_integer(k, "k")
    if power < 0:
        raise FdsumError(f"the power k = {abbreviate(power)} is negative")
    return power


class PeriodicFunction:
    """A function from the integers to the rationals, with f(t + period) = f(t).

    It equals any other with the same values, and a number if it is constant.
    """

    def __init__(self, harmonics: Sequence[Harmonic], limits: Limits) -> None:
        self.period = lcm(*(h.period for h in harmonics))
        self._harmonics, self._limits = harmonics, limits

    def __call__(self, t: SupportsIndex) -> Fraction:
        return self._at(as_integer(t, "t"), 1)[0]

    def values(self) -> tuple[Fraction, ...]:
        """The values at t = 0..period-1."""
        if self.period > MAX_VALUES:
            raise LimitError(
                f"the period {abbreviate(self.period)} is above {MAX_VALUES:,}, the limit for a "
                "list of values. Call the function at the t that you need"
            )
        return tuple(self._at(0, self.period))

    def _at(self, start: int, count: int) -> list[Fraction]:
        """The values from t = start on. Each harmonic computes one period at the most."""
        with metered(self._limits):
            with stage(0.5):
                tables = [
                    h.at([t % h.period for t in range(start, start + min(count, h.period))])
                    for h in paced(self._harmonics)
                ]
            sums = (sum((x[i % len(x)] for x in tables), fmpq()) for i in paced(range(count)))
            return list(map(to_fraction, sums))

    def __eq__(self, other: object) -> bool:
        if isinstance(other, int | Fraction):
            return self._exceeds(PeriodicFunction([], {}), other)
        return self._exceeds(other, 0) if isinstance(other, PeriodicFunction) else NotImplemented

    def _exceeds(self, other: "PeriodicFunction", gap: int | Fraction) -> bool:
        """Whether self - other is this constant.

        The difference satisfies a linear recurrence whose order is the sum of the periods in it,
        so that many values decide.
        """
        left, right = self._without(other), other._without(self)
        order = sum({1, *(h.period for h in (*left._harmonics, *right._harmonics))})

        def holds(count: int) -> bool:
            pairs = zip(left._at(0, count), right._at(0, count), strict=True)
            return all(x - y == gap for x, y in pairs)

        if not holds(_FIRST_POINTS):
            return False
        if order > MAX_VALUES:
            raise LimitError(
                "these functions agree at first, and comparing them takes more than "
                f"{MAX_VALUES:,} values, which is the limit"
            )
        return holds(order)

    def _without(self, other: "PeriodicFunction") -> "PeriodicFunction":
        theirs = {h.key for h in other._harmonics}
        return PeriodicFunction([h for h in self._harmonics if h.key not in theirs], self._limits)

    def __hash__(self) -> int:
        """Of the mean, which needs no long wave."""
        return hash(to_fraction(sum((h.mean() for h in self._harmonics), fmpq())))

    def __bool__(self) -> bool:
        return self != 0

    def __repr__(self) -> str:
        with briefly():
            return str(self)
        return f"<a function of t mod {abbreviate(self.period)}, computed on demand>"

    def __str__(self) -> str:
        if self.period > SHOWN_PERIOD:
            return f"<a function of t mod {abbreviate(self.period)}>"
        values = ", ".join(map(abbreviate, self.values()))
        return values if self.period == 1 else f"[{values}][t mod {self.period}]"

    def __getstate__(self) -> dict[str, Any]:
        return {"version": 2, "harmonics": self._harmonics}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "version" in state:
            harmonics = state["harmonics"]
        else:  # version 1 could hold only the top coefficient of a wave, as a method of that wave
            waves = [method.__self__ for method in state["_terms"]]
            harmonics = [h for w in waves for h in w.coefficient(w.degree)._harmonics]
        PeriodicFunction.__init__(self, harmonics, {})


def add_periodic(functions: Iterable[PeriodicFunction], limits: Limits) -> PeriodicFunction:
    return PeriodicFunction([h for f in functions for h in f._harmonics], limits)


def values_at(function: PeriodicFunction, ts: Sequence[int]) -> list[fmpq]:
    """At any points, which share their work."""
    columns = [h.at([t % h.period for t in ts]) for h in paced(function._harmonics)]
    return [sum((column[i] for column in columns), fmpq()) for i in range(len(ts))]
