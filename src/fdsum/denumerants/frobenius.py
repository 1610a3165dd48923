"""The Frobenius number: the largest integer that is no sum of some parts."""

from collections.abc import Iterable, Sequence
from itertools import accumulate
from math import log
from typing import SupportsIndex, Unpack

from fdsum.arith.integers import common_factor, fast, gcd, inverse, quotient, residue
from fdsum.engine import native
from fdsum.errors import FdsumError, LimitError
from fdsum.jobs.costs import price
from fdsum.jobs.keywords import Limits, takes
from fdsum.jobs.meter import metered
from fdsum.limits import MAX_PERIOD, MAX_TABLE_BYTES
from fdsum.notation.arguments import checked_parts
from fdsum.notation.messages import abbreviate
from fdsum.progress import admit, paced, poll, report

_WORD = 2**64


@takes(Limits)
def frobenius_number(a: Iterable[SupportsIndex], **limits: Unpack[Limits]) -> int:
    """The largest t with no solution of a.x = t in integers x_j >= 0. It is -1 if a part is 1.

    >>> frobenius_number([6, 9, 20]), frobenius_number([17**4, 19**4, 23**4])
    (43, 110114503)
    >>> frobenius_number([12223, 12224, 36674, 61119, 85569])
    89643481

    Three parts may have any size, and take a time quadratic in their digits. More take a table of
    the residues of the least part, which may be up to 10^8. The keywords for long jobs are
    `progress` and `max_seconds`.
    """
    parts = sorted(set(checked_parts(a)))
    if not parts:
        raise FdsumError("a has no parts, so no positive number is a sum of them")
    if (common := common_factor(parts)) > 1:
        raise FdsumError(
            f"the parts have the common factor {abbreviate(common)}, so infinitely many numbers "
            "are no sum of them"
        )
    with metered(limits):
        return _frobenius(parts)


def _frobenius(parts: Sequence[int]) -> int:
    """Takes out common factors by Johnson's formula, g(h a', b) = h g(a', b) + (h - 1) b."""
    scale, shift = 1, 0
    parts = _without_repeated_residues(parts)
    while len(parts) > 1 and (found := _factor_of_all_but_one(parts)):
        h, b = found
        scale, shift = scale * h, shift + scale * (h - 1) * b
        parts = _without_repeated_residues(sorted({b, *(quotient(x, h) for x in parts if x != b)}))
    if len(parts) == 1:
        return shift - scale
    last = _of_three(*parts) if len(parts) == 3 else _by_table(parts[0], parts[1:])
    return scale * last + shift


def _without_repeated_residues(parts: Sequence[int]) -> list[int]:
    """A part is of no use if a smaller one has its residue modulo the least."""
    return sorted({residue(x, parts[0]): x for x in reversed(parts)}.values())


def _factor_of_all_but_one(parts: Sequence[int]) -> tuple[int, int] | None:
    """A factor h > 1 of all the parts but one, and that one."""
    before, after = (list(accumulate(xs, gcd, initial=0)) for xs in (parts, parts[::-1]))
    factors = (gcd(before[j], after[-2 - j]) for j in range(len(parts)))
    return next(((h, x) for h, x in zip(factors, parts, strict=True) if h > 1), None)


def _of_three(a: int, b: int, c: int) -> int:
    """Roedseth's algorithm, for pairwise coprime parts.

    The continued fraction of a/s with ceilings, for b s = c (mod a), has remainders s that fall and
    denominators p that rise. It is followed until r = b s - c p is no longer positive.
    """
    bits = a.bit_length()
    admit(price(frobenius_step_bit=bits * c.bit_length()))
    s = fast(residue(fast(c, bits) * inverse(b, a), a), bits)
    before = fast(a, bits), 0, fast(a, bits) * b  # each is a triple (s, p, r)
    now = s, 1, b * s - c
    while now[2] > 0:
        (s0, p0, r0), (s, p, r) = before, now
        if s0 <= 2 * s:  # a run of quotients 2 is an arithmetic progression, and can be long
            k = min(s // (s0 - s), -(-r // (r0 - r))) - 1
            before = s - k * (s0 - s), p + k * (p - p0), r - k * (r0 - r)
            now = before[0] - (s0 - s), before[1] + (p - p0), before[2] - (r0 - r)
        else:
            q = -(-s0 // s)
            before, now = now, (q * s - s0, q * p - p0, q * r - r0)
        report(min(2 - 2 * s.bit_length() / bits, 1))
    (s0, p0, _), (s, p, _) = before, now
    return int(b * (s0 - 1) + c * (p - 1) - min(b * s, c * p0) - a)


def _by_table(m: int, others: Sequence[int]) -> int:
    """Each class mod m has a least sum. The number before the largest of these is the answer."""
    kernel = native.kernel()
    top = (others[-1] + m).bit_length()
    bits = next((bits for bits in (32, 64, 128) if top < bits), 0) if kernel else 0
    entry_bytes = bits // 8 or 40 + (top + m.bit_length()) // 7
    most = min(MAX_PERIOD, MAX_TABLE_BYTES // entry_bytes)
    if m > most:
        raise LimitError(
            f"the least part is {abbreviate(m)}, and with more than three parts of this size the "
            f"limit is {most:,}"
        )
    if not (kernel and bits):
        admit(price(python_table_entry=2 * m * len(others)))
        return max(_least_sums(m, others)) - m
    admit(price(limb=m * len(others) * max(log(m) - 11, 1)))
    split = [(*divmod(x // m, _WORD), x % m) for x in others]
    high, low, r = kernel.least_sums(m, split, bits, report)
    return (high * _WORD + low - 1) * m + r


def _least_sums(m: int, others: Sequence[int]) -> list[int]:
    """The least sum in each class mod m, as kernel/apery.hpp finds it, on integers of any size."""
    least = [0] + [m * others[-1]] * (m - 1)
    for x in paced(others):
        cycles = gcd(x, m)
        for first in range(cycles):
            r = min(range(first, m, cycles), key=least.__getitem__)
            total = least[r]
            for _ in range(m // cycles - 1):
                r = (r + x) % m
                total = least[r] = min(least[r], total + x)
                poll()
    return least
