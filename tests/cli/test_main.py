import importlib
import os
import shlex
import subprocess
import sys

import pytest

import fdsum
from fdsum.cli.main import COMMANDS, main
from fdsum.engine.native import kernel_name


def test_version(capsys):
    assert main(["--version"]) == 0
    assert capsys.readouterr().out == f"fdsum {fdsum.__version__}, kernel: {kernel_name()}\n"


@pytest.mark.parametrize("name", COMMANDS)
def test_help_shows_examples(command, name):
    assert f"\n  {name} " in command("--help").out
    status, out, _ = command(f"{name} --help")
    assert status == 0
    assert f"  fdsum {name} " in out


@pytest.mark.slow_after(3)
@pytest.mark.parametrize("name", sorted({*COMMANDS} - {"batch", "count", "ehrhart", "gf"}))
def test_the_examples_in_the_help_run(command, tmp_path, name):
    (tmp_path / "knapsack.equ").write_text("1 3\n7 -2 -3\nlinearity 1 1\nnonnegative 2 1 2\n")
    (tmp_path / "parts.knap").write_text("2 2 3\n")
    text = importlib.import_module(f"fdsum.cli.commands.{name}").__doc__
    for line in text.partition("examples:\n")[2].splitlines():
        if "--plot" not in line:
            assert command("", *shlex.split(line)[1:]).status == 0, line


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("summ", "'summ' is not a command; did you mean sum?"),
        ("erhart", "did you mean ehrhart?"),
        ("quasi", "did you mean quasipolynomial?"),
        ("xyz", "choose from sum, period"),
        ("roots z", "give b once"),
        ("sum -a 3 -b 7", "required: -n"),
        ("sum -n 1 -a 3 -a 5 -b 7", "-a is given twice"),
        ("sum -n 1 -a 3 -b 10^18 + 9", "unrecognized arguments: + 9"),
        ("sum -n 1 -a 3 -b 7 --json --latex", "not allowed"),
        ("sum -n 1 -a 3 -b 7 --method fast", "cones"),
        ("denumerant -t 5", "either -a or --latte"),
        ("denumerant -a 5", "required: -t"),
        ("quasipolynomial -a 2,3 -t 5 --top 1", "takes no --top"),
    ],
)
def test_usage_errors(command, line, cause):
    assert command(line).refused(cause, status=2)


def test_a_small_sum_imports_nothing_slow():
    script = (
        "import sys; from fdsum.cli.main import main; "
        "main('sum -n 4 -a 4,3,5 -b 7'.split()); print(*sys.modules)"
    )
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    value, *modules = run.stdout.split()
    assert value == "1/7"
    assert not {"flint", "matplotlib", "dask", "multiprocessing", "sympy"} & set(modules)


def test_a_missing_extra_is_named(command, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert command("period -a 3 -b 7 --plot p.png").refused("'.[plot]'")
    assert command("sum -n 1 -a 3 -b 7 --scheduler 127.0.0.1:1").refused("'.[dask]'")


def test_a_closed_pipe_ends_quietly(start):
    process = start("period -a 3,5 -b 100003")
    assert process.stdout.readline() == "n,numerator,denominator\n"
    process.stdout.close()
    assert (process.wait(), process.stderr.read()) == (141, "")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_full_disk_is_one_line(start):
    with open("/dev/full", "w") as full:
        process = start("sum -n 4 -a 4,3,5 -b 7", stdout=full)
    assert process.wait() == 1
    assert process.stderr.read() == "fdsum: standard output: No space left on device\n"
