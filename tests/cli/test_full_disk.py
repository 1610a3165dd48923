"""A limit on the size of files stands in for a full disk."""

import subprocess
import sys

import pytest
from oracles import extra

resource = pytest.importorskip("resource")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("line", "name", "needs"),
    [
        ("batch jobs.csv -o results.csv", "results.csv", None),
        ("batch jobs.csv -o results.xlsx", "results.xlsx", "openpyxl"),
        ("batch job.csv -o results.xlsx", "results.xlsx", "openpyxl"),
        ("period -a 3 -b 7 --plot period.png", "period.png", "matplotlib.font_manager"),
        ("period -a 3 -b 1000", "standard output", None),
    ],
)
def test_the_error_names_the_file(tmp_path, line, name, needs):
    if needs:
        extra(needs)
    (tmp_path / "job.csv").write_text("t,a\n5,1 2\n")
    (tmp_path / "jobs.csv").write_text("t,a\n0..1000,1 2\n")
    with (tmp_path / "out").open("w") as out:
        result = subprocess.run(
            [sys.executable, "-B", "-m", "fdsum", *line.split()],
            cwd=tmp_path,
            stdout=out,
            stderr=subprocess.PIPE,
            text=True,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000)),
            check=False,
        )
    assert result.returncode == 1
    assert result.stderr.splitlines()[-1] == f"fdsum: {name}: File too large"
    assert "Traceback" not in result.stderr
    assert not (tmp_path / name).exists()
    assert not list(tmp_path.glob(".fdsum-*"))
