"""A rational function whose poles are roots of unity, as a numerator over factors 1 - z^k."""

from collections import Counter
from math import prod

from flint import fmpq, fmpq_poly

from fdsum.algebra.factoring import cyclotomic_exponents
from fdsum.algebra.hilbert_series import HilbertSeries
from fdsum.algebra.terms import simplest
from fdsum.algebra.univariate import Factor, Quotient
from fdsum.arith.convert import to_fraction
from fdsum.arith.cyclotomic import Orders, divisors, over_binomials
from fdsum.arith.sparse import Sparse, shifted, to_dense, to_sparse
from fdsum.errors import LimitError
from fdsum.limits import MAX_EXPANSION_STEPS
from fdsum.progress import poll

_REDUCED_DEGREE = 20_000  # up to here, common factors are looked for


def _is_short(f: Quotient) -> bool:
    return max(f.degree(), max(f.numerator) - min(f.numerator)) <= _REDUCED_DEGREE


def _exponents(factor: Factor) -> Counter[int] | None:
    p = factor.polynomial
    return cyclotomic_exponents({n: c / p[0] for n, c in p.items()})


def _without_common_factors(f: Quotient) -> Quotient:
    low, below = min(f.numerator), []
    above = to_dense(shifted(f.numerator, -low))
    for factor in f.denominator:
        p, k = to_dense(factor.polynomial), factor.multiplicity
        while k and (common := above.gcd(p)).degree() > 0:
            above, k = above // common, k - 1
            below.append(Factor(to_sparse(p // common), 1, factor.text))
            poll()
        below += [factor._replace(multiplicity=k)] * (k > 0)
    return Quotient(shifted(to_sparse(above), low), below)


def over_parts(f: Quotient) -> tuple[Quotient, HilbertSeries | None]:
    """For f != 0: f less any other poles that cancel, and its form if none is left.

    If there is no such form, the first factor is one that is not cyclotomic.
    """
    found = list(map(_exponents, f.denominator))
    if None in found and _is_short(f):
        f = _without_common_factors(f)
        found = list(map(_exponents, f.denominator))
    if None in found:
        first = found.index(None)
        return f._replace(denominator=f.denominator[first:] + f.denominator[:first]), None
    powers = Counter[int]()
    for factor, exponents in zip(f.denominator, found, strict=True):
        powers.update({k: e * factor.multiplicity for k, e in (exponents or {}).items()})
    numerator, parts = (
        _reduced(f.numerator, powers) if _is_short(f) else _sparse(f.numerator, powers)
    )
    scale = prod((p[0] ** k for p, k, _ in f.denominator), start=fmpq(1))
    return f, HilbertSeries(
        {e: simplest(to_fraction(c / scale)) for e, c in numerator.items()}, parts
    )


def _reduced(numerator: Sparse, powers: Counter[int]) -> tuple[Sparse, list[int]]:
    orders, low = Orders(), min(numerator)
    for k, e in powers.items():
        orders.update(dict.fromkeys(divisors(k), e))
    above: fmpq_poly = to_dense(shifted(numerator, -low))
    above, parts = over_binomials(above, +orders)
    return shifted(to_sparse(above), low), parts


def _sparse(numerator: Sparse, powers: Counter[int]) -> tuple[Sparse, list[int]]:
    above, most = list((-powers).elements()), MAX_EXPANSION_STEPS / len(numerator)
    if (factor := HilbertSeries({0: 1}, []).times_binomials(above, sum(above), most)) is None:
        raise LimitError(
            f"writing the denominator as factors 1 - z^k takes more than {MAX_EXPANSION_STEPS:,} "
            "steps, which is the limit"
        )
    total: Sparse = {}
    for n, k in factor.numerator.items():
        for e, c in numerator.items():
            total[n + e] = total.get(n + e, 0) + c * int(k)
        poll()
    return {e: c for e, c in total.items() if c}, sorted(powers.elements())
