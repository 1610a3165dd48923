"""Exact numbers of Q(zeta), for zeta = exp(2 pi i/order)."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from math import gcd, lcm
from typing import NamedTuple

from flint import acb, fmpq, fmpq_poly, fmpz, fmpz_poly

from fdsum.arith.convert import to_fmpq, to_fraction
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


def power_mod(p: fmpq_poly, k: int, modulus: fmpq_poly) -> fmpq_poly:
    result = _ONE
    for bit in format(k, "b"):
        result = result * result * (p if bit == "1" else 1) % modulus
    return result


def unit_ball(turn: Fraction) -> acb:
    """exp(2 pi i turn), at whatever precision FLINT is set to."""
    return acb(to_fmpq(2 * turn % 2)).exp_pi_i()


class Cyclic(NamedTuple):
    """above(zeta)/below(zeta). Sums keep the quotient, since an inverse costs far more."""

    order: int
    above: fmpq_poly
    below: fmpq_poly = _ONE

    def lifted(self, order: int) -> "Cyclic":
        """In the field of a multiple of its order."""
        if order == self.order:
            return self
        step, modulus = order // self.order, minimal_polynomial(order)
        above, below = (fmpq_poly(p.numer().inflate(step), p.denom()) % modulus for p in self[1:])
        return Cyclic(order, above, below)

    def plus(self, other: "Cyclic") -> "Cyclic":
        order = lcm(self.order, other.order)
        (_, a, b), (_, c, d) = self.lifted(order), other.lifted(order)
        if b == d:
            return Cyclic(order, a + c, b)
        modulus = minimal_polynomial(order)
        return Cyclic(order, (a * d + c * b) % modulus, b * d % modulus)

    def scaled(self, factor: int | Fraction) -> "Cyclic":
        return self._replace(above=self.above * to_fmpq(factor))

    def rational(self) -> Fraction | None:
        ratio = self.above[self.below.degree()] / self.below[self.below.degree()]
        return to_fraction(ratio) if self.above == self.below * ratio else None

    def conjugate_ball(self, j: int) -> acb:
        """Its value with zeta^j for zeta."""
        above, below = (
            sum(
                (unit_ball(Fraction(j * k, self.order)) * c for k, c in enumerate(p.coeffs()) if c),
                acb(),
            )
            for p in self[1:]
        )
        return above / below

    def mean_over(self, order: int) -> "Cyclic":
        """The mean of its conjugates over the field of a divisor of its order.

        A root of unity is one of that field times one of a coprime order n, and then it has the
        mean mu(n)/phi(n) times the first. Any other has the mean 0.
        """
        modulus, terms = minimal_polynomial(self.order), []
        value = self.above * self.below.xgcd(modulus)[1] % modulus
        for k, c in enumerate(value.coeffs()):
            turn = Fraction(k, self.order)
            inner = gcd(turn.denominator, order)
            if c and gcd(n := turn.denominator // inner, order) == 1:
                mean = fmpq(fmpz(n).moebius_mu(), fmpz(n).euler_phi())
                terms.append((turn.numerator * pow(n, -1, inner) * (order // inner), c * mean))
        return Cyclic(order, element(terms, order))


def cyclic_sum(values: Sequence[Cyclic]) -> Cyclic:
    """In pairs, so that the coefficients grow evenly."""
    queue = list(values) or [Cyclic(1, fmpq_poly())]
    while len(queue) > 1:
        pairs, queue = zip(queue[::2], queue[1::2], strict=False), queue[len(queue) & ~1 :]
        for x, y in pairs:
            queue.append(x.plus(y))
            poll()
    return queue[0]
