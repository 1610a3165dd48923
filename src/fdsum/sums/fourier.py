"""The Fourier-Dedekind sum: its public functions, and the checks on their arguments."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import gcd
from typing import SupportsIndex, Unpack

from fdsum.engine.job import Job, Options
from fdsum.errors import FdsumError
from fdsum.limits import MAX_VALUES
from fdsum.notation.arguments import as_integer, as_integers, as_modulus, require_coprime
from fdsum.sums.routes import choose
from fdsum.symbolic import PAPER_METHODS

METHODS = ("auto", "cones", "table", "definition", *PAPER_METHODS)

_SKIP_ADVICE = "; skip_poles=True (--skip-poles) leaves out the roots at which a factor vanishes"


def checked_factors(
    a: Iterable[SupportsIndex], b: SupportsIndex, skip_poles: bool, method: str = "auto"
) -> tuple[list[int], int]:
    """(a mod b, b), or the reason why they make no sum."""
    if method not in METHODS:
        raise FdsumError(f"method must be one of {', '.join(METHODS)}, not {method!r}")
    factors, modulus = as_integers(a, "a"), as_modulus(b)
    if not skip_poles:
        require_coprime(factors, modulus, _SKIP_ADVICE)
    elif method in PAPER_METHODS:
        require_coprime(factors, modulus, f", and the method {method!r} cannot skip poles")
    return [x % modulus for x in factors], modulus


def _without_common_factor(a: list[int], b: int) -> tuple[list[int], int, int]:
    """(a/h, b/h, h) for h = gcd(b, a). s_n(a; b) is s_{n/h}(a/h; b/h) if h | n, and else 0."""
    h = gcd(b, *a) if a else 1
    return ([x // h for x in a], b // h, h) if h > 1 else (a, b, 1)


def _values(ns: Sequence[int], a: list[int], b: int, method: str, job: Job) -> list[Fraction]:
    a, b, h = _without_common_factor(a, b)
    reduced = [n // h % b for n in ns]
    values = job.solve(
        ("sum", reduced, a, b), len(ns), lambda job: choose(reduced, a, b, method, job)
    )
    if h > 1:
        return [Fraction(0) if n % h else x for n, x in zip(ns, values, strict=True)]
    return values


def fourier_dedekind(
    n: SupportsIndex,
    a: Iterable[SupportsIndex],
    b: SupportsIndex,
    *,
    method: str = "auto",
    threads: SupportsIndex | None = None,
    skip_poles: bool = False,
    **options: Unpack[Options],
) -> Fraction:
    """The Fourier-Dedekind sum, exactly. With xi = exp(2 pi i / b),

        s_n(a_1..a_d; b) = (1/b) sum_{k=1}^{b-1} xi^(kn) / prod_j (1 - xi^(k a_j)).

    The a_j are any integers coprime to b >= 1. With `skip_poles` they need not be coprime, and the
    k at which a factor vanishes are left out.

    >>> fourier_dedekind(4, [4, 3, 5], 7)
    Fraction(1, 7)
    >>> fourier_dedekind(0, [1, 2, 5, 7], 14, skip_poles=True)
    Fraction(-1, 7)
    >>> fourier_dedekind(1, [1, 1], 10**20 + 1)
    Fraction(-833333333333333333350000000000000000000, 100000000000000000001)

    `method` is "auto" (the fastest), "cones" (a number of steps that grows like a power of log b,
    and exponentially in d), "table" (O(b d)), "definition" (the sum itself), or one of the paper's:
    "barvinok", "cteuclid", "lllcteuclid" and "latte". `threads` defaults to every core.

    For long jobs there are `progress` (True, or a function of the finished share), `checkpoint`
    (a path), `executor` (any concurrent.futures.Executor), `max_seconds` (the limit on the
    predicted time: a day, or None for no limit) and `check` (compute it twice, in two ways).
    """
    ns = [as_integer(n, "n")]
    a_mod_b, modulus = checked_factors(a, b, skip_poles, method)
    return _values(ns, a_mod_b, modulus, method, Job(threads, **options))[0]


def fourier_dedekind_values(
    ns: Iterable[SupportsIndex],
    a: Iterable[SupportsIndex],
    b: SupportsIndex,
    *,
    method: str = "auto",
    threads: SupportsIndex | None = None,
    skip_poles: bool = False,
    **options: Unpack[Options],
) -> list[Fraction]:
    """s_n(a; b) for each n in `ns`, from one tree. The keywords are those of `fourier_dedekind`.

    >>> fourier_dedekind_values([0, 3, -1], [3, 5], 7)
    [Fraction(1, 7), Fraction(-2, 7), Fraction(0, 1)]
    """
    shifts = as_integers(ns, "ns", MAX_VALUES)
    a_mod_b, modulus = checked_factors(a, b, skip_poles, method)
    job = Job(threads, **options)
    return _values(shifts, a_mod_b, modulus, method, job) if shifts else []


def estimate(
    a: Iterable[SupportsIndex],
    b: SupportsIndex,
    *,
    method: str = "auto",
    threads: SupportsIndex | None = None,
    skip_poles: bool = False,
) -> float:
    """The seconds that `fourier_dedekind(n, a, b)` would take on this machine, for any n.

    >>> estimate([3, 5, 11], 10**18 + 9) < 1
    True

    It times a few random branches of the tree and scales them up, which takes under a second.
    """
    a_mod_b, modulus, _ = _without_common_factor(*checked_factors(a, b, skip_poles, method))
    if method not in ("auto", "cones", "table"):
        raise FdsumError(f"there is no estimate for the method {method!r}")
    job = Job(threads)
    return choose([modulus // 3], a_mod_b, modulus, method, job).estimate(job)
