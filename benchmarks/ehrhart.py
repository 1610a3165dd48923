"""Ehrhart formulas beside the best of LattE, barvinok and Normaliz. One thread each.

    pip install ".[bench]"
    python benchmarks/ehrhart.py [fresh] [degenerate] [large] [questions]
    python benchmarks/ehrhart.py files PATH...

Each program makes the formula, and gives its value at t = 3. These must agree. Our time includes
making the `Polytope`. `large` uses every core, and has no peer.
"""

import re
import sys
from collections.abc import Iterable
from fractions import Fraction
from itertools import permutations, product
from pathlib import Path
from statistics import geometric_mean

from common import announce, duration, header, rng, row, run_sections, timed
from peers import Result, best_peer, in_python, isl_rows, latte_output, normaliz_blocks
from polytopes import LONGEST, flow, simplex, table

import fdsum
from fdsum import Polytope
from fdsum.notation.system import System
from fdsum.polytopes.polytope import from_system

TARGET, LEAST_SECONDS = 20, 0.5

BARVINOK = """
import islpy, sys, time
text, start = sys.stdin.read(), time.perf_counter()
count = islpy.Set(text).card().eval_with_dict({"t": 3})
print(time.perf_counter() - start, count)
"""
NORMALIZ = """
import ast, sys, time, PyNormaliz
PyNormaliz.NmzSetNumberOfNormalizThreads(1)
blocks, start = ast.literal_eval(sys.stdin.read()), time.perf_counter()
above, below, shift = PyNormaliz.NmzResult(PyNormaliz.NmzCone(**blocks), "EhrhartSeries")
series = ([0] * shift + above + [0] * 4)[:4]
for k in below:
    for n in range(k, 4):
        series[n] += series[n - k]
print(time.perf_counter() - start, series[3])
"""


def barvinok(system: System, limit: float) -> Result:
    return in_python(BARVINOK, f"[t] -> {isl_rows(system, 't')}", limit)


def normaliz(system: System, limit: float) -> Result:
    return in_python(NORMALIZ, repr(normaliz_blocks(system)), limit)


def latte(*options: str):
    """It refuses all but lattice polytopes."""

    def value(system: System, limit: float) -> Result:
        seconds, out = latte_output(system, limit, "--ehrhart-polynomial", *options)
        if not (terms := re.findall(r"([-+]? ?[0-9/]+) \* t\^([0-9]+)", out)):
            raise ValueError("no polynomial")
        total = sum(Fraction(c.replace(" ", "")) * 3 ** int(k) for c, k in terms)
        return seconds, int(total)

    return value


PEERS = {
    "LattE": latte("--maxdet=100"),
    "LattE, primal": latte("--irrational-primal", "--maxdet=500"),
    "barvinok": barvinok,
    "Normaliz": normaliz,
}


def compare(cases: Iterable[tuple[str, Polytope, list[str]]]) -> None:
    header("Polytope", "Best peer", "Its time", "fdsum", "Ratio")
    ratios = []
    for name, polytope, order in cases:
        system = polytope._system
        seconds, value = timed(lambda s=system: from_system(Polytope, s).ehrhart(threads=1)(3))
        if not (best := best_peer(system, order, LONGEST / 4, PEERS)):
            row(name, "none", f"over {LONGEST / 4:.0f} s", duration(seconds), "")
            continue
        if best[2] != value:
            raise SystemExit(f"{best[0]} has {best[2]} at t = 3, and we have {value}: {name}")
        ratios += [best[1] / seconds] * (best[1] > LEAST_SECONDS)
        row(name, best[0], duration(best[1]), duration(seconds), f"{best[1] / seconds:,.1f}")
    mean = geometric_mean(ratios or [1])
    print(f"\nWhere the peer needs over {LEAST_SECONDS} s: geometric mean {mean:,.0f}.", end=" ")
    print(f"The target is {TARGET}{', missed' * (mean < TARGET)}.")


def hull(d: int, points: int, size: int) -> tuple[str, Polytope]:
    corners = [[rng.randrange(size) for _ in range(d)] for _ in range(points)]
    return f"d = {d}, hull of {points} points below {size:,}", Polytope.from_vertices(corners)


def knapsack(d: int, size: int) -> tuple[str, Polytope]:
    a = [rng.randrange(2, size) for _ in range(d)]
    rows = [a, *([-(i == j) for j in range(d)] for i in range(d))]
    return f"a.x <= 2, {d} parts below {size}", Polytope.from_inequalities(rows, [2] + [0] * d)


def fresh() -> None:
    cases = [(*made, ["barvinok"]) for made in (table(4, 4), table(4, 5), flow(7))]
    cases += [
        (*made, ["LattE, primal"]) for made in (simplex(4, 4), simplex(5, 2), hull(4, 12, 1500))
    ]
    compare([*cases, (*knapsack(10, 60), ["Normaliz"])])


def degenerate() -> None:
    """Few vertices, each on many facets. A triangulation is small there, which suits Normaliz."""
    cases = []
    for d in (6, 8):
        points = [[s * (i == j) for j in range(d)] for i in range(d) for s in (1, -1)]
        cases.append((f"cross-polytope, d = {d}", Polytope.from_vertices(points), ["Normaliz"]))
    compare(cases)


def squares(n: int, diagonals: bool) -> Polytope:
    cells = list(product(range(n), repeat=2))
    rows = [[int(cell[k] == i) for cell in cells] for k in (0, 1) for i in range(n)]
    if diagonals:
        rows += [[int(i == j) for i, j in cells], [int(i + j == n - 1) for i, j in cells]]
    return Polytope.from_equations(rows, [1] * len(rows))


def condorcet() -> Polytope:
    """The shares of the 24 rankings of four candidates at which the first beats the other three."""
    orders = list(permutations(range(4)))
    rows = [[-1 if x.index(0) < x.index(k) else 1 for x in orders] for k in (1, 2, 3)]
    rows += [[-(x == y) for x in orders] for y in orders]
    return Polytope.from_inequalities(rows, [0] * len(rows), equations=([[1] * 24], [1]))


def large() -> None:
    header("Series", "fdsum")
    for name, make in {
        "semi-magic squares of order 6": lambda: squares(6, False),
        "magic squares of order 5": lambda: squares(5, True),
        "a Condorcet winner against three": condorcet,
        "d = 4, hull of 70 vertices below 1,500": lambda: Polytope.from_vertices(on_a_sphere()),
    }.items():
        row(name, duration(timed(lambda make=make: make().ehrhart_series())[0]))


def on_a_sphere() -> list[list[int]]:
    directions = [[rng.gauss() for _ in range(4)] for _ in range(70)]
    return [[750 + round(750 * x / sum(y * y for y in v) ** 0.5) for x in v] for v in directions]


def questions() -> None:
    forms = "(1 - z^2)/(" + "*".join(f"(1 - t*z^({j}))" for j in range(-12, 13, 2)) + ")"
    header("Question", "fdsum")
    for name, call in {
        "100 dice": lambda: fdsum.constant_term("x^-350*(x*(1 - x^6)/(1 - x))^100", "x"),
        "invariants of binary forms of degree 12": lambda: fdsum.constant_term(forms, "z"),
        "2^30 into powers of 2": lambda: fdsum.denumerant(2**30, [2**i for i in range(31)]),
        "Fibonacci number 10^7": lambda: fdsum.series_coefficient("x/(1 - x - x^2)", 10**7),
        "Frobenius, 3 parts of 1,000 digits": lambda: frobenius(3, 10**1000),
        "Frobenius, 5 parts near 10^8": lambda: frobenius(5, 10**8 // 2),
    }.items():
        row(name, duration(timed(call)[0]))


def frobenius(d: int, size: int) -> int:
    a = [rng.randrange(size, 2 * size) for _ in range(d - 1)]
    return fdsum.frobenius_number([*a, a[0] * 2 + 1])


if __name__ == "__main__":
    fdsum.constant_term("1/(1 - x - x^2 + x^3)/x", "x")  # the imports
    for _, polytope in (simplex(4, 3), table(2, 3), knapsack(3, 9)):
        polytope.ehrhart()(3)
    if sys.argv[1:2] == ["files"]:
        announce()
        compare((Path(x).name, Polytope.read(x), []) for x in sys.argv[2:])
    else:
        run_sections([fresh, degenerate, large, questions], sys.argv[1:])
