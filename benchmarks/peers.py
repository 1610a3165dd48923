"""A polytope's count by LattE, barvinok and Normaliz, each on one thread and under a limit.

barvinok and Normaliz run in a process of their own, and their times leave out its start.
"""

import re
import subprocess
import sys
from collections.abc import Callable

from common import run_latte, timed

from fdsum.notation.system import System
from fdsum.polytopes.geometry.hull import with_facets

Result = tuple[float, int]  # seconds, and the count
Peer = Callable[[System, float], Result]

BARVINOK = """
import islpy, sys, time
text, start = sys.stdin.read(), time.perf_counter()
count = islpy.Set(text).card().eval_with_dict({})
print(time.perf_counter() - start, count)
"""
NORMALIZ = """
import ast, sys, time, PyNormaliz
PyNormaliz.NmzSetNumberOfNormalizThreads(1)
(blocks, goals), start = ast.literal_eval(sys.stdin.read()), time.perf_counter()
cone = PyNormaliz.NmzCone(**blocks)
PyNormaliz.NmzCompute(cone, goals)
print(time.perf_counter() - start, PyNormaliz.NmzResult(cone, "NumberLatticePoints"))
"""
START_SECONDS = 0.3


def in_python(program: str, text: str, limit: float) -> Result:
    command, how = [sys.executable, "-c", program], {"capture_output": True, "text": True}
    run = subprocess.run(command, input=text, check=True, timeout=limit + START_SECONDS, **how)
    seconds, count = run.stdout.split()
    return float(seconds), int(count)


def weak_rows(system: System) -> list[tuple[int, ...]]:
    return [*system.weak, *((row[0] - 1, *row[1:]) for row in system.strict)]


def isl_rows(system: System, dilation: str = "1") -> str:
    """barvinok takes no points, so it gets our facets for nothing."""
    system = with_facets(system)
    names = [dilation, *(f"x{j}" for j in range(len(system.variables)))]

    def form(row: tuple[int, ...]) -> str:
        return " + ".join(f"{k}*{x}" for k, x in zip(row, names, strict=False) if k) or "0"

    rows = [f"{form(row)} >= 0" for row in system.weak]
    rows += [f"{form(row)} > 0" for row in system.strict]
    rows += [f"{form(row)} = 0" for row in system.equations]
    rows += [f"({form(row)}) mod {abs(row[-1])} = 0" for row in system.congruences]
    return f"{{ [{', '.join(names[1:])}] : {' and '.join(rows)} }}"


def barvinok(system: System, limit: float) -> Result:
    return in_python(BARVINOK, isl_rows(system), limit)


def normaliz_blocks(system: System) -> dict[str, list[list[int]]]:
    kinds = {"inhom_inequalities": weak_rows(system), "inhom_equations": system.equations}
    kinds["vertices"] = system.points or ()
    blocks = {kind: [[*row[1:], row[0]] for row in rows] for kind, rows in kinds.items() if rows}
    if system.congruences:
        blocks["inhom_congruences"] = [[*r[1:-1], r[0], r[-1]] for r in system.congruences]
    return blocks


def normaliz(system: System, limit: float) -> Result:
    return in_python(NORMALIZ, repr((normaliz_blocks(system), ["NumberLatticePoints"])), limit)


def latte_output(system: System, limit: float, *options: str) -> tuple[float, str]:
    if system.congruences:
        raise ValueError("LattE takes no congruences")
    rows = system.points or [*system.equations, *weak_rows(system)]
    lines = [(len(rows), len(rows[0])), *rows]
    if k := len(system.equations):
        lines.append(("linearity", k, *range(1, k + 1)))
    text = "".join(" ".join(map(str, line)) + "\n" for line in lines)
    flags = ["--vrep"] if system.points else []
    return timed(lambda: run_latte("count", text, *flags, *options, limit=limit))


def latte(*options: str) -> Peer:
    def count(system: System, limit: float) -> Result:
        seconds, out = latte_output(system, limit, *options)
        return seconds, int(re.findall(r"[0-9]+", out)[-1])

    return count


PEERS = {
    "LattE": latte("--exponential", "--maxdet=100"),
    "LattE, dual": latte(),
    "LattE, primal": latte("--irrational-primal", "--exponential", "--maxdet=500"),
    "barvinok": barvinok,
    "Normaliz": normaliz,
}


def best_peer(
    system: System, order: list[str], limit: float, peers: dict[str, Peer] = PEERS
) -> tuple[str, float, int] | None:
    """Each gets the time of the best one so far. `order` names the likely winners."""
    best = None
    for name in [*order, *(name for name in peers if name not in order)]:
        try:
            seconds, count = peers[name](system, limit)
        except (subprocess.SubprocessError, ValueError, IndexError):
            continue
        if seconds < limit:
            best, limit = (name, seconds, count), seconds
    return best
