"""A sum over a range of k, as some periods of its summand and a few single terms."""

import random
from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import islice
from math import gcd, inf, lcm
from typing import NamedTuple

from flint import acb

from fdsum.arith.convert import to_fmpq
from fdsum.arith.cyclotomic_field import FieldElement, field_sum
from fdsum.arith.integers import inverse
from fdsum.errors import FdsumError, LimitError
from fdsum.jobs.choice import Chooser, Route
from fdsum.jobs.costs import price
from fdsum.jobs.job import bypass
from fdsum.jobs.problem import UNSAVED_SECONDS
from fdsum.limits import MAX_FIELD, MAX_PHASE, MAX_SINGLE_TERMS
from fdsum.notation.messages import abbreviate
from fdsum.progress import admit, paced, poll, stage
from fdsum.summation.roots.coset_sum import CosetSum
from fdsum.summation.roots.cyclotomic_function import CyclotomicFunction
from fdsum.summation.roots.strata import Coset

_PLAIN_PHASE = 24  # up to this order, phases cost the engine little
_NAMED_POLES = 50  # the least of so many is the one that a message names
_EXACT_SECONDS = 0.02  # beyond this, balls first try to show that a value is not rational


class NotRational(FdsumError):
    def __init__(self, text: str = "this sum is not rational, and fdsum never rounds") -> None:
        super().__init__(text)


class Progression:
    """The function at v = exp(2 pi i (slope j + phase)). With no function, each j is a pole."""

    def __init__(
        self, function: CyclotomicFunction | None, slope: Fraction, phase: Fraction
    ) -> None:
        """The slope and the phase are those of u."""
        stride = function.stride if function else 0
        self.function = function
        self._slope = stride * slope % 1
        self._phase = stride * phase % 1
        self.period = self._slope.denominator

    def turn(self, j: int) -> Fraction:
        return (self._slope * j + self._phase) % 1

    @cached_property
    def whole(self) -> CosetSum | None:
        coset = Coset(self.period, self.period * self._phase % 1)
        return CosetSum(self.function, coset) if self.function else None

    def poles(self) -> Iterator[int]:
        """The j of its poles, modulo the period."""
        unit = inverse(self._slope.numerator, self.period)
        turns = self.whole.poles() if self.whole else [self._phase]
        return (int((x - self._phase) * self.period) * unit % self.period for x in turns)


class Terms:
    """A periodic summand. Progression r has the k = r + j len(progressions)."""

    def __init__(self, progressions: Sequence[Progression]) -> None:
        self.progressions = progressions

    def is_symmetric(self, twice: int) -> bool:
        """Whether it is known to be the same at k and at twice - k."""
        return False

    def has_period(self, length: int) -> bool:
        """Whether it is known to be the same at k and at k + length."""
        return False

    @property
    def period(self) -> int:
        return len(self.progressions) * lcm(*(x.period for x in self.progressions))

    def place(self, k: int) -> tuple[CyclotomicFunction | None, Fraction]:
        j, r = divmod(k, len(self.progressions))
        return self.progressions[r].function, self.progressions[r].turn(j)


class _Split(NamedTuple):
    """A sum as `periods` times the sum over a period, and some runs of terms with weights."""

    periods: Fraction
    singles: Sequence[tuple[range, Fraction]]
    twice_centre: int | None = None

    def size(self) -> int:
        return sum(max(run.stop - run.start, 0) for run, _ in self.singles)


def _run(first: int, end: int) -> tuple[range, Fraction]:
    """The terms from `first` to before `end`, or minus those between."""
    return (range(first, end), Fraction(1)) if first <= end else (range(end, first), Fraction(-1))


class RangeSum:
    """The sum of some terms over start <= k < end, which is not empty. A pole counts as 0."""

    def __init__(self, terms: Terms, start: int, end: int) -> None:
        self._terms = terms
        self._start, self._end = start, end
        self._direct = _Split(Fraction(0), [_run(start, end)])
        _, route = Chooser({"periods": self._by_periods, "terms": self._by_terms}).by_model()
        self._split = route.run()

    def _by_periods(self, _: float) -> Route[_Split] | None:
        phase = max(x.function.order if x.function else 0 for x in self._terms.progressions)
        if phase > MAX_PHASE:
            return None
        return Route(price(phased_period=phase > _PLAIN_PHASE), self._fewest_singles)

    def _by_terms(self, to_beat: float) -> Route[_Split] | None:
        return Route(self._seconds(self._direct), lambda: self._direct) if to_beat else None

    def _fewest_singles(self) -> _Split:
        """The split into whole or half periods that leaves the fewest single terms."""
        terms, start, end = self._terms, self._start, self._end
        period = terms.period
        if start % period == 1 and end % period == 0 and self._is_plain_pole(start - 1):
            return _Split(Fraction((end - start + 1) // period), [])  # the commonest range
        periods = Fraction(round(Fraction(end - start, period)))
        length = int(periods * period)
        ends = _run(start + length, end), _run(start, end - length)
        best = min(*(_Split(periods, [run]) for run in ends), self._direct, key=self._cost)
        if best.periods and best.size() <= 1:
            return best
        for twice in (2 * start - 1, 2 * start - 2, 2 * start):
            halves = round(Fraction(2 * end - 1 - twice, period))
            split = self._from_centre(twice, twice + halves * period)
            if halves > 0 and self._cost(split) < self._cost(best) and terms.is_symmetric(twice):
                best = split
        for first in (start, start - 1, start + 1) if best.size() > 2 else ():
            if first < end and terms.has_period(end - first):  # a shorter one than was plain
                return _Split(Fraction(end - first, period), [_run(start, first)])
        return best

    def _from_centre(self, first: int, last: int) -> _Split:
        """The split between the centres of symmetry first/2 and last/2, whose terms count half."""
        singles = [_run(self._start, first // 2 + 1), _run(last // 2 + 1, self._end)]
        for twice, sign in (first, -1), (last, 1):
            if twice % 2 == 0:
                singles.append((range(twice // 2, twice // 2 + 1), Fraction(sign, 2)))
        return _Split(Fraction(last - first, 2 * self._terms.period), singles, first)

    def _fields(self, split: _Split) -> Iterator[int]:
        places = (self._terms.place(k) for run, _ in split.singles for k in run[:3])
        return (function.field_at(turn) for function, turn in places if function)

    def _cost(self, split: _Split) -> tuple[bool, int]:
        return max(self._fields(split), default=1) > MAX_FIELD, split.size()

    def _seconds(self, split: _Split) -> float:
        """The price of computing its single terms exactly."""
        field = lcm(*self._fields(split))
        count = split.size()
        if field > MAX_FIELD or count > MAX_SINGLE_TERMS:
            return inf
        functions = (x.function for x in self._terms.progressions if x.function)
        size = max(
            (sum(abs(k) for x in f.parts for k in x.factors.values()) for f in functions), default=0
        )
        return price(field_entry=count * field * (size + 2) * (1 + size / 20))

    def _too_long(self, allowed: str) -> LimitError:
        return LimitError(
            f"the summand has the period {abbreviate(self._terms.period)}. This range is not whole "
            f"periods, or half of one where it is symmetric; then {allowed}, which is the limit"
        )

    @cached_property
    def _weights(self) -> dict[int, Fraction]:
        if self._split.size() > MAX_SINGLE_TERMS:
            raise self._too_long(f"it may have {MAX_SINGLE_TERMS:,} terms")
        weights = defaultdict[int, Fraction](Fraction)
        for run, weight in self._split.singles:
            for k in run:
                weights[k] += weight
        return {k: weight for k, weight in sorted(weights.items()) if weight}

    def _singles(self) -> Iterator[tuple[int, CyclotomicFunction, Fraction]]:
        """The k, the function and the turn of each single term that has a function."""
        for k in self._weights:
            function, turn = self._terms.place(k)
            if function:
                yield k, function, turn
            poll()

    def _is_plain_pole(self, k: int) -> bool:
        function, turn = self._terms.place(k)
        return not function or (function.field_at(turn) <= MAX_FIELD and not function.at(turn))

    def _is_single_pole(self, k: int) -> bool:
        """Whether k is a plain pole. A finite ball clears most terms without exact arithmetic."""
        function, turn = self._terms.place(k)
        poll()
        return not (function and function.ball(turn).is_finite()) and self._is_plain_pole(k)

    def pole(self) -> int | None:
        """A k of the range at which the summand has a pole, if there is one."""
        if not self._split.periods:
            return next(filter(self._is_single_pole, self._weights), None)
        return min(islice(self._poles_of_periods(), _NAMED_POLES), default=None)

    def _poles_of_periods(self) -> Iterator[int]:
        step = len(self._terms.progressions)
        twice = self._split.twice_centre
        seen = False
        for r, progression in enumerate(self._terms.progressions):
            try:
                for k in (r + step * j for j in progression.poles()):
                    for image in (k,) if twice is None else (k, twice - k):
                        first = self._start + (image - self._start) % (step * progression.period)
                        if first < self._end:
                            seen = True
                            yield first
                    poll()
            except LimitError:
                if not seen:
                    raise

    def seconds(self) -> float:
        """The price of its whole periods."""
        wholes = (x.whole for x in self._terms.progressions if self._split.periods)
        return sum(whole.seconds() for whole in wholes if whole)

    def value(self) -> Fraction:
        terms, split = self._terms, self._split
        weights = self._weights  # too many are refused here, before the periods are summed
        found = []
        with stage(0.95 if split.periods else 0):
            for progression in paced(terms.progressions if split.periods else ()):
                if whole := progression.whole:
                    copies = terms.period // (len(terms.progressions) * progression.period)
                    found.append(whole.total().scaled(split.periods * copies))
        seconds = self._seconds(split)
        if seconds > _EXACT_SECONDS and self._has_other_conjugates(found):
            raise NotRational
        if not split.periods or UNSAVED_SECONDS < seconds < inf:
            bypass("a range that is summed term by term")
        if seconds == inf:
            raise self._too_long(f"its roots of unity may have the order {MAX_FIELD:,}")
        admit(seconds)
        singles = ((function.at(turn), weights[k]) for k, function, turn in self._singles())
        found += (x.scaled(weight) for x, weight in singles if x)
        value = field_sum(found).rational()
        if value is None:
            raise NotRational
        return value

    def _has_other_conjugates(self, periods: Sequence[FieldElement]) -> bool:
        """Whether two conjugates of the sum lie in disjoint balls, so that it is not rational."""
        periods = [x for x in periods if x.rational() is None]  # the others only blur the balls
        fields = (f.field_at(turn) for _, f, turn in self._singles())
        order = lcm(*fields, *(x.order for x in periods))
        source = random.Random(0)
        totals: list[acb] = []
        while len(totals) < 3:
            j = source.randrange(order)
            if gcd(j, order) == 1:
                balls = ((k, f.ball(turn, j)) for k, f, turn in self._singles())
                finite = ((k, x) for k, x in balls if x.is_finite() or not self._is_plain_pole(k))
                singles = (ball * to_fmpq(self._weights[k]) for k, ball in finite)
                totals.append(sum((*singles, *(x.conjugate_ball(j) for x in periods)), acb()))
        return not all(totals[0].overlaps(x) for x in totals[1:])
