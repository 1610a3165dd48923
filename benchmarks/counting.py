"""Denumerants and quasi-polynomials beside LattE and barvinok, one thread each.

python benchmarks/counting.py [knapsacks] [quasipolynomials] [kinds]
"""

import subprocess
import sys

import islpy
from common import duration, header, rng, row, run_latte, run_sections, timed

import fdsum

# Aardal and Lenstra's instances, but for prob9. Each t is the Frobenius number plus 1.
KNAPSACKS = {
    1: (33367336, "25067 49300 49717 62124 87608 88025 113673 119169"),
    2: (14215207, "11948 23330 30635 44197 92754 123389 136951 140745"),
    3: (58424800, "39559 61679 79625 99658 133404 137071 159757 173977"),
    4: (60575666, "48709 55893 62177 65919 86271 87692 102881 109765"),
    5: (62442885, "28637 48198 80330 91980 102221 135518 165564 176049"),
    6: (22382775, "20601 40429 40429 45415 53725 61919 64470 69340 78539 95043"),
    7: (27267752, "18902 26720 34538 34868 49201 49531 65167 66800 84069 137179"),
    8: (21733991, "17035 45529 48317 48506 86120 100178 112464 115819 125128 129688"),
    10: (106925262, "45276 70778 86911 92634 97839 125941 134269 141033 147279 153525"),
}
PEER_LIMIT = 60


def by_latte(t: int, a: list[int]) -> int:
    d = len(a)
    text = f"1 {d + 1}\n{t} {' '.join(str(-x) for x in a)}\nlinearity 1 1\n"
    text += f"nonnegative {d} {' '.join(map(str, range(1, d + 1)))}\n"
    options = "--exponential", "--maxdet=100", "--redundancy-check=none"
    return int(run_latte("count", text, *options).split()[-1])


def by_barvinok(t: int, a: list[int]) -> int:
    names = [f"x{j}" for j in range(len(a))]
    equation = " + ".join(f"{x} {name}" for x, name in zip(a, names, strict=True))
    points = islpy.Set(f"{{ [{', '.join(names)}] : {equation} = {t} and {', '.join(names)} >= 0 }}")
    return int(str(points.card()).strip("{} "))


def knapsacks() -> None:
    header("Knapsack", "LattE", "barvinok", "fdsum", "Ratio to the faster")
    warm_up = 10**9, [rng.randrange(10**4, 10**5) for _ in range(10)]
    fdsum.denumerant(*warm_up, threads=1)
    by_barvinok(100, [3, 5, 7])
    problems = [(t, list(map(int, parts.split()))) for t, parts in KNAPSACKS.values()]
    ours = [timed(lambda p=p: fdsum.denumerant(*p, threads=1)) for p in problems]
    for number, problem, (seconds, count) in zip(KNAPSACKS, problems, ours, strict=True):
        peers = [timed(lambda f=f, p=problem: f(*p)) for f in (by_latte, by_barvinok)]
        assert [value for _, value in peers] == [count, count]
        times = [time for time, _ in peers]
        row(
            f"prob{number}", *map(duration, times), duration(seconds), f"{min(times) / seconds:.0f}"
        )


def quasipolynomials() -> None:
    """The peer is LattE's top-ehrhart-knapsack, asked for every coefficient."""
    header("Parts", "Every wave", "Then the value at 10^10000", "LattE, every coefficient")
    fdsum.quasipolynomial([2, 3])(1)
    for d in (10, 14, 60, 100):
        q = fdsum.quasipolynomial(range(1, d + 1))
        waves, _ = timed(lambda q=q: q(1))
        value, _ = timed(lambda q=q: q(10**10000))
        text = " ".join(map(str, [d, *q.parts])) + "\n"
        command = "top-ehrhart-knapsack", text, "--all-k", str(d), "-o", "result", "-f"
        try:
            peer = duration(timed(lambda c=command: run_latte(*c, limit=PEER_LIMIT))[0])
        except subprocess.TimeoutExpired:
            peer = f"over {PEER_LIMIT} s"
        row(f"1..{d}", duration(waves), duration(value), peer)


def kinds() -> None:
    header("Parts", "t", "Time")
    for name, size, t, a in [
        ("5 near 10^18", "10^30", 10**30, [rng.randrange(10**18, 2 * 10**18) for _ in range(5)]),
        ("1..100", "10^50", 10**50, range(1, 101)),
        ("100 near 10^4", "10^6", 10**6, rng.sample(range(10**4, 2 * 10**4), 100)),
        ("30 near 10^18", "6 10^18", 6 * 10**18, rng.sample(range(10**18, 2 * 10**18), 30)),
    ]:
        row(name, size, duration(timed(lambda t=t, a=a: fdsum.denumerant(t, a, threads=1))[0]))


if __name__ == "__main__":
    run_sections([knapsacks, quasipolynomials, kinds], sys.argv[1:])
