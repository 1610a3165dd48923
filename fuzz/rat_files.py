"""LattE's .rat files give a function or an FdsumError, quickly.

python fuzz/rat_files.py -max_total_time=120 -timeout=10
"""

import sys
import tempfile
import warnings
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["fdsum.paper", "fdsum.algebra"]):
    from fdsum.algebra.read_rat import read_rat
    from fdsum.errors import FdsumError

# The first byte picks what surrounds the rest, since chance alone rarely makes a whole term.
FRAMES = [
    b"%b",
    b"x[0]%b/((1-x[1]))",
    b"(-1)*x[%b]/((1-x[0]))\n + 1/((1-x[1]))",
    b"1/((1-x[0]^(-2)*x[1]%b))",
    b"(1+%b)/((1-x[0])*(1-x[1]))",
    b"\xff\xfe1\x00%b",
]


def check(data):
    if not data:
        return
    PATH.write_bytes(FRAMES[data[0] % len(FRAMES)] % data[1:])
    try:
        f = read_rat(PATH)
    except FdsumError:
        return
    assert all(any(m.exponents) for term in f.terms for m in term.denominator)
    assert str(f)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        PATH = Path(folder, "input.rat")
        warnings.simplefilter("ignore")
        atheris.Setup(sys.argv, check)
        atheris.Fuzz()
