import json

import pytest


@pytest.mark.parametrize(
    ("line", "printed"),
    [
        ("trig csc(pi*k/n)^4 k 1 n-1", "(n^2 - 1)*(n^2 + 11)/45"),
        ("trig csc(pi*k/n)^2 k 1 n-1 --latex", r"\frac{(n^{2} - 1)}{3}"),
        ("trig -cos(pi*k/n)^2 k -n n-1", "-n\nfor n >= 2"),
        ("trig tan(k*pi/180)^2 k 1 89 --digits 6", "5310.33"),
        ("trig tan(k*pi/4)^2 k -3 3 --skip-poles", "4"),
        ("roots -((z-1)/(z+1))^2 180 --skip-poles", "31862/3"),
        ("roots 1/(1-z) -b 1,000,001", "500000"),
        ("roots 1/(1-z) 2n+1", "n"),
        ("roots 1/(1-g*r) 5 --var r --include-one", "5/(1 - g^5)"),
        ("roots 1/(1-g*r) 5 --var r --include-one --latex", r"\frac{5}{(1 - g^{5})}"),
        ("dedekind -1 23", "-77/46"),
        ("zagier -a 1 2 -b 7 --check", "-2"),
    ],
)
def test_values(command, line, printed):
    assert command(line) == (0, printed + "\n", "")


def test_json(command):
    assert json.loads(command("dedekind 1 23 --json").out)["denominator"] == "46"
    assert json.loads(command("trig sin(pi*k/2) k 1 1 --json").out)["numerator"] == "1"
    assert json.loads(command("roots t*z^2 2 --var z --json").out)["function"] == "t"
    formula = json.loads(command("trig sec(pi*k/n)^2 k 1 n --json").out)
    assert formula["poles"] == {"period": "2", "classes": ["0"]}


def test_refusals(command):
    assert command("trig tan(pi*k/4) k 1 4").refused("pole at k = 2")
    assert command("trig csc(pi*k/n)^2 k 1 n-1 --digits 3").refused("--digits is for a number")
    assert command("roots x*y 3").refused("--var")
    assert command("dedekind 1 0").refused("at least 1")
