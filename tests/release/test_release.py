"""What the release 2aa2fbd stored still opens, and what it offered is still there."""

import json
import pickle
import shutil
from fractions import Fraction

import pytest
from release import stored

import fdsum


def sample(name):
    return json.loads((stored.SAMPLES / f"{name}.json").read_text())


def unpickled(name):
    return pickle.loads(bytes.fromhex(sample("pickles-1")[name]))


@pytest.mark.parametrize("stage", ["partial", "finished"])
@pytest.mark.parametrize("name", stored.JOBS)
def test_checkpoints(name, stage, tmp_path):
    path = shutil.copy(stored.SAMPLES / f"checkpoint-1-{name}-{stage}.json", tmp_path)
    for _ in range(2):  # the second time, from what the first one wrote
        seen = []
        value = stored.JOBS[name](checkpoint=path, progress=seen.append)
        assert str(value) == sample("values")[name]
        assert seen[0] > 0.3  # it did not start again


def test_a_checkpoint_from_the_middle_of_a_check(tmp_path):
    for file in stored.SAMPLES.glob("*-checking.*"):
        shutil.copy(file, tmp_path)
    path, seen = tmp_path / "checkpoint-1-sum-checking.json", []
    value = stored.JOBS["sum"](checkpoint=path, check=True, progress=seen.append)
    assert str(value) == sample("values")["sum"]
    assert min(share for share in seen if share > 0.5) > 0.75


@pytest.mark.parametrize(("line", "text"), sample("output-1").items())
def test_json(line, text):
    assert stored.printed(line) == text


@pytest.mark.parametrize("name", sample("pickles-1"))
def test_pickles_open_and_can_be_stored_again(name):
    old, new = unpickled(name), stored.OBJECTS[name]()
    if name == "generating function":  # the same function, whose factors may be turned
        point = [Fraction(1, 2), Fraction(1, 3), Fraction(1, 5)]
        assert old.evaluate(point) == new.evaluate(point) == Fraction(4577953545, 10844470564)
    else:
        assert repr(old) == repr(list(new) if name == "period" else new)
    assert repr(pickle.loads(pickle.dumps(old))) == repr(old)


def test_unpickled_objects_compute():
    assert len(unpickled("cone").decompose()) == len(stored.OBJECTS["cone"]().decompose())
    assert unpickled("quasi-polynomial")(100) == 94
    q = fdsum.quasipolynomial([2, 4, 5])
    assert [w(7) for w in unpickled("waves")] == [w(7) for w in q.waves]
    assert unpickled("long coefficient")(5) == stored.OBJECTS["long coefficient"]()(5) != 0
    assert unpickled("zero coefficient")(5) == 0


def test_every_parameter_and_flag_is_still_there():
    stored.assert_still_there(sample("interface"))


def test_keywords_that_zagier_passed_on():
    assert fdsum.zagier([1, 2], 7, method="table", skip_poles=True) == -2
