"""The sum by the paper's constant term: polynomial in the digits of b and of every exponent.

The sum of F(x xi^k) over all k is b times the constant term of F(x u)/(1 - u^b), with that factor
underlined. Take F(x) from it, and let x tend to 1. The cost is exponential in the factors' number.
"""

from collections.abc import Sequence
from math import exp, log

from flint import fmpq, fmpq_poly

from fdsum import limits
from fdsum.algebra.evaluate.slack import at_point, regular_value
from fdsum.algebra.products import Algebra, Polynomial
from fdsum.algebra.terms import Monomial, Term, renamed, scaled, simplest
from fdsum.algebra.univariate import Irreducible
from fdsum.arith.convert import to_fraction
from fdsum.arith.sparse import Sparse, to_sparse
from fdsum.errors import LimitError
from fdsum.paper.decompose.short_vectors import expected_terms
from fdsum.paper.partial_fractions import underlined_sum
from fdsum.progress import stage


def divides_a_binomial(piece: Irreducible) -> bool:
    return bool(piece.order) or piece.polynomial.degree() == 1


def cones_seconds(numerator: Sparse, pieces: Sequence[Irreducible], b: int) -> float:
    """About their time. Each piece is completed to a binomial, which multiplies the numerator."""
    d = sum(piece.multiplicity for piece in pieces)
    log_monomials = log(len(numerator)) + sum(p.multiplicity * (p.order > 2) for p in pieces)
    strides = len({p.stride * (p.order or 1) for p in pieces}) or 1
    size = min(b, max((p.stride * (p.order or 1) for p in pieces), default=1))
    # The powers are a fit. Repeated factors are cheap, unless they meet others.
    log_terms = 0.4 * log(expected_terms(strides, size)) + 2.5 * log(d + 1)
    log_terms += (strides - 1) * log(max(d / strides, 1))
    return 3e-4 * exp(min(log_monomials + log_terms, 600))


def sum_by_cones(numerator: Sparse, pieces: Sequence[Irreducible], b: int) -> fmpq:
    """The sum of numerator / prod pieces over the b-th roots other than 1, none of them a pole."""
    if sum(piece.multiplicity for piece in pieces) > limits.MAX_DENOMINATOR:
        raise LimitError(
            f"a denominator of degree above {limits.MAX_DEGREE:,} may have "
            f"{limits.MAX_DENOMINATOR} factors, which is the limit"
        )
    algebra = Algebra(("x", "u"))
    above = _at_xu(numerator, 1)
    below: list[Monomial] = []
    for piece in pieces:
        p = fmpq_poly(piece.polynomial)
        degree = 1 if p.degree() == 1 else piece.order
        ratio = -p[1] / p[0] if degree == 1 else fmpq(1)
        cofactor = (1 - fmpq_poly([ratio]).left_shift(degree)) // p
        for _ in range(piece.multiplicity):
            above = algebra.expand(above, _at_xu(to_sparse(cofactor), piece.stride))
            below += _at_xu({degree: ratio}, piece.stride)
    underlined = Monomial(1, (0, b))
    with stage(0.7):
        mean = underlined_sum(above, [underlined, *below], [underlined], 1)
    terms = [scaled(term, b) for term in mean]
    terms += [scaled(Term(m, tuple(below)), -1) for m in above]
    return regular_value(at_point(renamed(terms, ("x", "u"), ("x",)), (1,)), 1)


def _at_xu(p: Sparse, stride: int) -> Polynomial:
    """p((x u)^stride)."""
    return tuple(Monomial(simplest(to_fraction(c)), (n * stride,) * 2) for n, c in p.items())
