"""The m-th roots of unity z != 1 with every z^(a_j) != 1, as a signed sum of groups of roots."""

import random
from collections.abc import Iterable
from math import inf

from fdsum.arith.integers import gcd
from fdsum.arith.unity import unite
from fdsum.errors import LimitError
from fdsum.limits import MAX_GROUPS
from fdsum.progress import poll

Groups = dict[int, int]  # {order: coefficient}

_SAMPLE_WORK = 100_000  # gcds of words
_SAMPLE_GROUPS = 32


class RegularRoots:
    """The roots that are no poles. k factors can make 2^k groups, so they are listed lazily."""

    def __init__(self, a: Iterable[int], m: int) -> None:
        self._m = m
        self._waiting = set(a)
        self._poles: Groups = {1: 1}
        self._orders = {1}

    def groups(self) -> Groups:
        self._add_factors(inf)
        return self._groups_so_far()

    def sample(self) -> list[tuple[float, Groups]]:
        """A few of the groups for an estimate, with the number of groups that each stands for."""
        self._add_factors(_SAMPLE_WORK / (1 + self._m.bit_length() / 64))
        listed = list(self._groups_so_far().items())
        picked = random.Random(0).sample(listed[1:], min(len(listed[1:]), _SAMPLE_GROUPS))
        # At the most, each order that is still to come doubles the groups.
        coming = len({gcd(x, self._m) for x in self._waiting} - self._orders)
        others = (len(listed) * 2.0 ** min(coming, 100) - 1) / max(len(picked), 1)
        return [(1.0, dict(listed[:1])), (others, dict(picked))]

    def _add_factors(self, work: float) -> None:
        while self._waiting and work > 0:
            if (order := gcd(self._waiting.pop(), self._m)) not in self._orders:
                self._orders.add(order)
                work -= len(self._poles)
                unite(self._poles, order)
                poll()
            if len(self._poles) > MAX_GROUPS:
                raise LimitError(
                    f"leaving out these poles takes more than {MAX_GROUPS:,} groups of roots of "
                    "unity, which is the limit"
                )

    def _groups_so_far(self) -> Groups:
        if self._m in self._poles:
            return {}
        return {self._m: 1} | {g: -coefficient for g, coefficient in self._poles.items()}
