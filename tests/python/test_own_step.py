"""The steps of docs/own-step.md, run from the manual, against the built-in schemes."""

import numpy as np
import pytest
from stokes_lab import Simulation, StokesError, StokesWarning

# Every term of a step takes part: unequal viscosities, gravity and moving walls.
BUSY = {
    "domain": {"walls": {"shear": 0.5}},
    "inside": {"viscosity": 0.5, "density": 1},
    "outside": {"density": 3},
    "gravity": [0, -1],
    "dt": 0.05,
}


@pytest.mark.parametrize("busy", [{}, BUSY])
@pytest.mark.parametrize(
    ("index", "name", "keys"),
    [
        (0, "dziuk", {"method": "dziuk"}),
        (1, "bgn", {"preserve": "none"}),
        (3, "crank_nicolson", {"scheme": "cn", "preserve": "none"}),
    ],
)
def test_the_manuals_steps_are_the_built_in_ones(index, name, keys, busy, small, manual):
    code, scope = manual("docs/own-step.md")[index], {}
    assert len(code.splitlines()) < (15 if index < 2 else 20)
    exec(code, scope)
    own, built_in = Simulation(small, **busy), Simulation(small, **busy, **keys)
    for _ in range(5):
        report = scope[name](own)
        for key, expected in vars(built_in.step()).items():
            if isinstance(expected, float):
                unit = np.degrees(1) if key == "angle" else 1
                expected = pytest.approx(expected, rel=0, abs=1e-10 * unit)
            assert getattr(report, key) == expected, key
    [mine], [theirs] = own.state().drops, built_in.state().drops
    np.testing.assert_allclose(mine.nodes, theirs.nodes, rtol=0, atol=1e-10)
    at = [[0.3, 0.2], [0.5, 0.6]]
    np.testing.assert_allclose(own.velocity_at(at), built_in.velocity_at(at), rtol=0, atol=1e-10)
    assert list(own.history["step"]) == [1, 2, 3, 4, 5]


def test_inflating_by_one_per_cent_reports_one_per_cent(manual, capsys):
    exec(manual("docs/own-step.md")[2], scope := {})
    assert capsys.readouterr().out == "1.00%\n"
    assert scope["report"].volume_drift == pytest.approx(0.01, abs=1e-13)


def test_nodes_come_as_rows_flat_or_by_drop(small):
    circles = [{"center": [x, 0.5], "semi_axes": [0.15, 0.2]} for x in (0.27, 0.73)]
    drops = [{"ellipse": circles[0], "nodes": 12}, {"ellipse": circles[1], "nodes": 15}]
    sims = [Simulation(small, drops=drops) for _ in range(4)]
    matrix, drift = sims[0].mobility()
    assert (matrix.shape, drift.shape) == ((54, 54), (54,))
    moved = [drop.nodes + 0.01 for drop in sims[0].state().drops]
    rows = np.vstack(moved)
    for sim, nodes in zip(sims, [moved, rows, rows.ravel(), rows.tolist()], strict=True):
        assert sim.advance(nodes, force=0 * rows).dissipation == 0
        np.testing.assert_allclose(sim.state().drops[1].nodes, moved[1], rtol=0, atol=1e-15)


def test_a_refused_step_loses_nothing(small):
    sim = Simulation(small)
    nodes = sim.state().drops[0].nodes
    for arguments, message in [
        ([nodes.T], "shape"),
        ([nodes[1:]], "40 numbers"),
        ([[]], "40 numbers"),
        ([nodes * np.nan], "finite"),
        ([nodes + 1], "wall"),
        ([nodes[::-1]], "inside out"),
        ([nodes, []], "force must hold"),
        ([nodes, list(nodes.T)], "one array for each coordinate"),
        ([tuple(nodes.T)], "one array for each coordinate"),
        ([nodes, "up"], "`force` must hold real"),
    ]:
        with pytest.raises(StokesError, match=message):
            sim.advance(*arguments)
    assert sim.step() == Simulation(small).step()
    assert len(sim.history["step"]) == 1


def test_own_energy_columns_and_field_are_kept(small):
    sim = Simulation(small)
    nodes = sim.state().drops[0].nodes
    at, force = nodes + 0.05, (0.5 - nodes).ravel()
    matrix, drift = sim.mobility(at=at)
    own = {"energy": (4, 3), "columns": {"myCount": np.int64(2)}, "field": nodes[:, 0]}
    report = sim.advance(nodes, force, at=at, **own)
    power = force @ (matrix @ force + drift)
    assert report.energy_residual == pytest.approx((3 - 4 + 0.01 * power) / 4, abs=1e-12)
    np.testing.assert_array_equal(sim.state().drops[0].field, nodes[:, 0])
    sim.step()
    np.testing.assert_array_equal(sim.history["myCount"], [2, np.nan])
    assert sim.history["energy"][0] == 3
    for keys, message in [
        ({"columns": {"energy": 1}}, "has a column"),
        ({"columns": {"a": [1, 2]}}, "one finite number"),
        ({"field": nodes}, "flat array"),
        ({"energy": 1.0}, "pair"),
    ]:
        with pytest.raises(StokesError, match=message):
            sim.advance(nodes, **keys)


def test_cut_cells_without_the_jump_warn_once(small):
    sim = Simulation(small, mesh={"cut_cells": "layered"})
    with pytest.warns(StokesWarning, match="jump") as caught:
        sim.mobility()
        sim.advance(sim.state().drops[0].nodes)
    assert len(caught) == 1
