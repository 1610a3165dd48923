"""Time and peak memory of `fdsum batch`, at 10,000 and 100,000 random rows with d = 3, b < 10^9.

    python benchmarks/batch.py [--threads K]

Memory is that of the largest process, the command or one of its workers. Needs Linux or macOS.
"""

import math
import os
import random
import sys
import tempfile
import time
from pathlib import Path

SIZES = (10_000, 100_000)


def write_jobs(path: Path, rows: int) -> None:
    rng = random.Random(rows)
    with path.open("w") as file:
        file.write("n,a1,a2,a3,b\n")
        for _ in range(rows):
            b = rng.randrange(10**8, 10**9)
            a: list[int] = []
            while len(a) < 3:
                if math.gcd(x := rng.randrange(b), b) == 1:
                    a.append(x)
            print(rng.randrange(b), *a, b, sep=",", file=file)


def measure(jobs: Path, results: Path) -> tuple[float, float]:
    """Seconds, and megabytes."""
    command = [sys.executable, "-m", "fdsum", "batch", str(jobs), "-o", str(results), *sys.argv[1:]]
    start = time.perf_counter()
    _, status, usage = os.wait4(os.posix_spawn(sys.executable, command, os.environ), 0)
    if status:
        sys.exit("fdsum batch failed")
    unit = 1 if sys.platform == "darwin" else 1024
    return time.perf_counter() - start, usage.ru_maxrss * unit / 1e6


def main() -> None:
    print("| Rows | Time | Rows a second | Peak memory |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        jobs, results = Path(folder, "jobs.csv"), Path(folder, "results.csv")
        for rows in SIZES:
            write_jobs(jobs, rows)
            seconds, megabytes = measure(jobs, results)
            print(f"| {rows:,} | {seconds:.1f} s | {rows / seconds:,.0f} | {megabytes:.0f} MB |")


if __name__ == "__main__":
    main()
