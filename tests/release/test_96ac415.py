"""What the release 96ac415 stored still opens, and what it offered is still there."""

import inspect
import json
import pickle
import subprocess
import sys
from functools import reduce
from pathlib import Path

import pytest
from release import stored
from release import stored_96ac415 as release

import fdsum


def sample(name):
    return json.loads((release.SAMPLES / f"{name}.json").read_text())


CHECKPOINTS = {
    f"{name}, version {version}": (name, found)
    for version in (2, 3)
    for name, found in sample(f"checkpoints-{version}").items()
}


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def plant(files):
    for name, text in files.items():
        Path(name).write_text(text)


def written():
    return {path.name: path.stat().st_ino for path in Path().iterdir()}


@pytest.mark.parametrize("case", CHECKPOINTS)
def test_a_finished_checkpoint_answers_for_its_job(case):
    name, found = CHECKPOINTS[case]
    plant(found["finished"])
    before = written()
    job = (release.JOBS | release.FINISHED_JOBS)[name]
    assert str(job(checkpoint="job", check=True)) == found["value"]
    assert written() == before  # a value that was computed again would have been saved


@pytest.mark.slow_cases("13 factors")
@pytest.mark.parametrize(
    "case", [case for case in CHECKPOINTS if "partial" in CHECKPOINTS[case][1]]
)
def test_an_unfinished_checkpoint_resumes(case):
    name, found = CHECKPOINTS[case]
    plant(found["partial"])
    seen = []
    assert str(release.JOBS[name](checkpoint="job", progress=seen.append)) == found["value"]
    assert seen[0] > 0.3  # it did not start again


@pytest.mark.filterwarnings("ignore:some results have more than 15 digits")
@pytest.mark.parametrize("name", release.BATCHES)
def test_a_batch_goes_on_from_its_partial_file(name):
    files = sample("batches")[name]
    plant({"jobs.csv": release.BATCHES[name], "out.csv.partial": files["out.csv.partial"]})
    stored.printed("batch jobs.csv -o out.csv --max-seconds 1e-9")  # too short to compute a row
    assert Path("out.csv").read_text() == files["out.csv"]


@pytest.mark.parametrize("line", release.LINES)
def test_json(line):
    assert stored.printed(line) == sample("output")[line]


@pytest.mark.parametrize("name", sample("pickles"))
def test_pickles_open_and_can_be_stored_again(name):
    thing = pickle.loads(bytes.fromhex(sample("pickles")[name]))
    assert release.behaviour(thing) == sample("behaviour")[name]
    assert release.behaviour(pickle.loads(pickle.dumps(thing))) == sample("behaviour")[name]


@pytest.mark.slow
def test_pickles_open_before_any_module_is_imported():
    code = """
import json, pickle, sys
for text in json.load(sys.stdin).values():
    pickle.loads(bytes.fromhex(text))
    for name in [x for x in sys.modules if x.startswith("fdsum") and "._kernel" not in x]:
        del sys.modules[name]
"""
    for name in ("pickles.json", "../pickles-1.json"):
        subprocess.run(
            [sys.executable, "-c", code], input=(release.SAMPLES / name).read_bytes(), check=True
        )


def test_every_parameter_and_flag_is_still_there():
    stored.assert_still_there(sample("interface"))


@pytest.mark.parametrize(("name", "keywords"), sample("keywords").items())
def test_the_keywords_of_long_jobs_are_still_there(name, keywords):
    function = reduce(getattr, name.split("."), fdsum)
    parameters = inspect.signature(function).parameters.values()
    nothing = [None for p in parameters if p.kind is p.POSITIONAL_OR_KEYWORD]

    def is_refused(keyword):
        """Keywords are checked before the other arguments, so these may be nonsense."""
        try:
            function(*nothing, **{keyword: None})
        except (TypeError, ValueError, AttributeError) as error:
            return f"'{keyword}'" in str(error)
        return False

    assert list(filter(is_refused, [*keywords, "misspelt"])) == ["misspelt"]
    assert set(keywords) <= {p.name for p in parameters}
