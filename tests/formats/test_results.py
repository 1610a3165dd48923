import csv
import io
import json

import pytest

from fdsum.formats.tables.results import CsvResults, JsonResults, Outcome
from fdsum.formats.tables.rows import Row


def written(text):
    writer = CsvResults([text])
    lines = writer.header + writer.line(Row(2, {text: text}, None), Outcome("-1", "7"))
    header, row = csv.reader(io.StringIO(lines, newline=""))
    assert (header[0], row[1:]) == (row[0], ["-1", "7", ""])
    return row[0]


@pytest.mark.parametrize(
    "text",
    [
        "=1+1",
        "+A1",
        "-2+3",
        "@SUM(1)",
        "\t=1",
        "\r=1",
        " =1",
        "-10^5",
        "-3 -5",
        "+44 20 7946",
        "-3,4,-5",
        "-1.2.3",
    ],
)
def test_text_never_becomes_a_formula(text):
    assert written(text) == "'" + text


@pytest.mark.parametrize("text", ["-3", "#1", "-1.5e-3", "a=b", 'say "hi", twice', "x\ry", ""])
def test_other_text_is_copied_as_it_is(text):
    assert written(text) == text


def test_a_key_without_a_column_is_not_dropped_in_silence():
    with pytest.warns(UserWarning, match="line 3: the key 'id'"):
        CsvResults(["t"]).line(Row(3, {"t": 1, "id": 2}, None), Outcome("1", "1"))


def test_json_has_strings_for_values_and_null_for_what_is_absent():
    line = JsonResults().line(Row(1, {"id": [1]}, None), Outcome("1", "7"))
    assert json.loads(line) == {"id": [1], "numerator": "1", "denominator": "7", "error": None}
