"""Workbooks give rows or an FdsumError, quickly. The input is spliced into one of their parts.

python fuzz/workbooks.py -max_total_time=120 -timeout=20
"""

import contextlib
import io
import sys
import warnings
import zipfile

import atheris
import openpyxl

with atheris.instrument_imports(include=["fdsum.formats", "fdsum.notation"]):
    from fdsum.errors import FdsumError
    from fdsum.formats.tables.reading import read_table
    from fdsum.formats.tables.results import Outcome
    from fdsum.formats.tables.workbook_results import WorkbookResults

book, packed = openpyxl.Workbook(), io.BytesIO()
for cells in (["t", "a", "upper", "note"], [7, "1 2", "=A1", 0.5], ["1..3", 4, None, True]):
    book.active.append(cells)
book.active.merge_cells("C3:D4")
book.save(packed)
PARTS = {name: zipfile.ZipFile(packed).read(name) for name in zipfile.ZipFile(packed).namelist()}
NAMES = ["xl/worksheets/sheet1.xml"] * 8 + ["xl/workbook.xml", "xl/styles.xml"]


def check(data):
    provider, file = atheris.FuzzedDataProvider(data), io.BytesIO()
    part = PARTS[name := provider.PickValueInList(NAMES)]
    start = provider.ConsumeIntInRange(0, len(part))
    end = start + provider.ConsumeIntInRange(0, 4)
    with zipfile.ZipFile(file, "w") as archive:
        changed = part[:start] + provider.ConsumeBytes(len(data)) + part[end:]
        for other, content in (PARTS | {name: changed}).items():
            archive.writestr(other, content)
    with contextlib.suppress(FdsumError):
        table = read_table(io.BytesIO(file.getvalue()))
        writer = WorkbookResults(table.columns)
        draft = writer.header + "".join(writer.line(row, Outcome()) for row in table.rows)
        writer.finish(io.BytesIO(draft.encode()), io.BytesIO())


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    atheris.Setup(sys.argv, check)
    atheris.Fuzz()
