"""The routes to s_n(a; b) for several n, and the choice between them.

Every route leaves out the roots at which a factor vanishes. For coprime a_j there are none.
FLINT takes longer to import than a small sum takes, so the routes that need it import it late.
"""

from collections.abc import Sequence
from fractions import Fraction
from math import gcd

from fdsum.arith.integers import centered, inverse
from fdsum.arith.roots import denominator_bound, regular_roots, size_bits
from fdsum.engine import tuning
from fdsum.engine.cones import Cones, primes_needed
from fdsum.engine.job import Job, Route, fastest
from fdsum.engine.model import sum_seconds
from fdsum.engine.node import Node, make_node
from fdsum.engine.table import period_seconds, period_table, periods_seconds
from fdsum.sums.euclid import by_euclid, euclid_seconds


def _table(ns: Sequence[int], a: Sequence[int], b: int) -> Route:
    def compute(job: Job) -> list[Fraction]:
        table, denominator = period_table(a, b, job.report)
        return [Fraction(table(n), denominator) for n in ns]

    return Route(period_seconds(len(a), b), compute)


def _euclid(ns: Sequence[int], a: Sequence[int], b: int) -> Route:
    return Route(euclid_seconds(b, len(a), len(ns)), lambda _: [by_euclid(n, a, b) for n in ns])


def _cones(ns: Sequence[int], a: Sequence[int], b: int) -> Route:
    """b s_n = b F(b) - F(1). With poles, larger groups than the trivial one are taken off."""
    d = len(a)
    scale = denominator_bound(b, d)
    bits = size_bits(b, d) + scale.bit_length()

    def roots(c: Sequence[int]) -> list[Node]:
        groups = regular_roots(a, b).items()
        return [make_node(scale * k * g, g, a, ns, c, [0] * len(ns)) for g, k in groups]

    return Cones(roots, d, b * scale, bits, sum_seconds(a, b, len(ns), primes_needed(bits)))


def _reference(ns: Sequence[int], a: Sequence[int], b: int, method: str) -> Route:
    """The routes that are there to be read. Each has a limit of size, and none of time."""
    if method == "definition":
        from fdsum.sums.definition import by_definition

        return Route(0, lambda _: by_definition(ns, a, b))
    from fdsum.symbolic.paper import symbolic_sum

    return Route(0, lambda _: [symbolic_sum(n, tuple(a), b, method) for n in ns])


def _auto(ns: Sequence[int], a: Sequence[int], b: int, job: Job) -> Route:
    d = len(a)
    if d <= 2 and all(gcd(x, b) == 1 for x in a) and not job.saved:
        if len(ns) == 1:
            return _euclid(ns, a, b)
        others = [_euclid(ns, a, b), _table(ns, a, b)]
    else:
        others = [_table(ns, a, b)]
    if others[0].seconds < tuning.CALL_SECONDS and not job.saved:
        return others[0]
    cones = _cones(ns, a, b)
    best = min(cones.seconds, others[0].seconds)
    if d > 2 and best > tuning.WAVES_SECONDS:
        units = [1, inverse(a[0], b)] if gcd(a[0], b) == 1 else [1]
        least, k = min((periods_seconds(d, [centered(k * x, b) for x in a]), k) for k in units)
        if least < best:  # each part has a wave, which starts as a period
            from fdsum.sums.sylvester import reciprocity_route

            others.append(reciprocity_route(ns, a, b, k))
    return fastest(job, cones, others)


def choose(ns: Sequence[int], a: Sequence[int], b: int, method: str, job: Job) -> Route:
    """The route of this method, for n and a_j in [0, b), and gcd(b, a) = 1 unless d = 0."""
    if job.checking:  # the conjugate sum has the same value, and other steps in every route
        ns, a = [-n % b for n in ns], [-x % b for x in reversed(a)]
    if method == "table":
        return _table(ns, a, b)
    if method not in ("auto", "cones"):
        return _reference(ns, a, b, method)
    if not a:
        return _euclid(ns, a, b)
    if not all(a):  # a factor vanishes at every root, or b = 1 and there is no root
        return Route(0, lambda _: [Fraction(0)] * len(ns))
    return _cones(ns, a, b) if method == "cones" else _auto(ns, a, b, job)
