"""The homework and the manual, run as they stand with no browser."""

import json
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

ROOT = Path(__file__).parents[2]


def execute(notebook):
    return NotebookClient(notebook, timeout=600, kernel_name="python3").execute()


@pytest.mark.parametrize("name", ["1-explicit", "2-bgn", "3-volume-multiplier"])
def test_the_worked_solution_passes_its_assertions(name):
    notebook = execute(nbformat.read(ROOT / f"examples/{name}.ipynb", 4))
    assert "\nassert " in notebook.cells[-1].source
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("image/png" in output.get("data", {}) for output in outputs)


def test_five_figures_store_the_script_once():
    cells = ["from stokes_lab import StokesLab"] + ["StokesLab()"] * 5
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code) for code in cells])
    stored = json.dumps(execute(notebook))
    assert stored.count("function THIS_SCRIPT") == 1
    assert len(stored) < 1.2 * (ROOT / "dist/widget.mjs").stat().st_size


@pytest.mark.filterwarnings("ignore::stokes_lab.StokesWarning")
@pytest.mark.parametrize(
    ("page", "index", "printed"),
    [
        ("README.md", 0, "volume_drift"),
        ("docs/python.md", 0, "(42, 2)"),
        ("docs/python.md", 1, "contact"),
    ],
)
def test_the_manual(page, index, printed, manual, capsys, monkeypatch):
    monkeypatch.setenv("MPLBACKEND", "agg")
    exec(manual(page)[index], {})
    assert printed in capsys.readouterr().out
