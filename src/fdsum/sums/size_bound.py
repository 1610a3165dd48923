"""A proved bound on |b s_n(a; b)| that is near its true size, for a_j coprime to b.

Let v_j be the residue of k a_j nearest to 0. Term k is at most prod_j b/(4 |v_j|), and the plain
bound lets all the |v_j| be small at once. In a typical lattice they never are, and a few reduced
bases prove it.

Fix a step h. For y in N^d with sum K, call the box y empty if no k != 0 (mod b) has
|v_j| <= b/2^(h y_j) at every j with y_j > 0. Suppose that all these boxes are empty. Sort the k by
the signs of v_2..v_d, and by the z_j with b/2^(h z_j + h) < |v_j| <= b/2^(h z_j), for j > 1. Then
y = (K - sum z, z_2..z_d) has y_1 > 0, and there are at most (2 K)^(d-1) classes. The box y holds
no k of its class, and no difference of two. So their v_1 keep a distance b/2^(h y_1) from 0 and
from each other, and the sum of b/|v_1| is at most 2 (1 + h K) 2^(h y_1). In all,

    |b s_n| <= (1 + h K) K^(d-1) 2^(h (K + d - 1) - d).

A box is empty as a rule once h K is a little above log2 b. The bound then has about
(1 + (d - 1)/K) log2 b bits, where the plain one has d log2 b.
"""

from collections.abc import Callable, Iterator, Sequence
from math import comb

from fdsum.arith.lattices import Rows, triangular_basis
from fdsum.arith.unity import size_bits
from fdsum.engine import tuning
from fdsum.jobs.costs import price
from fdsum.progress import poll

_MOST_STEPS = 16  # a larger K gains little


def sum_bits(a: Sequence[int], b: int, seconds: Callable[[int], float]) -> int:
    """Bits that |b s_n| stays below for every n. `seconds(bits)` is the sum's time with a bound.

    K is chosen so that the proof and the sum together take the least time.
    """
    d = len(a)
    plain = size_bits(b, d)
    each = price(weighted_lattice=10 + d * d * (1 + b.bit_length() / 1000) ** 1.2)
    plans = [(seconds(plain), plain, 0, 0)]
    for steps in range(2, _MOST_STEPS):
        proof = each * comb(steps + d - 1, steps)
        if proof > min(tuning.BOUND_SHARE * plans[0][0], tuning.BOUND_SECONDS):
            break
        h = (b.bit_length() + tuning.BOX_MARGIN * (d + 4)) // steps + 1
        bits = ((1 + h * steps) * steps ** (d - 1)).bit_length() + h * (steps + d - 1) - d
        plans.append((proof + seconds(bits), bits, h, steps))
    _, bits, h, steps = min(plans)
    return bits if steps and _are_boxes_empty(a, b, h, steps) else plain


def _are_boxes_empty(a: Sequence[int], b: int, h: int, steps: int) -> bool:
    """Whether shortest vectors prove every box empty.

    Under the weights 2^(h y_j), a point of a box with e sides has a length of at most b sqrt(e).
    """
    from fdsum.arith.shortest import shortest_vector  # late: it imports FLINT

    bases: dict[tuple[int, ...], Rows] = {}  # the latest reduced one, on each set of coordinates
    for y in _compositions(steps, len(a)):
        support = tuple(j for j, x in enumerate(y) if x)
        e = len(support)
        basis = bases.get(support) or triangular_basis([[a[j] for j in support]], b, e)
        shifts = [h * y[j] for j in support]
        v, bases[support] = shortest_vector(basis, shifts)
        if sum((x << shift) ** 2 for x, shift in zip(v, shifts, strict=True)) <= e * b * b:
            return False
        poll()
    return True


def _compositions(total: int, length: int) -> Iterator[tuple[int, ...]]:
    if length == 1:
        yield (total,)
        return
    for first in range(total + 1):
        yield from ((first, *rest) for rest in _compositions(total - first, length - 1))
