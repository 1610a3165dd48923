"""A sum of terms as one fraction in lowest terms, whose denominator is completed to factors 1 - m.

The terms are added in pairs. Factors in different directions are coprime, so those of one
direction are cancelled once, as soon as every term that has it is in the sum.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from math import gcd, lcm
from operator import floordiv, mul
from typing import NamedTuple

from fdsum import limits
from fdsum.algebra.binomial_factors import Binomial, Binomials, may_divide, may_vanish, root_order
from fdsum.algebra.expansions import oriented
from fdsum.algebra.factoring import Irreducible
from fdsum.algebra.laurent import Laurent
from fdsum.algebra.sparse import TooLong, exact_quotients, join_lines, split_into_lines
from fdsum.algebra.terms import (
    Monomial,
    Term,
    by_denominator,
    collect,
    product,
    ratio,
    reading_order,
)
from fdsum.arith.vectors import Vector, primitive, times
from fdsum.errors import LimitError
from fdsum.progress import poll, report, stage

_Denominator = Counter[tuple[Vector, Irreducible]]  # polynomials in z^u, each with its direction u


class _Fraction(NamedTuple):
    above: Laurent
    below: _Denominator


def _binomial(m: Monomial) -> tuple[Vector, Binomial]:
    return primitive(m.exponents), (m.coefficient, gcd(*m.exponents))


def _along(below: _Denominator, u: Vector) -> Counter[Irreducible]:
    return Counter({factor: k for (v, factor), k in below.items() if v == u})


def _aligned(terms: Sequence[Term], length: int) -> list[Term]:
    """The same sum, in which each direction keeps the sense in which it first occurs."""
    senses = set[Vector]()
    result = []
    for factors, numerator in by_denominator(terms).items():
        for u in (primitive(m.exponents) for m in factors):
            if times(-1, u) not in senses:
                senses.add(u)
        reciprocal = Term(Monomial(1, (0,) * length), factors)
        shift, below = oriented(reciprocal, lambda e: primitive(e) in senses)
        result += [Term(product(m, shift), below) for m in numerator]
        poll()
    return collect(result)


class _Sum:
    """A sum of terms in `length` variables. A numerator of over `most` terms is `TooLong`."""

    def __init__(self, terms: Sequence[Term], length: int, most: int) -> None:
        self._length = length
        self._most = most
        self._fractions = list(by_denominator(terms).items())
        self._places = defaultdict[Vector, list[int]](list)  # the fractions with each direction
        binomials = defaultdict(list)
        for i, (factors, _) in enumerate(self._fractions):
            for u, binomial in map(_binomial, factors):
                binomials[u].append(binomial)
                self._places[u].append(i)
        self._binomials = {u: Binomials(found) for u, found in binomials.items()}

    def whole(self) -> tuple[list[Monomial], list[Monomial]]:
        with stage(0.9):
            above, below = self._sum_of_range(0, len(self._fractions))
        factors = []
        for u in {u for u, _ in below}:
            binomials, missing = self._binomials[u].cover(_along(below, u))
            factors += [Monomial(c, times(k, u)) for c, k in binomials]
            above = self._times(above, Counter({(u, x): k for x, k in missing.items()}))
        return sorted(above.monomials(), key=reading_order), sorted(factors, key=reading_order)

    def _sum_of_range(self, first: int, end: int) -> _Fraction:
        middle = (first + end) // 2
        if first == middle:
            factors, numerator = self._fractions[first]
            above = Laurent.of(numerator, self._length)
            below = _Denominator()
            for u, binomial in map(_binomial, factors):
                below.update((u, factor) for factor in self._binomials[u].factors(binomial))
        else:
            with stage(0.25):
                left = self._sum_of_range(first, middle)
            with stage(1 / 3):
                right = self._sum_of_range(middle, end)
            below = left.below | right.below
            above = Laurent.plus(*(self._times(x.above, below - x.below) for x in (left, right)))
        for u in {u for u, _ in below}:
            low, high = self._places[u][0], self._places[u][-1]
            if first <= low and high < end and (first == middle or low < middle <= high):
                above = self._cancel(above, below, u)
        report(1)
        return _Fraction(above, +below if above.polynomial else _Denominator())

    def _times(self, above: Laurent, factors: _Denominator) -> Laurent:
        for u, factor in factors.elements():
            monomials = (Monomial(c, times(e * factor.stride, u)) for e, c in factor.terms)
            multiplier = Laurent.of(monomials, self._length)
            if above.most_terms(multiplier) > 20 * self._most:
                raise TooLong
            above = above.times(multiplier)
            if len(above.polynomial) > self._most:
                raise TooLong
            poll()
        return above

    def _cancel(self, above: Laurent, below: _Denominator, u: Vector) -> Laurent:
        """Takes the common factors in z^u out of `below`, and gives what is left of `above`."""
        starts = split_into_lines(above.monomials(), u)
        lines = given = list(starts.values())
        for factor in sorted(_along(below, u), key=lambda factor: -factor.degree):
            while below[u, factor] and all(may_divide(factor, p) for p in lines):
                quotients = exact_quotients(lines, factor.sparse(), self._most)
                if not quotients:
                    break
                lines = quotients
                below[u, factor] -= 1
            poll()
        for factor in _along(+below, u) if lines else ():
            # Where a factor has factors of its own, those of the highest order must stay.
            n = root_order(factor)
            is_composite = factor.stride > 1 or not factor.order
            if n and is_composite and all(may_vanish(p, n) for p in lines):
                raise TooLong
        return above if lines is given else Laurent.of(join_lines(starts, lines, u), self._length)


def as_one_fraction(terms: Sequence[Term], length: int) -> tuple[list[Monomial], list[Monomial]]:
    """The monomials of the numerator of their sum, and the m of its factors 1 - m."""
    with stage(0.1):
        terms = _aligned(terms, length)
    if not any(term.denominator for term in terms):
        return sorted((term.numerator for term in terms), key=reading_order), []
    most = max(limits.MAX_NUMERATOR, 2 * len(terms))
    # A function of z_j^k is in lowest terms if it is so in that power.
    monomials = [m.exponents for term in terms for m in (term.numerator, *term.denominator)]
    strides = [gcd(*column) or 1 for column in zip(*set(monomials), strict=True)]
    scale = lcm(*(m.coefficient.denominator for m, _ in terms))  # integers add up faster

    def deflated(m: Monomial, factor: int = 1) -> Monomial:
        return Monomial(m.coefficient * factor, tuple(map(floordiv, m.exponents, strides)))

    def inflated(m: Monomial, divisor: int = 1) -> Monomial:
        return Monomial(ratio(m.coefficient, divisor), tuple(map(mul, m.exponents, strides)))

    if max(scale, *strides) > 1:
        terms = [Term(deflated(m, scale), tuple(map(deflated, below))) for m, below in terms]
    try:
        above, below = _Sum(terms, length, most).whole()
    except TooLong:
        raise LimitError(
            "as one fraction in lowest terms, this function or a part of it has too long a "
            f"numerator: the limit is {most:,} terms"
        ) from None
    if max(scale, *strides) == 1:
        return above, below
    return [inflated(m, scale) for m in above], list(map(inflated, below))
