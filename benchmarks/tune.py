"""Measures the constants of fdsum.engine.tuning on this machine.

    python benchmarks/tune.py [stop] [exact_table] [search] [python_stop] [model]

The sweeps print the time at each setting, over the best, until it has doubled.
The model prints its constants.
"""

import sys
from collections.abc import Callable, Sequence
from statistics import geometric_mean, mean, median

from common import Sum, fresh, header, our_seconds, rng, row, run_sections, timed
from flint import fmpz

from fdsum.engine import model as cost_model
from fdsum.engine import native, table, tuning
from fdsum.engine.node import children, make_node
from fdsum.engine.primes import chinese_remainder, word_primes
from fdsum.engine.task import Task
from fdsum.sums.sylvester import waves_route

# For each d, log10 of a b whose tree takes some milliseconds.
DIGITS = {
    2: 18,
    3: 18,
    4: 18,
    5: 13,
    6: 11,
    7: 9,
    8: 8,
    9: 7,
    10: 7,
    11: 6,
    12: 6,
    14: 6,
    16: 6,
    20: 5,
}


def walk_seconds(problem: Sum) -> float:
    n, a, b = problem
    node = make_node(1, b, a, [n], [3 ** (30 + j) + j for j in range(len(a))], [0])
    return min(Task([node], word_primes(0, 8), False)()[1] for _ in range(2))


def sweep(name: str, settings: Sequence[int], sizes: dict[int, int], wrap: Callable) -> None:
    header(f"d \\ {name}", *map(str, settings))
    saved = getattr(tuning, name)
    for d, digits in sizes.items():
        problems = [fresh(d, 10**digits) for _ in range(8)]
        times: list[float] = []
        while len(times) < len(settings) and (not times or times[-1] < 2 * min(times)):
            setattr(tuning, name, wrap(settings[len(times)]))
            times.append(geometric_mean(map(walk_seconds, problems)))
        row(d, *(f"{x / min(times):.2f}" for x in times))
    setattr(tuning, name, saved)


def stop() -> None:
    sweep("STOP", [2**k for k in range(19, 8, -1)], DIGITS, lambda x: (x,))


def exact_table() -> None:
    sizes = {d: digits for d, digits in DIGITS.items() if d >= 8}
    sweep("TABLE", [2**18, 2**15, 2**12, 2**9, 0], sizes, lambda x: (x,))


def search() -> None:
    sweep("SEARCH", [256, 64, 16, 4, 1, 0], {d: DIGITS[d] for d in (3, 4, 6, 8, 10)}, int)


def without_kernel(action: Callable[[], float | None]) -> float | None:
    saved, native.kernel = native.kernel, lambda: None
    try:
        return action()
    finally:
        native.kernel = saved


def python_stop() -> None:
    without_kernel(
        lambda: sweep("PYTHON_STOP", [4096, 1024, 256, 64, 16], {3: 15, 4: 8, 6: 5}, int)
    )


def entry_seconds(d: int, b: int) -> float:
    """One entry of a period in one pass."""
    problems = [fresh(d, b) for _ in range(5)]
    return median(timed(lambda p=p: table.period_table(*p[1:]))[0] / p[2] for p in problems) / (
        d + 1
    )


def model() -> None:
    def show(name: str, value: float) -> None:
        print(f"{name} = {value:.2g}")

    print()
    for d, digits in DIGITS.items():
        problems = [fresh(d, 10**digits) for _ in range(12 if d < 12 else 5)]
        error = mean(walk_seconds(p) / cost_model.tree_seconds(p[2], d) for p in problems)
        last = len(tuning.LEAF_SECONDS) - 1
        now = tuning.LEAF_SECONDS[min(d, last)] * tuning.LEAF_GROWTH ** max(d - last, 0)
        show(f"LEAF_SECONDS[{d}]", now * error)  # the ratio of the last ones is LEAF_GROWTH

    cones = [(n, [0, 0, *a], b) for n, a, b in (fresh(4, 10**6) for _ in range(9))]
    error = mean(walk_seconds(p) / cost_model.tree_seconds(p[2], 6, 2) for p in cones)
    show(
        "SINE_SECONDS",
        median(walk_seconds(p) / p[2] / 9 for p in [fresh(8, 2**14) for _ in range(9)]),
    )
    wide = Task([make_node(1, 1, [0], [0], [1], [2**320_000])], word_primes(0, 200), False)
    show("WORD_SECONDS", wide()[1] / 10_000 / 200)
    show("CONE_SECONDS", tuning.CONE_SECONDS * error)
    show(
        "CALL_SECONDS",
        median(
            our_seconds(fresh(3, 9), method="cones") - our_seconds(fresh(3, 9), method="table")
            for _ in range(999)
        ),
    )
    nodes = [make_node(1, b, a, [n], a, [0]) for n, a, b in (fresh(3, 10**25) for _ in range(99))]
    show("STEP_SECONDS", median(timed(lambda x=x: children(x))[0] for x in nodes))
    show(
        "PRIME_SECONDS",
        timed(lambda: chinese_remainder(range(2000), word_primes(0, 2000)))[0] / 2000,
    )
    residues, primes = [rng.getrandbits(47) for _ in range(20)], word_primes(0, 20)
    times = (timed(lambda: chinese_remainder(residues, primes))[0] for _ in range(99))
    show("VALUE_SECONDS", median(times) / 20**1.2)
    x, y = (fmpz(rng.getrandbits(5 * 10**6)) for _ in range(2))
    show("PRODUCT_SECONDS", timed(lambda: x * y)[0] / 10**7)
    show(
        "WAVES_SECONDS",
        10 * median(timed(lambda: waves_route(range(1, 9), 5))[0] for _ in range(99)),
    )
    problem = fresh(4, 10**10)
    show("PYTHON_SLOWDOWN", without_kernel(lambda: walk_seconds(problem)) / walk_seconds(problem))

    show("LIMB_SECONDS", entry_seconds(20, 2**12) / 2 / 4.5)  # such a table has 4 limbs
    for k in (14, 16, 18, 20, 22):  # CACHE_BYTES is where this rises, and MISS_FACTOR by how much
        show(f"an entry of a table of {3 << (k + 3):,} bytes", entry_seconds(4, 2**k))
    show("PYTHON_ENTRY_SECONDS", without_kernel(lambda: entry_seconds(4, 10**4)))


if __name__ == "__main__":
    run_sections([stop, exact_table, search, python_stop, model], sys.argv[1:])
