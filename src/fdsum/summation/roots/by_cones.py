"""The sum by the paper's constant term: polynomial in the digits of b and of every exponent.

The sum of F(x xi^k) over all k is b times the constant term of F(x u)/(1 - u^b), with that factor
underlined. Take F(x) from it, and let x tend to 1. The cost is exponential in the factors' number.
"""

from collections.abc import Sequence
from fractions import Fraction
from math import exp, log

from fdsum import limits
from fdsum.algebra.evaluate.slack import at_point, regular_value
from fdsum.algebra.factoring import Irreducible
from fdsum.algebra.products import Algebra, Polynomial
from fdsum.algebra.sparse import Sparse, to_dense, to_sparse
from fdsum.algebra.terms import Monomial, Term, renamed, scaled
from fdsum.algebra.univariate import Quotient
from fdsum.arith.convert import to_fraction
from fdsum.errors import LimitError
from fdsum.jobs.choice import Route
from fdsum.jobs.costs import price
from fdsum.paper.decompose.short_vectors import expected_terms
from fdsum.paper.partial_fractions import underlined_sum
from fdsum.progress import stage

_Factors = Sequence[tuple[Irreducible, int]]  # each is cyclotomic or linear, and has this power


def cones_route(f: Quotient, factors: _Factors, b: int) -> Route[Fraction]:
    """The sum of f over the b-th roots other than 1, none of which is a pole."""
    d = sum(k for _, k in factors)
    exponents = {q.stride * (q.order or 1) for q, _ in factors} or {1}
    # Completing a factor to a binomial multiplies the numerator. The powers below are a fit, in
    # which repeated factors are cheap unless they meet others.
    log_terms = log(len(f.numerator)) + sum(k for q, k in factors if q.order > 2)
    log_terms += 0.4 * log(expected_terms(len(exponents), min(b, max(exponents))))
    log_terms += 2.5 * log(d + 1) + (len(exponents) - 1) * log(max(d / len(exponents), 1))
    return Route(price(underlined_term=exp(min(log_terms, 600))), lambda: _sum(f, factors, b))


def _sum(f: Quotient, factors: _Factors, b: int) -> Fraction:
    if sum(k for _, k in factors) > limits.MAX_DENOMINATOR:
        raise LimitError(
            f"a denominator of degree above {limits.MAX_DEGREE:,} may have "
            f"{limits.MAX_DENOMINATOR} factors, which is the limit"
        )
    algebra = Algebra(("x", "u"))
    above = _at_xu(f.numerator, 1)
    below: list[Monomial] = []
    for (terms, order, stride), k in factors:
        degree, c = (order, -1) if order > 2 else terms[1]  # it divides 1 + c y^degree
        cofactor = to_dense({0: 1, degree: c}) // to_dense(dict(terms))
        for _ in range(k):
            above = algebra.expand(above, _at_xu(to_sparse(cofactor), stride))
            below += _at_xu({degree: -c}, stride)
    underlined = Monomial(1, (0, b))
    with stage(0.7):
        mean = underlined_sum(above, [underlined, *below], [underlined], 1)
    total = [scaled(term, b) for term in mean] + [scaled(Term(m, tuple(below)), -1) for m in above]
    value = regular_value(at_point(renamed(total, ("x", "u"), ("x",)), (1,)), 1)
    return to_fraction(value) / f.constant()


def _at_xu(p: Sparse, stride: int) -> Polynomial:
    """The polynomial p((x u)^stride)."""
    return tuple(Monomial(c, (e * stride,) * 2) for e, c in p.items())
