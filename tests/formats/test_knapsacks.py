import io

import pytest

from fdsum.errors import FdsumError
from fdsum.formats.polytopes.knapsacks import Knapsack, read_knapsack

SHORT = "1 4\n1043 -6 -9 -20\nlinearity 1 1\nnonnegative 3 1 2 3\n"
SIGNS = "0 1 0 0\n0 0 1 0\n0 0 0 1\n"
EQUATION = Knapsack((6, 9, 20), 1043)


def read(data):
    return read_knapsack(io.BytesIO(data.encode() if isinstance(data, str) else data))


@pytest.mark.parametrize(
    "data",
    [
        SHORT,
        f"4 4\n1043 -6 -9 -20\n{SIGNS}linearity 1 1",
        f"4 4\n{SIGNS}-1043 6 9 20\nlinearity 1 4",
        f"5 4\n1043 -6 -9 -20\n-1043 6 9 20\n{SIGNS}",
        "2 4\n0 0 5 0\n1043 -6\n-9 -20\nnonnegative 2 3 1\nlinearity 1 2",
        SHORT.replace("\n", "\r\n\r\n").encode("utf-16"),
        SHORT.upper().replace(" ", "\t").encode("utf-8-sig"),
        SHORT.replace(" ", "\u00a0").replace("-", "\u2212"),
        SHORT.replace(" ", ";").replace("1043", "1.043,0"),
        SHORT.replace(" ", ",").replace("1043", '"1,043"'),
        SHORT.replace(" ", ", "),
        SHORT.replace("1043", "1,043").replace("-6", "-6.0"),
        SHORT.replace("1043", "1\u202f043"),
        "3 boxes of nuggets\n=====\n" + SHORT.replace("-20", "-20  # the large box"),
    ],
)
def test_spellings_of_one_equation(data):
    assert read(data) == EQUATION


def test_a_title_in_a_code_page():
    with pytest.warns(UnicodeWarning):
        assert read(("Boîtes\n" + SHORT).encode("cp1252")) == EQUATION


def test_an_inequality():
    knapsack = read(f"4 4\n1043 -6 -9 -20\n{SIGNS}")
    assert knapsack == EQUATION._replace(at_most=True)
    assert knapsack.with_slack == (6, 9, 20, 1)


@pytest.mark.parametrize(
    ("text", "a"),
    [
        ("3 6 9 20\n", (6, 9, 20)),
        ("3\n6 9 20", (6, 9, 20)),
        ("1 6", (6,)),
        ("2,100,200", (100, 200)),
    ],
)
def test_parts_alone(text, a):
    assert read(text) == Knapsack(a)


def test_long_numbers():
    assert read(SHORT.replace("1043", "1" + "0" * 5000)).t == 10**5000


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"5 4\n9 -1 -2 -3\n{SIGNS}4 -1 0 0\n", r"row 5 \(line 6\) is neither"),
        (f"5 4\n9 -1 -2 -3\n{SIGNS}4 -1 -1 -1\n", r"row 5 \(line 6\) is a second constraint"),
        (f"4 4\n9 -1 2 -3\n{SIGNS}", r"row 1 \(line 2\) is neither"),
        (f"4 4\n9 -1 -2 -3\n{SIGNS}linearity 2 1 2", r"row 2 \(line 3\) is neither"),
        (f"4 4\n-9 1 2 3\n{SIGNS}", "row 1 .* unbounded"),
        (f"3 4\n{SIGNS}", "no row says"),
        (SHORT.replace("3 1 2 3", "2 1 3"), "x_2 >= 0"),
        (SHORT.replace("3 1 2 3", "3 1 2"), "line 4: nonnegative takes a count"),
        (SHORT.replace("linearity 1 1", "linearity 1 2"), "line 3: linearity names 2"),
        (SHORT.replace("linearity", "linarity"), "line 3: an entry = 'linarity'"),
        (SHORT.replace("1043", "1 043"), r"row 1 \(line 2\) has another length"),
        (SHORT.replace("1043", "1.04E+03"), "line 2: .* rounded"),
        (SHORT.replace("1 4", "10^30 4"), "but 1 follow"),
        (f"4 4\n9 -1 -2\n{SIGNS}", r"row 1 \(line 2\) has another length"),
        ("linarity 1 1\n" + SHORT, "line 1: 'linarity' is not a keyword"),
        ("6 9 20", "found 6 and 2 more"),
        ("3 6 0 20", "a_2 = 0"),
        ("H-representation\nbegin\n1 2 integer\n", "cdd"),
        ("", "no line of numbers"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(FdsumError, match=cause):
        read(text)
