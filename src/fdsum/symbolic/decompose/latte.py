"""Step 2 of the paper by LattE's `count`, as a separate program."""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from fdsum.errors import FdsumError
from fdsum.notation.digits import to_decimal

_OPTIONS = (
    "--multivariate-generating-function",
    "--compute-vertex-cones=4ti2",
    "--redundancy-check=none",
)
ADVICE = (
    "install LattE with `pip install '.[latte]'` in fdsum's source folder, "
    "or put its `count` first on the PATH, "
    'or use the method "barvinok", which needs neither'
)


def find_count() -> str | None:
    """LattE's `count`: on the PATH, or else where the `latte` extra puts it."""
    wheels = os.pathsep.join(os.path.join(p, "sage_wheels", "bin") for p in sys.path if p)
    found = shutil.which("count") or shutil.which("count", path=wheels)
    return found and os.path.abspath(found)


def input_text(inequalities: Sequence[Sequence[int]]) -> str:
    """LattE's file for the points y with row[0] + row[1:].y >= 0 in each row."""
    lines = [(len(inequalities), len(inequalities[0])), *inequalities]
    return "".join(" ".join(map(to_decimal, line)) + "\n" for line in lines)


def run_count(text: str) -> str:
    """The `.rat` file that `count` makes of an input file, a term on each line."""
    count = find_count()
    if count is None:
        raise FdsumError(f"LattE's `count` was not found; {ADVICE}")
    # `count` starts cddlib's programs by name, and writes fixed names into its working folder.
    path = os.pathsep.join([os.path.dirname(count), os.environ.get("PATH", os.defpath)])
    try:
        with tempfile.TemporaryDirectory(prefix="fdsum-latte-") as folder:
            Path(folder, "cone").write_text(text, encoding="ascii")
            run = subprocess.run(
                [count, *_OPTIONS, "cone"],
                cwd=folder,
                env={**os.environ, "PATH": path},
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                check=False,
            )
            result = Path(folder, "cone.rat")
            if run.returncode == 0 and result.exists():
                return result.read_text(encoding="ascii", errors="replace")
    except OSError as error:
        raise FdsumError(f"{count} could not be run ({error}); {ADVICE}") from None
    failure = f"ended with status {run.returncode}" if run.returncode else "wrote no .rat file"
    last_line = run.stdout.decode(errors="replace").strip().rpartition("\n")[2][-200:]
    said = f" and said {last_line!r}" if last_line else ""
    raise FdsumError(f"{count} {failure}{said}; {ADVICE}")


def congruence_input(n: int, a: Sequence[int], b: int) -> str:
    """The paper's cone for a unit a_1, scaled to a_1 = 1, in the variables (y, x_2..x_d).

    This is the form in which LattE is timed: x_1 = b y - n - a_2 x_2 - ... - a_d x_d >= 0.
    """
    k, d = pow(a[0], -1, b), len(a)
    first = [-(k * n % b), b, *(-(k * x % b) for x in a[1:])]
    return input_text([first, *([0, *(int(i == j) for i in range(d))] for j in range(1, d))])
