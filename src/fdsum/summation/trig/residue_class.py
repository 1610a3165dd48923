"""A summand on one residue class of k, on which a part of each angle is constant.

In sin(pi k + 3 pi k/n), the part pi k is the same at every even k. It still moves between the
integers, and so it counts in a limit. The summand is therefore written in three variables: u for
the parts over n, w for the phases, and v for the motion of the other parts. On the class, v = 1.
"""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from math import factorial

from fdsum.algebra.products import Algebra, Polynomial, Product, Products
from fdsum.algebra.terms import Monomial
from fdsum.summation.roots.cyclotomic_function import ONE, normal_product

WITH_MOTION = "u", "w", "v"


def lowest_in_v(p: Polynomial, order: int) -> tuple[int, Polynomial] | None:
    """The lowest power of t in p at v = exp(t), and its coefficient in u and w. None for p = 0.

    The order is that of w. A polynomial of r terms vanishes to an order below r.
    """
    for j in range(len(p)):
        terms = tuple(Monomial(Fraction(x * b**j, factorial(j)), (a, c)) for x, (a, c, b) in p)
        if normal_product(Product(ONE, {terms: 1}), order):
            return j, terms
    return None


def _lowest_term(part: Product, order: int) -> tuple[int, Product | None]:
    """The lowest power of t in a product, and its coefficient. A division by 0 raises its error."""
    lowest = {p: lowest_in_v(p, order) for p in part.factors}
    if not all(lowest[p] for p in part.denominator()):
        raise ZeroDivisionError
    power = 0
    factors = Counter[Polynomial]()
    for p, k in part.factors.items():
        found = lowest[p]
        if found is None:
            return 0, None
        power += k * found[0]
        factors[found[1]] += k
    coefficient, exponents = part.monomial
    return power, Product(Monomial(coefficient, exponents[:2]), factors)


def regular_parts(parts: Products, order: int) -> Products:
    """The same function, as products that are not 0 and have no pole along v = 1.

    If the function itself has such a pole, this is a ZeroDivisionError.
    """
    if len(parts) > 1 and any(_lowest_term(part, order)[0] < 0 for part in parts):
        parts = Algebra(WITH_MOTION).single_fraction(parts)
    lowest = [_lowest_term(part, order) for part in parts]
    if any(power < 0 for power, _ in lowest):
        raise ZeroDivisionError
    return [part for part, (_, term) in zip(parts, lowest, strict=True) if term]


def at_rest(parts: Sequence[Product], order: int) -> Products:
    """The limit of regular parts as v tends to 1, which is a function of u and w."""
    lowest = (_lowest_term(part, order) for part in parts)
    return [term for power, term in lowest if term and power == 0]
