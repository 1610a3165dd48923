"""A sum of terms as one fraction in lowest terms, whose denominator is completed to factors 1 - m.

The terms are added in pairs. Factors in different directions are coprime, so those of one
direction are cancelled once, as soon as every term that has it is in the sum.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from math import gcd
from operator import floordiv, mul
from typing import NamedTuple

from flint import fmpq

from fdsum import limits
from fdsum.algebra.pieces_of_factors import Binomial, Direction, Divisor, divided, may_vanish
from fdsum.algebra.terms import (
    Monomial,
    Term,
    by_denominator,
    collect,
    from_laurent,
    power,
    product,
    reading_order,
    to_laurent,
)
from fdsum.arith.laurent import Laurent, TooLong
from fdsum.arith.sparse import Sparse
from fdsum.arith.vectors import Vector, minus, plus, primitive, times
from fdsum.errors import LimitError
from fdsum.progress import poll, report, stage

_Below = Counter[tuple[Vector, Divisor]]


class _Fraction(NamedTuple):
    above: Laurent
    below: _Below


def _binomial(m: Monomial) -> tuple[Vector, Binomial]:
    return primitive(m.exponents), (m.coefficient, gcd(*m.exponents))


def _aligned(terms: Sequence[Term]) -> list[Term]:
    """Each direction keeps the sense in which it first occurs."""
    senses, result = set[Vector](), []
    for factors, numerator in by_denominator(terms).items():
        turned, moved = [], Monomial(1, times(0, numerator[0].exponents))
        for m in factors:
            if times(-1, primitive(m.exponents)) in senses:
                m = power(m, -1)
                moved = product(moved, Monomial(-m.coefficient, m.exponents))
            senses.add(primitive(m.exponents))
            turned.append(m)
        result += [Term(product(m, moved), tuple(turned)) for m in numerator]
        poll()
    return collect(result)


class _Sum:
    def __init__(self, terms: Sequence[Term], length: int, most: int) -> None:
        self._most = most  # terms of a numerator
        self._groups, self._length = list(by_denominator(terms).items()), length
        binomials, self._places = defaultdict(list), defaultdict[Vector, list[int]](list)
        for i, (factors, _) in enumerate(self._groups):
            for u, binomial in map(_binomial, factors):
                binomials[u].append(binomial)
                self._places[u].append(i)
        self._directions = {u: Direction(found) for u, found in binomials.items()}

    def whole(self) -> tuple[list[Monomial], list[Monomial]]:
        with stage(0.9):
            above, below = self._total(0, len(self._groups))
        factors = []
        for u in {u for u, _ in below}:
            binomials, missing = self._directions[u].cover(_along(below, u))
            factors += [Monomial(c, times(k, u)) for c, k in binomials]
            above = self._times(above, Counter({(u, x): k for x, k in missing.items()}))
        return sorted(from_laurent(above), key=reading_order), sorted(factors, key=reading_order)

    def _total(self, first: int, end: int) -> _Fraction:
        """Of these groups of terms."""
        middle = (first + end) // 2
        if first == middle:
            factors, numerator = self._groups[first]
            above, below = to_laurent(numerator, self._length), _Below()
            for u, binomial in map(_binomial, factors):
                below.update((u, piece) for piece in self._directions[u].pieces(binomial))
        else:
            with stage(0.25):
                left = self._total(first, middle)
            with stage(1 / 3):
                right = self._total(middle, end)
            below = left.below | right.below
            above = Laurent.plus(*(self._times(x.above, below - x.below) for x in (left, right)))
        for u in {u for u, _ in below}:
            low, high = self._places[u][0], self._places[u][-1]
            if first <= low and high < end and (first == middle or low < middle <= high):
                above = self._cancelled(above, below, u)
        report(1)
        return _Fraction(above, +below if above.polynomial else _Below())

    def _times(self, above: Laurent, pieces: _Below) -> Laurent:
        for u, piece in pieces.elements():
            factor = Laurent.of(((times(e, u), c) for e, c in piece.terms), self._length)
            if above.most_terms(factor) > 20 * self._most:
                raise TooLong
            if len((above := above.times(factor)).polynomial) > self._most:
                raise TooLong
            poll()
        return above

    def _cancelled(self, above: Laurent, below: _Below, u: Vector) -> Laurent:
        """This lowers `below` too. A polynomial in z^u divides each line of terms on its own."""
        j = next(j for j, x in enumerate(u) if x)
        found = defaultdict[Vector, Sparse](dict)
        terms = above.terms()
        low = min((e[j] // u[j] for e, _ in terms), default=0)
        for e, c in terms:
            found[minus(e, times(k := e[j] // u[j] - low, u))][k] = c
        lines = given = list(found.values())
        for piece in sorted(_along(below, u), key=lambda piece: -piece.terms[-1][0]):
            while below[u, piece] and (shorter := divided(lines, piece, self._most)):
                lines, below[u, piece] = shorter, below[u, piece] - 1
            poll()
        for piece in _along(+below, u) if lines else ():
            # Where a piece has factors of its own, those of the highest order must stay.
            n = piece.root_order
            if n and (piece.stride > 1 or not piece.order) and all(may_vanish(p, n) for p in lines):
                raise TooLong
        if lines is given:
            return above
        moved: list[tuple[Vector, fmpq]] = []
        for start, line in zip(found, lines, strict=True):
            moved += [(plus(start, times(k, u)), c) for k, c in line.items()]
        return Laurent.of(moved, self._length)


def _along(below: _Below, u: Vector) -> Counter[Divisor]:
    return Counter({piece: k for (v, piece), k in below.items() if v == u})


def as_one_fraction(terms: Sequence[Term], length: int) -> tuple[list[Monomial], list[Monomial]]:
    """The monomials of its numerator, and the m of its factors 1 - m."""
    with stage(0.1):
        terms = _aligned(terms)
    if not any(term.denominator for term in terms):
        return sorted((term.numerator for term in terms), key=reading_order), []
    most = max(limits.MAX_NUMERATOR, 2 * len(terms))
    # A function of z_j^k is in lowest terms if it is so in that power.
    monomials = [m.exponents for term in terms for m in (term.numerator, *term.denominator)]
    strides = [gcd(*column) or 1 for column in zip(*set(monomials), strict=True)]

    def scaled(m: Monomial, by: Callable[[int, int], int] = floordiv) -> Monomial:
        return Monomial(m.coefficient, tuple(map(by, m.exponents, strides)))

    if max(strides) > 1:
        terms = [Term(scaled(m), tuple(map(scaled, below))) for m, below in terms]
    try:
        above, below = _Sum(terms, length, most).whole()
        return [scaled(m, mul) for m in above], [scaled(m, mul) for m in below]
    except TooLong:
        raise LimitError(
            "as one fraction in lowest terms, this function or a part of it has too long a "
            f"numerator: the limit is {most:,} terms"
        ) from None
