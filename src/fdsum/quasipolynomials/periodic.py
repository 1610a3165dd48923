"""`PeriodicFunction`, a coefficient of a quasi-polynomial: tables, and terms computed on demand."""

from collections.abc import Hashable, Iterable, Sequence
from fractions import Fraction
from itertools import cycle, islice
from math import lcm
from typing import Any, Protocol, SupportsIndex

from flint import fmpq, fmpz

from fdsum.arith.convert import to_fmpq, to_fraction
from fdsum.errors import LimitError
from fdsum.jobs.job import Job
from fdsum.jobs.meter import briefly
from fdsum.limits import MAX_VALUES, SHORT_PERIOD
from fdsum.notation.arguments import as_integer
from fdsum.notation.messages import abbreviate
from fdsum.progress import paced, poll, stage
from fdsum.quasipolynomials.pickles import Remake, versioned

SHOWN_PERIOD = 24  # a function up to this period is printed as its table
_FIRST_POINTS = 4  # a function that is not 0 nearly always shows that at one of these


class OnDemand(Protocol):
    """A wave or a formula, which computes its coefficient of t^k where that is asked for."""

    def period_of(self, k: int) -> int: ...

    def key_of(self, k: int) -> Hashable:
        """Two coefficients with the same key are the same function."""

    def at(self, k: int, ts: Sequence[int]) -> list[fmpq]: ...

    def mean(self, k: int) -> fmpq: ...


_Term = tuple[int | Fraction, OnDemand, int]  # (c, owner, k) is c times that coefficient of t^k


class PeriodicFunction:
    """A function from the integers to the rationals, with f(t + period) = f(t).

    It equals any other with the same values, and a number if it is constant.
    """

    def __init__(
        self, job: Job, tables: Sequence[Sequence[fmpq]] = (), terms: Sequence[_Term] = ()
    ) -> None:
        self._job = job
        self._tables = tables
        self._terms = terms
        self.periods = {*map(len, tables), *(owner.period_of(k) for _, owner, k in terms)}
        self.period = lcm(*self.periods)

    def __call__(self, t: SupportsIndex) -> Fraction:
        with self._job.entered():
            return to_fraction(self.at([as_integer(t, "t")])[0])

    def values(self) -> tuple[Fraction, ...]:
        """The values at t = 0..period-1."""
        ts = whole_period(self.period, "values. Call the function at the t that you need")
        with self._job.entered():
            return tuple(map(to_fraction, self.at(ts)))

    def at(self, ts: Sequence[int]) -> list[fmpq]:
        """The values at these points, which share their work. No class is computed twice."""
        columns: list[tuple[int, Any]] = [(len(table), table) for table in self._tables]
        with stage(0.5):
            for c, owner, k in paced(self._terms):
                g = owner.period_of(k)
                classes = list({t % g: None for t in ts})
                values = owner.at(k, classes)
                if c != 1:
                    values = [to_fmpq(c) * x for x in values]
                columns.append((g, dict(zip(classes, values, strict=True))))
        return [sum([column[t % g] for g, column in columns], fmpq()) for t in paced(ts)]

    def mean(self) -> fmpq:
        means = [to_fmpq(c) * owner.mean(k) for c, owner, k in self._terms]
        return sum([*map(average, self._tables), *means], fmpq())

    def of_period(self, g: int) -> "PeriodicFunction":
        """The sum of its tables and terms that have the period g."""
        tables = [table for table in self._tables if len(table) == g]
        terms = [(c, owner, k) for c, owner, k in self._terms if owner.period_of(k) == g]
        return PeriodicFunction(self._job, tables, terms)

    def plus(
        self, multiples: Iterable[tuple[int | Fraction, "PeriodicFunction"]]
    ) -> "PeriodicFunction":
        """This function plus each c f. Tables of one period are added, and so are like terms."""
        tables: dict[int, list[fmpq]] = {}
        terms: dict[Hashable, _Term] = {}
        for c, f in [(1, self), *multiples]:
            for table in f._tables:
                _add_table(tables, table, to_fmpq(c))
            for x, owner, k in f._terms:
                key = owner.key_of(k)
                terms[key] = c * x + (terms[key][0] if key in terms else 0), owner, k
        kept = [term for term in terms.values() if term[0]]
        return PeriodicFunction(self._job, list(filter(any, tables.values())), kept)

    def minus(self, number: fmpq) -> "PeriodicFunction":
        return PeriodicFunction(self._job, [*self._tables, [-number]], self._terms)

    def in_waves(self) -> "PeriodicFunction":
        """The same function, with each short period split into the shares of its roots of unity.

        The table of length d is the share of the primitive d-th roots. That form is unique, so
        whatever cancels is gone. The shares are orthogonal, so the one for d is the mean over each
        class modulo d of what the smaller divisors leave.
        """
        tables = [table for table in self._tables if len(table) > SHORT_PERIOD]
        shares: dict[int, list[fmpq]] = {}
        for g in paced([g for g in self.periods if g <= SHORT_PERIOD]):
            rest = self.of_period(g).at(range(g))
            for d in range(1, g + 1):
                if g % d == 0 and any(rest):
                    share = [average(rest[r::d]) for r in range(d)]
                    rest = [x - y for x, y in zip(rest, cycle(share))]
                    _add_table(shares, share, fmpq(1))
        terms = [(c, owner, k) for c, owner, k in self._terms if owner.period_of(k) > SHORT_PERIOD]
        return PeriodicFunction(self._job, [*filter(any, shares.values()), *tables], terms)

    def is_zero(self, poles: Sequence[bool] = ()) -> bool:
        """Whether it vanishes on each class modulo len(poles) that is not marked as a pole.

        A sum of periodic functions satisfies a linear recurrence whose order is the sum of their
        periods, so that many consecutive values decide.
        """
        skipped = poles or [False]
        periods = sorted({lcm(g, len(skipped)) for g in self.periods})
        order = sum(periods)
        is_complete = order <= MAX_VALUES

        def vanishes(ts: Iterable[int], most: int | None = None) -> bool:
            points = list(islice((t for t in ts if not skipped[t % len(skipped)]), most))
            return not points or not any(self.at(points))

        if not vanishes(range(min(order, MAX_VALUES)), _FIRST_POINTS):
            return False
        if not vanishes(range(_FIRST_POINTS, order) if is_complete else periods):
            return False
        if not is_complete:
            raise LimitError(
                "these functions agree at first, and comparing them takes more than "
                f"{MAX_VALUES:,} values, which is the limit"
            )
        return True

    def __eq__(self, other: object) -> bool:
        with self._job.entered():
            if isinstance(other, int | Fraction):
                return self.minus(to_fmpq(other)).is_zero()
            if isinstance(other, PeriodicFunction):
                return self.plus([(-1, other)]).is_zero()
        return NotImplemented

    def __hash__(self) -> int:
        return hash(to_fraction(self.mean()))  # the mean needs no long wave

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

    def __reduce__(self) -> Remake:
        tables = [list(map(to_fraction, table)) for table in self._tables]
        return versioned(periodic_function, tables, self._terms)


def periodic_function(
    tables: Iterable[Sequence[Fraction]], terms: Sequence[_Term]
) -> PeriodicFunction:
    """The function that a pickle holds."""
    return PeriodicFunction(Job(), [list(map(to_fmpq, table)) for table in tables], terms)


def _add_table(by_period: dict[int, list[fmpq]], table: Sequence[fmpq], c: fmpq) -> None:
    before = by_period.get(len(table), [fmpq()])
    by_period[len(table)] = [c * x + y for x, y in zip(table, cycle(before))]
    poll()


def average(values: Sequence[fmpq]) -> fmpq:
    return sum(values, fmpq()) / len(values)


def whole_period(period: int, what: str) -> range:
    """The classes 0..period-1, if they are few enough for a list of `what`."""
    if period > MAX_VALUES:
        raise LimitError(
            f"the period {abbreviate(period)} is above {MAX_VALUES:,}, the limit for a list of "
            f"{what}"
        )
    return range(period)


def least_period(values: list[Any]) -> list[Any]:
    """The shortest start of the list whose repeats make up the list."""
    for p, _ in fmpz(len(values)).factor():
        while len(values) % p == 0 and values == values[: len(values) // int(p)] * int(p):
            values = values[: len(values) // int(p)]
    return values
