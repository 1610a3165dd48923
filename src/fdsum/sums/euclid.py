"""Sums with at most two factors, by Euclid's algorithm. Cost: O(log(b)^2) bit operations."""

from collections.abc import Sequence
from fractions import Fraction

from fdsum.arith.integers import centered, fast, inverse, lowest_terms, residue
from fdsum.jobs.costs import price
from fdsum.progress import report

_STEPS_PER_REPORT = 256
_SHORT_BITS = 10_000  # up to here, an estimate guesses the steps, which saves an inverse


def sawtooth(x: int, k: int) -> int:
    """2 k ((x/k)), where ((y)) = y - floor(y) - 1/2, and is 0 at the integers."""
    x = residue(x, k)
    return 2 * x - k if x else 0


def sawtooth_sum(h: int, k: int, c: int) -> int:
    """12 k sum over j mod k of ((j/k)) (((h j + c)/k)), for coprime h and k.

    This is Knuth's generalized Dedekind sum. His reciprocity law, applied along Euclid's remainders
    m_1 = k, m_2 = h, ... with c_{j+1} = c_j mod m_{j+1}, gives the alternating sum of

        m_j/m_{j+1} + m_{j+1}/m_j + (1 + 6 c_j^2)/(m_j m_{j+1}) - 6 floor(c_j/m_{j+1}) - 3 e_j,

    with e_j = [c_j = 0] + [c_{j+1} != 0]. The fractions telescope to a combination of continuants
    over k. The backward pass sums that by Clenshaw's rule, so it multiplies only by quotients.
    """
    m, following, c = (fast(x, k.bit_length()) for x in (k, residue(h, k), residue(c, k)))
    quotients = []
    whole = 0
    sign = 1
    while following:
        q, rest = divmod(m, following)
        digit, next_c = divmod(c, following)
        whole += sign * (q - 6 * digit - 3 * ((c == 0) + (next_c != 0)))
        quotients.append((q, digit))
        m, following, c = following, rest, next_c
        sign = -sign
        if len(quotients) % _STEPS_PER_REPORT == 0:  # a step costs as much as m is long
            report((1 - (m.bit_length() / k.bit_length()) ** 2) / 3)

    y = next_y = 0
    last = 1
    for step, (q, digit) in enumerate(reversed(quotients), 1):
        sign = -sign
        previous_c = digit * m + c
        y, next_y = sign * (6 * digit * (previous_c + c) + last) + q * y + next_y, y
        m, following, c = q * m + following, m, previous_c
        last = 0
        if step % _STEPS_PER_REPORT == 0:
            report((1 + 2 * (m.bit_length() / k.bit_length()) ** 2) / 3)
    return int(k * whole + residue(h, k) + y)


def sawtooth_seconds(h: int, k: int) -> float:
    """The time of `sawtooth_sum`. It takes as many steps as h mod k, or its negative, has bits."""
    steps = abs(centered(residue(h, k), k)).bit_length()
    return steps * price(euclid_step=1, euclid_step_bit=k.bit_length())


def euclid_seconds(a: Sequence[int], b: int, count: int) -> float:
    """The time of `by_euclid` for this many values of n."""
    bits = b.bit_length()
    each = price(euclid_value=1, euclid_inverse=bits**1.1)
    if len(a) == 2 and bits > _SHORT_BITS:
        each += sawtooth_seconds(a[1] * inverse(a[0], b), b)
    elif len(a) == 2:
        each += price(euclid_step=bits)
    return count * each


def by_euclid(n: int, a: Sequence[int], b: int) -> Fraction:
    """s_n(a; b) for d <= 2, from 1/(1 - z) = 1/2 - sum over r mod b of ((r/b)) z^r."""
    at_zero = 0 if residue(n, b) else b
    if not a:
        return lowest_terms(at_zero - 1, b)
    unit = inverse(a[0], b)
    ends = sawtooth(n * unit, b)
    if len(a) == 1:
        return lowest_terms(ends + at_zero - 1, 2 * b)
    ends += sawtooth(n * inverse(a[1], b), b)
    return lowest_terms(3 * (ends + at_zero - 1) - sawtooth_sum(a[1] * unit, b, n * unit), 12 * b)
