"""This checkout beside the release, on the same fresh inputs, one thread each. Values must agree.

    python benchmarks/baseline.py [targets] [grid] [structured] [polytopes] [formulas] [slope]

The first run installs the release from git into build/baseline, which needs a compiler.
"""

import pickle
import subprocess
import sys
import venv
from collections.abc import Iterable
from functools import cache, partial
from math import log
from pathlib import Path
from statistics import geometric_mean, linear_regression, mean
from typing import Any

from common import GRID, LONG_GRID, duration, fresh, header, rng, row, run_sections
from ehrhart import hull, knapsack
from estimates import counts, near, sums
from polytopes import by_facets, flow, hive, simplex, table

from fdsum.engine.mesh import Cubes, cell_nodes
from fdsum.engine.model import grid_for
from fdsum.engine.node import Node, children, congruence_node

RELEASE = "96ac415"
ROOT = Path(__file__).resolve().parents[1]
TARGET = 1.3  # for the longest numbers, and for the mean of the grid
NOISE = 0.95  # a ratio above this is no loss
LONGEST = 1.5  # seconds, for a structured job

WORKER = """
import os, pickle, sys, time
from fdsum import *
from fdsum.notation.system import System
from fdsum.polytopes.polytope import from_system
if hasattr(os, "sched_setaffinity"):  # the cores of a shared machine differ in speed
    os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
while sys.stdin.buffer.peek(1):
    text, x = pickle.load(sys.stdin.buffer)
    code = compile(text, "call", "eval")
    start = time.perf_counter()
    value = eval(code)
    pickle.dump((time.perf_counter() - start, value), sys.stdout.buffer)
    sys.stdout.buffer.flush()
"""

Call = tuple[str, Any]  # an expression in the names of fdsum and in x, and that x
SUM = "fourier_dedekind(*x, threads=1)"


def release_python() -> Path:
    folder = ROOT / "build" / "baseline"
    if not (folder / "bin" / "fdsum").exists():
        venv.create(folder, with_pip=True, clear=True)
        source = f"git+{ROOT.as_uri()}@{RELEASE}"
        subprocess.run([folder / "bin" / "pip", "install", "-q", source], check=True)
    return folder / "bin" / "python"


@cache
def worker(is_release: bool) -> subprocess.Popen:
    python = [release_python(), "-I"] if is_release else [sys.executable, "-P"]
    return subprocess.Popen([*python, "-c", WORKER], stdin=subprocess.PIPE, stdout=subprocess.PIPE)


def run(call: Call, is_release: bool) -> tuple[float, Any]:
    """The seconds and the value of a call."""
    process = worker(is_release)
    pickle.dump(call, process.stdin)
    process.stdin.flush()
    return pickle.load(process.stdout)


def both(call: Call) -> list[float]:
    theirs, their_value = run(call, True)
    ours, our_value = run(call, False)
    if their_value != our_value:
        raise SystemExit(f"the values differ: {call}")
    return [theirs, ours]


def compare(name: object, calls: Iterable[Call], target: float = NOISE) -> float:
    """The two take turns, on as many of the calls as fit in some seconds. Gives their ratio."""
    times = []
    for call in calls:
        times.append(both(call))
        if sum(map(sum, times)) > (6 if target > 1 else 1):
            break
    theirs, ours = map(geometric_mean, zip(*times[len(times) > 3 :], strict=True))  # no imports
    verdict = "missed" * (theirs / ours < target)
    row(name, len(times), duration(theirs), duration(ours), f"{theirs / ours:.2f}", verdict)
    return theirs / ours


def start_table() -> None:
    for d, size in ((3, 10**300), (14, 10**5)):  # the imports
        both((SUM, fresh(d, size)))
    both(("denumerant(10**30, x)", [2**j for j in range(20)]))
    both(("denumerant(10**30, x)", range(1, 40)))
    header("Input", "Inputs", "Release", "Now", "Ratio", "")


def random_sums(d: int, digits: int, target: float = NOISE) -> float:
    calls = ((SUM, fresh(d, 10**digits)) for _ in range(300))
    return compare(f"({d}, 10^{digits})", calls, target)


def targets() -> None:
    start_table()
    random_sums(3, 800, TARGET)
    random_sums(4, 120, TARGET)


def grid() -> None:
    start_table()
    ratio = geometric_mean([random_sums(d, digits) for d, digits in GRID])
    for d, digits in [*LONG_GRID, (1, 9), (2, 18), (3, 1), (3, 3), (8, 2), (8, 11), (12, 7)]:
        random_sums(d, digits)
    print(f"\nThe grid's geometric mean is {ratio:.2f}{', missed' * (ratio < TARGET)}")


def structured() -> None:
    """The jobs of estimates.py that the release expects to finish soon."""
    start_table()
    for name, (a, b) in sums().items():
        if run(("estimate(*x, threads=1, skip_poles=True)", (a, b)), True)[1] < LONGEST:
            code = "fourier_dedekind(*x, threads=1, skip_poles=True)"
            compare(name, ((code, (near(b), a, b)) for _ in range(9)))
    for name, (t, a) in counts().items():
        if run(("estimate_denumerant(*x, threads=1)", (t, a)), True)[1] < LONGEST:
            compare(name, (("denumerant(*x, threads=1)", (t + k, a)) for k in range(9)))


def polytopes() -> None:
    """Those of polytopes.py and ehrhart.py. Each time includes making the `Polytope`."""
    start_table()
    sizes = [(3, 4, 12), (3, 9, 8), (4, 5, 3), (4, 12, 2), (5, 6, 1), (5, 9, 1), (6, 7, 1)]
    counted = [partial(by_facets, *size) for size in sizes]
    counted += [partial(table, 4, 5), partial(flow, 7), partial(hive, 6)]
    counted += [partial(simplex, *size) for size in [(3, 12), (4, 4), (4, 5), (5, 2)]]
    dilated = [partial(table, 4, 4), partial(flow, 7), partial(simplex, 4, 4)]
    dilated += [partial(hull, 4, 12, 1500), partial(knapsack, 10, 60)]
    for makers, question in ((counted, "count(threads=1)"), (dilated, "ehrhart(threads=1)(3)")):
        for make in makers:
            code = f"from_system(Polytope, System(*x)).{question}"
            calls = ((code, tuple(make()[1]._system)) for _ in range(20))
            compare(f"{make()[0]}: {question.partition('(')[0]}", calls)
    for d in (6, 8):
        points = [[s * (i == j) for j in range(d)] for i in range(d) for s in (1, -1)]
        call = "Polytope.from_vertices(x).ehrhart(threads=1)(3)", points
        compare(f"cross-polytope, d = {d}", [call] * 9)


FORMULAS = [
    "trig_sum('1 - cos(2 pi k/7)', 'k', 1, 6)",
    "trig_sum('tan(k pi/180)^2', 'k', 1, 89)",
    "str(trig_sum('csc(pi k/n)^4', 'k', 1, 'n - 1'))",
    "str(trig_sum('(-1)^k cot((2k - 1) pi/(4n))', 'k', 1, 'n'))",
    "trig_sum(f'cot(pi k/(10^18 + 9)) cot({x} pi k/(10^18 + 9))', 'k', 1, 10**18 + 8)",
    "trig_sum('csc(pi k/10^18)^200', 'k', 1, 10**18 - 1)",
    "root_of_unity_sum(f'z/((1 - z)(1 - z^{x}))', 10**18 + 9)",
    "constant_term('x^-350 (x (1 - x^6)/(1 - x))^100', 'x')",
    "series_coefficient('x/(1 - x - x^2)', 10**6 + x % 9)",
    "denumerant(2**30, [2**j for j in range(31)])",
    "denumerant(x, [12223, 12224, 36674, 61119, 85569], threads=1)",
    "denumerant(10**50 + x, range(1, 101), threads=1)",
    "quasipolynomial(range(1, 11))(x)",
    "quasipolynomial(range(1, 61))(x)",
    "frobenius_number([3**2000, 2**3300 + x, 5**1400])",
    "dedekind(3**2000 + x, 2**3300)",
    "fourier_dedekind_values(range(1000), [1, x, 3**30, 5**20], 10**18 + 9, threads=1)",
    "fourier_dedekind_period([1, 2, 3, 5, x], 10**6 + 3)[7]",
    "len(generating_function(1, [1, x, 3**30], 10**12 + 39).terms)",
]


def formulas() -> None:
    """The questions of trig.py, counting.py, features.py and terms.py."""
    start_table()
    for code in FORMULAS:
        compare(f"`{code}`", ((code, near(10**17)) for _ in range(30)))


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
    run_sections([targets, grid, structured, polytopes, formulas, slope], sys.argv[1:])
