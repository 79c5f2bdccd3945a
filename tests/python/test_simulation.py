"""The methods, in NumPy's shapes."""

import copy
import dataclasses
import json
import sys

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy.sparse.linalg import spsolve
from stokes_lab import Simulation, SparseMatrix, StokesWarning, resolve_scenario

pytestmark = pytest.mark.filterwarnings("ignore::stokes_lab.StokesWarning")


def test_keywords_lie_over_a_dict_a_text_or_a_file(tmp_path):
    given = {"preset": "leak", "mesh": {"h": 0.25}, "endTime": 1}
    expected = resolve_scenario(given | {"mesh": {"h": 0.25, "cutCells": "fraction"}, "endTime": 2})
    text = "// As saved on Windows\r\n" + json.dumps(given)
    (path := tmp_path / "drop.json").write_text(text, encoding="utf-16")
    for scenario in (given, text, path, path.read_bytes()):
        sim = Simulation(scenario, end_time=np.int64(2), mesh={"cut_cells": "fraction"})
        assert sim.scenario() == expected
    assert expected["end_time"] == expected["endTime"] == expected.get("end_time") == 2
    assert resolve_scenario(json.dumps(expected)) == expected
    assert "end_time" in expected and resolve_scenario(expected | {"end_time": 3})["endTime"] == 3


def test_a_dict_need_not_be_valid_without_its_keywords():
    densities = {"inside": {"density": 1}, "outside": {"density": 2}}
    assert resolve_scenario({"inertia": True}, **densities)["inertia"]
    assert resolve_scenario({"dt": 0.5}, preset="leak") == resolve_scenario(preset="leak", dt=0.5)


def test_a_report_is_frozen_and_a_state_is_a_copy(small):
    sim = Simulation(small)
    report = sim.step()
    assert (report.step, report.time, report.lambda_volume.shape) == (1, 0.01, (1,))
    assert isinstance(report.work, float) and abs(report.energy_residual) < 1e-13
    with pytest.raises(dataclasses.FrozenInstanceError):
        report.energy = 0
    state = sim.state()
    assert state == sim.state()
    state.drops[0].nodes[0] += 1
    assert state != sim.state()


def test_nodes_are_rows_and_serve_as_a_polygon(small):
    [drop] = Simulation(small).state().drops
    assert (drop.nodes.shape, drop.curvature.shape, drop.centroid.shape) == ((20, 2), (20,), (2,))
    x, y = drop.nodes.T
    np.testing.assert_allclose(((x - 0.5) / 0.3) ** 2 + ((y - 0.5) / 0.2) ** 2, 1, atol=1e-12)
    [again] = Simulation(small, drops=[{"polygon": drop.nodes}]).state().drops
    np.testing.assert_allclose(again.nodes, drop.nodes, atol=1e-15)


def test_fields_keep_the_shape_of_their_points(small):
    # With no tension and equal viscosities, the flow is the walls' own shear.
    sim = Simulation(small, domain={"walls": {"shear": 2}}, surface_tension=0, preserve="none")
    grid = np.stack(np.meshgrid(np.linspace(0.2, 0.8, 4), np.linspace(0.1, 0.9, 3)), axis=-1)
    shear = np.stack([2 * (grid[..., 1] - 0.5), 0 * grid[..., 0]], axis=-1)
    np.testing.assert_allclose(sim.velocity_at(grid), shear, atol=1e-10)
    np.testing.assert_allclose(sim.velocity_at(np.asfortranarray(grid)), shear, atol=1e-10)
    np.testing.assert_allclose(sim.velocity_at(grid.ravel()), shear.ravel(), atol=1e-10)
    np.testing.assert_allclose(sim.advect(grid, 0.1), grid + 0.1 * shear, atol=1e-10)
    assert sim.pressure_at(grid).shape == (3, 4)
    assert sim.pressure_at([0.5, 0.5, 0, 1]).shape == (2,)
    assert sim.velocity_at(np.empty((0, 2))).shape == sim.pressure_at([]).shape + (2,) == (0, 2)


def test_the_mesh_tiles_the_box(small):
    mesh = Simulation(small).mesh()
    corners = mesh.vertices[mesh.triangles]
    areas = np.linalg.det(corners[:, 1:] - corners[:, :1]) / 2
    np.testing.assert_allclose(areas, np.full(128, 1 / 128))
    assert mesh.inside.shape == areas.shape


def test_scipy_repeats_the_solve(small, monkeypatch):
    sim = Simulation(small)
    sim.step()
    system = sim.matrices()
    flow = spsolve(system.stokes.tocsc(), system.load)
    np.testing.assert_allclose(system.coupling @ flow, system.flux, atol=1e-10)
    assert system.unknowns.at.shape == (len(flow), 2)
    assert np.count_nonzero(system.unknowns.kind == "u") == 17 * 17
    monkeypatch.setitem(sys.modules, "scipy.sparse", None)
    bare = sim.matrices().stokes
    assert isinstance(bare, SparseMatrix) and np.array_equal(bare.data, system.stokes.data)


def test_run_gives_a_table_of_every_step(small):
    sim, twin = Simulation(small), Simulation(small)
    assert pd.DataFrame(sim.history).empty
    sim.step()
    table = pd.DataFrame(sim.run())
    assert list(table.step) == [1, 2, 3, 4, 5]
    assert list(table.energy) == [twin.step().energy for _ in range(5)]
    assert len(sim.run()["time"]) == 5
    sim.update(dt=0.025)
    assert sim.run(end_time=0.1)["time"][5:] == pytest.approx([0.075, 0.1])


@pytest.mark.filterwarnings("error:Steps of")
def test_short_floats_mean_what_they_print(small):
    assert len(Simulation(small, dt=np.float32(0.01), end_time=0.5).run()["time"]) == 50
    assert len(Simulation(small, dt=0.001).run(np.float32(0.05))["time"]) == 50
    scenario = Simulation(small, gravity=np.array([0, -9.81], np.float32)).scenario()
    assert scenario["gravity"] == [0, -9.81]


def test_a_run_that_passes_its_end_time_says_so(small):
    with pytest.warns(UserWarning, match="end at t = 0.12, past the end time 0.1") as caught:
        Simulation(small, dt=0.03, end_time=0.1).run()
    cured = Simulation(small, end_time=0.1, **caught[0].message.remedies[0])
    assert cured.run()["time"][-1] == pytest.approx(0.1, abs=1e-15)


def test_a_history_is_saved_and_loaded_with_no_pickle(small, tmp_path):
    np.savez(tmp_path / "run.npz", **(history := Simulation(small).run()))
    np.testing.assert_equal(dict(np.load(tmp_path / "run.npz")), history)


def test_each_drop_has_a_column_of_multipliers(small):
    sim = Simulation(small)
    sim.step()
    circles = [{"center": [x, 0.5], "semi_axes": [0.15, 0.2]} for x in (0.27, 0.73)]
    sim.update(drops=[{"ellipse": circle, "nodes": 12} for circle in circles])
    report = sim.step()
    np.testing.assert_equal(sim.history["lambda_volume2"], [np.nan, report.lambda_volume[1]])


def test_run_issues_each_warning_once(small):
    tiny = [{"ellipse": {"center": [0.5, 0.5], "semi_axes": [0.02, 0.02]}, "nodes": 8}]
    sim = Simulation(small, drops=tiny)
    with pytest.warns(StokesWarning) as issued:
        sim.run()
    codes = [each.message.code for each in issued]
    assert codes.count("small-drop") == 1
    assert issued[0].filename == __file__
    [warning] = [each for each in sim.warnings() if each.code == "small-drop"]
    assert warning.drop == 0 and warning.values["cells"] < 1 and len(warning.at) == 2
    sim.update(warning.remedies[0])
    assert sim.scenario()["mesh"]["h"] < 0.125


def test_a_copy_goes_its_own_way(small):
    sim = Simulation(small)
    sim.step()
    twin = copy.copy(sim)
    assert twin.step() == sim.step()
    twin.step()
    assert [len(each.history["time"]) for each in (sim, twin)] == [2, 3]


def test_timings_have_a_clock(small):
    sim = Simulation(small)
    sim.run()
    assert 0 < sim.timings().solving < 60_000


def test_the_plot_has_the_outline_and_the_velocity(small):
    sim = Simulation(small)
    ax = sim.plot(Figure().subplots(), arrows=10)
    np.testing.assert_equal(ax.patches[0].get_xy()[:-1], sim.state().drops[0].nodes)
    [arrows] = ax.collections
    assert arrows.N == 100
    np.testing.assert_equal(np.c_[arrows.U, arrows.V], sim.velocity_at(arrows.get_offsets().data))


def test_a_revolved_drop_is_mirrored_and_a_resting_one_has_no_arrows(small):
    ax = Simulation(preset="spheroid").plot(Figure().subplots(), arrows=10)
    x = ax.patches[0].get_xy()[:, 0]
    assert x.max() == -x.min() > 0.13
    outward = ax.collections[0].U.reshape(10, 10)
    np.testing.assert_allclose(outward, -outward[:, ::-1], atol=1e-12)
    assert outward[5, 5] > 0
    circle = [{"ellipse": {"center": [0.5, 0.5], "semi_axes": [0.3, 0.3]}, "nodes": 20}]
    assert not Simulation(small, drops=circle).plot(Figure().subplots()).collections


@pytest.mark.parametrize(("preset", "name"), [("soapy-bubble", "coverage"), ("vesicle", "tension")])
def test_a_plot_colours_each_segment_by_its_law(preset, name):
    sim = Simulation(preset=preset)
    sim.step()
    [drop], ax = sim.state().drops, sim.plot(Figure().add_subplot(), arrows=0)
    [lines], values = ax.collections, getattr(drop, name)
    np.testing.assert_equal(lines.get_array()[: len(values)].data, values)
    np.testing.assert_equal(lines.get_segments()[3], drop.nodes[3:5])
    assert lines.colorbar.ax.get_ylabel() == name
