"""Terms and seconds of the symbolic decompositions, beside LattE's step 2, on random inputs.

python benchmarks/terms.py [--seed K] [--inputs K]

Prints a Markdown table of means, with the worst ratio of terms over the inputs of each row. The
exit status is 1 if a ratio is above 1.25. The times leave out step 3, the limit, for all of them.
"""

import argparse
import math
import random
import sys
import time
from statistics import mean

from common import congruence_input

from fdsum.errors import FdsumError
from fdsum.paper.decompose.latte import run_count
from fdsum.paper.generating_function import generating_function

ROWS = [(3, 18), (4, 9), (5, 9)]  # d, and the power of 10 that b is just above
METHODS = ["barvinok", "lllcteuclid", "mesh"]
TARGET = 1.25


def random_input(rng, d, digits):
    b, a = rng.randrange(10**digits, 2 * 10**digits), []
    while len(a) < d:
        if math.gcd(x := rng.randrange(b), b) == 1:
            a.append(x)
    return rng.randrange(b), a, b


def measure(method, n, a, b):
    start = time.perf_counter()
    if method == "LattE":
        terms = run_count(congruence_input(n, a, b)).count("/")
    else:
        terms = len(generating_function(n, a, b, method=method))
    return terms, time.perf_counter() - start


def cells(runs):
    terms, seconds = zip(*runs, strict=True)
    return [f"{mean(terms):,.0f}", f"{mean(seconds):.2f}"]


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--inputs", type=int, default=1, help="for each row")
    args = parser.parse_args()
    rng = random.Random(args.seed)
    header = ["d", "b", "LattE terms", "seconds"]
    header += [cell for method in METHODS for cell in (f"{method} terms", "seconds", "ratio")]
    print("| " + " | ".join(header) + " |\n" + "|---" * len(header) + "|")
    worst = 0
    for d, digits in ROWS:
        inputs = [random_input(rng, d, digits) for _ in range(args.inputs)]
        theirs = [measure("LattE", *x) for x in inputs]
        row = [str(d), f"10^{digits}", *cells(theirs)]
        for method in METHODS:
            ours = [measure(method, *x) for x in inputs]
            ratio = max(x[0] / y[0] for x, y in zip(ours, theirs, strict=True))
            worst = max(worst, ratio)
            row += [*cells(ours), f"{ratio:.2f}"]
        print("| " + " | ".join(row) + " |", flush=True)
    return int(worst > TARGET)


if __name__ == "__main__":
    try:
        sys.exit(main())
    except FdsumError as error:
        sys.exit(str(error))
