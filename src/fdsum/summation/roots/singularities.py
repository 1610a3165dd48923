"""The behaviour of a quotient at the roots of unity, decided exactly and without factoring b."""

import math
from collections.abc import Sequence
from fractions import Fraction

from flint import fmpq, fmpq_poly

from fdsum import limits
from fdsum.algebra.univariate import Irreducible, Quotient
from fdsum.arith.cyclotomic_field import minimal_polynomial
from fdsum.arith.sparse import Sparse, folded, to_dense
from fdsum.errors import FdsumError, LimitError
from fdsum.notation.messages import abbreviate
from fdsum.progress import poll


def pole_error(k: int, b: int, factor: str = "") -> FdsumError:
    """At xi^k, for xi = exp(2 pi i/b)."""
    turn, place = Fraction(k, b), "the root 1, so it cannot be included"
    if k:
        above, order = f" {abbreviate(turn.numerator)}" * (turn.numerator > 1), turn.denominator
        root = "-1" if order == 2 else f"exp(2 pi i{above}/{abbreviate(order)})"
        place = f"xi^{abbreviate(k)} = {root}, a root of unity of order {abbreviate(order)}"
        place += f", where the factor {factor} vanishes" * bool(factor)
    return FdsumError(
        f"the function has a pole at {place}; skip_poles=True (--skip-poles) leaves it out"
    )


def value_at_one(f: Quotient) -> fmpq:
    order, below = 0, fmpq(1)
    for p, k, _ in f.denominator:
        zeros, leading = _leading_term(p, 1, len(p))
        order, below = order + k * zeros, below * leading[0] ** k
    zeros, above = _leading_term(f.numerator, 1, order)
    if zeros < order:
        raise pole_error(0, 1)
    return above[0] / below


def check_roots(f: Quotient, b: int, pieces: Sequence[Irreducible] | None) -> bool:
    """Refuse a pole at a b-th root of unity other than 1; say if there is a removable one.

    `pieces` are the factors of the denominator. They are not needed where b is small.
    """
    # Phi_n(z^s) vanishes at a b-th root exactly if g = n gcd(b, s) divides b, and there z^g = 1.
    cyclotomic = [(p.order * math.gcd(b, p.stride), p) for p in pieces or () if p.order]
    vanishing = {g: p for g, p in cyclotomic if b % g == 0}
    bounds = [b] if pieces is None else list(vanishing)
    top = min(max(bounds, default=1), limits.MAX_DEGREE)
    orders = [e for e in range(2, top + 1) if any(g % e == 0 for g in bounds)]
    removable = [_check_order(f, b, e) for e in orders]
    for g, piece in vanishing.items():
        if g > top:
            raise _high_order(f, g, piece)
    return any(removable)


def _check_order(f: Quotient, b: int, e: int) -> bool:
    """Whether the denominator vanishes at the roots of order e, which must not be poles."""
    poll()
    orders = [_leading_term(p, e, len(p))[0] * k for p, k, _ in f.denominator]
    if any(orders) and _leading_term(f.numerator, e, sum(orders))[0] < sum(orders):
        culprit = next(x.text for x, order in zip(f.denominator, orders, strict=True) if order)
        raise pole_error(b // e, b, culprit)
    return any(orders)


def _high_order(f: Quotient, g: int, piece: Irreducible) -> FdsumError:
    # What vanishes at every g-th root but 1 is a multiple of 1 + z + ... + z^(g-1), mod z^g - 1.
    terms = len(folded(f.numerator, g))
    place = f"a root of unity other than 1, of order dividing {abbreviate(g)}"
    if terms == 1 or (piece.order == 1 and 0 < terms < g):
        return FdsumError(
            f"the function has a pole at {place}, where the factor {piece.within.text} vanishes"
        )
    return LimitError(
        f"the factor {piece.within.text} vanishes at {place}; whether the numerator cancels "
        f"that pole is decided only for orders up to {limits.MAX_DEGREE:,}, which is the limit"
    )


def _leading_term(p: Sparse, e: int, most: int) -> tuple[int, fmpq_poly]:
    """The first k <= `most` with [t^k] p(xi e^t) != 0, or else `most`, and that coefficient.

    xi has order e, and the coefficient is a polynomial in it. A p of r terms has k < r.
    """
    cyclotomic = minimal_polynomial(e)
    k = 0
    while (leading := to_dense(folded(p, e)) % cyclotomic).is_zero() and k < most:
        k += 1
        poll()
        p = {n: c * n / k for n, c in p.items()}
    return k, leading
