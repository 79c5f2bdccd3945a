"""Three dimensions. Expected values: an ellipsoid's volume, and the plates' own speed."""

import numpy as np
import pytest
from stokes_lab import Simulation, StokesError


@pytest.fixture
def sim():
    drop = {"ellipsoid": {"center": [0, 0, 0], "semiAxes": [1.2, 0.9, 1]}, "nodes": 162}
    return Simulation(preset="sheared-drop", mesh={"h": 0.4}, drops=[drop])


def test_a_surface_keeps_its_volume(sim):
    sim.step()
    drop = sim.state().drops[0]
    assert (drop.nodes.shape, drop.triangles.shape) == ((162, 3), (320, 3))
    assert drop.centroid.shape == (3,)
    volume = np.linalg.det(drop.nodes[drop.triangles]).sum() / 6
    assert volume == pytest.approx(4 / 3 * np.pi * 1.2 * 0.9, rel=1e-13)
    np.testing.assert_allclose(sim.velocity_at([[1, 2, 0.3]]), [[0.5, 0, 0]], atol=1e-14)
    assert Simulation.restore(sim.snapshot()).step() == sim.step()
    with pytest.raises(StokesError, match="splines"):
        sim.mesh()


def test_a_surface_is_plotted(sim):
    pytest.importorskip("matplotlib").use("agg")
    ax = sim.plot()
    ax.figure.canvas.draw()
    assert len(ax.collections[0].get_paths()) == 320
    assert len(ax.collections) == 2 and "longest arrow 0.4" in ax.get_title()
