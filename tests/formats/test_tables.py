import csv
import io
import json

import pytest

from fdsum.errors import FdsumError
from fdsum.formats import lines
from fdsum.formats.tables.reading import read_table
from fdsum.formats.tables.rows import CountJob, SumJob

CLEAN = 'n,a,b,note\n4,"4,3,5",7,café\n-1,2 3,1000003,\n'
JOBS = [SumJob(4, (4, 3, 5), 7), SumJob(-1, (2, 3), 1_000_003)]


class Trickle(io.BytesIO):
    """A pipe that hands over one byte at a time."""

    def read(self, size=-1):
        return super().read(1)

    def seekable(self):
        return False


def table(data, encoding=None, source=io.BytesIO):
    return read_table(source(data.encode() if isinstance(data, str) else data), encoding)


def jobs(data, **options):
    """For each row its job, or its line and its error."""

    def parsed(row):
        try:
            return row.job.parse() if row.job else f"{row.line}: {row.error}"
        except FdsumError as error:
            return f"{row.line}: {error}"

    return [parsed(row) for row in table(data, **options).rows]


@pytest.mark.parametrize("source", [io.BytesIO, Trickle])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_encodings_and_line_ends(encoding, newline, source):
    rows = list(table(CLEAN.replace("\n", newline).encode(encoding), source=source).rows)
    assert [(row.line, row.job.parse()) for row in rows] == list(enumerate(JOBS, 2))
    assert rows[0].fields["note"] == "café"


def test_a_code_page_is_guessed_aloud_or_named():
    with pytest.warns(UnicodeWarning, match="line 2 .* Windows-1252"):
        assert next(table(CLEAN.encode("cp1252")).rows).fields["note"] == "café"
    polish = CLEAN.replace("café", "Łódź").encode("cp1250")
    assert next(table(polish, "cp1250").rows).fields["note"] == "Łódź"
    with pytest.warns(UnicodeWarning, match="not ascii"):
        assert jobs(polish, encoding="ascii") == JOBS
    for name in ("klingon", "hex"):
        with pytest.raises(FdsumError, match="not an encoding"):
            table(polish, name)


@pytest.mark.parametrize(
    "text",
    [
        "n;a;b\n4;4,3,5;7,0\n-1;2 3;1.000.003\n",
        "n\ta\tb\n4\t[4, 3, 5]\t7.0\n\u22121\t2 3\t1 000 003",
        ' N , "A" , B \n4, "4,3,5" ,7\n-1,2;3,"1,000,003"\n',
        "Sums, 2nd try,,\n\nsep=,\nb,a,n,,\n,,,,\n7,4 3 5,4,,\n\n# next\n1000003,2 3,-1\n\x1a",
        "n,a1,A_2,a 3,b\n4,4,3,5,7\n-1,2,3,,10^6+3\n",
        "b,a2,a1,a0,n\n7,5,3,4,4\n1000003,,3,2,-1\n",
        'n,a,b\n4,4 3 5,7\n\ufeffN,A,B\n\'-1,2 3,="1000003"\n',
        'n,a,b,"two\nlines"\n4,4 3 5,7,"say ""hi"",\n\nthen go"\n-1,2 3,1000003,5" disk\n',
        '{"n": 4, "a": [4, 3, 5], "b": 7.0}\n\n{"B": "10^6+3", "a1": 2, "a2": 3, "n": -1}\n',
        'Title\n{"n": "4", "a": "4,3,5", "b": 7}\n{"n": -1, "a": ["2", 3], "b": "1,000,003"}',
    ],
)
def test_other_spellings_of_the_same_jobs(text):
    assert jobs(text) == JOBS


def test_denumerants():
    assert jobs("t,a\n10^20,1..3\n0,[]\n") == [CountJob(10**20, (1, 2, 3)), CountJob(0, ())]


@pytest.mark.parametrize("form", ['n,a,b\n1,2,"{}"\n', '{{"n": 1, "a": [2], "b": {}}}\n'])
def test_cells_beyond_the_limits_of_int_and_csv(form):
    digits = csv.field_size_limit() + 1
    assert jobs(form.format("9" * digits)) == [SumJob(1, (2,), 10**digits - 1)]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("4,4,3,5,7", "5 cells"),
        ("4,3,5,7,", "5 cells"),
        ("4,4 3 5", "b = '' is empty"),
        ("4,,7", "a = '' is empty"),
        ("4,3,1.23457E+18", "rounded"),
        ("4,3,1234567890123450000", "rounded"),
        ('4,3,"1,234,567,890,123,450,000"', "rounded"),
        ("4,1234567890123450000,7", "rounded"),
        ("4,2005-03-04,7", "date"),
        ('4,"4,3,5,7', "never closed"),
        ('4,"4,3"5,7', "after its closing quote"),
    ],
)
def test_a_bad_row_costs_no_other(row, cause):
    header, rest = CLEAN.split("\n", 1)
    bad, *good = jobs(f"{header}\n{row}\n{rest}")
    assert bad.startswith("2: ")
    assert cause in bad
    assert good == JOBS


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ('{"n": 4, "a": [3], "b": 7', "not JSON"),
        ('{"n": 4, "a": [3]}', "has a, n"),
        ('{"n": true, "a": [3], "b": 7}', "n = 'true'"),
        ('{"n": 4, "a": [3, null], "b": 7}', "a_2 = '' is empty"),
        ('{"n": 4, "a": [[3, 5]], "b": 7}', "a_1 = "),
        ('{"n": 4, "a": [3], "b": 1e18}', "rounded"),
        ('{"n": 4, "a": [3], "b": 7.0000000000000000001}', "not an integer"),
        ('{"n": 4, "a": [3], "b": NaN}', "not an integer"),
        ('{"n": 4, "a": [3], "b": 7, "b": 11}', "twice"),
        ('{"x": ' + "[" * 100 + "]" * 100 + "}", "nested"),
        ('{"x": ' + "[" * 100_000, "nested"),
    ],
    ids=lambda text: text[:50],
)
def test_a_bad_json_line_costs_no_other(line, cause):
    first, good, last = jobs(f'{line}\n{{"n": 4, "a": [4, 3, 5], "b": 7}}\n{line}\n')
    assert (first[:3], last[:3], good) == ("1: ", "3: ", JOBS[0])
    assert cause in first


def test_a_gap_in_the_numbered_columns_is_refused():
    assert jobs("n,a1,a2,a3,b\n4,4,,5,7\n") == ["2: a_2 = '' is empty"]


def test_zeros_are_trusted_in_text_and_below_an_exact_long_number():
    ends_in_zeros, exact = 1234567890123450000, 10**18 + 9
    text = f"n,a,b\n0,1,'{ends_in_zeros}\n0,1,{exact}\n0,1,{ends_in_zeros}\n"
    assert [job.b for job in jobs(text)] == [ends_in_zeros, exact, ends_in_zeros]


def test_a_long_round_number_is_read_with_a_warning():
    with pytest.warns(UserWarning, match="line 2: t = .* only zeros"):
        assert jobs(f"t,a\n{10**20},1 2\n") == [CountJob(10**20, (1, 2))]


def test_a_line_beyond_the_limit_is_one_bad_row(monkeypatch):
    monkeypatch.setattr(lines, "MAX_LINE", 30)
    for source in (io.BytesIO, Trickle):
        bad, good = jobs("n,a,b\n" + "1" * 100 + "\n4,4 3 5,7\n", source=source)
        assert bad == "2: a line has more than 30 characters, which is the limit"
        assert good == JOBS[0]


def test_column_names_are_distinct():
    assert table("id,N,a,b,id,error\n").columns == ["id", "n", "a", "b", "id_5", "input_error"]


def test_the_columns_of_json_lines_are_the_keys_of_the_whole_file():
    text = '{"t": 1, "a": [1]}\n{"n": 1, "a": [1], "b": 2, "id": 7}\n'
    assert table(text).columns == ["t", "a", "n", "b", "id"]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("", "empty"),
        ("4,3,7\n", "no header"),
        ("n a b\n4 3 7\n", "no header"),
        ("n,a,b,B\n", "line 1: there are two columns named b"),
        ("n,t,a,b\n", "t asks for a denumerant and b for a sum"),
        ("n,a,a1,b\n", "both a and a1"),
        ("n,a1,a3,b\n", "no a2"),
        ("n,a,b\n1,2,3\nb,a,n\n3,2,1\n", "line 3: a second header"),
        ('// jobs\n[\n{"t": 1, "a": [2]},\n{"t": 1, "a": [2]}\n]', "line 2: a JSON array must"),
        ("t,a,positive,positive\n", "two columns named positive"),
        ("t,a1,upper1,upper1\n", "two columns named upper1"),
        ("[[1, [2], 3]]", "neither an array of objects"),
        ('[{"n": 1}, {"x": 2}]', "entry 1: a job needs"),
        ('{\n"jobs": [\n]}', "neither an array of objects"),
        ('{"n": 1, "a": [2]}', "line 1: a job needs"),
        (b"PK\x03\x04...", "workbook"),
        (b"\xd0\xcf\x11\xe0...", "old or encrypted"),
        (bytes(100), "not text"),
    ],
)
def test_files_that_are_no_table_of_jobs(data, cause):
    with pytest.raises(FdsumError, match=cause):
        jobs(data)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "text",
    [
        "# columns: case, n, a, b\nSums, 2nd try\n" + CLEAN,
        "#,n,a,b\n\n" + CLEAN,
        CLEAN.replace("\n-1", '\n# first, the paper\n#4,"4,3,5",7\n  # n, a, b\n# a,"quote\n-1'),
        'case,n,a,b\n# first, the paper\n#4,"4,3,5",7\n"#1",4,4 3 5,7\n#,x,1,2,3\n'
        "x,-1,2 3,1000003\n",
        "#,n,a,b\n# the paper\n1,4,4 3 5,7\n#2,-1,2 3,1000003\n",
        "#id,n,a,b\n[1],4,4 3 5,7\n{2},-1,2 3,1000003\n",
        "#id,n,a,b\n#1,4,4 3 5,7\n#id,n,a,b\n#2,-1,2 3,1000003\n",
    ],
)
def test_comments_and_what_only_looks_like_one(text):
    assert jobs(text) == JOBS


def test_a_whole_job_with_a_label_after_the_mark_is_computed_with_a_warning():
    with pytest.warns(UserWarning, match="line 2: '#1' is read as a label"):
        assert jobs("case,n,a,b\n#1,4,4 3 5,7\n#2,-1,2 3,1000003\n") == JOBS


@pytest.mark.parametrize("label", ["Total", "GRAND TOTAL:", "Sum"])
def test_a_last_row_of_totals_is_computed_with_a_warning(label):
    with pytest.warns(UserWarning, match=f"line 3: the last row is labelled '{label}'"):
        assert jobs(f"case,n,a,b\nx,4,4 3 5,7\n{label},-1,2 3,1000003\n") == JOBS


def test_flags_in_columns():
    text = "t,a,Positive,At most,skip_poles\n5,2,TRUE,,any\n5,2,0,yes,\n5,2,perhaps,,\n"
    assert jobs(text) == [
        CountJob(5, (2,), positive=True),
        CountJob(5, (2,), at_most=True),
        "4: positive = 'perhaps' is neither true nor false",
    ]


ARRAY = [
    {"n": 4, "a": [4, 3, 5], "b": 7, "note": 'café ]}, "[{ \\'},
    {"n": -1, "a": "2 3", "b": "1000003", "more": {"x": [1, {}]}},
]


@pytest.mark.parametrize("source", [io.BytesIO, Trickle])
@pytest.mark.parametrize("indent", [None, 2])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32-be"])
def test_a_json_array(encoding, indent, source):
    data = f"\r\n {json.dumps(ARRAY, indent=indent, ensure_ascii=False)}\n".encode(encoding)
    found = table(data, source=source)
    rows = list(found.rows)
    assert [row.job.parse() for row in rows] == JOBS and [row.fields for row in rows] == ARRAY
    assert ("more" in found.columns) == (source is io.BytesIO)


def test_a_bad_entry_of_an_array_costs_no_other(monkeypatch):
    monkeypatch.setattr("fdsum.formats.tables.json_arrays.MAX_LINE", 100)
    good, long = '{"t": 3, "a": [1]}', f'{{"t": "{"1" * 100}"}}'
    rows = list(table(f'[{{"x": 1}}, {good}, 7, {{"t": 1 2}}, {long}, {good},]\n[{good}]').rows)
    assert [row.line for row in rows if row.job] == [2, 6, 7] and len(rows) == 7
    assert rows[2].place == "entry 3" and "not a JSON object" in rows[2].error


@pytest.mark.parametrize(
    ("end", "cause"), [("", "no end"), (', {"t": "]', "no end"), ("] x", "'x' stands outside")]
)
def test_an_array_that_is_not_whole(end, cause):
    with pytest.raises(FdsumError, match=cause):
        jobs('[{"t": 3, "a": [1]}, {"t": 4, "a": [1]}' + end)


def test_the_shortest_header_is_read_before_a_row_comes():
    class Waiting(Trickle):
        def read(self, size=-1):
            return super().read() or pytest.fail("it waited for more")

    assert table("t,a\n", source=Waiting).columns == ["t", "a"]
