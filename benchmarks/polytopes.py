"""Counts of lattice points beside the best of LattE, barvinok and Normaliz. One thread each.

    pip install ".[bench]"
    python benchmarks/polytopes.py [facets] [combinatorial] [vertices]
    python benchmarks/polytopes.py files PATH...

The inputs are fresh, and our time includes making the `Polytope`. The counts must agree.
"""

import sys
from collections.abc import Iterable
from itertools import combinations, product
from pathlib import Path
from statistics import geometric_mean

from common import announce, duration, header, rng, row, run_sections, timed
from peers import best_peer

from fdsum import FdsumError, Polytope
from fdsum.notation.system import System
from fdsum.polytopes.polytope import from_system

LONGEST = 60.0  # seconds for a peer


def ours(system: System) -> tuple[float, int]:
    return timed(lambda: from_system(Polytope, system).count(threads=1, max_seconds=LONGEST))


def compare(cases: Iterable[tuple[str, Polytope]], order: list[str], target: float) -> None:
    header("Polytope", "Best peer", "Its time", "fdsum", "Ratio")
    ratios = []
    for name, polytope in cases:
        seconds, count = ours(polytope._system)
        if not (best := best_peer(polytope._system, order, LONGEST)):
            row(name, "none", f"over {LONGEST:.0f} s", duration(seconds), "")
            continue
        if best[2] != count:
            raise SystemExit(f"{best[0]} counts {best[2]}, and we count {count}: {polytope!r}")
        ratios += [best[1] / seconds] * (best[1] >= 1)
        row(name, best[0], duration(best[1]), duration(seconds), f"{best[1] / seconds:,.0f}")
    if ratios:
        mean = geometric_mean(ratios)
        print(
            f"\nWhere the peer needs a second or more: geometric mean {mean:,.0f}, least ", end=""
        )
        print(f"{min(ratios):,.0f}. The target is {target}{', missed' * (mean < target)}.")


def by_facets(d: int, rows: int, digits: int) -> tuple[str, Polytope]:
    size = 10**digits
    while True:
        A = [[rng.randint(-size, size) for _ in range(d)] for _ in range(rows)]
        b = [rng.randint(2000 * size, 10000 * size) for _ in A]
        try:
            return f"d = {d}, {rows} rows of {digits} digits", Polytope.from_inequalities(A, b)
        except FdsumError:  # it is unbounded
            pass


def facets() -> None:
    sizes = [(3, 4, 12), (3, 9, 8), (4, 5, 3), (4, 12, 2), (5, 6, 1), (5, 9, 1), (6, 7, 1)]
    compare((by_facets(*size) for size in sizes), ["LattE"], 200)


def table(rows: int, columns: int) -> tuple[str, Polytope]:
    cells = {cell: rng.randrange(10**6) for cell in product(range(rows), range(columns))}
    A = [[int(c[k] == i) for c in cells] for k, n in enumerate((rows, columns)) for i in range(n)]
    b = [sum(k * x for k, x in zip(a, cells.values(), strict=True)) for a in A]
    return f"{rows} x {columns} tables", Polytope.from_equations(A, b)


def flow(n: int) -> tuple[str, Polytope]:
    """On the complete graph, with each edge directed upward."""
    edges = list(combinations(range(n), 2))
    A = [[(i == u) - (i == v) for u, v in edges] for i in range(n - 1)]
    b = [rng.randrange(10**5, 10**6) * (n - 2 * i) // n + 10**5 for i in range(n - 1)]
    return f"flows on K_{n}", Polytope.from_equations(A, b)


def hive(n: int) -> tuple[str, Polytope]:
    """A Littlewood-Richardson coefficient for GL_n. The border is that of a concave function."""
    points = [(i, j) for i in range(n + 1) for j in range(n + 1 - i)]

    def h(i: int, j: int) -> str:
        if min(i, j, n - i - j) > 0:
            return f"h{i}_{j}"
        return f"({-1000 * (i * i + i * j + j * j) + noise[i, j]})"

    noise, rhombi = {p: rng.randrange(200) for p in points}, []
    for (i, j), (a, b, c, d) in product(points, [(1, 0, 0, 1), (0, 1, -1, 1), (-1, 1, -1, 0)]):
        obtuse, acute = [(i + a, j + b), (i + c, j + d)], [(i, j), (i + a + c, j + b + d)]
        if {*obtuse, *acute} <= {*points}:
            rhombi.append(" >= ".join("+".join(h(*p) for p in pair) for pair in (obtuse, acute)))
    return f"hives of side {n}", Polytope(rhombi)


def combinatorial() -> None:
    compare([table(4, 5), table(4, 5), flow(7), hive(6)], ["LattE", "barvinok"], 20)


def simplex(d: int, digits: int) -> tuple[str, Polytope]:
    points = [[rng.randrange(10**digits) for _ in range(d)] for _ in range(d + 1)]
    return f"d = {d}, {digits} digits", Polytope.from_vertices(points)


def vertices() -> None:
    sizes = [(3, 12), (4, 4), (4, 5), (5, 2), (5, 3)]
    compare((simplex(*size) for size in sizes), ["LattE, primal"], 20)


def files(paths: list[str]) -> None:
    """The target is 3 times the best peer's time, or 50 ms. So a peer gets a third of ours."""
    header("File", "fdsum", "A peer that is 3 times faster")
    for path in paths:
        try:
            seconds, _ = timed(
                lambda p=path: Polytope.read(p).count(threads=1, max_seconds=LONGEST)
            )
        except FdsumError as error:
            row(Path(path).name, "", error)
            continue
        best = seconds > 0.05 and best_peer(Polytope.read(path)._system, [], seconds / 3)
        row(Path(path).name, duration(seconds), f"{best[0]}, {duration(best[1])}" if best else "")


if __name__ == "__main__":
    for _, polytope in (simplex(4, 3), table(2, 3), by_facets(3, 5, 9)):  # the imports
        polytope.count()
    if sys.argv[1:2] == ["files"]:
        announce()
        files(sys.argv[2:])
    else:
        run_sections([facets, combinatorial, vertices], sys.argv[1:])
