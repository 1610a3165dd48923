"""Denumerants whose parts share a radix, such as powers of 2 or of 10, one digit of t at a time.

For a prime p that does not divide a,

    1/(1 - z^a) = (1 + z^a + ... + z^((p-1) a))/(1 - z^(p a)).

Then the denominator is a function of z^p, so only the exponents of the numerator that are t mod p
count, and all can be divided by p. The numerator is as short as the parts that p does not divide.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import inf, log2
from typing import NamedTuple

from flint import fmpz, fmpz_poly

from fdsum.engine.model import product_seconds
from fdsum.jobs.choice import Route
from fdsum.jobs.costs import price
from fdsum.progress import paced, poll, stage

_PRIMORIAL = fmpz.primorial_ui(fmpz(2**12))  # every radix that is looked for divides this
_MAX_PRODUCT_BITS = 2**30
_MOST_STEPS = 10_000


class _Step(NamedTuple):
    """The step that takes one digit of t in the radix p."""

    p: int
    parts: Counter[int]  # the parts that p does not divide
    above: Counter[int]  # the e that p does not divide, of the numerator's factors 1 - z^e
    seconds: float

    def multiplier(self) -> fmpz_poly:
        result = fmpz_poly([1])
        for x, k in self.parts.items():
            result *= (fmpz_poly([1] * self.p) ** k).inflate(x)
            poll()
        for e, k in self.above.items():
            result *= (1 - fmpz_poly([1]).left_shift(e)) ** k
            poll()
        return result


def _radix(parts: Counter[int]) -> int:
    """The small prime factor of the largest part that adds least to the numerator."""
    largest = max(parts)
    primes = (int(p) for p, _ in fmpz(largest).gcd(_PRIMORIAL).factor())
    return min(primes, key=lambda p: sum(x * k for x, k in parts.items() if x % p), default=2)


def _plan(
    t: int, a: Sequence[int], binomials: Sequence[int], to_beat: float
) -> tuple[list[_Step], int, int] | None:
    """The steps, and what they leave: a number of parts 1, and the numerator's length."""
    parts, above = Counter(a), Counter(binomials)
    steps: list[_Step] = []
    length = 1
    width = 0.0  # the bits of a coefficient
    total = 0.0
    while above or max(parts, default=1) > 1:
        p = _radix(parts + above)
        kept, used = (Counter({x: k for x, k in c.items() if x % p}) for c in (parts, above))
        length += sum((p - 1) * x * k for x, k in kept.items()) + sum(used.elements())
        width += kept.total() * log2(p) + used.total()
        if length > _MAX_PRODUCT_BITS / (64 + width) or len(steps) > _MOST_STEPS:
            return None
        seconds = price(radix_factor=len(parts) + 4, radix_entry=length)
        seconds += 2 * product_seconds(length * (64 + width))
        total += seconds
        if total >= to_beat:
            return None
        steps.append(_Step(p, kept, used, seconds))
        t //= p
        length = length // p + 1
        parts, above = _divided(parts - kept, p) + kept, _divided(above - used, p)
        parts, above = (Counter({x: k for x, k in c.items() if x <= t}) for c in (parts, above))
        poll()
    return steps, parts[1], length


def _divided(exponents: Counter[int], p: int) -> Counter[int]:
    return Counter({x // p: k for x, k in exponents.items()})


def _over_ones(numerator: fmpz_poly, t: int, k: int) -> fmpz:
    """The coefficient of z^t in numerator/(1 - z)^k."""
    if not k:
        return numerator[t] if t < numerator.length() else fmpz()
    total = fmpz()
    binomial = fmpz(t + 1).rising(k - 1) // fmpz(1).rising(k - 1)
    for e, c in enumerate(numerator.coeffs()):
        total += c * binomial
        if e == t:
            break
        binomial = binomial * (t - e) // (t - e + k - 1)
        poll()
    return total


def radix_route(
    ts: Sequence[int],
    a: Sequence[int],
    binomials: Sequence[int],
    bits: int,
    to_beat: float = inf,
    shift: int = 0,
) -> Route | None:
    """[z^t] prod (1 - z^e)/prod (1 - z^a_j). A `shift` gives the same values by other numbers."""
    plan = _plan(ts[-1] + shift, a, binomials, to_beat / len(ts))
    if not plan:
        return None
    steps, ones, length = plan
    costs = [step.seconds for step in steps]
    last = 3 * length * product_seconds(bits)

    def compute() -> Iterator[Fraction]:
        for total in paced(ts):
            t = total + shift
            numerator = fmpz_poly([1]).left_shift(shift)
            with stage(sum(costs) / (sum(costs) + last)):
                for step in paced(steps, costs):
                    t, digit = divmod(t, step.p)
                    product = numerator * step.multiplier()
                    numerator = fmpz_poly(product.coeffs()[digit :: step.p])
            yield Fraction(int(_over_ones(numerator, t, ones)))

    return Route(len(ts) * (sum(costs) + last), compute)
