"""A flag, a column or a number that has no effect gets a warning, and the value stays."""

from pathlib import Path

import pytest
from oracles import extra

FILES = {
    "equation": "1 3\n7 -3 -5\nlinearity 1 1\nnonnegative 2 1 2",
    "inequality": "1 3\n7 -3 -5\nnonnegative 2 1 2",
    "parts": "2 3 5",
    "cdd": "H-representation begin 2 2 integer 1 1 1 -1 end",
    "normaliz": "amb_space 1 nonnegative inhom_inequalities 1 -1 4",
    "counts": "t,a\n8,3 5\n9,3 5\n",
    "huge": "t,a\n10^30,3 5\n10^31,3 5\n",
    "sums": "n,a,b,positive\n4,4 3 5,7,yes\n4,4 3 5,7,yes\n",
    "slip": "t,a,postive\n9,3 5,yes\n",
    "mixed": '{"t": 8, "a": [3, 5], "upper": [1, 1]}\n{"n": 1, "a": [3], "b": 7, "upper": [1]}',
    "marked": "\ufefft,a\n8,3 5\n",
    "labels": "case,position,super,note,t,a,skip_poles\nx,1,y,z,8,3 5,\n",
}


@pytest.fixture(autouse=True)
def files(command):
    for name, text in FILES.items():
        Path(name).write_text(text, encoding="utf-8")


@pytest.mark.slow_after(18)
@pytest.mark.parametrize(
    ("line", "ending", "warning"),
    [
        ("roots 1/(1-z) -b 5 -b 7", "3", "-b is given twice, so '5' gives way to '7'"),
        ("roots 1/(1-z) 7 --var w --var z", "3", "--var is given twice"),
        ("sum -n 4 -a 4,3,5 -b 7 --method table --method auto", "1/7", "--method is given twice"),
        ("sum -n 4 -a 4,3,5 -b 7 --checkpoint p --checkpoint q", "1/7", "--checkpoint is given"),
        ("sum -n 4 -a 4,3,5 -b 7 --method table --threads 2", "1/7", "--threads has no effect"),
        ("sum -a 4,3,5 -b 7 --estimate --checkpoint p", "s", "--checkpoint has no effect"),
        ("denumerant -t 9 -a 3,5 --estimate --max-seconds 1", "s", "--max-seconds has no effect"),
        ("coefficient 1/(1-x) --threads 2", "1", "--threads has no effect without n"),
        ("frobenius --latte parts --latte equation", "7", "--latte is given twice"),
        ("frobenius --latte inequality", "7", "inequality says a.x <= 7, but only its parts"),
        ("quasipolynomial --latte equation -t 15", "2", "a.x = 7, but its t is not used"),
        ("count cdd --vrep", "3", "read as inequalities, though --vrep suggests points"),
        ("count normaliz --vrep", "5", "--vrep has no effect on a file of Normaliz"),
        ("count normaliz --show --dilation 2", "x1 >= 0", "--dilation has no effect with --show"),
        ("count normaliz --show --method rays", "x1 >= 0", "--method has no effect with --show"),
        ("count normaliz --method table --threads 2", "5", "--threads has no effect"),
        ("ehrhart normaliz --show -t 0", "x1 >= 0", "-t has no effect with --show"),
        ("--help count", "results.csv", "'count' has no effect after --help"),
        ("batch counts -o p.csv -o q.csv", "", "-o is given twice"),
        ("batch counts --method mesh", "9,3 5,1,1,", "line 2: --method has no effect on a count"),
        ("batch sums --method waves", "1,7,", "line 2: --method has no effect on a sum"),
        ("batch huge --method table", ",1,", "--method table has no effect on the counts"),
        ("denumerant -t 9 -a 3,5 --method table --threads 2", "1", "--threads has no effect"),
        ("batch counts --skip-poles", "9,3 5,1,1,", "line 2: --skip-poles has no effect"),
        ("batch sums", "1,7,", "line 2: the column 'positive' is only copied"),
        ("batch slip", "1,1,", "line 2: the column 'postive' is only copied"),
        ("batch mixed", ",7,", "line 2: the column 'upper' is only copied"),
        ("batch marked --encoding cp1250", "1,1,", "--encoding 'cp1250' has no effect"),
    ],
)
def test_a_warning(command, line, ending, warning):
    status, out, err = command(line)
    assert status == 0
    assert out.rstrip().endswith(ending)
    assert err.count(warning) == 1


@pytest.mark.slow_after(6)
@pytest.mark.parametrize(
    "line",
    [
        "roots 1/(1-z) -b 7 -b 7",
        "sum -n 4 -a 4,3,5 -b 7 --method table --threads 1",
        "frobenius --latte parts",
        "quasipolynomial --latte equation -t 7",
        "count normaliz --show",
        "count normaliz --method facets --threads 2",
        "batch labels",
        "batch counts --method table",
        "batch marked --encoding UTF8",
    ],
)
def test_no_warning(command, line):
    status, _, err = command(line)
    assert (status, err) == (0, "")


@pytest.mark.slow
def test_an_encoding_for_a_workbook(command):
    extra("openpyxl")
    command("batch counts -o book.xlsx")
    status, out, err = command("batch book.xlsx --encoding cp1250")
    assert (status, out.count("\n")) == (0, 3)
    assert "--encoding has no effect on a workbook" in err
