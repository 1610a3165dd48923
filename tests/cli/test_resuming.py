"""An interrupted `fdsum batch -o` goes on from its finished rows."""

import json
import signal
import time

import pytest
from cli.test_batch import ENDLESS, SETTINGS

from fdsum.cli.batch.journal import Journal
from fdsum.formats.tables.reading import read_table
from fdsum.formats.tables.results import Outcome
from fdsum.jobs.keywords import cores

HEADER = "n,a,b,numerator,denominator,error\n"


@pytest.mark.slow
@pytest.mark.skipif(cores() < 2, reason="a row must finish behind a slow one")
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_an_interruption_keeps_the_finished_rows(start, command, tmp_path, stop):
    out, partial = tmp_path / "out.csv", tmp_path / "out.csv.partial"
    out.write_text("old")
    (tmp_path / "jobs").write_text(f"n,a,b\n4,4 3 5,7\n{ENDLESS}3,3 5,7\n")
    process = start("batch jobs -o out.csv --max-seconds inf")
    while process.poll() is None and not (
        partial.exists() and partial.read_text().count("\n") == 3
    ):
        time.sleep(0.02)
    process.send_signal(stop)
    assert ("the same command goes on" in process.stderr.read()) == (stop != signal.SIGKILL)
    assert out.read_text() == "old" and len(list(tmp_path.iterdir())) == 3
    kept = [json.loads(line) for line in partial.read_text().splitlines()[1:]]
    assert {(x["row"]["n"], x["numerator"]) for x in kept} == {("4", "1"), ("3", "-2")}
    (tmp_path / "jobs").write_text("n,a,b\n3,3 5,7\n0,3 5,7\n4,4 3 5,7\n")
    status, _, err = command("batch jobs -o out.csv")
    assert status == 0 and "going on from" in err and not partial.exists()
    assert out.read_text() == f"{HEADER}3,3 5,7,-2,7,\n0,3 5,7,1,7,\n4,4 3 5,7,1,7,\n"


@pytest.fixture
def planted(command, tmp_path):
    """A journal with values that are wrong, so that the output shows which were not computed."""
    (tmp_path / "jobs").write_text("t,a\n5,1 2\n6..7,1 2\n8,1 2\n")
    journal = Journal("out", SETTINGS)
    values = Outcome("105", "1"), Outcome(counts=(("6", "106"), ("7", "107"))), Outcome("108", "1")
    with open("jobs", "rb") as file:
        journal.keep(zip(read_table(file).rows, values, strict=True))
    journal.close()

    def counts(flags=""):
        status, _, counts.err = command(f"batch jobs -o out {flags}")
        assert status == 0
        return [int(line.split(",")[2]) for line in (tmp_path / "out").read_text().splitlines()[1:]]

    return counts


@pytest.mark.slow
def test_kept_rows_are_not_computed_again(planted):
    assert planted() == [105, 106, 107, 108]
    assert planted() == [3, 4, 4, 5]


@pytest.mark.slow
@pytest.mark.parametrize("flags", ["--check", "--skip-poles", "--method table"])
def test_they_do_not_answer_for_other_flags(planted, flags):
    assert planted(flags) == [3, 4, 4, 5]


@pytest.mark.slow
def test_an_edited_row_is_computed(planted, tmp_path):
    (tmp_path / "jobs").write_text("t,a\n5,1 3\n8,1 2\n")
    assert planted() == [2, 108]


@pytest.mark.slow
def test_a_damaged_or_torn_line_is_computed(planted, tmp_path):
    partial = tmp_path / "out.partial"
    partial.write_bytes(partial.read_bytes().replace(b'"105"', b'"104"')[:-5])
    assert planted() == [3, 106, 107, 5]


@pytest.mark.slow
@pytest.mark.parametrize("text", ["my notes", '{"format": "fdsum-batch", "version": 2}\n'])
def test_another_file_of_that_name_is_left_alone(planted, tmp_path, text):
    (tmp_path / "out.partial").write_text(text)
    assert planted() == [3, 4, 4, 5] and "are not kept in out.partial" in planted.err
    assert (tmp_path / "out.partial").read_text() == text
