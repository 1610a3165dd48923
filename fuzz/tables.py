"""Job files give rows or an FdsumError, quickly, and what we write of them reads back as CSV.

python fuzz/tables.py -max_total_time=120 -timeout=10
"""

import contextlib
import csv
import io
import sys
import warnings

import atheris

with atheris.instrument_imports(include=["fdsum.formats", "fdsum.notation"]):
    from fdsum.errors import FdsumError
    from fdsum.formats.tables.reading import read_table
    from fdsum.formats.tables.results import CsvResults, JsonResults, Outcome

# The first byte picks a start, since chance alone rarely gets past the header.
STARTS = [
    b"",
    b"n,a,b,",
    b"n,a,b,note\n1,",
    b"t;a1;a2\n",
    b"#,t,a,at_most\n#",
    b"n\ta\tb\n1\t2\t1234567890123",
    b'{"n": 1, "a": [2], "b": 3}\n{"t": 1, "a": ',
    b'{"t": 1, "a": [2], "',
    b'[{"t": 1, "a": [2]}, {"t": 1, "upper": [',
    b"t,a1,upper1\n1..",
    "t,a\n".encode("utf-16"),
]


def check(data):
    if data:
        with contextlib.suppress(FdsumError):
            table = read_table(io.BytesIO(STARTS[data[0] % len(STARTS)] + data[1:]))
            writer = CsvResults(table.columns)
            for row in table.rows:
                assert bool(row.job) != bool(row.error)
                JsonResults().line(row, Outcome())
                (cells,) = csv.reader(io.StringIO(writer.line(row, Outcome()), newline=""))
                assert len(cells) == len(table.columns) + 3
                assert not any(cell.startswith(("=", "@")) for cell in cells)
                with contextlib.suppress(FdsumError):
                    if row.job:
                        row.job.parse()


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    atheris.Setup(sys.argv, check)
    atheris.Fuzz()
