"""LattE files give a knapsack or an FdsumError, quickly.

python fuzz/knapsacks.py -max_total_time=120 -timeout=10
"""

import io
import sys
import warnings

import atheris

with atheris.instrument_imports(include=["fdsum.formats", "fdsum.notation"]):
    from fdsum.errors import FdsumError
    from fdsum.formats.polytopes.knapsacks import read_knapsack

# The first byte picks what surrounds the rest, since chance alone rarely makes a whole matrix.
FRAMES = [
    b"%b",
    b"1 3\n%b\nnonnegative 2 1 2",
    b"3 3\n0 1 0\n0 0 1\n%b",
    b"4 3\n7 -2 -3\n0 1 0\n0 0 1\n%b",
    b"2;2\n7;-2\n0;1\nlinearity%b",
]


def check(data):
    if not data:
        return
    try:
        knapsack = read_knapsack(io.BytesIO(FRAMES[data[0] % len(FRAMES)] % data[1:]))
    except FdsumError:
        return
    assert all(part >= 1 for part in knapsack.a)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    atheris.Setup(sys.argv, check)
    atheris.Fuzz()
