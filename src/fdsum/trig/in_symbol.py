"""A trigonometric sum whose modulus m is linear in a symbol n, as a formula in n.

Every angle that has m below it is a multiple of one, (k + shift)/m. A point with a fixed value of
that is a fixed root of unity, whatever n is. So a range between such points, which is a period or
lies between two centres of symmetry, is a fixed share of a whole period and a constant.
"""

from fractions import Fraction
from math import ceil, floor, lcm

from fdsum.errors import FdsumError, LimitError
from fdsum.formulas.source import Remake
from fdsum.formulas.sum_of_waves import QuasiPolynomial
from fdsum.jobs.job import Job
from fdsum.limits import MAX_PHASE
from fdsum.notation.messages import abbreviate, shortened
from fdsum.notation.tree_values import Linear
from fdsum.roots.circle import CircleFunction
from fdsum.roots.in_modulus import Growth, Question, formula_in_modulus
from fdsum.roots.ranges import RangeSum
from fdsum.symbolic.terms import Monomial
from fdsum.symbolic.text.algebra import Product
from fdsum.trig.angles import Summand
from fdsum.trig.on_circle import TrigTerms, function_of, order_of

_HALF = Fraction(1, 2)
_MOST_FROZEN = 120  # classes of k


class SymbolicSum:
    """Over the integers k from `start` to `stop`, which need not be integers."""

    def __init__(self, summand: Summand, start: Linear, stop: Linear, skip_poles: bool) -> None:
        self._summand, self._start, self._stop, self._skip_poles = summand, start, stop, skip_poles
        self._name, self._modulus = shortened(summand.variable), summand.modulus
        slow = [angle.slow for angle in summand.angles if any(angle.slow)]
        shifts = {x.shift / x.slope if x.slope else None for x in slow}
        if len(shifts) > 1 or None in shifts:
            raise FdsumError(
                f"the angles over {self._name} are not all multiples of one that holds the index, "
                "so no formula is derived"
            )
        self._shift = next(iter(shifts), None) or Fraction(0)
        self._classes = lcm(*(angle.fast.slope.denominator for angle in summand.angles))
        # The summand has the period scale m.
        self._scale = lcm(self._classes, *(x.slope.denominator for x in slow))
        if stop.slope <= start.slope:
            raise FdsumError(f"the range must grow with {self._name}, as the modulus does")
        if self._classes > _MOST_FROZEN:
            raise LimitError(
                f"the angles without {self._name} have the period {abbreviate(self._classes)}, and "
                f"the limit for a formula is {_MOST_FROZEN}"
            )

    def _growths(self) -> tuple[list[Growth], int]:
        """For each class r of k, u = exp(2 pi i (k + shift)/(scale m)) runs over one coset."""
        angles, classes = self._summand.angles, self._classes
        powers, turns = (
            [int(x.slow.slope * self._scale) for x in angles],
            [(r + self._shift) / classes for r in range(classes)],
        )
        phases = [[x.fast(r) for x in angles] for r in range(classes)]
        if (order := order_of([*turns, *(x for some in phases for x in some)])) > MAX_PHASE:
            raise LimitError(
                f"the phases have the order {abbreviate(order)}, and the limit is {MAX_PHASE:,}"
            )
        size, found = self._scale // classes, []
        for turn, some in zip(turns, phases, strict=True):
            if not (function := function_of(self._summand, powers, some, order, size)):
                raise FdsumError("the summand divides by zero on a whole class of the index")
            found.append(Growth(function, size, turn))
        return found, order

    def _is_fixed(self, k: Fraction | int, slope: Fraction, n: int) -> bool:
        """Whether a point that moves with this slope in n stays at one root of unity."""
        return (k + self._shift) * self._modulus.slope == slope * self._modulus(n)

    def _weight(self, n: int) -> Fraction:
        first, last = ceil(self._start(n)), floor(self._stop(n))
        slope = self._stop.slope - self._start.slope
        length, terms = (
            slope / self._modulus.slope * self._modulus(n),
            TrigTerms(self._summand, int(self._modulus(n)), True),
        )
        starts = [
            x for x in (first - 1, first - _HALF, first) if self._is_fixed(x, self._start.slope, n)
        ]
        ends = [x for x in (last, last + _HALF, last + 1) if self._is_fixed(x, self._stop.slope, n)]
        is_period = length.denominator == 1 and (
            length == last - first + 1 or bool(starts and ends)
        )
        if (is_period and terms.has_period(int(length), -self._shift)) or (
            starts and ends and all(terms.is_symmetric(int(2 * x)) for x in (*starts, *ends))
        ):
            return slope / (self._scale * self._modulus.slope)
        raise FdsumError(
            f"for {self._name} = {abbreviate(n)} and its class, the range is not whole periods of "
            "the summand, or half of one where it is symmetric; so no formula is derived"
        )

    def _value(self, n: int, job: Job) -> tuple[Fraction, bool]:
        first, end = ceil(self._start(n)), floor(self._stop(n)) + 1
        if first >= end:
            return Fraction(0), False
        terms = TrigTerms(self._summand, int(self._modulus(n)))
        total = RangeSum(terms, first, end)
        has_pole = not self._skip_poles and total.pole() is not None
        moving = any(x.fast.slope and not x.is_sign for x in self._summand.angles)
        if moving and not has_pole and _has_singularity(terms, first, end):
            raise FdsumError(
                "a denominator vanishes in the range, and the limit there depends on an angle "
                f"without {self._name}; so no formula is derived. Leave that term out of the range"
            )
        return total.value(job), has_pole

    def formula(self, job: Job, remake: Remake) -> QuasiPolynomial:
        (growths, order), inner = self._growths(), Job(job.threads, check=job.checks)
        start, stop = self._start, self._stop
        # On a class, the ends are linear in n, and they and the centres keep their classes of k.
        period = lcm(start.slope.denominator, stop.slope.denominator) * self._classes
        least = max(
            ceil((2 + start.shift - stop.shift) / (stop.slope - start.slope)),
            ceil((1 - self._modulus.shift) / self._modulus.slope),
        )
        question = Question(
            self._summand.variable, self._modulus, growths, order, period, least, self._weight,
            lambda n: self._value(n, inner),
        )  # fmt: skip
        return formula_in_modulus(question, job, remake)


def _has_singularity(terms: TrigTerms, first: int, end: int) -> bool:
    """Whether a denominator vanishes at a k of the range, even if the numerator does too."""
    step = terms.classes
    for r, progression in enumerate(terms.progressions):
        if not (function := progression.function):
            return True
        for part in function.parts:
            below = Product(Monomial(1, (0, 0)), dict.fromkeys(part.denominator(), -1))
            zeros = progression.with_function(CircleFunction([below], function.order, 1))
            for k in (r + step * j for j in zeros.poles()):
                if first + (k - first) % (step * progression.period) < end:
                    return True
    return False
