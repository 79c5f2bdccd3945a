"""Python against Node, and against the independent solver of tests/data/discrete.json."""

import json
import subprocess
from base64 import b64decode, b64encode
from dataclasses import fields
from pathlib import Path

import numpy as np
import pytest
from stokes_lab import Simulation, presets
from stokes_lab._names import snake

HERE = Path(__file__).parent
TEACHING = [name for name in presets() if not name.startswith("paper/")]
STEPS = 3


def node(jobs):
    command = ["node", HERE / "node.mjs"]
    return json.loads(subprocess.check_output(command, input=json.dumps(jobs), text=True))


def assert_same(ours, theirs):
    """Each field that JavaScript has is there in snake case, with its value to 1e-12."""
    if isinstance(theirs, dict):
        for key, value in theirs.items():
            assert_same(ours[key] if isinstance(ours, dict) else getattr(ours, snake(key)), value)
    elif isinstance(ours, np.ndarray | float):
        np.testing.assert_allclose(np.ravel(ours), theirs, rtol=1e-12, atol=0)
    elif isinstance(theirs, list):
        for mine, other in zip(ours, theirs, strict=True):
            assert_same(mine, other)
    else:
        assert ours == theirs


@pytest.fixture(scope="module")
def in_node():
    jobs = [{"scenario": {"preset": name}, "steps": STEPS} for name in TEACHING]
    return dict(zip(TEACHING, node(jobs), strict=True))


@pytest.mark.parametrize("preset", TEACHING)
def test_each_teaching_preset_agrees_with_node(preset, in_node):
    sim, theirs = Simulation(preset=preset), in_node[preset]
    assert_same([sim.step() for _ in range(STEPS)], theirs["reports"])
    assert_same(sim.state(), theirs["state"])
    assert_same(sim.warnings(), theirs["warnings"])
    assert sim.snapshot() == b64decode(theirs["snapshot"])


def test_a_snapshot_of_either_goes_on_in_the_other(in_node):
    names = ["ellipse", "spheroid", "ringing-drop", "ellipsoid"]
    unbroken = [Simulation(preset=name) for name in names]
    for sim in unbroken * STEPS:
        sim.step()
    jobs = [{"snapshot": b64encode(sim.snapshot()).decode(), "steps": 2} for sim in unbroken]
    for name, sim, theirs in zip(names, unbroken, node(jobs), strict=True):
        expected = [sim.step(), sim.step()]
        assert_same(expected, theirs["reports"])
        restored = Simulation.restore(b64decode(in_node[name]["snapshot"]))
        assert [restored.step(), restored.step()] == expected


def test_the_types_declare_what_the_solver_sends(small):
    sim = Simulation(small)
    system = sim.matrices()
    results = [sim.step(), sim.state(), sim.state().drops[0], sim.mesh(), sim.timings(), system]
    for result in [*results, system.unknowns]:
        assert set(vars(result)) == {field.name for field in fields(result)}


@pytest.mark.filterwarnings("ignore::stokes_lab.StokesWarning")
@pytest.mark.parametrize("name", ["euler", "cn", "bdf2"])
def test_a_run_meets_scikit_fem(name):
    case = json.loads((HERE.parent / "data/discrete.json").read_text())[name]
    sim = Simulation(case["scenario"])
    assert sim.run()["energy"][-1] == pytest.approx(case["expected"]["energy"], rel=1e-8)
    expected = np.reshape(case["expected"]["nodes"], (-1, 2))
    np.testing.assert_allclose(sim.state().drops[0].nodes, expected, rtol=0, atol=1e-8)
