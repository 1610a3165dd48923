"""Which of the poles of single terms are poles of their sum.

Near a point p, a factor that vanishes at p vanishes on z^q = p^q, for the primitive vector q in
the direction of its exponents. The sum is regular at p exactly when, for each such q, the terms
that are singular on z^q = p^q cancel there. A limit along one line cannot tell: (1 - x)^2/(1 - y)
tends to 0 on almost every line through (1, 1).

The principal parts are added up at a random point of each hypersurface, modulo a random prime
of 62 bits. A sum that is not zero proves the pole. A pole is missed only if a nonzero function
happens to vanish at that random point.
"""

import random
from collections import Counter, defaultdict
from collections.abc import Sequence
from contextlib import suppress

from flint import fmpq, fmpz, nmod

from fdsum.arith.vectors import Vector, dot, primitive, times
from fdsum.symbolic.evaluate.slack import TermAtPoint, generic_direction, laurent_series
from fdsum.symbolic.terms import Monomial


def real_pole(terms: Sequence[TermAtPoint], variables: int) -> Vector | None:
    """A simplest q for which the sum has a pole along z^q = p^q, or None if it is regular at p."""
    singular = defaultdict(list)
    for at in terms:
        for q, order in Counter(primitive(max(v, times(-1, v))) for v in at.vanishing()).items():
            singular[q].append((at, order))
    c = generic_direction(singular, variables)
    simplest_first = sorted(singular, key=lambda q: (sum(map(abs, q)), times(-1, q)))
    source = random.Random()
    while True:
        if fmpz(prime := source.randrange(2**61, 2**62)).is_prime():
            with suppress(ZeroDivisionError):  # an unlucky prime or point
                poles = (
                    q for q in simplest_first if not _cancels(singular[q], q, c, prime, source)
                )
                return next(poles, None)


def _cancels(
    terms: Sequence[tuple[TermAtPoint, int]],
    q: Vector,
    c: Vector,
    prime: int,
    source: random.Random,
) -> bool:
    """Each term comes with the order of its pole along z^q = p^q."""
    # The point is p_i g^(w_i), for a random w with w.q = 0.
    g = nmod(source.randrange(2, prime), prime)
    free = [source.randrange(prime) for _ in q]
    length, along = dot(q, q), dot(free, q)
    w = [(length * x - along * y) % (prime - 1) for x, y in zip(free, q, strict=True)]

    def moved(m: Monomial, value: fmpq) -> nmod:
        return g ** (dot(w, m.exponents) % (prime - 1)) * value

    one = nmod(1, prime)
    principal: defaultdict[int, nmod] = defaultdict(lambda: nmod(0, prime))
    for (term, numerator, values), order in terms:
        above = moved(term.numerator, numerator)
        factors = list(map(moved, term.denominator, values))
        if factors.count(one) != order:
            raise ZeroDivisionError
        if order == 1:  # as nearly all are
            for m, value in zip(term.denominator, factors, strict=True):
                above /= -dot(c, m.exponents) if value == one else 1 - value
            principal[1] += above
        else:
            lifted = TermAtPoint(term, fmpq(int(above)), [fmpq(int(x)) for x in factors])
            for k, coefficient in enumerate(laurent_series(lifted, c, -1), 1):
                principal[k] += coefficient
    return not any(principal.values())
