"""Elliott rational functions: a Laurent polynomial over a product of factors 1 - m."""

from collections.abc import Iterator
from fractions import Fraction

from fdsum import limits
from fdsum.errors import FdsumError, LimitError
from fdsum.symbolic.terms import Monomial, Rational, Term, rational_power, scaled, simplest
from fdsum.symbolic.text.algebra import Algebra, Polynomial, Product, Products


def elliott_terms(algebra: Algebra, parts: Products) -> list[Term]:
    """One term for each monomial of each numerator."""
    return [term for part in parts for term in _terms(algebra, part)]


def _terms(algebra: Algebra, part: Product) -> Iterator[Term]:
    scale: Rational = 1
    factors: list[Monomial] = []
    for p, k in part.denominator().items():
        constant, m = binomial(algebra, p)
        if len(factors) + k > limits.MAX_DENOMINATOR:
            raise LimitError(
                f"with the factor {algebra.text(p)}, a denominator has more than "
                f"{limits.MAX_DENOMINATOR} factors, which is the limit"
            )
        scale *= rational_power(constant, -k)
        factors += [m] * k
    denominator = tuple(factors)
    return (scaled(Term(m, denominator), scale) for m in algebra.numerator(part))


def binomial(algebra: Algebra, p: Polynomial) -> tuple[Rational, Monomial]:
    """The number c and the monomial m with p = c (1 - m)."""
    if len(p) != 2:
        raise FdsumError(
            f"the factor {algebra.text(p)} is not of the form 1 - m for a monomial m; "
            "write the denominator as a product of such factors"
        )
    constant, other = p
    if any(constant.exponents):
        raise FdsumError(
            f"the factor {algebra.text(p)} is not of the form 1 - m, so it has two expansions; "
            "choose one by taking out the term that is to be the larger"
        )
    ratio = simplest(-Fraction(other.coefficient) / constant.coefficient)
    return constant.coefficient, Monomial(ratio, other.exponents)
