"""fdsum's whole sum beside LattE's step 2, on the same fresh random inputs, one thread each.

pip install ".[bench]"
python benchmarks/grid.py [--long] [--inputs K]
"""

import argparse
import subprocess
import sys
from statistics import geometric_mean

from common import (
    GRID,
    LONG_GRID,
    Sum,
    announce,
    duration,
    fresh,
    header,
    latte_seconds,
    our_seconds,
    row,
)

FIRST_CALL = """
import time
start = time.perf_counter()
import fdsum
fdsum.fourier_dedekind(*{}, threads=1)
print(time.perf_counter() - start)
"""


def first_call(problem: Sum) -> float:
    """In a new process, with every import."""
    return float(subprocess.check_output([sys.executable, "-c", FIRST_CALL.format(problem)]))


def measure(rows: list[tuple[int, int]], inputs: int) -> None:
    header("d", "b", "LattE", "fdsum", "Ratio", "fdsum's first call")
    ratios = []
    for d, digits in rows:
        our_seconds(fresh(d, 10**digits))  # the imports and the primes, on another input
        problems = [fresh(d, 10**digits) for _ in range(inputs)]
        ours = geometric_mean([our_seconds(problem) for problem in problems])
        theirs = geometric_mean([latte_seconds(problem) for problem in problems])
        first = geometric_mean([first_call(problem) for problem in problems])
        ratios.append(theirs / ours)
        row(
            d,
            f"10^{digits}",
            duration(theirs),
            duration(ours),
            f"{ratios[-1]:,.0f}",
            duration(first),
        )
    print(f"\nGeometric mean {geometric_mean(ratios):,.0f}, least {min(ratios):,.0f}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--long", action="store_true", help="add four larger rows, one input each")
    parser.add_argument("--inputs", type=int, default=3, help="random inputs for each row")
    args = parser.parse_args()
    announce()
    for rows, inputs in [(GRID, args.inputs), (LONG_GRID, 1)][: 1 + args.long]:
        measure(rows, inputs)
