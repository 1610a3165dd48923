"""What the benchmarks share: fresh inputs, a clock, LattE, and Markdown tables."""

import os
import platform
import random
import re
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterable
from math import gcd
from pathlib import Path
from typing import TypeVar

import fdsum
from fdsum.engine.native import kernel_name
from fdsum.paper.decompose import latte

rng = random.Random()  # unseeded: no cache, and no tuning, has seen these inputs

GRID = [(3, 18), (3, 50), (4, 9), (4, 18), (5, 9), (6, 6), (8, 4)]  # (d, log10 b)
LONG_GRID = [(3, 100), (4, 30), (5, 12), (6, 9)]

Sum = tuple[int, list[int], int]
T = TypeVar("T")


def units(d: int, b: int) -> list[int]:
    found: list[int] = []
    while len(found) < d:
        if gcd(x := rng.randrange(b), b) == 1:
            found.append(x)
    return found


def fresh(d: int, size: int) -> Sum:
    """A random (n, a, b), with b between size and 2 size."""
    b = rng.randrange(size, 2 * size)
    return rng.randrange(b), units(d, b), b


def timed(call: Callable[[], T]) -> tuple[float, T]:
    start = time.perf_counter()
    result = call()
    return time.perf_counter() - start, result


def our_seconds(problem: Sum, threads: int = 1, **keywords: object) -> float:
    return timed(lambda: fdsum.fourier_dedekind(*problem, threads=threads, **keywords))[0]


def congruence_input(n: int, a: list[int], b: int) -> str:
    """The paper's cone for a unit a_1, scaled to a_1 = 1, in the variables (y, x_2..x_d).

    This is the form in which LattE is timed: x_1 = b y - n - a_2 x_2 - ... - a_d x_d >= 0.
    """
    k, d = pow(a[0], -1, b), len(a)
    first = [-(k * n % b), b, *(-(k * x % b) for x in a[1:])]
    return latte.input_text([first, *([0, *(int(i == j) for i in range(d))] for j in range(1, d))])


def latte_seconds(problem: Sum) -> float:
    """Step 2 alone: LattE writes its rational function, and takes no limit."""
    text = congruence_input(*problem)
    return timed(lambda: latte.run_count(text))[0]


def run_latte(program: str, text: str, *options: str, limit: float | None = None) -> str:
    """What one of LattE's programs prints for an input file, whose name comes last."""
    folder = os.path.dirname(latte.find_count() or "")
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "input").write_text(text)
        return subprocess.run(
            [os.path.join(folder, program), *options, "input"],
            cwd=scratch,
            env=os.environ | {"PATH": folder + os.pathsep + os.environ["PATH"]},
            capture_output=True,
            text=True,
            check=True,
            timeout=limit,
        ).stdout


def duration(seconds: float) -> str:
    for unit, size in (("s", 1), ("ms", 1e-3)):
        if seconds >= size:
            return f"{seconds / size:.3g} {unit}"
    return f"{seconds * 1e6:.3g} µs"


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(*titles: str) -> None:
    print()
    row(*titles)
    row(*["---"] * len(titles))


def announce() -> None:
    info = Path("/proc/cpuinfo")
    name = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    processor = name[1] if name else platform.processor()
    print(
        f"{processor}, {os.cpu_count()} cores, Python {platform.python_version()}, {kernel_name()}"
    )


def run_sections(sections: Iterable[Callable[[], None]], wanted: list[str]) -> None:
    """Runs the sections that are named, or else all of them."""
    named = {section.__name__: section for section in sections}
    if unknown := set(wanted) - set(named):
        raise SystemExit(f"no section {', '.join(unknown)}; there are {', '.join(named)}")
    announce()
    for name in wanted or named:
        named[name]()
