import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fdsum.formats.delimited import read_records
from fdsum.formats.lines import read_lines

cells = st.text('a1 ,;\t"\n', max_size=6)


@pytest.mark.slow
@given(
    st.lists(st.lists(cells, min_size=1, max_size=4), max_size=4),
    st.sampled_from(",;\t"),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
)
def test_what_the_csv_module_writes_reads_back(rows, delimiter, quoting):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, quoting=quoting).writerows(rows)
    records = read_records(read_lines(io.BytesIO(text.getvalue().encode())), delimiter)
    assert [record.cells for record in records] == [[cell.strip() for cell in row] for row in rows]
