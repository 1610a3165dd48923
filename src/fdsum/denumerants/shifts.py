"""A numerator as shifts of one denumerant: [z^t] sum c_e z^e/prod (1 - z^a_j) = sum c_e D(t - e).

All the D(t - e) share one tree.
"""

from bisect import bisect_right
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from fdsum.denumerants.routes import plain_counts
from fdsum.jobs.problem import Reduction
from fdsum.limits import MAX_VALUES
from fdsum.progress import paced, poll

TERM_SECONDS = 4e-7  # one term at one t


def shifted_counts(
    numerator: Mapping[int, Any], a: Sequence[int], ts: Sequence[int]
) -> Reduction[list[Any]] | None:
    """The coefficient at each t, for ints or Fractions. None if that takes too many counts."""
    exponents, needed = sorted(numerator), set[int]()

    def reaching(t: int) -> list[int]:
        return exponents[: bisect_right(exponents, t)]

    for t in ts:
        needed.update([t - e for e in reaching(t)])
        poll()
        if len(needed) > MAX_VALUES:
            return None
    points = list(needed)

    def combine(found: list[int]) -> list[Any]:
        counts = dict(zip(points, found, strict=True))
        return [sum([numerator[e] * counts[t - e] for e in reaching(t)]) for t in paced(ts)]

    return plain_counts(points, a).then(combine, len(ts) * len(numerator) * TERM_SECONDS)


def expanded_binomials(exponents: Sequence[int], top: int, most: float) -> dict[int, int] | None:
    """prod (1 - z^e) up to z^top. None if that takes more than `most` steps."""
    terms = {0: 1}
    for e, k in Counter(exponents).items():
        if (most := most - len(terms) * min(k, top // e)) < 0:
            return None
        before, binomial = list(terms.items()), 1
        for i in range(1, min(k, top // e) + 1):
            binomial = -binomial * (k - i + 1) // i
            for n, c in before:
                if (shifted := n + i * e) <= top:
                    terms[shifted] = terms.get(shifted, 0) + binomial * c
            poll()
        terms = {n: c for n, c in terms.items() if c}
    return terms
