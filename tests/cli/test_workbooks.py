"""Workbooks in and out of `fdsum batch`."""

import csv
import datetime
import io
import json
import shutil
import subprocess
import zipfile

import pytest
from formats.test_tables import Trickle
from oracles import extra

from fdsum import FdsumError, denumerant
from fdsum.formats.tables import workbook_results, workbooks
from fdsum.formats.tables.reading import read_table
from fdsum.notation.digits import to_decimal

openpyxl = extra("openpyxl")

TEXTS = [
    "=1+1",
    "+A1",
    "@SUM(1)",
    "007",
    "12345",
    "1/7",
    "#REF!",
    " padded",
    "a\x01_x0041_b",
    "1e5",
]


def workbook(*sheets, change=lambda sheet: None):
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for i, rows in enumerate(sheets):
        sheet = book.create_sheet(f"s{i}")
        for row in rows:
            sheet.append(row)
    change(sheet)
    book.save(data)
    return data.getvalue()


def cells(path, sheet="results"):
    return [list(row) for row in openpyxl.load_workbook(path)[sheet].iter_rows(values_only=True)]


def test_a_workbook_in_and_out(command, tmp_path):
    rows = [
        ["My sums"],
        [],
        [None, "N", "a", "b", "note", "Skip poles"],
        [None, 4, "4,3,5", 7.0, "0042", False],
        [],
        [None, 1, "1 1", "1000000000000000000", 0.25],
        [None, 3, "1,2,5,7", 14, datetime.date(2020, 2, 3), True],
        [None, 3, 2, 4],
    ]
    (tmp_path / "jobs").write_bytes(workbook([["notes"]], rows))
    status, _, err = command("batch jobs -o out.xlsx")
    assert status == 1 and "row 8: a_1 = 2 shares" in err
    found, b = [row[1:8] for row in cells("out.xlsx")], 10**18
    assert found[1:4] == [
        [4, "4,3,5", 7, "0042", False, 1, 7],
        [1, "1 1", str(b), 0.25, None, str((1 - b * b) // 3), str(4 * b)],
        [3, "1,2,5,7", 14, "2020-02-03", True, 1, 28],
    ]
    command("batch out.xlsx -o again.xlsx")
    assert [row[-3:-1] for row in cells("again.xlsx")] == [row[-2:] for row in found]


@pytest.fixture
def written(command, tmp_path):
    jobs = [{"t": "10^20", "a": [1, 2, 3], "=note": text} for text in TEXTS]
    (tmp_path / "jobs").write_text(json.dumps(jobs))
    assert command("batch jobs -o out.xlsx") == (0, "", "")
    return tmp_path / "out.xlsx"


@pytest.mark.slow
def test_no_digit_is_lost_and_no_formula_is_written(written):
    assert b"<f" not in zipfile.ZipFile(written).read("xl/worksheets/sheet1.xml")
    with written.open("rb") as file:
        rows = [row.fields for row in read_table(file).rows]
    assert [row["=note"] for row in rows] == TEXTS
    assert {row["input_numerator"] for row in rows} == {str(denumerant(10**20, [1, 2, 3]))}


@pytest.mark.skipif(not shutil.which("soffice"), reason="no LibreOffice")
def test_libreoffice_shows_the_same(written, command, tmp_path):
    def convert(name, kind):
        profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
        words = [profile, "--headless", "--convert-to", kind, "--outdir", "saved", name]
        subprocess.run(["soffice", *words], check=True, capture_output=True)

    convert(written, "csv")
    header, *rows = csv.reader(io.StringIO((tmp_path / "saved/out.csv").read_text()))
    assert (header[2], [row[2] for row in rows]) == ("=note", TEXTS)
    assert {row[3] for row in rows} == {str(denumerant(10**20, [1, 2, 3]))}
    formulas = [["t", "a", "upper"], ["=50*2", "1..3", '=""'], ["=10^18+9", "1..3"]]
    (tmp_path / "formulas.xlsx").write_bytes(workbook(formulas))
    convert("formulas.xlsx", "xlsx")
    _, out, err = command("batch saved/formulas.xlsx")
    assert "100,1..3,,884,1" in out and "keeps only 15 digits" in err


@pytest.mark.slow
def test_what_a_cell_or_a_sheet_cannot_hold_goes_on(command, tmp_path, monkeypatch):
    monkeypatch.setattr(workbook_results, "SHEET_ROWS", 3)
    (tmp_path / "jobs").write_text("t,a\n10^70000,1 1\n1..3,1 1\n")
    status, _, err = command("batch jobs -o out.xlsx")
    assert status == 0 and "in pieces" in err and "in the next" in err
    assert cells("out.xlsx")[1][2] == "see row 1 of the sheet 'long cells'"
    assert "".join(cells("out.xlsx", "long cells")[0]) == to_decimal(10**70000 + 1)
    assert [row[2] for row in cells("out.xlsx", "results 2")] == ["numerator", 3, 4]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ([10**18, "1 2"], "keeps only 15 digits"),
        ([1234567890123456, "1 2"], "keeps only 15 digits"),
        ([5, 3.5], "typed as a list"),
        ([5, 1234], "grouped digits"),
        ([5, "1 2", "=C1"], "no saved value"),
        ([5, datetime.date(2005, 3, 4)], "date"),
        ([5, "1 2", None, 7], "beyond the last column"),
        ([True, "1 2"], "not an integer"),
    ],
)
def test_what_a_spreadsheet_may_have_spoilt_is_refused(row, cause):
    def grouped(sheet):
        sheet["B2"].number_format = "#,##0" if row[1] == 1234 else sheet["B2"].number_format

    (found,) = read_table(Trickle(workbook([["t", "a", "upper"], row], change=grouped))).rows
    with pytest.raises(FdsumError, match=cause):
        if found.error:
            raise FdsumError(found.error)
        found.job.parse()


def test_merged_cells_are_not_taken_for_empty_ones():
    rows = [["t", "a", "upper", "note"], [5, "1 2", "1 9", "x"], [7, "1 2"], [9, "1 2"]]

    def merge(sheet):
        sheet.merge_cells("C2:C3")
        sheet.merge_cells("D2:D4")

    errors = [row.error for row in read_table(io.BytesIO(workbook(rows, change=merge))).rows]
    assert ["merged" in error for error in errors] == [False, True, False]


@pytest.mark.slow
def test_the_choice_of_a_sheet(command, tmp_path):
    (tmp_path / "jobs").write_bytes(workbook([["t", "a"], [5, "1 2"]], [["t", "a"], [7, "1 2"]]))
    _, out, err = command("batch jobs")
    assert "5,1 2,3" in out and "'s1' has jobs too" in err
    assert command("batch jobs --sheet S1")[1:] == (
        "t,a,numerator,denominator,error\n7,1 2,4,1,\n",
        "",
    )
    assert command("batch jobs --sheet s2").refused("the sheets are s0, s1")
    assert command("batch jobs --sheet s1 --json -o out.xlsx").refused("names a workbook")


def test_files_that_are_no_workbook_of_jobs(monkeypatch):
    whole, archive = workbook([["t", "a"], [5, "1 2"]]), io.BytesIO()
    with zipfile.ZipFile(archive, "w") as file:
        file.writestr("jobs.csv", "t,a")
    for data in (whole[:-30], archive.getvalue()):
        with pytest.raises(FdsumError, match="damaged workbook"):
            read_table(io.BytesIO(data))
    with pytest.raises(FdsumError, match="no sheet has a header"):
        read_table(io.BytesIO(workbook([["x"]])))
    monkeypatch.setattr(workbooks, "MAX_WORKBOOK_BYTES", len(whole) + 1)
    with pytest.raises(FdsumError, match="unpacks to over"):
        read_table(io.BytesIO(whole))
