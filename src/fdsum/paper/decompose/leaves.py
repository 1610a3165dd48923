"""The leaves of a decomposition, under the limits on their number and on time."""

import random
from collections.abc import Callable, Sequence
from time import perf_counter
from typing import TypeVar

from fdsum.errors import LimitError
from fdsum.progress import admit, poll, report

_N = TypeVar("_N")

_UNPLANNED_SECONDS = 0.05  # a tree that is done by then needs no forecast
_FORECAST_SECONDS = 0.8  # a forecast takes at most this long,
_FORECAST_SHARE = 0.1  # and about this share of the predicted time
_FEWEST_PATHS = 10
_ODDS = 1e12  # against refusing a tree that is within the limit
_AFTERWARDS = 1.5  # the leaves must still be made into terms


def leaves(
    root: _N, children: Callable[[_N], Sequence[_N]], limit: int, advice: str = ""
) -> list[_N]:
    """The nodes without children, from left to right.

    The tree grows a level at a time. Every node that is held stands for at least one leaf, so no
    more than `limit` are ever held.
    """
    too_many = LimitError(
        f"the decomposition has more than {limit:,} terms, which is the limit at this size{advice}"
    )
    forecast_due = perf_counter() + _UNPLANNED_SECONDS
    expected = 0.0
    level = [(root, False)]
    held = 1
    while not all(is_leaf for _, is_leaf in level):
        below = []
        for node, is_leaf in level:
            found = () if is_leaf else children(node)
            below += [(child, False) for child in found] or [(node, True)]
            held += max(len(found) - 1, 0)
            if not expected and perf_counter() > forecast_due:
                expected = _forecast(root, children, limit, too_many)
            if held > limit:
                raise too_many
            report(min(held / expected, 0.99) if expected else 0)
        level = below
    return [node for node, _ in level]


def _forecast(
    root: _N, children: Callable[[_N], Sequence[_N]], limit: int, too_many: LimitError
) -> float:
    """The number of leaves, from random paths (Knuth's estimator). A hopeless job ends here.

    The mean of a path's estimate x is the number of leaves. So within the limit, the product of
    the (1 + x/limit)/2 is a supermartingale, which reaches _ODDS with a chance of at most 1/_ODDS.
    """
    source = random.Random(0)
    start = perf_counter()
    paths = total = 0
    seconds = 0.0
    evidence = 1.0
    while True:
        node = root
        width = passed = 1
        while True:
            before = perf_counter()
            found = children(node)
            seconds += width * (perf_counter() - before)
            poll()
            if not found:
                break
            node = source.choice(found)
            width *= len(found)
            passed += len(found) - 1  # each has a leaf below it
            if passed > limit or evidence * width / limit > 2 * _ODDS:
                raise too_many
        paths += 1
        total += width
        evidence *= (1 + width / limit) / 2
        spent = perf_counter() - start
        predicted = _AFTERWARDS * seconds / paths
        enough = paths >= _FEWEST_PATHS and spent > _FORECAST_SHARE * predicted
        if enough or spent > _FORECAST_SECONDS:
            admit(predicted)
            return total / paths
