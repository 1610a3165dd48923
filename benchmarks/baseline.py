"""This checkout beside the release, on the same fresh inputs, one thread each. Values must agree.

    python benchmarks/baseline.py [targets] [grid] [structured] [slope]

The first run installs the release from git into build/baseline, which needs a compiler.
"""

import pickle
import subprocess
import sys
import venv
from collections.abc import Iterable
from functools import cache
from math import log
from pathlib import Path
from statistics import geometric_mean, linear_regression, mean
from typing import Any

from common import GRID, LONG_GRID, duration, fresh, header, rng, row, run_sections
from estimates import counts, near, sums

import fdsum
from fdsum.engine.mesh import Cubes, cell_nodes
from fdsum.engine.model import grid_for
from fdsum.engine.node import Node, children, congruence_node

RELEASE = "2aa2fbd"
ROOT = Path(__file__).resolve().parents[1]
TARGETS = {(3, 230): 6, (3, 800): 10, (4, 54): 5, (4, 120): 20, (5, 47): 10}
TARGETS |= {(6, 18): 2.5, (8, 11): 2.5, (12, 7): 2.5}
LONGEST = 20  # seconds, for a structured job

WORKER = """
import os, pickle, sys, time, fdsum
if hasattr(os, "sched_setaffinity"):  # the cores of a shared machine differ in speed
    os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
while sys.stdin.buffer.peek(1):
    name, arguments, keywords = pickle.load(sys.stdin.buffer)
    start = time.perf_counter()
    value = getattr(fdsum, name)(*arguments, threads=1, **keywords)
    pickle.dump((time.perf_counter() - start, value), sys.stdout.buffer)
    sys.stdout.buffer.flush()
"""

Call = tuple[str, tuple[Any, ...], dict[str, Any]]  # a function of fdsum, and its arguments


def release_python() -> Path:
    folder = ROOT / "build" / "baseline"
    if not (folder / "bin" / "fdsum").exists():
        venv.create(folder, with_pip=True, clear=True)
        source = f"git+{ROOT.as_uri()}@{RELEASE}"
        subprocess.run([folder / "bin" / "pip", "install", "-q", source], check=True)
    return folder / "bin" / "python"


@cache
def workers() -> list[subprocess.Popen]:
    """The release's process, and then ours."""
    return [
        subprocess.Popen(
            [python, "-I", "-c", WORKER], stdin=subprocess.PIPE, stdout=subprocess.PIPE
        )
        for python in (release_python(), sys.executable)
    ]


def both(call: Call) -> list[float]:
    results = []
    for worker in workers():
        pickle.dump(call, worker.stdin)
        worker.stdin.flush()
        results.append(pickle.load(worker.stdout))
    (theirs, their_value), (ours, our_value) = results
    if their_value != our_value:
        raise SystemExit(f"the values differ: {call}")
    return [theirs, ours]


def compare(name: object, calls: Iterable[Call], target: float = 1) -> None:
    """The two take turns, on as many of the calls as fit in some seconds."""
    times = []
    for call in calls:
        times.append(both(call))
        if sum(map(sum, times)) > (8 if target > 1 else 2):
            break
    theirs, ours = map(geometric_mean, zip(*times, strict=True))
    verdict = f"{target:g}" if theirs / ours >= target else f"{target:g}, missed"
    row(name, len(times), duration(theirs), duration(ours), f"{theirs / ours:.2f}", verdict)


def start_table() -> None:
    both(("fourier_dedekind", fresh(3, 10**300), {}))  # the imports
    header("Input", "Inputs", "Release", "Now", "Ratio", "Target")


def random_sums(d: int, digits: int, target: float = 1) -> None:
    calls = (("fourier_dedekind", fresh(d, 10**digits), {}) for _ in range(300))
    compare(f"({d}, 10^{digits})", calls, target)


def targets() -> None:
    start_table()
    for (d, digits), target in TARGETS.items():
        random_sums(d, digits, target)


def grid() -> None:
    start_table()
    for d, digits in [*GRID, *LONG_GRID, (1, 9), (2, 18), (3, 1), (3, 3), (8, 2)]:
        random_sums(d, digits)


def structured() -> None:
    """The jobs of estimates.py."""
    start_table()
    for name, (a, b) in sums().items():
        if fdsum.estimate(a, b, threads=1, skip_poles=True) < LONGEST / 10:
            compare(name, [("fourier_dedekind", (near(b), a, b), {"skip_poles": True})])
    for name, (t, a) in counts().items():
        if fdsum.estimate_denumerant(t, a, threads=1) < LONGEST:
            compare(name, [("denumerant", (t, a), {})])


def unimodular_cones(node: Node) -> float:
    """Their number below a node, without bias, from one random path."""
    count = 1
    while node.m > 1:
        found = children(node)
        count, node = count * len(found), rng.choice(found)
    return count


def cones(d: int, digits: int, samples: int = 1500) -> float:
    """The unimodular cones of a mesh whose cells are decomposed to the end, from random cubes."""
    _, a, b = fresh(d, 10**digits)
    node, mesh = congruence_node(1, b, a, [0], [0] * d, [0]), grid_for(b, d)
    numbers = (rng.randrange(mesh.cubes) for _ in range(samples))
    cubes = (filter(None, cell_nodes(Cubes(node, mesh, k, k + 1))) for k in numbers)
    return mesh.cubes * mean(sum(map(unimodular_cones, cells)) for cells in cubes)


def slope() -> None:
    """Of log cones against log log b."""
    sizes = [100, 200, 400, 800]
    header("d", *(f"Cones at 10^{k}" for k in sizes), "Slope", "Target")
    for d in (3, 4):
        found = [cones(d, digits) for digits in sizes]
        fit = linear_regression([log(k) for k in sizes], [log(x) for x in found]).slope
        verdict = f"{d - 1} ± 0.2" + ", missed" * (abs(fit - (d - 1)) > 0.2)
        row(d, *(f"{x:.3g}" for x in found), f"{fit:.2f}", verdict)


if __name__ == "__main__":
    run_sections([targets, grid, structured, slope], sys.argv[1:])
