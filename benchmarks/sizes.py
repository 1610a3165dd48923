"""Time and peak memory of the command, for each kind of input at a usual size and at ten times it.

    pip install ".[bench]"
    python benchmarks/sizes.py [tables] [texts]

Memory is that of the largest process, the command or one of its workers. Needs Linux or macOS.
"""

import json
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import openpyxl
from common import duration, fresh, header, rng, row, run_sections

# A process of its own starts the command, since a child's peak begins at its parent's.
MEASURE = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run([sys.executable, "-m", "fdsum", *sys.argv[1:]], check=True, capture_output=True)
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print(time.perf_counter() - start, peak / (1e6 if sys.platform == "darwin" else 1e3))
"""
COLUMNS = ["n", "a1", "a2", "a3", "b"]


def compare(title: str, usual: int, command: Callable[[int, Path], list[object]]) -> None:
    """`command` writes an input of that size into the folder."""
    cells = []
    for size in (usual, 10 * usual):
        with tempfile.TemporaryDirectory() as folder:
            words = [sys.executable, "-c", MEASURE, *map(str, command(size, Path(folder)))]
            printed = subprocess.run(words, cwd=folder, capture_output=True, text=True)
        figures = list(map(float, printed.stdout.split()))
        cells.append(f"{duration(figures[0])}, {figures[1]:.0f} MB" if figures else "refused")
    row(title.format(f"{usual:,}"), *cells)


def _batch(kind: str, output: str) -> Callable[[int, Path], list[object]]:
    def command(size: int, folder: Path) -> list[object]:
        jobs = [[n, *a, b] for n, a, b in (fresh(3, 10**8) for _ in range(size))]
        objects, path = [dict(zip(COLUMNS, job, strict=True)) for job in jobs], folder / "jobs"
        if kind == "xlsx":
            book = openpyxl.Workbook(write_only=True)
            sheet = book.create_sheet()
            for cells in [COLUMNS, *jobs]:
                sheet.append(cells)
            book.save(path)
        elif kind == "csv":
            path.write_text("\n".join(",".join(map(str, x)) for x in [COLUMNS, *jobs]))
        else:
            path.write_text(json.dumps(objects))
        return ["batch", path, "-o", output]

    return command


def tables() -> None:
    """Sums with d = 3 and b near 10^8, on all cores."""
    header("Input", "At that size", "At ten times it")
    compare("{} rows of CSV", 5000, _batch("csv", "out.csv"))
    compare("{} entries of a JSON array, on one line", 5000, _batch("json", "out.jsonl"))
    compare("{} rows of a workbook, into another", 5000, _batch("xlsx", "out.xlsx"))


def _polytope(kind: str) -> Callable[[int, Path], list[object]]:
    def command(size: int, folder: Path) -> list[object]:
        rows = [[10**6, *(rng.randint(-999, 999) for _ in range(3))] for _ in range(size)]
        body = "\n".join(" ".join(map(str, r)) for r in rows)
        texts = {
            "text": "\n".join("{} + {}x + {}y + {}z >= 0".format(*r) for r in rows),
            "latte": f"{size} 4\n{body}",
            "cdd": f"H-representation\nbegin\n{size} 4 integer\n{body}\nend",
            "normaliz": f"amb_space 4\npolytope {size}\n" + body.replace("1000000 ", ""),
        }
        (folder / "polytope").write_text(texts[kind])
        return ["count", "polytope"]

    return command


def _trig(term: Callable[[int], str], joint: str) -> Callable[[int, Path], list[object]]:
    return lambda size, _: ["trig", joint.join(map(term, range(1, size + 1))), "k", 1, 10006]


def _series(size: int, _: Path) -> list[object]:
    above = " + ".join(f"{rng.randint(1, 99)}*x^{j}" for j in range(size))
    return ["coefficient", f"({above})/((1 - x^2)(1 - x^3)(1 - x^5)(1 - x^7))", "10^30"]


def texts() -> None:
    header("Input", "At that size", "At ten times it")
    compare("{} constraints as text, d = 3", 100, _polytope("text"))
    compare("{} rows of a LattE file", 100, _polytope("latte"))
    compare("{} rows of a cdd file", 100, _polytope("cdd"))
    compare("{} points of a Normaliz file", 100, _polytope("normaliz"))
    compare("{} cotangents in a product, b = 10007", 4, _trig("cot({} pi k/10007)".format, "*"))
    product = "cot(pi k/10007) cot({} pi k/10007)".format
    compare("{} such products of two in a sum", 100, _trig(product, "+"))
    compare("{} terms in the numerator of a series", 500, _series)


if __name__ == "__main__":
    run_sections([tables, texts], sys.argv[1:])
