"""fdsum ehrhart, coefficient and frobenius, and the flags that came with them."""

import json

import pytest
from cli.test_plots import dots

TRIANGLE = "x, y >= 0, x + 2y <= 1"


@pytest.mark.parametrize(
    ("flags", "printed"),
    [
        ("--series", "1/((1 - t)^2*(1 - t^2))"),
        ("--series --latex", r"\frac{1}{(1 - t)^{2} (1 - t^{2})}"),
        ("--top 2", "1/4*t^2 + t + O(1)"),
        ("--top 1 --latex", r"\frac{1}{4}\,t^{2} + O(t)"),
        (
            "--top 9 --check",
            "1/4*t^2 + t + 1    if t = 0 (mod 2)\n1/4*t^2 + t + 3/4  if t = 1 (mod 2)",
        ),
        ("-t 10^10", "25000000010000000001"),
        ("-t -5..1", "2\n1\n0\n0\n0\n1\n2"),
        ("-t 3 --json", '{"version": 1, "t": "3", "value": "6"}'),
    ],
)
def test_ehrhart(command, flags, printed):
    assert command(f"ehrhart {flags}", TRIANGLE) == (0, printed + "\n", "")


def test_ehrhart_as_json(command):
    formula = json.loads(command("ehrhart --json", TRIANGLE).out)
    assert formula["coefficients"]["0"] == {"period": "2", "values": ["1", "3/4"]}
    top = json.loads(command("ehrhart --json --top 1", TRIANGLE).out)
    assert top["coefficients"] == {"2": {"period": "1", "values": ["1/4"]}}
    series = json.loads(command("ehrhart --json --series", "0 <= x <= 3").out)
    assert (series["numerator"], series["denominator"]) == ([["0", "1"], ["1", "2"]], ["1", "1"])


@pytest.mark.parametrize("flags", ["", "--series", "--top 1", "-t 2", "--series --json", "--latex"])
@pytest.mark.parametrize("polytope", ["x = 1", "2x = 1, y = 0", "1 <= x <= 0"])
def test_ehrhart_of_no_dimension(command, polytope, flags):
    assert command(f"ehrhart {flags}", polytope)[::2] == (0, "")


def test_ehrhart_refusals(command):
    assert command("ehrhart --series --top 1", TRIANGLE).refused("at most one of", 2)
    assert command("ehrhart -t 1 --latex", TRIANGLE).refused("no --latex", 2)
    assert command("ehrhart --series", "0 <= 10^9 x <= 10^9 + 1").refused("has a length of")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("polytope", "points"),
    [
        ("x, y >= 0, x/5 + y <= 8/5", 13),
        ("0 < x < 3, 0 <= y <= 2, 0 <= z <= x", 15),
        ("w, x, y, z >= 0, w + x + y + z = 3", 20),
        ("0 <= x <= 10^400, 0 <= y <= 1", 0),
    ],
)
def test_the_plot_has_the_counts_and_the_points(command, figures, polytope, points):
    printed = command("ehrhart -t 0..5 --plot p.png", polytope).out
    counts, picture = figures[0].axes
    (line,) = (line for line in picture.lines if line.get_marker() == "o")
    assert len(line.get_xdata()) == points
    assert not points or dots(counts) == list(map(int, printed.split()))
    assert ("not drawn" in picture.get_title()) == (not points)


@pytest.mark.slow
def test_other_dimensions_have_the_counts_alone(command, figures):
    assert command("ehrhart --plot p.svg", "0 <= x <= 2").out == "2*t + 1\n"
    assert [dots(axes) for axes in figures[0].axes] == [list(range(1, 50, 2))]
    assert command("denumerant -t 0..4 -a 1,2 --upper 1,none --plot d.png").status == 0
    assert [dots(axes) for axes in figures[1].axes] == [[1] * 5]


def test_coefficient(command):
    assert command("coefficient x/(1-x-x^2) 10") == command("coefficient -n 10 x/(1-x-x^2)")
    assert command("coefficient -x/(2-x) 0..2") == (0, "0\n-1/2\n-1/4\n", "")
    assert (
        command("coefficient 1/x -1 --json").out
        == '{"version": 1, "n": "-1", "coefficient": "1"}\n'
    )
    assert command("coefficient x^3/(1-x)^2").out == "n - 2\nfor n >= 2\n"
    assert command("coefficient 1/(1-2x)").refused("no quasi-polynomial")
    assert command("coefficient 1/(1-x) 1 -n 2").refused("given twice", 2)
    assert command("coefficient 1/(1-x) 1 --top 2").refused("leave out n", 2)


def test_frobenius(command):
    assert command("frobenius 6 9 20") == command("frobenius -a 6,9,20") == (0, "43\n", "")
    assert json.loads(command("frobenius 2,3 --json").out)["frobenius_number"] == "1"
    assert command("frobenius 4 6").refused("common factor 2")
    assert command("frobenius").refused("-a", 2)


def test_simplify(command):
    assert command("ct 1/((1-x*u^2)*(1-y/u)*(1-1/u)) u --simplify").out == (
        "(1 + x*y)/((1 - x)*(1 - x*y^2))\n"
    )
    assert command("gf -n 0 -a 1,1 -b 2 --simplify").out == "(1 + z1*z2)/((1 - z1^2)*(1 - z2^2))\n"


def test_totals_and_bounds(command):
    assert command("denumerant -t 0..7 -a 1,2,6").out.split() == list("11223355")
    assert command("denumerant -t [15,0] -a 1,2,5,10 --upper 2 3 1 1").out == "2\n1\n"
    for word in ("none", "None", "inf", "-"):
        assert command(f"denumerant -t 10 -a 1,2 --upper {word},1").out == "2\n"
    assert command("denumerant -t 1,2,5 -a 1").refused("[1,2,5]")
    assert command("denumerant -t 5 -a 1,2 --upper 1").refused("one bound for each")
    assert command("denumerant -t 5 -a 1..4 --upper 1,2,...,none").status == 1


@pytest.mark.slow
def test_job_files_with_totals_and_bounds(command, tmp_path):
    def counts(text):
        (tmp_path / "jobs").write_text(text)
        rows = map(json.loads, command("batch jobs --json --threads 1").out.splitlines())
        return [(row["t"], row["numerator"] or row["error"]) for row in rows]

    lists = 't,a,Upper\n15,1 2 5 10,2 3 1 1\n10,"1,2","none,1"\n10,1 2,\n3..4,1 2,inf 1\n'
    assert counts(lists) == [("15", "2"), ("10", "2"), ("10", "6"), ("3", "2"), ("4", "2")]
    columns = "t,a1,a2,upper_2\n10,1,2,1\n10,1,2,\n10,1,,\n10,1,,3\n"
    assert [x[:9] for _, x in counts(columns)] == ["2", "6", "1", "line 5: u"]
    printed = command("denumerant -t 9..10 -a 1,2 --upper none,1 --json").out
    assert counts(printed) == [("9", "2"), ("10", "2")]
    assert counts('{"t": [], "a": [1]}\n')[0][1].endswith("no entries")
    assert command("batch jobs").status == 1
    (tmp_path / "jobs").write_text("t,a1,upper2\n1,1,1\n")
    assert command("batch jobs").refused("upper2 but no a2")
