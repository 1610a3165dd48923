"""Sums with at most two factors, by Euclid's algorithm. Cost: O(log(b)^2) bit operations."""

from collections.abc import Sequence
from fractions import Fraction

from fdsum.arith.integers import fast, inverse


def sawtooth(x: int, k: int) -> int:
    """2 k ((x/k)), where ((y)) = y - floor(y) - 1/2, and is 0 at the integers."""
    x %= k
    return 2 * x - k if x else 0


def sawtooth_sum(h: int, k: int, c: int) -> int:
    """12 k sum over j mod k of ((j/k)) (((h j + c)/k)), for coprime h and k.

    This is Knuth's generalized Dedekind sum. His reciprocity law, applied along Euclid's remainders
    m_1 = k, m_2 = h, ... with c_{j+1} = c_j mod m_{j+1}, gives the alternating sum of

        m_j/m_{j+1} + m_{j+1}/m_j + (1 + 6 c_j^2)/(m_j m_{j+1}) - 6 floor(c_j/m_{j+1}) - 3 e_j,

    with e_j = [c_j = 0] + [c_{j+1} != 0]. The fractions telescope to a combination of continuants
    over k. The backward pass sums that by Clenshaw's rule, so it multiplies only by quotients.
    """
    m, following, c = (fast(x, k.bit_length()) for x in (k, h % k, c % k))
    quotients = []
    whole, sign = 0, 1
    while following:
        q, rest = divmod(m, following)
        digit, next_c = divmod(c, following)
        whole += sign * (q - 6 * digit - 3 * ((c == 0) + (next_c != 0)))
        quotients.append((q, digit))
        m, following, c, sign = following, rest, next_c, -sign

    y = next_y = 0
    last = 1
    for q, digit in reversed(quotients):
        sign = -sign
        previous_c = digit * m + c
        y, next_y = sign * (6 * digit * (previous_c + c) + last) + q * y + next_y, y
        m, following, c, last = q * m + following, m, previous_c, 0
    return int(k * whole + h % k + y)


def euclid_seconds(b: int, d: int, count: int) -> float:
    bits = b.bit_length()
    return count * (3e-6 + (bits * 1.5e-6 + bits * bits * 1.6e-10) * (d == 2))


def by_euclid(n: int, a: Sequence[int], b: int) -> Fraction:
    """s_n(a; b) for d <= 2, from 1/(1 - z) = 1/2 - sum over r mod b of ((r/b)) z^r."""
    at_zero = b if n % b == 0 else 0
    if not a:
        return Fraction(at_zero - 1, b)
    unit = inverse(a[0], b)
    ends = sawtooth(n * unit, b)
    if len(a) == 1:
        return Fraction(ends + at_zero - 1, 2 * b)
    ends += sawtooth(n * inverse(a[1], b), b)
    return Fraction(3 * (ends + at_zero - 1) - sawtooth_sum(a[1] * unit, b, n * unit), 12 * b)
