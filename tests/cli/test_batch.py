import csv
import io
import json
import os
import signal
import time
from fractions import Fraction

import pytest

from fdsum.cli.batch import pipeline, worker
from fdsum.cli.batch.journal import Journal
from fdsum.formats.tables.rows import Row, TypedJob
from fdsum.notation.digits import to_decimal
from fdsum.notation.literals import Origin

JOBS = 'id,n,a,b\n=x,4,"4,3,5",7\ny,0,21,14\nz,3,3 5,7.0\n'
ENDLESS = "0," + " ".join(f"3^{100 + 7 * j * j}" for j in range(8)) + ",10^30\n"
SETTINGS = worker.Settings("auto", skip_poles=False, check=False, max_seconds=float("inf"))


@pytest.fixture
def batch(command, tmp_path):
    def run(text, flags=""):
        (tmp_path / "jobs").write_text(text)
        return command(f"batch jobs {flags}")

    return run


@pytest.mark.slow
def test_a_bad_row_gets_its_line_and_the_others_run(batch):
    status, out, err = batch(JOBS)
    header, first, bad, last = csv.reader(io.StringIO(out))
    assert header == ["id", "n", "a", "b", "numerator", "denominator", "error"]
    assert first == ["'=x", "4", "4,3,5", "7", "1", "7", ""]
    assert last == ["z", "3", "3 5", "7.0", "-2", "7", ""]
    assert bad[4:6] == ["", ""]
    assert bad[6].startswith("line 3: a_1 = 21 shares the factor 7")
    assert (status, err) == (1, f"fdsum: {bad[6]}\nfdsum: 1 of 3 rows failed\n")


def test_json_lines_in_and_out(batch):
    t = "1" + "0" * 5000
    text = f'{{"t": {t}, "a": [1, 1]}}\n{{"n": 3, "a": [1, 2, 5, 7], "b": 14, "id": 0.5}}\n'
    status, out, _ = batch(text, "--json --skip-poles --check")
    count, value = map(json.loads, out.splitlines())
    assert (status, count["t"], count["numerator"]) == (0, t, to_decimal(10**5000 + 1))
    assert (value["id"], value["denominator"], value["error"]) == (0.5, "28", None)


@pytest.mark.slow
def test_many_rows_keep_their_order(batch):
    moduli = range(2, 3000)
    status, out, _ = batch("n,a,b\n" + "".join(f"1,1 1,{b}\n" for b in moduli))
    rows = csv.DictReader(io.StringIO(out))
    values = [Fraction(int(row["numerator"]), int(row["denominator"])) for row in rows]
    assert (status, values) == (0, [Fraction(1 - b * b, 12 * b) for b in moduli])


def test_reading_stays_a_bounded_way_ahead_of_writing():
    read = written = 0

    def rows():
        nonlocal read
        for read in range(1, 5001):
            yield Row(read, {}, None, "bad")

    for group in pipeline.outcomes(rows(), SETTINGS, 1, Journal(None, SETTINGS)):
        assert read - written <= pipeline.WINDOW_CHUNKS * pipeline.CHUNK_ROWS
        written += len(group)
    assert written == 5000


def test_a_slow_row_is_set_aside_and_then_run_alone(monkeypatch):
    monkeypatch.setattr(worker, "SLOW_SECONDS", 1e-9)
    job = TypedJob({"n": "0", "b": "10^18+9"}, "3^30 5^20 7^17", Origin.POINT, {})
    assert worker.run_chunk([job], SETTINGS, None).outcomes == [None]
    (outcome,) = worker.run_chunk([job], SETTINGS, 2).outcomes
    assert outcome.denominator == str(10**18 + 9)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("line", "value"),
    [
        ("denumerant -t 100 -a 1..3 --positive", ("784", "1")),
        ("denumerant -t 100 -a 2,3 --at-most", ("884", "1")),
        ("denumerant -t 10 -a 2,3 --at-most --positive", ("5", "1")),
        ("denumerant -t 0 -a []", ("1", "1")),
        ("sum -n 3 -a 1,2,5,7 -b 14 --skip-poles", ("1", "28")),
        ("sum -n -3 -a -3,3,-2 -b 7", ("1", "7")),
    ],
)
def test_what_a_command_prints_is_a_job_again(command, batch, tmp_path, line, value):
    text = command(f"{line} --json").out
    for name in ("out.csv", "out.tsv", "out.jsonl", "out.csv"):  # and so is what batch writes
        assert batch(text, f"-o {name}") == (0, "", "")
        text = (tmp_path / name).read_text()
        if name == "out.jsonl":
            row = json.loads(text)
        else:
            (row,) = csv.DictReader(io.StringIO(text), delimiter="\t" if "tsv" in name else ",")
        assert (row["numerator"], row["denominator"]) == value


@pytest.mark.slow
def test_the_name_of_the_output_says_its_format(batch, tmp_path):
    for name in ("out.xls", "out.json", "out.csv.gz"):
        assert batch("t,a\n3,1\n", f"-o {name}").refused(".jsonl")
    assert [path.name for path in tmp_path.iterdir()] == ["jobs"]
    assert batch("t,a\n3,1\n", "--json -o out.json") == (0, "", "")
    assert "gets JSON Lines" in batch("t,a\n3,1\n", "--json -o out.csv").err


@pytest.mark.slow
def test_long_results_get_one_warning_in_a_table(batch, command):
    text = "t,a\n10^20,1..3\n10^21,1..3\n"
    assert batch(text).err.count("spreadsheets and pandas") == 1
    assert command("period -a 1,1,1,1,1,1,1,1,1 -b 1009").err.count("spreadsheets") == 1
    assert batch(text, "--json").err == ""


@pytest.mark.slow
def test_a_row_beyond_the_time_limit_is_one_bad_row(batch):
    status, out, _ = batch(f"n,a,b\n{ENDLESS}4,4 3 5,7\n", "--max-seconds 5")
    _, slow, quick = csv.reader(io.StringIO(out))
    assert (status, quick[3:]) == (1, ["1", "7", ""])
    assert "--max-seconds" in slow[-1]


@pytest.mark.slow
def test_the_output_file_is_replaced_only_by_results(batch, tmp_path):
    results = tmp_path / "results"
    results.write_text("old")
    for text in ("no header\n", "n,a,b\n1,2,0\n", "n,a,b\n1,2,3\nb,a,n\n3,2,1\n"):
        assert (batch(text, "-o results").status, results.read_text()) == (1, "old")
    assert batch("t,a\n100,1..3\n", "-o results")[:2] == (0, "")
    assert results.read_text() == "t,a,numerator,denominator,error\n100,1..3,884,1,\n"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["jobs", "results"]


@pytest.mark.slow
def test_standard_output_is_never_replaced(start, tmp_path):
    log = tmp_path / "log"
    log.write_text("earlier\n")
    with log.open("a") as file:
        start("batch - -o /dev/stdout", stdout=file).communicate("t,a\n3,1\n")
    assert log.read_text() == "earlier\nt,a,numerator,denominator,error\n3,1,1,1,\n"


def test_files_that_cannot_be_used(batch, command):
    assert batch(JOBS, "-o jobs").refused("would replace this input")
    assert batch(JOBS, "-o absent/results").refused("absent/results: No such file")
    assert command("batch .").refused("Is a directory")


@pytest.mark.slow
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_results_come_while_input_is_open_and_no_worker_outlives_the_command(start, stop):
    process = start("batch - --max-seconds inf")
    print(f"n,a,b\n4,4 3 5,7\n{ENDLESS}", file=process.stdin, flush=True)
    assert process.stdout.readline() == "n,a,b,numerator,denominator,error\n"
    assert process.stdout.readline() == "4,4 3 5,7,1,7,\n"
    process.send_signal(stop)
    err = process.stderr.read()  # it ends once every process that holds it has ended
    assert "Traceback" not in err
    if stop == signal.SIGINT:
        assert (process.wait(), err) == (130, "fdsum: interrupted\n")


@pytest.mark.slow
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_an_interrupted_latte_leaves_no_folder_and_no_process(start, stop, tmp_path, monkeypatch):
    scratch, started = tmp_path / "scratch", tmp_path / "started"
    scratch.mkdir()
    (tmp_path / "count").write_text(f"#!/bin/sh\necho $$ > {started}\nexec sleep 100\n")
    (tmp_path / "count").chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}:{os.environ['PATH']}")
    monkeypatch.setenv("TMPDIR", str(scratch))
    process = start("batch - --method latte")
    print("n,a,b\n4,4 3 5,7", file=process.stdin, flush=True)
    while not (started.exists() and started.read_text()) and process.poll() is None:
        time.sleep(0.01)
    process.send_signal(stop)
    assert "Traceback" not in process.stderr.read()
    assert not list(scratch.iterdir())
    with pytest.raises(ProcessLookupError):
        os.kill(int(started.read_text()), 0)


def test_ctrl_c_waits_until_no_lock_of_a_future_is_held(monkeypatch):
    steps, wait = [], pipeline.wait

    def interrupted(*arguments):
        signal.raise_signal(signal.SIGINT)
        steps.append("went on")
        return wait(*arguments)

    monkeypatch.setattr(pipeline, "wait", interrupted)
    rows = iter([Row(1, {}, TypedJob({"t": "3"}, "1", Origin.POINT, {}))])
    with pytest.raises(KeyboardInterrupt):
        list(pipeline.outcomes(rows, SETTINGS, 1, Journal(None, SETTINGS)))
    assert steps == ["went on"]
