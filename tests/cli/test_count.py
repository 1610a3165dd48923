import json
from pathlib import Path

TRIANGLE = "x >= 0, y >= 0, x/5 + y <= 8/5"
POINTS = "3 3\n1 0 0\n1 8 0\n5 0 8\n"


def test_text(command):
    assert command("count", TRIANGLE) == (0, "13\n", "")
    assert command("count", "-x<=0,x<3") == (0, "3\n", "")
    assert command("count --interior --check --threads 1", TRIANGLE) == (0, "2\n", "")
    assert command("count --dilation 0..2", TRIANGLE) == (0, "1\n13\n38\n", "")
    assert command("count --dilation 10^5000", "0<=x<1") == (0, "1" + "0" * 5000 + "\n", "")


def test_files(command, start):
    Path("points").write_text(POINTS)
    Path("points.vrep").write_text(POINTS)
    assert command("count points --vrep") == command("count points.vrep") == (0, "13\n", "")
    assert start("count - --vrep").communicate(POINTS) == ("13\n", "")
    assert start("count -").communicate(TRIANGLE) == ("13\n", "")


def test_json_and_the_estimate(command):
    document = {"version": 1, "dilation": "2", "interior": False, "count": "38"}
    assert json.loads(command("count --json --dilation 2", TRIANGLE).out) == document
    assert json.loads(command("count --json --dilation 1,2", TRIANGLE).out)["count"] == ["13", "38"]
    assert command("count --estimate", TRIANGLE).out.endswith("ms\n")
    assert command("count --estimate", "x < 0, x > 0").out == "0 ms\n"


def test_a_checkpoint(command):
    assert command("count --checkpoint job", TRIANGLE) == (0, "13\n", "")
    assert command("count --checkpoint job", "0 <= x <= 1").refused("another job")


def test_refusals(command):
    Path("ray").write_text("1 2\n0 1\n")
    assert command("count ray").refused("ray: the polyhedron is unbounded")
    assert command("count missing").refused("missing: No such file")
    assert command("count --dilation -1", TRIANGLE).refused("at least 0")
    assert command("count --vrep", TRIANGLE).refused("not allowed with constraints", status=2)
    assert command("count").refused("POLYTOPE", status=2)


def test_vrep_decides_a_cdd_file_that_names_no_representation(command):
    for name in "square", "square.ine":
        Path(name).write_text("begin 4 3 integer 1 3 3 1 3 -3 1 -3 3 1 -3 -3 end")
    assert command("count square --vrep") == (0, "49\n", "")
    _, out, err = command("count square.ine --vrep")
    assert out == "1\n"
    assert "though --vrep suggests points" in err
