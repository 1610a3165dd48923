"""Monomials, and the terms that a short rational function is a sum of, with their limits."""

import math
from collections.abc import Collection, Iterable, Sequence
from fractions import Fraction
from itertools import groupby
from typing import NamedTuple

from flint import fmpq

from fdsum import limits
from fdsum.arith.convert import to_fraction
from fdsum.arith.vectors import Vector, plus, times
from fdsum.errors import LimitError
from fdsum.notation.messages import abbreviate
from fdsum.progress import paced, poll

Rational = int | Fraction


class Monomial(NamedTuple):
    """The monomial coefficient * z^exponents."""

    coefficient: Rational
    exponents: Vector


class Term(NamedTuple):
    """The fraction numerator / prod (1 - m), where m runs over the monomials of `denominator`."""

    numerator: Monomial
    denominator: tuple[Monomial, ...]


def cone_term(sign: int, apex: Vector, rays: Iterable[Vector]) -> Term:
    """The generating function of a signed unimodular cone: sign * z^apex / prod (1 - z^ray)."""
    return Term(Monomial(sign, apex), tuple(Monomial(1, ray) for ray in rays))


def simplest(x: Rational) -> Rational:
    """The same number, as an int if it is whole."""
    return x.numerator if x.denominator == 1 else x


def ratio(x: Rational, y: Rational) -> Rational:
    """The exact quotient x/y."""
    return x if y == 1 else -x if y == -1 else simplest(Fraction(x, y))


def to_rational(x: fmpq) -> Rational:
    return int(x.p) if x.q == 1 else to_fraction(x)


def height(x: Rational) -> float:
    """The digits that each further power of x adds: 0 for 0, 1 and -1."""
    return math.log10(max(abs(x.numerator), x.denominator))


def _rational_power(x: Rational, k: int) -> Rational:
    if x in (1, -1):
        return x if k % 2 else 1
    if x and abs(k) > limits.MAX_COEFFICIENT_DIGITS / height(x):
        raise LimitError(
            f"({abbreviate(x)})^{abbreviate(k)} has more than "
            f"{limits.MAX_COEFFICIENT_DIGITS:,} digits, which is the limit for a coefficient"
        )
    return simplest(Fraction(x) ** k)


def product(m: Monomial, other: Monomial) -> Monomial:
    return Monomial(simplest(m.coefficient * other.coefficient), plus(m.exponents, other.exponents))


def power(m: Monomial, k: int) -> Monomial:
    return Monomial(_rational_power(m.coefficient, k), times(k, m.exponents))


def scaled(term: Term, factor: Rational) -> Term:
    coefficient, exponents = term.numerator
    return Term(Monomial(simplest(coefficient * factor), exponents), term.denominator)


def by_denominator(terms: Iterable[Term]) -> dict[tuple[Monomial, ...], list[Monomial]]:
    """The monomials of the numerator over each distinct denominator."""
    numerators: dict[tuple[Monomial, ...], list[Monomial]] = {}
    for denominator, run in groupby(terms, lambda term: term.denominator):
        numerators.setdefault(denominator, []).extend(term.numerator for term in run)
    return numerators


def collect(terms: Iterable[Term]) -> list[Term]:
    """The same sum, with the terms that differ only in their coefficient added up."""
    totals: dict[tuple[Vector, tuple[Monomial, ...]], Rational] = {}
    for (coefficient, exponents), denominator in terms:
        key = exponents, tuple(sorted(denominator, key=reading_order))
        totals[key] = totals.get(key, 0) + coefficient
        require_terms(len(totals))
        poll()
    return [Term(Monomial(simplest(c), p), factors) for (p, factors), c in totals.items() if c]


def reading_order(m: Monomial) -> tuple[int, Vector, Rational]:
    """The key that sorts monomials as they are printed: the lowest total degree comes first."""
    return sum(map(abs, m.exponents)), times(-1, m.exponents), m.coefficient


def renamed(terms: Collection[Term], old: Sequence[str], new: Sequence[str]) -> list[Term]:
    """Terms in the variables `old`, rewritten in `new`. One that `new` lacks is set to 1."""
    if old == new:
        return list(terms)
    places = [old.index(name) if name in old else None for name in new]

    def move(m: Monomial) -> Monomial:
        return Monomial(m.coefficient, tuple(0 if i is None else m.exponents[i] for i in places))

    return [Term(move(term.numerator), tuple(map(move, term.denominator))) for term in paced(terms)]


def term_limit(dimension: int, variables: int, bits: int) -> int:
    """How many terms may be held, each of `dimension` factors with exponents of `bits` bits."""
    integer_bytes = 40 + bits // 8
    term_bytes = (dimension + 1) * (150 + variables * integer_bytes)
    return max(1, min(limits.MAX_TERMS, limits.MAX_TERM_BYTES // term_bytes))


def require_dimension(dimension: int, what: str) -> None:
    if dimension > limits.MAX_DIMENSION:
        raise LimitError(f"{dimension:,} {what} are more than the limit of {limits.MAX_DIMENSION}")


def require_terms(count: int) -> None:
    if count > limits.MAX_TERMS:
        raise LimitError(f"the result has more than {limits.MAX_TERMS:,} terms, which is the limit")
