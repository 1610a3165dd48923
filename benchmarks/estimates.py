"""How good the estimates are, and how soon a job that is too long ends. One thread.

    python benchmarks/estimates.py [accuracy] [refusals] [stops] [memory]

All but `accuracy` run each job in a new process that is capped at 2 GB, and need Linux.
"""

import subprocess
import sys
from math import factorial, gcd, prod
from pathlib import Path

from common import duration, fresh, header, rng, row, run_sections, timed, units

import fdsum

AIM = 3  # the factor by which an estimate of a second or more may be out
LONGEST = 8  # seconds: a job that is predicted to take longer is not run

PRIMES = [p for p in range(2, 200) if all(p % q for q in range(2, p))]


def near(size: int) -> int:
    return rng.randrange(size, 2 * size)


def rough(digits: int) -> int:
    """A b with no small factor."""
    while gcd(b := near(10**digits), prod(PRIMES)) > 1:
        pass
    return b


def sums() -> dict[str, tuple[list[int], int]]:
    """(a, b), by family."""
    sizes = [(2, 30000), (3, 400), (4, 70), (6, 20), (8, 14), (10, 12), (12, 11), (14, 10)]
    sizes += [(16, 10), (24, 10), (40, 9), (70, 9), (100, 8), (150, 8), (200, 8)]
    jobs = {f"random ({d}, 10^{k})": fresh(d, 10**k)[1:] for d, k in sizes}
    for d, k in [(8, 80), (10, 40), (13, 18), (15, 18), (20, 10)]:
        b = rough(k)
        jobs[f"1..{d} and one large, 10^{k}"] = [*range(1, d + 1), *units(1, b)], b
    for d, k in [(6, 30), (9, 12)]:
        b = rough(k)
        jobs[f"1..{d} and two large, 10^{k}"] = [*range(1, d + 1), *units(2, b)], b
    for base, d, k in [(2, 17, 9), (3, 12, 12), (10, 8, 18), (1000, 6, 24)]:
        jobs[f"{d} powers of {base}, 10^{k}"] = [base**j for j in range(d)], rough(k)
    for values, repeats, k in [(2, 14, 60), (3, 5, 24), (4, 3, 12), (5, 2, 10)]:
        _, a, b = fresh(values, 10**k)
        jobs[f"{values} values {repeats} times each, 10^{k}"] = a * repeats, b
    for name, d, b in [("20!", 6, factorial(20)), ("2^40", 8, 2**40), ("30030^2", 10, 30030**2)]:
        jobs[f"{d} random, b = {name}"] = units(d, b), b
    for d, k in [(30, 8), (100, 7)]:
        b = rough(k)
        jobs[f"1..{d} and five large, 10^{k}"] = [*range(1, d + 1), *units(5, b)], b
    jobs["30 random, b = 2^32"] = units(30, 2**32), 2**32
    jobs["20 random with poles, b = 13!"] = [near(10**10) for _ in range(20)], factorial(13)
    b = prod(PRIMES[:8])
    jobs["poles at 8 primes"] = [b // p for p in PRIMES[:8]], b
    jobs["8 random with poles, b = 14!"] = [near(10**10) for _ in range(8)], factorial(14)
    jobs["1..120, 10^100"] = list(range(1, 121)), rough(100)
    return jobs


def counts() -> dict[str, tuple[int, list[int]]]:
    """(t, a), by family."""
    return {
        "7 parts near 10^18": (near(10**30), [near(10**18) for _ in range(7)]),
        "30 parts near 10^5": (near(10**50), [near(10**5) for _ in range(30)]),
        "20 parts near 10^8": (near(10**30), [near(10**8) for _ in range(20)]),
        "60 parts near 10^7": (near(10**30), [near(10**7) for _ in range(60)]),
        "120 parts near 10^5": (near(10**30), [near(10**5) for _ in range(120)]),
        "20 parts near 10^7, one thrice": (
            near(10**30),
            [near(10**7) for _ in range(17)] + [near(10**7)] * 3,
        ),
        "200 parts near 10^4, t = 10^6": (near(10**6), [near(10**4) for _ in range(200)]),
        "36 parts near 10^18, t = 10^19": (6 * 10**18, [near(10**18) for _ in range(36)]),
        "parts 1..300": (near(10**50), list(range(1, 301))),
        "parts 1..100, t = 10^300000": (near(10**300000), list(range(1, 101))),
        "5 parts near 10^9, t = 10^100000": (near(10**100000), [near(10**9) for _ in range(5)]),
        "3 parts near 10^4000": (near(10**9000), [near(10**4000) for _ in range(3)]),
        "20 powers of 10": (near(10**40), [10**j for j in range(20)]),
        "20 powers of 2": (near(2**40), [2**j for j in range(20)]),
        "15 powers of 7": (near(10**30), [7**j for j in range(15)]),
        "1..12 and two large": (near(10**40), [*range(1, 13), near(10**15), near(10**15)]),
        "4 values 3 times each": (near(10**40), [near(10**10) for _ in range(4)] * 3),
        "factorials to 15!": (near(10**30), [factorial(j) for j in range(1, 16)]),
    }


def accuracy() -> None:
    header("Job", "Predicted", "Actual", "Ratio", "Time to predict")
    ratios = []

    def report(
        name: str, predict: object, compute: object, *arguments: object, **how: bool
    ) -> None:
        cost, predicted = timed(lambda: predict(*arguments[-2:], threads=1, **how))
        if predicted > LONGEST:
            return row(name, duration(predicted), "not run", "", duration(cost))
        actual, _ = timed(lambda: compute(*arguments, threads=1, **how))
        ratios.extend([predicted / actual] * (max(predicted, actual) >= 1))
        cells = duration(predicted), duration(actual), f"{predicted / actual:.2f}", duration(cost)
        return row(name, *cells)

    for name, (a, b) in sums().items():
        report(name, fdsum.estimate, fdsum.fourier_dedekind, near(b), a, b, skip_poles=True)
    for name, (t, a) in counts().items():
        report(name, fdsum.estimate_denumerant, fdsum.denumerant, t, a)
    within = sum(1 / AIM <= x <= AIM for x in ratios)
    print(f"\n{within} of the {len(ratios)} jobs of a second or more are within a factor of {AIM}")
    print(f"The ratios run from {min(ratios):.2f} to {max(ratios):.2f}")


CAPPED = """
import resource, time
resource.setrlimit(resource.RLIMIT_AS, (2 * 10**9, 2 * 10**9))
{}
from estimates import *
from fdsum import *
from fdsum import fourier_dedekind as F
def call(function, *arguments, **keywords):
    start = time.perf_counter()
    try:
        function(*arguments, **keywords)
        outcome = "finished"
    except LimitError as error:
        outcome = "stopped" if "has run" in str(error) else "refused"
    kilobytes = Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]
    print(outcome, time.perf_counter() - start, int(kilobytes) // 1000)
call({})
"""
# A job then starts as it would after an estimate that is far too low.
UNPLANNED = "from fdsum.jobs import meter; meter.CallMeter.admit = lambda *_: None"


def capped(calls: list[str], setup: str = "") -> None:
    header("Call", "Outcome", "After", "Peak memory")
    for call in calls:
        name = "`" + call.replace("|", "\\|") + "`"
        command = [sys.executable, "-c", CAPPED.format(setup, call)]
        try:
            run = subprocess.run(
                command, cwd=Path(__file__).parent, capture_output=True, text=True, timeout=180
            )
            outcome, seconds, megabytes = run.stdout.split()
        except subprocess.TimeoutExpired:
            row(name, "still running", "180 s", "")
        except ValueError:
            row(name, run.stderr.strip().rpartition("\n")[2], "", "")
        else:
            row(name, outcome, duration(float(seconds)), f"{megabytes} MB")


def refusals() -> None:
    """The aim is two seconds."""
    sizes = [(5, 3000), (4, 100000), (4, 999999), (20, 40), (32, 18), (40, 15), (64, 5000)]
    sizes += [(65, 18), (200, 5000), (100000, 18), (100000, 5), (10000, 1000)]
    one = ", max_seconds=1"
    capped(
        [f"F, 1, [near(10**{k}) | 1 for _ in range({d})], 4 << {k * 10 // 3}" for d, k in sizes]
        + [f"denumerant, 1 << {k * 7}, [near(10**{k}) for _ in range({d})]" for d, k in sizes]
        + [
            "F, 1, [*range(1, 16), 314159265358979323], 10**18 + 9, threads=1" + one,
            "F, 1, range(-1, -200000, -2), 2**3000000",
            "F, 1, range(1, 200000, 2), 2**40000",
            "F, 1, [1, 3**2000000], 2**3300000" + one,
            "F, 1, [prod(PRIMES[:18]) // p for p in PRIMES[:18]], prod(PRIMES[:18]), skip_poles=1"
            + one,
            "F, 1, [prod(PRIMES[:30]) // p for p in PRIMES[:30]], prod(PRIMES[:30]), skip_poles=1",
            "F, 1, units(20, 10**40), 10**40, method='barvinok'",
            "F, 1, units(6, 10**18), 10**18, method='lllcteuclid'",
            "F, 1, [1] * 100000, 4999, method='definition'" + one,
            "fourier_dedekind_values, range(-10**6, 0), units(5, 10**300), 10**300",
            "fourier_dedekind_period, [1] * 100000, 10007",
            "zagier, units(20, 10**30 + 57), 10**30 + 57",
            "zagier, units(200, 999983), 999983" + one,
            "zagier, [1] * 100000, 10**9 + 7",
            "dedekind_rademacher, 3**200000, 2**330000, 0, 0" + one,
            "denumerant, 10**40, [10**j for j in range(20)]" + one,
            "denumerant, 2**30, [2**j for j in range(31)]" + one,
            "denumerant, 10**999999, range(1, 101)" + one,
            "denumerant, 10**999999, range(1, 100001)",
            "denumerant, 10**30, range(1, 5001)" + one,
            "denumerant, 10**30, range(1, 100001)",
            "str, quasipolynomial(range(1, 5001)" + one + ")",
            "str, quasipolynomial(range(1, 100001))",
            "quasipolynomial(range(1, 101)" + one + "), 10**999999",
            "generating_function, 1, units(5, 10**24), 10**24",
            "generating_function, 1, units(200, 10**18), 10**18",
        ]
    )


def stops() -> None:
    """Jobs that start although they take too long. The aim is to end by twice the limit."""
    capped(
        [
            call + ", max_seconds=2"
            for call in [
                "F, 1, units(8, 10**18), 10**18",
                "F, 1, units(60, 10**6), 10**6, method='table'",
                "F, 1, [1, 3**200000], 2**330000",
                "denumerant, 10**30, range(1, 501)",
                "denumerant, 10**999999, range(1, 101)",
                "F, 1, units(4, 10**14), 10**14, method='barvinok'",
                "F, 1, units(4, 10**10), 10**10, method='latte'",
                "constant_term, '1/(1-x/u^1000003)/(1-y*u^777767)/(1-z*u^12347)/(1-v*u^55511)"
                "/(1-w*u^314159)/(1-u^271829)/(1-s*u^161803)', 'u'",
                "root_of_unity_sum, '1/(1 + z + z^2)^300/(1 - z^7)^190', 10**30 + 57",
            ]
        ],
        UNPLANNED,
    )


def memory() -> None:
    """The answers take about 124 MB, 244 MB and 2 MB."""
    capped(
        [
            "fourier_dedekind_values, range(10**6), [1, 3**30, 5**20], 10**18 + 9",
            "fourier_dedekind_values, range(10**6), [1, 2, 3], 10**100 + 267",
            "fourier_dedekind_values, range(10**4), units(3, 10**100 + 267), 10**100 + 267",
        ]
    )


if __name__ == "__main__":
    fdsum.fourier_dedekind(*fresh(4, 10**30))
    run_sections([accuracy, refusals, stops, memory], sys.argv[1:])
