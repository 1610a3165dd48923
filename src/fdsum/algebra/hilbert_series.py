"""A numerator over factors 1 - z^k, which is the series of a quasi-polynomial from some term on."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from flint import fmpq_poly, fmpz_poly

from fdsum.algebra.sparse import Sparse, to_sparse
from fdsum.arith.cyclotomic import Orders, cover, cyclotomic, multiplied
from fdsum.progress import poll


class HilbertSeries(NamedTuple):
    """The function sum_e numerator[e] z^e / prod (1 - z^k), where k runs over the `parts`.

    The exponents may be negative or huge. No coefficient is 0.
    """

    numerator: Sparse
    parts: list[int]

    @classmethod
    def reduced(
        cls, numerator: fmpz_poly | fmpq_poly, orders: Orders, low: int = 0
    ) -> "HilbertSeries":
        """The function z^low numerator, over the cyclotomic polynomials of these orders.

        It is in lowest terms, but for the factors that complete its denominator to 1 - z^k.
        """
        above = fmpq_poly(numerator)
        left = Counter(orders)
        for k in orders:
            factor = cyclotomic(k)
            while left[k]:
                poll()
                quotient, remainder = divmod(above, factor)
                if remainder:
                    break
                above = quotient
                left[k] -= 1
        parts, missing = cover(+left)
        return cls(to_sparse(above * multiplied(missing), low), parts)

    def times_binomials(
        self, exponents: Iterable[int], top: int, steps: float
    ) -> "HilbertSeries | None":
        """The product with prod (1 - z^e), up to z^top. None if that takes more than `steps`."""
        terms = dict(self.numerator)
        reach = top - min(terms, default=0)
        for e, k in Counter(exponents).items():
            highest = min(k, reach // e)
            steps -= len(terms) * highest
            if steps < 0:
                return None
            before = list(terms.items())
            binomial = 1
            for i in range(1, highest + 1):
                binomial = -binomial * (k - i + 1) // i
                for n, c in before:
                    exponent = n + i * e
                    if exponent <= top:
                        terms[exponent] = terms.get(exponent, 0) + binomial * c
                poll()
            terms = {n: c for n, c in terms.items() if c}
        return HilbertSeries(terms, self.parts)

    def inflated(self, h: int) -> "HilbertSeries":
        """The same function of z^h."""
        numerator = {h * e: c for e, c in self.numerator.items()}
        return HilbertSeries(numerator, [h * k for k in self.parts])
