"""Measures the constants of engine/tuning.py and jobs/costs.py on this machine.

    python benchmarks/tune.py [stop] [budget] [mesh_step] [mesh_margin] [mesh_bits]
                              [python_stop] [ray_stop] [model]

The sweeps print the time at each setting, over the best. The model prints its constants.
"""

import sys
from collections.abc import Callable, Sequence
from math import inf
from statistics import geometric_mean, mean, median
from typing import Any

from common import Sum, fresh, header, our_seconds, rng, row, run_sections, timed
from flint import fmpz

from fdsum import Polytope
from fdsum.arith.unity import size_bits
from fdsum.engine import model as cost_model
from fdsum.engine import native, table, tuning
from fdsum.engine.cones import ConeRoute
from fdsum.engine.node import children, congruence_node
from fdsum.engine.primes import chinese_remainder, primes_needed, word_primes
from fdsum.engine.task import Task
from fdsum.jobs.costs import pace, price
from fdsum.polytopes.geometry.vertex_cones import RayCones
from fdsum.polytopes.routes.rays import ray_sum
from fdsum.sums.sylvester import waves_route

# Pairs of d and log10 b that take some milliseconds: by a tree, and by a mesh.
TREES = [(2, 18), (3, 18), (4, 18), (5, 14), (6, 12), (7, 10), (8, 9), (9, 8), (10, 9), (11, 9)]
TREES += [(12, 9), (14, 5)]
MESHES = [(2, 300), (2, 3000), (3, 50), (3, 230), (4, 30), (4, 54), (5, 28), (6, 22)]


def primes_for(problem: Sum) -> int:
    return primes_needed(size_bits(problem[2], len(problem[1])))


def walk_seconds(problem: Sum, limit: float = inf) -> float:
    n, a, b = problem
    node = congruence_node(1, b, a, [n], [3 ** (30 + j) + j for j in range(len(a))], [0])
    return Task([node], word_primes(0, primes_for(problem)), False, limit)()[1]


def sweep(
    name: str, settings: Sequence[Any], sizes: Sequence[tuple[int, int]], wrap: Callable
) -> None:
    """The settings take turns on each input, so that a change in the machine's speed hits all."""
    header(f"(d, log10 b) \\ {name}", *map(str, settings))
    saved = getattr(tuning, name)
    for d, digits in sizes:
        times: list[list[float]] = []
        while len(times) < 3 or sum(map(sum, times)) < 3:
            setattr(tuning, name, saved)
            limit = 6 * walk_seconds(problem := fresh(d, 10**digits))
            times.append([])
            for setting in settings:
                setattr(tuning, name, wrap(setting))
                times[-1].append(walk_seconds(problem, limit))
        means = list(map(geometric_mean, zip(*times, strict=True)))
        row((d, digits), *(f"{x / min(means):.2f}" for x in means))
    setattr(tuning, name, saved)


def for_every_d(x: Any) -> tuple[Any]:
    return (x,)


def stop() -> None:
    sweep("STOP", [2**k for k in range(12, 23)], TREES, for_every_d)


def budget() -> None:
    sweep("BUDGET", [4**k for k in range(5, 14)], TREES[1:], for_every_d)


def mesh_step() -> None:
    sweep("MESH_STEP", [6, 7, 8, 9, 10, 12, 14, 16, 18, 21], MESHES, for_every_d)


def mesh_margin() -> None:
    sweep("MESH_MARGIN", [-2, 0, 2, 4, 6], MESHES[2:], float)


def mesh_bits() -> None:
    """The mesh, and then the tree. MESH_BITS is where the first begins to win."""
    sizes = [
        (2, 18),
        (3, 15),
        (3, 18),
        (4, 15),
        (4, 18),
        (5, 15),
        (5, 18),
        (6, 15),
        (6, 18),
        (7, 18),
    ]
    sweep("MESH_BITS", [41, 1000], sizes, lambda bits: (bits,) * 9)


def without_kernel(action: Callable[[], float | None]) -> float | None:
    saved, native.kernel = native.kernel, lambda: None
    try:
        return action()
    finally:
        native.kernel = saved


def python_stop() -> None:
    without_kernel(
        lambda: sweep("PYTHON_STOP", [4096, 1024, 256, 64, 16], [(3, 15), (4, 8), (6, 5)], int)
    )


def ray_stop() -> None:
    """On the cones of random lattice simplices, with coordinates of so many digits."""
    settings, saved = [2**k for k in range(6, 13)], tuning.RAY_STOP
    header("(d, digits) \\ RAY_STOP", *map(str, settings))
    for d, digits in [(3, 6), (4, 4), (5, 3), (6, 2)]:
        points = [[rng.randrange(10**digits) for _ in range(d)] for _ in range(d + 1)]
        full = Polytope.from_vertices(points)._full
        cones, times = [cone for cones in RayCones(full) for cone in cones], []
        for tuning.RAY_STOP in settings:
            route = ConeRoute(ray_sum(full, cones, [1]))
            times.append(min(timed(lambda r=route: list(r.run()))[0] for _ in range(3)))
        row((d, digits), *(f"{x / min(times):.2f}" for x in times))
    tuning.RAY_STOP = saved


def entry_seconds(d: int, b: int) -> float:
    """One entry of a period in one pass."""
    problems = [fresh(d, b) for _ in range(5)]
    return median(timed(lambda p=p: table.period_table(*p[1:]))[0] / p[2] for p in problems) / (
        d + 1
    )


def modelled(problem: Sum, zeros: int = 0) -> float:
    return cost_model.tree_seconds(problem[2], len(problem[1]), zeros, 1, primes_for(problem))


def model() -> None:
    def show(name: str, value: float) -> None:
        print(f"{name} = {value:.2g}")

    print()
    show("The pace of this machine, by which the prices below are to be divided,", pace())
    for d, digits in TREES:
        problems = [fresh(d, 10**digits) for _ in range(40 if d < 12 else 10)]
        error = mean(walk_seconds(p) / modelled(p) for p in problems)
        last = len(tuning.LEAF_WORK) - 1
        show(f"LEAF_WORK[{d}]", tuning.LEAF_WORK[min(d, last)] * error)
    for d, digits in MESHES:
        problems = [fresh(d, 10**digits) for _ in range(3)]
        show(
            f"the mesh at ({d}, 10^{digits}), over its model",
            mean(walk_seconds(p) / modelled(p) for p in problems),
        )

    cones = [(n, [0, 0, *a], b) for n, a, b in (fresh(4, 10**6) for _ in range(9))]
    error = mean(walk_seconds(p) / modelled(p, 2) for p in cones)
    wide = Task([congruence_node(1, 1, [0], [0], [1], [2**320_000])], word_primes(0, 200), False)
    show("word", wide()[1] / 10_000 / 200)
    show("cone", price(cone=error))
    show(
        "call",
        median(
            our_seconds(fresh(3, 9), method="cones") - our_seconds(fresh(3, 9), method="table")
            for _ in range(999)
        ),
    )
    nodes = [
        congruence_node(1, b, a, [n], a, [0]) for n, a, b in (fresh(3, 10**25) for _ in range(99))
    ]
    show("python_step", median(timed(lambda x=x: children(x))[0] for x in nodes))
    show(
        "prime",
        timed(lambda: chinese_remainder(range(2000), word_primes(0, 2000)))[0] / 2000,
    )
    residues, primes = [rng.getrandbits(47) for _ in range(20)], word_primes(0, 20)
    times = (timed(lambda: chinese_remainder(residues, primes))[0] for _ in range(99))
    show("residue", median(times) / 20**1.2)
    x, y = (fmpz(rng.getrandbits(5 * 10**6)) for _ in range(2))
    show("product_bit", timed(lambda: x * y)[0] / 10**7)
    show(
        "pricing_waves",
        10 * median(timed(lambda: waves_route(range(1, 9), [5]))[0] for _ in range(99)),
    )
    problem = fresh(4, 10**10)
    show("PYTHON_SLOWDOWN", without_kernel(lambda: walk_seconds(problem)) / walk_seconds(problem))

    show("limb", entry_seconds(20, 2**12) / 2 / 4.5)  # such a table has 4 limbs
    for k in (14, 16, 18, 20, 22):  # CACHE_BYTES is where this rises, and MISS_FACTOR by how much
        show(f"an entry of a table of {3 << (k + 3):,} bytes", entry_seconds(4, 2**k))
    show("python_table_entry", without_kernel(lambda: entry_seconds(4, 10**4)))


if __name__ == "__main__":
    sweeps = [stop, budget, mesh_step, mesh_margin, mesh_bits, python_stop, ray_stop]
    run_sections([*sweeps, model], sys.argv[1:])
