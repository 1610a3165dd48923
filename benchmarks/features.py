"""The other measured claims. Name the sections to run, or none for all of them.

python benchmarks/features.py [threads] [paths] [auto] [classical] [many] [process]
"""

import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from statistics import geometric_mean, median

from common import GRID, duration, fresh, header, our_seconds, rng, row, run_sections, timed
from flint import fmpq

import fdsum
from fdsum.engine import native
from fdsum.engine.table import period_seconds


def threads() -> None:
    """Two whole jobs at once show what the second core of this machine is worth."""
    header("Input", "One thread", "Two threads", "Ratio", "Ratio for two jobs at once")
    for d, digits in [(6, 28), (4, 180), (11, 11), (60, 9)]:
        problem, runs = fresh(d, 10**digits), []
        for _ in range(3):
            with ThreadPoolExecutor(2) as pool:
                together = max(pool.map(our_seconds, [problem] * 2))
            runs.append((our_seconds(problem, 1), our_seconds(problem, 2), together / 2))
        one, two, best = map(median, zip(*runs, strict=True))
        ratios = f"{one / two:.2f}", f"{one / best:.2f}"
        row(f"({d}, 10^{digits})", duration(one), duration(two), *ratios)


def paths() -> None:
    names = native.available_paths()[:-1]
    header("d", "b", *names)
    chosen = native.kernel
    for d, digits in [(3, 18), (4, 18), (4, 30), (6, 9), (8, 6)]:
        runs: dict[str, list[float]] = {name: [] for name in names}
        for problem in (fresh(d, 10**digits) for _ in range(30)):
            for name in rng.sample(names, len(names)):
                module = native.load(name)
                native.kernel = lambda module=module: module
                runs[name].append(our_seconds(problem))
        times = [geometric_mean(runs[name]) for name in names]
        row(d, f"10^{digits}", *(f"{duration(x)} ({times[-1] / x:.1f}x)" for x in times))
    native.kernel = chosen


def auto() -> None:
    """The median over inputs of auto's time over that of the best named method."""
    sizes = [10, 100, 10**3, 10**4, 10**5, 10**6, 10**9]
    header("d", *(f"b = {size:.0e}".replace("1e+0", "10^") for size in sizes))
    worst = 0.0
    for d in (1, 2, 3, 4, 6, 8, 12, 16, 24, 50, 200):
        cells = []
        for size in sizes:
            ratios, start, far_behind = [], time.perf_counter(), set()
            while len(ratios) < 5 or (len(ratios) < 41 and time.perf_counter() < start + 0.5):
                problem = fresh(d, size)
                table = period_seconds(d, problem[2])
                cones = fdsum.estimate(*problem[1:], method="cones", threads=1) if d > 8 else 0
                methods = ["auto"] + ["table"] * (table < 1) + ["cones"] * (cones < 1 and d <= 32)
                methods += ["direct"] * (size <= 10**6)
                methods += ["definition"] * (size <= 10)
                methods = [method for method in methods if method not in far_behind]
                if methods == ["auto"]:
                    break
                rng.shuffle(methods)
                times = {method: our_seconds(problem, method=method) for method in methods}
                ratios.append(times.pop("auto") / min(times.values()))
                # A slow method empties the caches, at the cost of whichever runs next.
                far_behind |= {m for m, x in times.items() if x > 30 * min(times.values())}
            cells.append(f"{median(ratios):.2f}" if ratios else "")
            worst = max(worst, median(ratios or [0]))
        row(d, *cells)
    print(f"\nWorst {worst:.2f}")


def classical() -> None:
    header("Input", "fdsum", "FLINT's dedekind_sum", "Ratio")
    pairs = [(a[0], b) for _, a, b in (fresh(1, 10**999) for _ in range(200))]
    ours = median(timed(lambda p=p: fdsum.dedekind(*p))[0] for p in pairs)
    theirs = median(timed(lambda p=p: fmpq.dedekind_sum(*p))[0] for p in pairs)
    row("`dedekind`, 1,000 digits", duration(ours), duration(theirs), f"{ours / theirs:.2f}")
    row(
        "`fourier_dedekind`, d = 2, 10,000 digits",
        duration(our_seconds(fresh(2, 10**9999))),
        "",
        "",
    )


def plain_period(a: list[int], b: int) -> list[int]:
    """The recurrence on Python's integers, as one would write it. These are b^(d+1) s_n."""
    s = [b - 1] + [-1] * (b - 1)
    for x in a:
        n = running = 0
        for _ in range(b):
            s[n] = running = running + s[n]
            n = (n - x) % b
        total = sum(s)
        s = [b * value - total for value in s]
    return s


def many() -> None:
    header("Work", "Shared", "Plain", "Ratio")
    _, a, b = fresh(4, 10**18)
    ns = [rng.randrange(b) for _ in range(1000)]
    plain = median(our_seconds((n, a, b)) for n in ns[:50])
    shared = timed(lambda: fdsum.fourier_dedekind_values(ns, a, b, threads=1))[0] / len(ns)
    row(
        "One of 1,000 values at (4, 10^18)",
        duration(shared),
        duration(plain),
        f"{plain / shared:.1f}",
    )

    b = 10**6
    a = [10 * rng.randrange(b // 10) + rng.choice([1, 3, 7, 9]) for _ in range(5)]
    shared, _ = timed(lambda: fdsum.fourier_dedekind_period(a, b))
    plain, _ = timed(lambda: plain_period(a, b))
    row("A period at (5, 10^6)", duration(shared), duration(plain), f"{plain / shared:.1f}")


def process() -> None:
    header("Measure", "Value")
    command = [sys.executable, "-m", "fdsum", "sum"]

    def run(problem: tuple[int, list[int], int]) -> None:
        n, a, b = problem
        arguments = ["-n", str(n), "-b", str(b), "-a", *map(str, a)]
        subprocess.run(command + arguments, check=True, capture_output=True)

    for name, size in (("7", 7), ("10^18", 10**18)):
        seconds = median(timed(lambda s=size: run(fresh(3, s)))[0] for _ in range(11))
        row(f"`fdsum sum` at (3, {name}), with start-up", duration(seconds))

    peak = "import fdsum, re; fdsum.fourier_dedekind(*{}); "
    peak += "print(re.search(r'VmHWM:\\s*(\\d+)', open('/proc/self/status').read())[1])"
    scripts = (peak.format(fresh(d, 10**digits)) for d, digits in GRID)
    kilobytes = max(int(subprocess.check_output([sys.executable, "-c", s])) for s in scripts)
    row("Peak memory of the process, over the grid", f"{kilobytes / 1000:.0f} MB")

    delays = []
    for count in (1, 2):
        for problem in (fresh(12, 10**18), fresh(4, 10**600)):
            threading.Timer(1, os.kill, (os.getpid(), signal.SIGINT)).start()
            start = time.perf_counter()
            try:
                our_seconds(problem, count, max_seconds=None)
            except KeyboardInterrupt:
                delays.append(time.perf_counter() - start - 1)
    row("Longest wait after Ctrl-C", duration(max(delays)))

    def refuse() -> None:
        try:
            our_seconds(fresh(20, 10**40))
        except fdsum.LimitError:
            return
        raise AssertionError("the job was not refused")

    row("Refusing (20, 10^40)", duration(timed(refuse)[0]))


if __name__ == "__main__":
    our_seconds(fresh(4, 10**18), 2)
    run_sections([threads, paths, auto, classical, many, process], sys.argv[1:])
