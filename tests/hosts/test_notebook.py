"""The tour runs in a real kernel, and shows what is stored with it."""

from pathlib import Path

import pytest
from oracles import extra

TOUR = Path(__file__).parents[2] / "docs" / "tour.ipynb"


def shown(notebook):
    """Pictures differ between versions of matplotlib, so only their presence counts."""
    outputs = (output for cell in notebook.cells for output in cell.get("outputs", ()))
    data = (output["data"] for output in outputs if output["output_type"] != "stream")
    return ["a picture" if "image/png" in x else dict(x) for x in data]


@pytest.mark.slow
def test_the_tour(tmp_path):
    extra("matplotlib"), extra("ipykernel")
    stored, run = (extra("nbformat").read(TOUR, 4) for _ in range(2))
    extra("nbclient").NotebookClient(run, resources={"metadata": {"path": tmp_path}}).execute()
    assert shown(run) == shown(stored)
    assert shown(run).count("a picture") == 3
    assert sum("text/latex" in x for x in shown(run)) == 4
