"""Which series a sum of terms stands for.

A rational function has many expansions. A weight w picks one: the monomials with w.e > 0 are small,
and ties are broken lexicographically. Each factor 1 - m is read as 1 + m + m^2 + ..., so a function
that we return has every m small. The terms then carry their series themselves, through sums, text
and pickles.
"""

from collections.abc import Callable, Collection, Sequence
from functools import cache

from fdsum.algebra.terms import Monomial, Term, power, product
from fdsum.arith.halfspace import Alternative, half_space
from fdsum.arith.vectors import Vector, dot, unit_vector
from fdsum.progress import paced


def is_small(exponents: Vector, weight: Vector) -> bool:
    """Whether the weight makes the monomial with these exponents small."""
    height = dot(weight, exponents)
    return height > 0 if height else exponents > (0,) * len(exponents)


def find_weight(vectors: Sequence[Vector], length: int, kept: Collection[int] = ()) -> Alternative:
    """A weight that makes these vectors small and, if it can, the variables `kept` too."""
    ones = (1,) * length
    if all(is_small(v, ones) for v in vectors):
        return Alternative(ones, [])
    found = half_space([*vectors, *(unit_vector(i, length) for i in kept)], length)
    return half_space(vectors, length) if found.culprits and kept else found


def oriented(term: Term, is_kept: Callable[[Vector], bool]) -> Term:
    """The same rational function, with 1/(1 - m) = -m^-1/(1 - m^-1) for each m that is not kept."""
    numerator = term.numerator
    factors = []
    for m in term.denominator:
        if not is_kept(m.exponents):
            m = power(m, -1)
            numerator = product(numerator, Monomial(-m.coefficient, m.exponents))
        factors.append(m)
    return Term(numerator, tuple(factors))


def expandable(terms: Collection[Term], weight: Vector) -> list[Term]:
    """The same rational functions, written so that the weight makes every m small."""
    is_kept = cache(lambda exponents: is_small(exponents, weight))
    return [oriented(term, is_kept) for term in paced(terms)]
