import contextlib
import os
import signal
import subprocess
import sys
from typing import NamedTuple

import pytest
from oracles import extra

from fdsum.cli.main import main


class Result(NamedTuple):
    status: int
    out: str
    err: str

    def refused(self, cause, status=1):
        """Whether the command printed nothing but one line on standard error, with this cause."""
        return self[:2] == (status, "") and self.err.count("\n") == 1 and cause in self.err


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    """Runs a command line in this process, in an empty folder. `words` are not split."""
    monkeypatch.chdir(tmp_path)

    def run(line, *words):
        status = main([*line.split(), *words])
        out, err = capsys.readouterr()
        lines = err.splitlines(keepends=True)
        return Result(status, out, "".join(line for line in lines if "kernel" not in line))

    return run


@pytest.fixture
def start(tmp_path):
    """Starts a command line in a process group of its own, as a shell does."""
    with contextlib.ExitStack() as cleanup:

        def stop(process):
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)

        def run(line, stdout=subprocess.PIPE):
            process = subprocess.Popen(
                [sys.executable, "-W", "ignore::RuntimeWarning", "-m", "fdsum", *line.split()],
                stdin=subprocess.PIPE,
                stdout=stdout,
                stderr=subprocess.PIPE,
                cwd=tmp_path,
                text=True,
                start_new_session=True,
            )
            cleanup.enter_context(process)
            cleanup.callback(stop, process)
            return process

        yield run


@pytest.fixture
def figures(monkeypatch):
    """The figures that get saved."""
    module = extra("matplotlib.figure")
    saved, save = [], module.Figure.savefig

    def record(figure, *args, **options):
        saved.append(figure)
        save(figure, *args, **options)

    monkeypatch.setattr(module.Figure, "savefig", record)
    return saved
