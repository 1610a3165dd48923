import json
import re
from fractions import Fraction

import pytest
from oracles import extra

import fdsum
from fdsum.errors import CheckError
from fdsum.notation.digits import to_decimal

HOPELESS = "-a " + ",".join(f"3^{100 + 7 * j * j}" for j in range(20)) + " -b 10^40"


@pytest.mark.parametrize(
    ("line", "out"),
    [
        ("-n 4 -a 4,3,5 -b 7", "1/7"),
        ("-a 4 3 5 -b 7 -n -3", "1/7"),
        ("-n \u22123 -a -3,3,-2 -b 2**3-1", "1/7"),
        ("-n -10^7 -a 4, 3, 5 -b 7", "1/7"),
        ("-n=-3 -a [4, -4, 5] -b 7 --check --threads 2 --method cones", "1/7"),
        ("-n 4 -a -3 -4 5 -b 7 --method definition --max-seconds inf", "1/7"),
        ("-n 2 -a 3,5 -b 7", "0"),
        ("-n 0 -a [] -b 1e9+7", "1000000006/1000000007"),
        ("-n 0 -a [] -b 7", "6/7"),
        ("-n 3 -a 3,5 -b 7 --latex", r"-\frac{2}{7}"),
        ("-n 3 -a 3,5 -b 7 --digits 4", "-0.2857"),
        ("-n 3 -a 1,2,5,7 -b 14 --skip-poles", "1/28"),
    ],
)
def test_the_value_alone(command, line, out):
    assert command(f"sum {line}") == (0, f"{out}\n", "")


def test_json(command):
    assert json.loads(command("sum -n 4 -a 4,3,5 -b 7 --json").out) == {
        "version": 1,
        "n": "4",
        "a": ["4", "3", "5"],
        "b": "7",
        "skip_poles": False,
        "numerator": "1",
        "denominator": "7",
    }


def test_more_than_4300_digits_in_and_out(command):
    b = 10**5000 + 1
    value = Fraction(1 - b * b, 12 * b)
    line = f"sum -n 1 -a 1,1 -b {to_decimal(b)}"
    assert command(line).out == to_decimal(value) + "\n"
    assert json.loads(command(line, "--json").out)["numerator"] == to_decimal(value.numerator)


@pytest.mark.slow_after(7)
@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("-n 0 -a 5,21 -b 14", "a_2 = 21 shares the factor 7"),
        ("-n 0 -a 5,21 -b 14", "--skip-poles"),
        ("-n 0 -a 3 -b 0", "at least 1"),
        ("-n 9^9^9^9 -a 3 -b 7", "1,000,000 digits"),
        ("-n 0 -a 3 -b 7 --digits 0", "--digits must be from 1"),
        ("-n 0 -a 3 -b 7 --threads -1", "--threads must be from 1"),
        ("-n 0 -a 3 -b 7 --max-seconds nan", "positive number"),
        (f"-n 0 {HOPELESS}", "--max-seconds"),
    ],
    ids=lambda text: text[:30],
)
def test_refusals(command, line, cause):
    assert command(f"sum {line}").refused(cause)


@pytest.mark.slow
def test_an_estimate_needs_no_n_and_computes_nothing(command):
    status, out, _ = command(f"sum {HOPELESS} --estimate")
    assert status == 0
    assert re.search(r"\d.* years", out)


def test_a_failed_check_prints_no_value(command, monkeypatch):
    def fail(*arguments, **options):
        raise CheckError("the check failed")

    monkeypatch.setattr(fdsum, "fourier_dedekind", fail)
    assert command("sum -n 4 -a 4,3,5 -b 7 --check").refused("the check failed")


@pytest.mark.slow
@pytest.mark.parametrize(
    "address", ["", "tpc://127.0.0.1:8786", "127.0.0.1:port", "tls://127.0.0.1:1"]
)
def test_an_unusable_scheduler_address(command, address):
    extra("distributed")
    assert command("sum -n 4 -a 3 -b 7 --scheduler", address).refused("cannot reach the scheduler")


def test_a_printed_sum_is_an_expression_and_a_printed_count_a_number(command):
    assert command("ct", command("sum -n 3 -a 3,5 -b 7").out, "u") == (0, "-2/7\n", "")
    count = command("denumerant -t 10^20 -a 1..3").out
    assert command("denumerant -a 1,1 -t", count).out == f"{int(count) + 1}\n"
