"""Sums with many factors, beside a plain tuned loop and the release of baseline.py. One thread.

    python benchmarks/many_factors.py [random] [steps] [smooth] [denumerants]

All the values must agree. The loop needs g++ and AVX2.
"""

import ctypes
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache
from math import ceil, prod
from pathlib import Path
from statistics import geometric_mean

from baseline import SUM, run
from common import Sum, duration, fresh, header, rng, row, run_sections, timed, units
from flint import fmpz

import fdsum

RANDOM = [(12, 8), (13, 8), (14, 7), (16, 8), (20, 7), (30, 7), (50, 6), (100, 6)]  # (d, log10 b)


@cache
def loop_library() -> ctypes.CDLL:
    with tempfile.TemporaryDirectory() as folder:
        source, built = Path(__file__).with_name("loop.cpp"), Path(folder, "loop.so")
        flags = ["-O3", "-march=native", "-ffp-contract=off", "-shared", "-fPIC"]
        subprocess.run(["g++", *flags, source, "-o", built], check=True)
        library = ctypes.CDLL(str(built))
    library.total_size.restype = ctypes.c_double
    library.residue.restype = ctypes.c_int64
    return library


def by_loop(n: int, a: list[int], b: int) -> Fraction:
    """The sum modulo as many primes as the size of its terms calls for. That size is not proved."""
    library, word, d = loop_library(), ctypes.c_int64, len(a)
    factors = (word * d)(*a)
    divisors = [int(q) for q, _ in fmpz(b).factor()]
    scale = prod(q ** (d // (q - 1)) for q in divisors)
    needed = 4 * scale * ceil(library.total_size(word(b), d, factors))
    value, modulus = 0, 1
    primes = (p for p in range(2**48 // b * b + 1, b, -b) if fmpz(p).is_prime())
    while modulus < needed:
        p = next(primes)
        roots = (pow(g, p // b, p) for g in range(2, p))
        xi = next(x for x in roots if all(pow(x, b // q, p) != 1 for q in divisors))
        residue = library.residue(word(p), word(xi), word(n), word(b), d, factors) * scale
        value += modulus * ((residue - value) * pow(modulus, -1, p) % p)
        modulus *= p
    return Fraction(value - modulus if 2 * value > modulus else value, scale * b)


def ours(*problem: object) -> tuple[float, Fraction]:
    return timed(lambda: fdsum.fourier_dedekind(*problem, threads=1))


def loop(*problem: object) -> tuple[float, Fraction]:
    return timed(lambda: by_loop(*problem))


def release(*problem: object) -> tuple[float, Fraction]:
    return run((SUM, problem), True)


def compare(
    rows: Sequence[tuple[str, Callable[[], Sum]]], peers: Sequence[Callable], inputs: int
) -> None:
    """Each time is the geometric mean over the same fresh inputs. The ratio is to the best peer."""
    header("(d, b)", *(peer.__name__ for peer in peers), "fdsum", "Ratio")
    for program in (*peers, ours):  # the imports and the first primes, on other inputs
        for d, size in ((3, 10**30), (4, 10**6), (12, 10**6), (250, 10**3)):
            if program is not loop or d == 12:
                program(*fresh(d, size))
    ratios = []
    for title, make in rows:
        runs = []
        for problem in (make() for _ in range(inputs)):
            seconds, values = zip(*(program(*problem) for program in (*peers, ours)), strict=True)
            assert len(set(values)) == 1, problem
            runs.append(seconds)
        means = [geometric_mean(column) for column in zip(*runs, strict=True)]
        ratios.append(min(means[:-1]) / means[-1])
        row(title, *map(duration, means), f"{ratios[-1]:.2f}")
    print(f"\nGeometric mean {geometric_mean(ratios):.2f}, least {min(ratios):.2f}")


def random_rows(sizes: Sequence[tuple[int, int]]) -> list[tuple[str, Callable[[], Sum]]]:
    return [(f"({d}, 10^{k})", lambda d=d, k=k: fresh(d, 10**k)) for d, k in sizes]


def random() -> None:
    compare(random_rows(RANDOM), [loop], 5)


def steps() -> None:
    compare(random_rows([(12, 10), (13, 9)]), [loop, release], 1)


def smooth() -> None:
    rows = [
        (f"({d}, {b})", lambda d=d, b=b: (rng.randrange(b), units(d, b), b))
        for b in (2**24, 10**7, 9699690)
        for d in (18, 28, 40)
    ]
    compare(rows, [loop], 3)


def denumerants() -> None:
    """The release's time is its own estimate. The count is checked by a second computation."""
    header("Parts", "release, estimated", "fdsum", "Ratio")
    fdsum.denumerant(10**30, range(10**5, 10**5 + 13))
    for d, digits in ((20, 7), (30, 6), (100, 5)):
        a = [rng.randrange(10**digits, 2 * 10**digits) for _ in range(d)]
        theirs = run(("estimate_denumerant(10**30, x, threads=1)", a), True)[1]
        seconds, count = timed(lambda a=a: fdsum.denumerant(10**30, a, threads=1))
        assert count == fdsum.denumerant(10**30, a, check=True)
        row(
            f"{d} near 10^{digits}", duration(theirs), duration(seconds), f"{theirs / seconds:,.0f}"
        )


if __name__ == "__main__":
    run_sections([random, steps, smooth, denumerants], sys.argv[1:])
