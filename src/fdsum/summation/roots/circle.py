"""A rational function of u whose coefficients hold w = exp(2 pi i/order), at roots of unity.

A root of unity is named by its turn x, for exp(2 pi i x). Where the function is 0/0, its value is
the limit.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from math import gcd, lcm

from flint import acb, fmpq_poly

from fdsum.algebra.products import Algebra, Polynomial, Product, Products
from fdsum.algebra.terms import Monomial, Rational, power, product, simplest
from fdsum.arith.convert import to_fmpq
from fdsum.arith.cyclotomic_field import (
    Cyclic,
    cyclic_sum,
    element,
    minimal_polynomial,
    power_mod,
    unit_ball,
)
from fdsum.limits import MAX_FIELD
from fdsum.progress import poll

VARIABLES = "u", "w"


def _signed(m: Monomial, order: int) -> Monomial:
    """By w^(order/2) = -1."""
    flips, c = divmod(m.exponents[1], order // 2)
    return Monomial(-m.coefficient if flips % 2 else m.coefficient, (m.exponents[0], c))


def _monic(p: Polynomial, order: int) -> tuple[Monomial, Polynomial] | None:
    """Its lowest term, and p over that. None if its terms cancel."""
    totals: dict[tuple[int, ...], Rational] = {}
    for c, exponents in (_signed(m, order) for m in p):
        totals[exponents] = totals.get(exponents, 0) + c
    if not (terms := sorted((e, c) for e, c in totals.items() if c)):
        return None
    (low, phase), scale = terms[0]
    scaled = (
        _signed(
            Monomial(
                x * scale if abs(scale) == 1 else simplest(Fraction(x, scale)), (e - low, c - phase)
            ),
            order,
        )
        for (e, c), x in terms
    )
    return Monomial(scale, (low, phase)), tuple(scaled)


def _is_zero(p: Iterable[Monomial], order: int) -> bool:
    """In the field, which may see more than that w^(order/2) = -1."""
    by_power = defaultdict(list)
    for x, (e, c) in p:
        by_power[e].append((c, x))
    if any(len(terms) == 1 for terms in by_power.values()):
        return False
    return not by_power or (
        order <= MAX_FIELD and not any(element(x, order) for x in by_power.values())
    )


def normal_product(part: Product, order: int) -> Product | None:
    """With the term 1 first in each factor. None for 0, and a ZeroDivisionError for 1/0."""
    monomial, factors, is_zero = part.monomial, Counter[Polynomial](), False
    for p, k in part.factors.items():
        if not (found := _monic(p, order)) or _is_zero(found[1], order):
            if k < 0:
                raise ZeroDivisionError
            is_zero = True
        else:
            monomial = product(monomial, power(found[0], k))
            factors[found[1]] += k
    kept = {p: k for p, k in factors.items() if k and len(p) > 1}
    return None if is_zero else Product(_signed(monomial, order), kept)


class CircleFunction:
    """It is held as a function of v = u^stride, for the largest stride that divides `most`."""

    def __init__(self, parts: Products, order: int, most: int = 0) -> None:
        """The order is even."""
        self.order, self.algebra = order, Algebra(VARIABLES)
        parts = [found for part in parts if (found := normal_product(part, order))]
        monomials = (m for part in parts for p in ((part.monomial,), *part.factors) for m in p)
        self.stride = stride = gcd(most, *(m.exponents[0] for m in monomials))

        def deflated(m: Monomial) -> Monomial:
            return Monomial(m.coefficient, (m.exponents[0] // stride, m.exponents[1]))

        self.parts = parts
        if stride > 1:
            self.parts = [
                Product(deflated(m), {tuple(map(deflated, p)): k for p, k in factors.items()})
                for m, factors in parts
            ]

    @cached_property
    def fraction(self) -> Products:
        """The sum over a common denominator: one product, or none for 0."""
        if len(self.parts) < 2:
            return self.parts
        return CircleFunction(self.algebra.single_fraction(self.parts), self.order, 1).parts

    def same_as(self, other: "CircleFunction") -> bool:
        """For two with the same stride and order. Most often their factors are the same too."""
        difference = self.parts + self.algebra.negate(other.parts)
        by_factors = defaultdict(list)
        for m, factors in difference:
            by_factors[frozenset(factors.items())].append(m)
        if not any(_monic(tuple(monomials), self.order) for monomials in by_factors.values()):
            return True
        sample = Fraction(314_159, 1_000_003)
        if not (self.ball(sample) - other.ball(sample)).contains(0):
            return False
        return not CircleFunction(difference, self.order, 1).fraction

    def field_at(self, turn: Fraction) -> int:
        """The order of a field that holds its value at v."""
        return lcm(turn.denominator, self.order)

    def at(self, turn: Fraction) -> Cyclic | None:
        """None at a pole."""
        if not turn and len(self.parts) == 1 and _is_pole_at_one(self.parts[0]):
            return None
        found = [leading_term(part, turn, self.order) for part in self.parts]
        powers = [k for k, _ in found]
        if (least := min(powers, default=0)) < 0 and powers.count(least) > 1:  # they may cancel
            highest = (part for part, k in zip(self.parts, powers, strict=True) if k == least)
            leads = [leading_term(part, turn, self.order, least)[1] for part in highest]
            if cyclic_sum(leads).above:
                return None
            found = [leading_term(part, turn, self.order) for part in self.fraction]
        total = Cyclic(self.field_at(turn), fmpq_poly())
        for k, value in found:
            if k < 0:
                return None
            total = total if k else total.plus(value)
        return total

    def ball(self, turn: Fraction, j: int = 1) -> acb:
        """Around the conjugate of its value under zeta -> zeta^j. It is not finite at 0/0."""
        total = acb()
        for m, factors in self.parts:
            value = polynomial_ball((m,), turn, self.order, j)
            for p, k in factors.items():
                value *= polynomial_ball(p, turn, self.order, j) ** k
            total += value
        return total


def _is_pole_at_one(part: Product) -> bool:
    """Whether that is plain: a factor 1 - v^a is below, and there is none above."""
    return all(k < 0 for k in part.factors.values()) and any(
        len(p) == 2 and p[1].coefficient == -1 and not p[1].exponents[1] for p in part.factors
    )


def polynomial_ball(p: Polynomial, turn: Fraction, order: int, j: int = 1) -> acb:
    return sum(
        (unit_ball(j * (e * turn + Fraction(c, order))) * to_fmpq(x) for x, (e, c) in p), acb()
    )


def leading_term(part: Product, turn: Fraction, order: int, wanted: int = 0) -> tuple[int, Cyclic]:
    """The lowest power of t in a normal product at exp(2 pi i turn + t), and its coefficient.

    That is computed only for the `wanted` power. A polynomial of r terms vanishes to an order
    below r.
    """
    field = lcm(turn.denominator, order)
    step, phase = turn.numerator * (field // turn.denominator), field // order
    leads, total = [], 0
    for p, k in ((part.monomial,), 1), *part.factors.items():
        terms, zeros = [(e * step + c * phase, e, x) for x, (e, c) in p], 0
        while not (lead := element(((place, x) for place, _, x in terms), field)):
            zeros += 1
            terms = [(place, e, Fraction(x * e, zeros)) for place, e, x in terms]
            poll()
        leads.append((lead, k))
        total += zeros * k
    modulus, sides = minimal_polynomial(field), [fmpq_poly([1]), fmpq_poly([1])]
    for lead, k in leads if total == wanted else ():
        sides[k < 0] = sides[k < 0] * power_mod(lead, abs(k), modulus) % modulus
    return total, Cyclic(field, *sides)
