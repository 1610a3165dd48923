"""A product with w in its denominator, as products whose denominators are rational.

Each then has only cyclotomic factors below, or none that vanishes at a root of unity.
"""

from collections import Counter
from math import gcd, prod

from flint import fmpq_poly

from fdsum.algebra.factoring import cyclotomic_exponents
from fdsum.algebra.products import Algebra, Polynomial, Product, Products
from fdsum.algebra.terms import Monomial, simplest
from fdsum.algebra.univariate import Factor, irreducibles
from fdsum.arith.convert import to_fmpq, to_fraction
from fdsum.arith.cyclotomic_field import element, minimal_polynomial
from fdsum.arith.sparse import Sparse, to_dense, to_sparse
from fdsum.errors import LimitError
from fdsum.limits import MAX_DEGREE, MAX_PHASE
from fdsum.notation.messages import abbreviate
from fdsum.summation.roots.circle import VARIABLES, normal_product
from fdsum.summation.roots.inverses import inverse_mod

_OverField = dict[int, fmpq_poly]  # by the power of u


def is_rational(p: Polynomial) -> bool:
    return not any(m.exponents[1] for m in p)


def as_sparse(p: Polynomial) -> Sparse:
    return {m.exponents[0]: to_fmpq(m.coefficient) for m in p}


def _from_sparse(p: Sparse, stride: int = 1) -> Polynomial:
    return tuple(Monomial(simplest(to_fraction(p[e])), (e * stride, 0)) for e in sorted(p))


def euler_exponents(p: Polynomial) -> Counter[int] | None:
    """The e_k with p = prod (1 - u^k)^e_k, for a factor of a normal product."""
    if not is_rational(p):
        return None
    if len(p) == 2:
        c, (k, _) = p[1]
        return Counter({k: 1}) if c == -1 else Counter({2 * k: 1, k: -1}) if c == 1 else None
    return cyclotomic_exponents(as_sparse(p))


def _in_field(p: Polynomial, order: int, j: int = 1) -> _OverField:
    terms: dict[int, list[Monomial]] = {}
    for m in p:
        terms.setdefault(m.exponents[0], []).append(m)
    found = {e: element(((c * j, x) for x, (_, c) in some), order) for e, some in terms.items()}
    return {e: x for e, x in sorted(found.items()) if x}


def _from_field(p: _OverField) -> Polynomial:
    terms = ((x, e, c) for e in p for c, x in to_sparse(p[e]).items())
    return tuple(Monomial(simplest(to_fraction(x)), (e, c)) for x, e, c in terms)


def norm(p: Polynomial, order: int) -> tuple[list[Polynomial], Polynomial]:
    """Some polynomials, and their rational product with p: a number, and its other conjugates."""
    if order > MAX_PHASE:
        raise LimitError(
            f"the phases in a denominator are roots of unity of order {abbreviate(order)}, and "
            f"the limit is {MAX_PHASE:,}"
        )
    algebra, modulus, over = Algebra(VARIABLES), minimal_polynomial(order), _in_field(p, order)
    unit = over[min(over)].xgcd(modulus)[1]
    monic = _from_field({e: x * unit % modulus for e, x in over.items()})
    units = (j for j in range(1, order) if gcd(j, order) == 1)
    _, *others = dict.fromkeys(_from_field(_in_field(monic, order, j)) for j in units)
    for other in others:
        monic = _from_field(_in_field(algebra.expand(monic, other), order))
    return [_from_field({0: unit}), *others], monic


def pieces_of(p: Polynomial) -> list[tuple[Polynomial, int, bool]]:
    """The factors of a rational p with p(0) = 1, their powers, and whether they are cyclotomic."""
    _, found = irreducibles(Factor(as_sparse(p), 1, Algebra(VARIABLES).text(p)))
    return [
        (_from_sparse(to_sparse(fmpq_poly(q, q[0])), stride), k, bool(n))
        for q, stride, n, _, k in found
    ]


def rationalised(part: Product, order: int) -> Product:
    if all(map(is_rational, part.denominator())):
        return part
    factors = Counter[Polynomial]()
    for p, k in part.factors.items():
        multipliers, below = norm(p, order) if k < 0 and not is_rational(p) else ([], p)
        factors.update(dict.fromkeys(multipliers, -k))
        factors[below] += k
    found = normal_product(Product(part.monomial, factors), order)
    assert found
    return found


def partial_fractions(part: Product, order: int) -> Products:
    """Of one with a rational denominator C Q, where C is its cyclotomic part: 1 = S C + T Q."""
    above, below = Counter({p: k for p, k in part.factors.items() if k > 0}), part.denominator()
    cyclic, rest = Counter[Polynomial](), Counter[Polynomial]()
    for p, k in below.items():
        for piece, j, is_cyclic in [(p, 1, True)] if euler_exponents(p) else pieces_of(p):
            (cyclic if is_cyclic else rest)[piece] += j * k
    if not (cyclic and rest):
        return [part]
    if (degree := sum(max(as_sparse(p)) * k for p, k in below.items())) > MAX_DEGREE:
        raise LimitError(
            "the denominator is not a product of cyclotomic polynomials, and then its degree "
            f"{abbreviate(degree)} is above the limit of {MAX_DEGREE:,}"
        )
    c, q = (
        prod((to_dense(as_sparse(p)) ** k for p, k in x.items()), start=fmpq_poly([1]))
        for x in (cyclic, rest)
    )
    s, found = inverse_mod(c % q, q), []
    for top, bottom in ((1 - s * c) // q, cyclic), (s, rest):
        factors = above + Counter([_from_sparse(to_sparse(top))])
        factors.subtract(bottom)
        found.append(normal_product(Product(part.monomial, factors), order))
    return [x for x in found if x]
