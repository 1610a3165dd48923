import json

import pytest

import fdsum

EQUATION = "1 4\n100 -1 -2 -3\nlinearity 1 1\nnonnegative 3 1 2 3\n"
INEQUALITY = "3 3\n100 -2 -3\n0 1 0\n0 0 1\n"


@pytest.fixture(autouse=True)
def knapsacks(tmp_path):
    (tmp_path / "equation").write_text(EQUATION)
    (tmp_path / "inequality").write_text(INEQUALITY)
    (tmp_path / "parts").write_text("3 1 2 3\n")
    (tmp_path / "square").write_text("4 3\n0 1 0\n0 0 1\n1 -1 0\n1 0 -1\n")


@pytest.mark.parametrize(
    ("line", "count"),
    [
        ("denumerant -t 100 -a 1..3", 884),
        ("denumerant -t 100 -a 1 2 3 --positive --check", 784),
        ("denumerant -t 100 -a 2,3 --at-most", 884),
        ("denumerant -t -10^5 -a 2,3", 0),
        ("denumerant -t 10^20 -a 1,2,3", 833333333333333333383333333333333333334),
        ("denumerant -t 1e6 -a 1,2", 500001),
        ("denumerant -t 200 -a 25,50,100, 200", 10),
        ("denumerant -t 10 -a 1,2,...,10", 42),
        ("denumerant --latte equation", 884),
        ("denumerant --latte inequality", 884),
        ("denumerant --latte parts -t 100", 884),
        ("quasipolynomial -a 1,2,3 -t 100", 884),
        ("quasipolynomial --latte inequality -t 100", 884),
    ],
)
def test_counts(command, line, count):
    assert command(line) == (0, f"{count}\n", "")


def test_json(command):
    assert json.loads(command("denumerant --latte inequality --json").out) == {
        "version": 1,
        "t": "100",
        "a": ["2", "3"],
        "positive": False,
        "at_most": True,
        "count": "884",
    }


def test_the_forms_of_a_formula(command):
    formula = fdsum.quasipolynomial([1, 2, 3])
    assert command("quasipolynomial --latte parts").out == formula.to_text() + "\n"
    assert command("quasipolynomial -a 1..3 --top 2 --latex").out == formula.to_latex(2) + "\n"
    assert command("quasipolynomial -a 1..3 --top 1 --json").out == formula.to_json(1) + "\n"


def test_refusals(command):
    assert command("denumerant -t 5 -a 2,0").refused("a_2")
    assert command("denumerant --latte square").refused("square: row 3 (line 4)")
    assert command("denumerant --latte absent").refused("absent: No such file")
    assert command("denumerant --latte equation -t 5").refused("already has t = 100", status=2)


def test_a_total_that_may_be_a_list_is_one_number_with_a_warning(command):
    status, out, err = command("denumerant -t 100,200 -a 1,2")
    assert (status, out) == (0, "50101\n")
    assert err.startswith("fdsum: warning: t = '100,200' is read as 100200")
