"""Elliott rational functions: a Laurent polynomial over a product of factors 1 - m."""

from collections import Counter
from collections.abc import Iterator

from fdsum import limits
from fdsum.algebra.factoring import binomial_product
from fdsum.algebra.products import Algebra, Polynomial, Product, Products
from fdsum.algebra.terms import Monomial, Term, power, product, ratio
from fdsum.errors import FdsumError, LimitError


def elliott_terms(
    algebra: Algebra, parts: Products, most: int = limits.MAX_DENOMINATOR
) -> list[Term]:
    """One term for each monomial of each numerator. A denominator may have `most` factors."""
    return [term for part in parts for term in _terms(algebra, part, most)]


def _terms(algebra: Algebra, part: Product, most: int) -> Iterator[Term]:
    monomial = part.monomial
    powers = Counter[Monomial]()
    for p, k in part.denominator().items():
        lead, found = _factors(algebra, p)
        powers.update({m: e * k for m, e in found.items()})
        if (+powers).total() > most:
            raise LimitError(
                f"with the factor {algebra.text(p)}, a denominator has more than {most:,} factors, "
                "which is the limit"
            )
        monomial = product(monomial, power(lead, -k))
    above = [Product(monomial, {p: k for p, k in part.factors.items() if k > 0})]
    for m, k in (-powers).items():
        above = algebra.multiply(above, algebra.raised(algebra.one_minus(m), k))
    denominator = tuple(powers.elements())
    return (Term(m, denominator) for m in algebra.numerator(above[0]))


def _factors(algebra: Algebra, p: Polynomial) -> tuple[Monomial, Counter[Monomial]]:
    """A monomial, and the powers of factors 1 - m, whose product is p."""
    is_binomial = len(p) == 2 and not any(p[0].exponents)
    if not is_binomial and (found := binomial_product(p)):
        return found
    return p[0], Counter([binomial(algebra, p)])


def binomial(algebra: Algebra, p: Polynomial) -> Monomial:
    """The monomial m with p = c (1 - m) for a number c."""
    if len(p) != 2:
        raise FdsumError(
            f"the factor {algebra.text(p)} is not of the form 1 - m for a monomial m, nor a "
            "product or a quotient of such factors with one plain expansion"
        )
    constant, other = p
    if any(constant.exponents):
        raise FdsumError(
            f"the factor {algebra.text(p)} is not of the form 1 - m, so it has two expansions; "
            "choose one by taking out the term that is to be the larger"
        )
    return Monomial(ratio(-other.coefficient, constant.coefficient), other.exponents)
