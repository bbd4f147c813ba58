"""What nbval cannot see for itself."""

import re
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest

from moorbook.workbook._parameters import assigned
from moorbook.workbook._record import MIME

NOTEBOOKS = sorted((Path(__file__).parents[2] / "notebooks").glob("*.ipynb"))


@pytest.fixture(params=NOTEBOOKS, ids=lambda path: path.stem)
def path(request):
    return request.param


@pytest.fixture
def cells(path):
    return [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]


def test_every_stored_cell_was_executed_in_order(cells):
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))


def test_no_stored_output_is_an_error_a_warning_or_a_path(cells):
    for output in (output for cell in cells for output in cell.outputs):
        assert output.output_type != "error"
        assert output.get("name") != "stderr"
        text = output.get("text") or output.data.get("text/plain", "")
        assert not re.search(r"(?<![\w/])/\w+/\w+/", text)


def test_only_sliders_and_chaotic_results_are_exempt_from_nbval(cells):
    """A cell tagged `statistical` has digits that differ between processors.

    The notebook's own test holds its results within statistical bounds instead.
    """
    for cell in cells:
        tags = cell.metadata.get("tags", [])
        exempt = "nbval" in (" ".join(tags) + cell.source).lower()
        assert exempt == (cell.source.startswith("sliders(") or "statistical" in tags)


def test_each_parameter_has_a_comment_a_rule_and_a_place_in_the_manual(path, cells, root):
    cells = [cell for cell in cells if "verdict" not in cell.metadata.get("tags", [])]
    assert "parameters" in cells[0].metadata.tags
    assert "validation" in cells[1].metadata.tags
    assert all(re.fullmatch(r"\w+ = [^=#]+  # [^=]+", line) for line in cells[0].source.split("\n"))
    manual = (root / f"docs/studies/{path.stem}.md").read_text(encoding="utf-8")
    for name in assigned(cells[0].source):
        assert f"{name}=accepts." in cells[1].source
        assert f"`{name}`" in manual


def test_nbval_fails_on_exactly_the_stored_results_that_were_altered(warm_moorbook, tmp_path):
    warm_moorbook("run", 3, "-p", "simulate", "false", cwd=tmp_path)
    notebook = nbformat.read(tmp_path / "out/03_midgard_contour_line.ipynb", 4)
    for cell in notebook.cells:  # With no simulation, nothing is chaotic.
        if "statistical" in cell.metadata.get("tags", []):
            cell.metadata.tags = []
    data = [output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", [])]
    next(d for d in data if MIME in d)[MIME]["results"]["pf"] *= 1.001
    table = next(d for d in data if "4.89e-07" in d.get("text/html", ""))
    table["text/html"] = table["text/html"].replace("4.89e-07", "4.88e-07")
    nbformat.write(notebook, tmp_path / "altered.ipynb")
    command = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", "altered.ipynb"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 1
    assert re.search(r"\b2 failed, \d+ passed", done.stdout)
