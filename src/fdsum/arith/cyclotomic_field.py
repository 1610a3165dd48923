"""Exact numbers of Q(zeta), for zeta = exp(2 pi i/order)."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from math import factorial, gcd, lcm
from typing import NamedTuple

from flint import acb, fmpq, fmpq_poly, fmpz, fmpz_poly

from fdsum.arith.convert import to_fmpq, to_fraction
from fdsum.arith.cyclotomic import fold_in_pairs
from fdsum.arith.polynomials import inverse_mod
from fdsum.progress import poll

_ONE = fmpq_poly([1])


@lru_cache(maxsize=256)
def minimal_polynomial(order: int) -> fmpq_poly:
    return fmpq_poly(fmpz_poly.cyclotomic(order))


def element(terms: Iterable[tuple[int, int | Fraction | fmpq]], order: int) -> fmpq_poly:
    """The sum of c zeta^k over these (k, c), as a polynomial of least degree in zeta."""
    total = fmpq_poly()
    for k, c in terms:
        total[k % order] += to_fmpq(c) if isinstance(c, Fraction) else c
    return total % minimal_polynomial(order)


def lowest_term(
    terms: Sequence[tuple[int, int, int | Fraction]], order: int, most: int
) -> tuple[int, fmpq_poly]:
    """The lowest power of t in the sum of c zeta^k exp(e t) over (k, e, c), and its coefficient.

    The search ends at the power `most`. A nonzero sum of r terms vanishes to an order below r.
    """
    power = 0
    derivative = element(((k, c) for k, _, c in terms), order)
    while not derivative and power < most:
        power += 1
        terms = [(k, e, c * e) for k, e, c in terms]
        derivative = element(((k, c) for k, _, c in terms), order)
        poll()
    return power, derivative / factorial(power) if power > 1 else derivative


def unit_ball(turn: Fraction) -> acb:
    """A ball around exp(2 pi i turn), at whatever precision FLINT is set to."""
    return acb(to_fmpq(2 * turn % 2)).exp_pi_i()


class FieldElement(NamedTuple):
    """The number above(zeta)/below(zeta). A sum stays a quotient, as an inverse costs far more."""

    order: int
    above: fmpq_poly
    below: fmpq_poly = _ONE

    def lifted(self, order: int) -> "FieldElement":
        """The same number in the field of a multiple of its order."""
        if order == self.order:
            return self
        step = order // self.order
        modulus = minimal_polynomial(order)
        above, below = (fmpq_poly(p.numer().inflate(step), p.denom()) % modulus for p in self[1:])
        return FieldElement(order, above, below)

    def plus(self, other: "FieldElement") -> "FieldElement":
        order = lcm(self.order, other.order)
        (_, a, b), (_, c, d) = self.lifted(order), other.lifted(order)
        if b == d:
            return FieldElement(order, a + c, b)
        modulus = minimal_polynomial(order)
        return FieldElement(order, (a * d + c * b) % modulus, b * d % modulus)

    def scaled(self, factor: int | Fraction) -> "FieldElement":
        return self._replace(above=self.above * to_fmpq(factor))

    def rational(self) -> Fraction | None:
        """This number as a Fraction, or None if it is not rational."""
        ratio = self.above[self.below.degree()] / self.below[self.below.degree()]
        return to_fraction(ratio) if self.above == self.below * ratio else None

    def conjugate_ball(self, j: int) -> acb:
        """A ball around its conjugate under zeta -> zeta^j."""

        def ball(p: fmpq_poly) -> acb:
            terms = ((Fraction(j * k, self.order), c) for k, c in enumerate(p.coeffs()) if c)
            return sum((unit_ball(turn) * c for turn, c in terms), acb())

        return ball(self.above) / ball(self.below)

    def mean_over(self, order: int) -> "FieldElement":
        """The mean of its conjugates over the field of a divisor of its order.

        If a root of unity is u v, with u in that field and v of an order n coprime to `order`, its
        mean is u mu(n)/phi(n). Any other root of unity has the mean 0.
        """
        modulus = minimal_polynomial(self.order)
        value = self.above * inverse_mod(self.below, modulus) % modulus
        terms = []
        for k, c in enumerate(value.coeffs()):
            turn = Fraction(k, self.order)
            inner = gcd(turn.denominator, order)
            n = turn.denominator // inner
            if c and gcd(n, order) == 1:
                mean = fmpq(fmpz(n).moebius_mu(), fmpz(n).euler_phi())
                terms.append((turn.numerator * pow(n, -1, inner) * (order // inner), c * mean))
        return FieldElement(order, element(terms, order))


def field_sum(values: Sequence[FieldElement]) -> FieldElement:
    return fold_in_pairs(FieldElement.plus, values or [FieldElement(1, fmpq_poly())])
