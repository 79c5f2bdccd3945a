"""The homework and the manual, run as they stand with no browser."""

import json
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

ROOT = Path(__file__).parents[2]

# Slips that students make: what the solution has, and what they write in its place.
WRONG = {
    "0-curve-shortening": [
        ("(lengths + np.roll(lengths, 1)) / 2", "lengths"),
        ("-dt * GAMMA * np.diag", "dt * GAMMA * np.diag"),
        ("GAMMA * np.diag(masses(X))", "GAMMA * np.eye(len(X))"),
        ("(2 * np.pi * GAMMA)", "(2 * np.pi)"),
    ],
    "1-explicit": [
        ("(M @ force + drift)", "(M @ force)"),
        ("drift), force)", "drift))"),
        ("H = turning.T @ (turning / lengths)", "H = stiffness(X)"),
    ],
    "2-bgn": [
        ("-chords[:, 0]]) / 2", "-chords[:, 0]])"),
        ("-dt * GAMMA * W", "-dt * W"),
        ("(X.ravel() + dt * drift)", "X.ravel()"),
    ],
    "3-volume-multiplier": [
        ("dt * masses(X)]", "masses(X)]"),
        ("dt * masses(X)]", "dt * np.full(len(X), masses(X).mean())]"),
        ("range(6)", "range(1)"),
    ],
    "4-crank-nicolson": [
        ("G = X + stage(", "G = X + 2 * stage("),
        ("sim.mobility(at=G)", "sim.mobility()"),
        ("F, at=G)", "F)"),
        ("(M @ F + drift)", "(M @ F)"),
    ],
}


def execute(notebook):
    return NotebookClient(notebook, timeout=600, kernel_name="python3").execute()


def copy_course(folder):
    command = [sys.executable, "-m", "stokes_lab", "course", folder]
    return subprocess.run(command, capture_output=True, text=True, check=True)


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    copy_course(folder := tmp_path_factory.mktemp("course"))
    return folder


def test_the_wheel_carries_the_course_and_replaces_nobodys_work(tmp_path):
    copy_course(tmp_path)
    assert sorted(path.stem for path in (tmp_path / "homework").iterdir()) == list(WRONG)
    assert (tmp_path / "docs/method.md").exists()
    (mine := tmp_path / "homework/2-bgn.ipynb").write_text("Mine.")
    assert "2-bgn.ipynb differs" in copy_course(tmp_path).stderr
    assert mine.read_text() == "Mine."


@pytest.mark.parametrize("name", WRONG)
def test_the_worked_solution_passes_its_checks(name, course):
    notebook = execute(nbformat.read(course / f"examples/{name}.ipynb", 4))
    assert sum(cell.metadata.get("nbgrader", {}).get("points", 0) for cell in notebook.cells) == 10
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("image/png" in output.get("data", {}) for output in outputs)


def code_of(path):
    cells = nbformat.read(path, 4).cells
    return "\n".join(cell.source for cell in cells if cell.cell_type == "code")


@pytest.mark.parametrize(
    ("name", "right", "wrong"), [(name, *slip) for name, slips in WRONG.items() for slip in slips]
)
def test_a_check_fails_a_wrong_solution(name, right, wrong, course, monkeypatch):
    monkeypatch.setenv("MPLBACKEND", "agg")
    code = code_of(course / f"examples/{name}.ipynb")
    assert code.count(right) == 1
    with pytest.raises(AssertionError):
        exec(code.replace(right, wrong), {})


@pytest.mark.parametrize("name", WRONG)
def test_the_students_version_runs_up_to_its_first_gap(name, course):
    with pytest.raises(NotImplementedError):
        exec(code_of(course / f"homework/{name}.ipynb"), {})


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
