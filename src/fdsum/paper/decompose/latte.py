"""Step 2 of the paper by LattE's `count`, as a separate program."""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from contextlib import closing, suppress
from pathlib import Path

from fdsum.errors import FdsumError
from fdsum.jobs.threads import Threads
from fdsum.notation.digits import to_decimal
from fdsum.notation.messages import quote
from fdsum.progress import Poll, poll

_OPTIONS = (
    "--multivariate-generating-function",
    "--compute-vertex-cones=4ti2",
    "--redundancy-check=none",
)
_LOG = "said"
_WAIT_SECONDS = 0.02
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
            status = _run([count, *_OPTIONS, "cone"], folder, path)
            result = Path(folder, "cone.rat")
            if status == 0 and result.exists():
                return result.read_text(encoding="ascii", errors="replace")
            log = Path(folder, _LOG).read_text(errors="replace")
    except OSError as error:
        raise FdsumError(f"{count} could not be run ({error}); {ADVICE}") from None
    failure = f"ended with status {status}" if status else "wrote no .rat file"
    last_line = log.strip().rpartition("\n")[2]
    said = f" and said {quote(last_line)}" if last_line else ""
    raise FdsumError(f"{count} {failure}{said}; {ADVICE}")


def _run(command: list[str], folder: str, path: str) -> int:
    """Runs a program, and gives its exit status. However the wait ends, so does the program.

    A thread minds the program, since Ctrl-C could strike here between its start and its `try`.
    """

    def mind(poll: Poll | None = None) -> tuple[int, float]:
        with open(os.path.join(folder, _LOG), "wb") as log:
            process = subprocess.Popen(
                command,
                cwd=folder,
                env={**os.environ, "PATH": path},
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
            )
        try:
            while True:
                with suppress(subprocess.TimeoutExpired):
                    return process.wait(_WAIT_SECONDS), 0.0
                if poll:
                    poll(0.0)
        finally:
            process.kill()
            process.wait()

    with closing(Threads(1)) as threads:
        threads.submit(0, mind)
        while not (finished := threads.finished(_WAIT_SECONDS)):
            poll()
    _, (status, _) = finished
    return int(status)
