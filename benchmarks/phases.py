"""The share of time in each phase, from Linux's `perf`, on one thread.

pip install . --config-settings=install.strip=false
python benchmarks/phases.py
"""

import re
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

from common import announce, header, row

PHASES = {  # the first pattern that a line of the profile matches
    "Labels and cells": r"Frame|Mesh|Cell|Shortest|Integer",
    "Sums in doubles": r"sum_in_doubles|TangentSum|RootSum|Angles|__vector",
    "Groups and tables": r"Group|SeriesTable|Leaf|add_leaf|gcd",
    "Todd": r"add_orthant|Todd|Walk::residues|Walk::Walk",
    "Steps": r"_kernel_",
    "Python and FLINT": "",
}
WORK = """
import time
from common import fresh, our_seconds
end = time.perf_counter() + 5
while time.perf_counter() < end:
    our_seconds(fresh({}, 10**{}))
"""


def shares(d: int, digits: int) -> Counter[str]:
    with tempfile.TemporaryDirectory() as folder:
        data = str(Path(folder, "profile"))
        # The delay leaves out the start of Python.
        record = ["perf", "record", "-q", "-D", "1000", "-o", data, sys.executable, "-c"]
        subprocess.run(
            [*record, WORK.format(d, digits)],
            cwd=Path(__file__).parent,
            capture_output=True,
            check=True,
        )
        report = ["perf", "report", "-i", data, "--stdio", "-n", "--sort", "dso,symbol"]
        lines = subprocess.run(report, capture_output=True, text=True, check=True).stdout
    samples: Counter[str] = Counter()
    for count, place in re.findall(r"^ +[\d.]+% +(\d+) (.*)", lines, re.M):
        samples[next(name for name, pattern in PHASES.items() if re.search(pattern, place))] += int(
            count
        )
    return samples


if __name__ == "__main__":
    announce()
    header("d", "b", *PHASES)
    for d, digits in [(3, 18), (3, 230), (4, 18), (4, 54), (6, 9), (8, 9), (12, 7)]:
        samples = shares(d, digits)
        row(d, f"10^{digits}", *(f"{samples[name] / samples.total():.0%}" for name in PHASES))
