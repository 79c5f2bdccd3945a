"""The homework and the manual, run as they stand with no browser."""

import json
import re
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

ROOT = Path(__file__).parents[2]


def execute(notebook):
    return NotebookClient(notebook, timeout=600, kernel_name="python3").execute()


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
def test_the_manual(page, index, printed, capsys, monkeypatch):
    monkeypatch.setenv("MPLBACKEND", "agg")
    exec(re.findall(r"```python\n(.*?)```", (ROOT / page).read_text("utf-8"), re.S)[index], {})
    assert printed in capsys.readouterr().out
