"""The behaviour of a quotient at the roots of unity, decided exactly and without factoring b."""

import math
from collections.abc import Mapping
from fractions import Fraction

from flint import fmpq_poly

from fdsum import limits
from fdsum.algebra.factoring import Irreducible
from fdsum.algebra.sparse import Sparse, folded
from fdsum.algebra.univariate import Quotient
from fdsum.arith.convert import to_fraction
from fdsum.arith.cyclotomic_field import lowest_term
from fdsum.errors import FdsumError, LimitError
from fdsum.notation.messages import abbreviate
from fdsum.progress import poll


def pole_error(k: int, b: int, factor: str = "") -> FdsumError:
    """The refusal of a pole at xi^k, for xi = exp(2 pi i/b)."""
    place = "the root 1, so it cannot be included"
    if k:
        j, order = map(abbreviate, Fraction(k, b).as_integer_ratio())
        root = "-1" if order == "2" else f"exp(2 pi i{'' if j == '1' else ' ' + j}/{order})"
        place = f"xi^{abbreviate(k)} = {root}, a root of unity of order {order}"
        place += f", where the factor {factor} vanishes" if factor else ""
    return FdsumError(
        f"the function has a pole at {place}; skip_poles=True (--skip-poles) leaves it out"
    )


def lowest_at_root(p: Sparse, n: int, most: int) -> tuple[int, fmpq_poly]:
    """The `lowest_term` of p(xi exp(t)), for a root of unity xi of order n."""
    return lowest_term([(e, e, c) for e, c in p.items()], n, most)


def value_at_one(f: Quotient) -> Fraction:
    below = [(*lowest_at_root(p, 1, len(p)), k) for p, k, _ in f.denominator]
    order = sum(k * zeros for zeros, _, k in below)
    zeros, above = lowest_at_root(f.numerator, 1, order)
    if zeros < order:
        raise pole_error(0, 1)
    return to_fraction(above[0] / math.prod(c[0] ** k for _, c, k in below))


def check_roots(f: Quotient, b: int, factors: Mapping[Irreducible, str] | None) -> bool:
    """Refuses a pole at a b-th root of unity other than 1, and says if there is a removable one.

    The `factors` of the denominator, each with its text, are not needed where b is small.
    """
    # Phi_n(z^s) vanishes at a b-th root exactly if g = n gcd(b, s) divides b, and there z^g = 1.
    cyclotomic = [(q.order * math.gcd(b, q.stride), q) for q in factors or () if q.order]
    vanishing = {g: q for g, q in cyclotomic if b % g == 0}
    bounds = [b] if factors is None else list(vanishing)
    top = min(max(bounds, default=1), limits.MAX_DEGREE)
    orders = [e for e in range(2, top + 1) if any(g % e == 0 for g in bounds)]
    removable = [_check_order(f, b, e) for e in orders]
    for g, q in vanishing.items():
        if factors and g > top:
            raise _high_order(f, g, q.order, factors[q])
    return any(removable)


def _check_order(f: Quotient, b: int, e: int) -> bool:
    """Whether the denominator vanishes at the roots of order e, which must not be poles."""
    poll()
    orders = [lowest_at_root(p, e, len(p))[0] * k for p, k, _ in f.denominator]
    if any(orders) and lowest_at_root(f.numerator, e, sum(orders))[0] < sum(orders):
        culprit = next(x.text for x, order in zip(f.denominator, orders, strict=True) if order)
        raise pole_error(b // e, b, culprit)
    return any(orders)


def _high_order(f: Quotient, g: int, order: int, factor: str) -> FdsumError:
    # What vanishes at every g-th root but 1 is a multiple of 1 + z + ... + z^(g-1), mod z^g - 1.
    terms = len(folded(f.numerator, g))
    place = f"a root of unity other than 1, of order dividing {abbreviate(g)}"
    if terms == 1 or (order == 1 and 0 < terms < g):
        return FdsumError(f"the function has a pole at {place}, where the factor {factor} vanishes")
    return LimitError(
        f"the factor {factor} vanishes at {place}; whether the numerator cancels "
        f"that pole is decided only for orders up to {limits.MAX_DEGREE:,}, which is the limit"
    )
