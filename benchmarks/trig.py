"""Sums as they are written, beside the engine's own entry and SymPy's `summation`. One thread.

pip install ".[bench]"
python benchmarks/trig.py [overhead] [questions]
"""

import subprocess
import sys
from statistics import median

from common import duration, fresh, header, rng, row, run_sections, timed

import fdsum

LONGEST = 20

SYMPY = """
import sys, time, sympy
k, n = sympy.symbols("k n", integer=True, positive=True)
expr, first, last = (sympy.sympify(x, {"k": k, "n": n}) for x in sys.argv[1:])
start = time.perf_counter()
value = sympy.summation(expr, (k, first, last))
seconds = time.perf_counter() - start
if value.has(sympy.Sum):
    print(seconds, "the sum, unevaluated")
elif value.is_Rational or (value.free_symbols and value.is_rational_function(n)):
    print(seconds, "the value")
else:
    print(seconds, "terms, not added up")
"""


def _three_ways(d: int, digits: int) -> list[float]:
    """Each goes first in turn, so that none gains from the caches."""
    n, a, b = fresh(d, 10**digits)
    in_z = f"z^{n}" + "".join(f"/(1 - z^{x})" for x in a)
    in_k = f"exp({2 * n} pi i k/{b})" + "".join(f"/(1 - exp({2 * x} pi i k/{b}))" for x in a)
    calls = [
        lambda: b * fdsum.fourier_dedekind(n, a, b, threads=1),
        lambda: fdsum.root_of_unity_sum(in_z, b, threads=1),
        lambda: fdsum.trig_sum(in_k, "k", 1, b - 1, threads=1),
    ]
    found = {i: timed(calls[i]) for i in rng.sample(range(3), 3)}
    assert len({value for _, value in found.values()}) == 1
    return [found[i][0] for i in range(3)]


def overhead() -> None:
    """The aim is twice the time of `fourier_dedekind`, plus 2 ms."""
    _three_ways(3, 18)
    header("d", "b", "`fourier_dedekind`", "`root_of_unity_sum`", "`trig_sum`", "Aim")
    for d, digits in (2, 18), (3, 18), (4, 12), (4, 30), (6, 9), (8, 9):
        plain, *written = map(
            median, zip(*(_three_ways(d, digits) for _ in range(15)), strict=True)
        )
        verdict = "met" if max(written) <= 2 * plain + 0.002 else "missed"
        row(d, f"10^{digits}", *map(duration, (plain, *written)), verdict)


def _by_sympy(*question: object) -> str:
    try:
        words = [sys.executable, "-c", SYMPY, *map(str, question)]
        printed = subprocess.run(words, capture_output=True, text=True, timeout=LONGEST, check=True)
    except subprocess.TimeoutExpired:
        return f"nothing in {LONGEST} s"
    except subprocess.CalledProcessError:
        return "an error"
    seconds, _, result = printed.stdout.strip().partition(" ")
    return f"{result} ({duration(float(seconds))})"


def questions() -> None:
    """The aim for the power 200 is about a second."""
    fdsum.trig_sum("sec(pi*k/n)^2", "k", 1, "n")  # the imports
    header("Summand", "k", "fdsum", "SymPy gives")
    for expr, first, last in [
        ("1-cos(2*pi*k/7)", 1, 6),
        ("tan(k*pi/180)^2", 1, 89),
        ("csc(pi*k/n)^4", 1, "n-1"),
        ("(-1)^k*cot((2*k-1)*pi/(4*n))", 1, "n"),
        ("cot(pi*k/(10^18+9))*cot(3^30*pi*k/(10^18+9))", 1, "10^18+8"),
        ("csc(pi*k/10^18)^200", 1, "10^18-1"),
        ("csc(pi*k/n)^200", 1, "n-1"),
    ]:
        question = expr, "k", first, last
        seconds, _ = timed(lambda q=question: fdsum.trig_sum(*q, threads=1))
        row(f"`{expr}`", f"{first}..{last}", duration(seconds), _by_sympy(expr, first, last))


if __name__ == "__main__":
    run_sections([overhead, questions], sys.argv[1:])
