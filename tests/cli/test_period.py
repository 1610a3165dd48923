import json
from fractions import Fraction


def test_csv(command):
    rows = [
        "n,numerator,denominator",
        "0,1,7",
        "1,1,7",
        "2,0,1",
        "3,-2,7",
        "4,2,7",
        "5,-2,7",
        "6,0,1",
    ]
    assert command("period -a 3,5 -b 7").out.splitlines() == rows


def test_json_lines_with_poles_left_out(command):
    rows = map(json.loads, command("period -a 1,2,5,7 -b 14 --skip-poles --json").out.splitlines())
    values = {row["n"]: Fraction(f"{row['numerator']}/{row['denominator']}") for row in rows}
    assert (len(values), values["0"], values["13"]) == (14, Fraction(-1, 7), Fraction(-1, 14))


def test_a_refusal_prints_no_header(command):
    assert command("period -a 3 -b 10^18+9").refused("limit")
