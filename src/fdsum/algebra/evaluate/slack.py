"""Step 3 of the paper: values at points where single terms have poles.

Such a point is approached along z_i exp(c_i t), for an integer vector c that leaves no factor
identically zero. Each term becomes a Laurent series in t. If the sum is regular at the point, the
negative powers cancel, and its value is the sum of the coefficients of t^0 whatever c is.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from flint import fmpq, fmpq_poly

from fdsum import limits
from fdsum.algebra.terms import Monomial, Rational, Term, height
from fdsum.arith.convert import to_fmpq
from fdsum.arith.todd import todd_series
from fdsum.arith.vectors import Vector, dot
from fdsum.errors import LimitError
from fdsum.notation.messages import abbreviate
from fdsum.progress import paced, poll, stage


class TermAtPoint(NamedTuple):
    """A term, with the values of its numerator and of each m in its factors 1 - m."""

    term: Term
    numerator: fmpq
    factors: list[fmpq]

    def vanishing(self) -> list[Vector]:
        """The exponents of the factors that are zero at the point."""
        pairs = zip(self.term.denominator, self.factors, strict=True)
        return [m.exponents for m, value in pairs if value == 1]


def at_point(terms: Sequence[Term], point: Sequence[Rational]) -> list[TermAtPoint]:
    """The terms at a point. No coordinate that is 0 may have a negative exponent."""
    _require_small(terms, point)
    bases = [(i, x, to_fmpq(x)) for i, x in enumerate(point) if x != 1]
    one = fmpq(1)

    def value(m: Monomial) -> fmpq:
        result = one if m.coefficient == 1 else to_fmpq(m.coefficient)
        for i, x, base in bases:
            k = m.exponents[i]
            k = k % 2 if x == -1 else min(k, 1) if x == 0 else k  # FLINT takes no huge power
            result = result * base**k
        return result

    with stage(0.1):  # a value or a limit always follows
        return [
            TermAtPoint(t, value(t.numerator), list(map(value, t.denominator)))
            for t in paced(terms)
        ]


def _require_small(terms: Sequence[Term], point: Sequence[Rational]) -> None:
    room = float(limits.MAX_VALUE_DIGITS)
    for i, x in enumerate(point):
        if digits := height(x):
            total = sum(abs(m.exponents[i]) for t in terms for m in (t.numerator, *t.denominator))
            if total > room / digits:
                raise LimitError(
                    f"the powers of {abbreviate(x)} in these terms take more than "
                    f"{limits.MAX_VALUE_DIGITS:,} digits, which is the limit for a value"
                )
            room -= total * digits


def generic_direction(vectors: Iterable[Vector], length: int) -> Vector:
    """A small c with c.v != 0 for each of the nonzero vectors v.

    Each v rules out one value for the entry of c at its own last nonzero place.
    """
    ending_at = defaultdict(list)
    for v in vectors:
        poll()
        ending_at[max(i for i, x in enumerate(v) if x)].append(v)
    c: list[int] = []
    for i in range(length):
        quotients = (divmod(-dot(c, v), v[i]) for v in ending_at[i])
        taken = {q for q, remainder in quotients if not remainder}
        c.append(next(x for x in range(len(taken) + 1) if x not in taken))
    return tuple(c)


def exp_minus_one(slope: int, order: int) -> fmpq_poly:
    """The series exp(slope t) - 1, up to and including t^order."""
    return fmpq_poly([0, *(fmpq(slope**k, math.factorial(k)) for k in range(1, order + 1))])


def pole_series(slopes: Sequence[int], beta: int, order: int) -> fmpq_poly:
    """The series t^r exp(beta t) / prod (1 - exp(slope t)) over r slopes, through t^order."""
    return todd_series(slopes, order, beta) / math.prod(-x for x in slopes)


def over_regular_factor(series: Any, value: Any, growth: Any, order: int) -> Any:
    """The series divided by 1 - value (1 + growth), through t^order, over any of FLINT's fields.

    For value != 1 and growth(0) = 0, that is 1/(1 - value) times a geometric series.
    """
    ratio = growth * (value / (1 - value))
    total = term = series * (1 / (1 - value))
    for _ in range(order):
        term = term.mul_low(ratio, order + 1)
        total = total + term
    return total


def _constant_coefficient(at: TermAtPoint, c: Vector) -> fmpq:
    slopes = [dot(c, m.exponents) for m in at.term.denominator]
    poles = [slope for slope, value in zip(slopes, at.factors, strict=True) if value == 1]
    order = len(poles)
    series = pole_series(poles, dot(c, at.term.numerator.exponents), order) * at.numerator
    for slope, value in zip(slopes, at.factors, strict=True):
        if value != 1:
            series = over_regular_factor(series, value, exp_minus_one(slope, order), order)
    return series[order]


def regular_value(terms: Sequence[TermAtPoint], variables: int) -> fmpq:
    """The value of a sum that is known to be regular at the point.

    In one variable it is the coefficient of t^0 along z exp(t), at a pole too.
    """
    with stage(0.05):
        c = generic_direction({v for at in paced(terms) for v in at.vanishing()}, variables)
    with stage(0.8):
        values = [_constant_coefficient(at, c) for at in paced(terms)]
    # Neighbours in a decomposition share factors, which cancel early in a sum by pairs.
    while len(values) > 1:
        with stage(0.2):
            values = [sum(values[i : i + 2], fmpq()) for i in paced(range(0, len(values), 2))]
    return values[0] if values else fmpq()
