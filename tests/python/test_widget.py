"""The widget's Python side. tests/package/hosts.slow.mjs shows it in real notebooks."""

import copy
import json
from base64 import b64decode

import ipywidgets
import numpy as np
import pytest
from stokes_lab import Simulation, StokesError, StokesLab
from traitlets import TraitError


def sent_by(lab):
    """The list into which every state for the browser goes from now on."""
    sent = []
    lab.comm.send = lambda data, **_: sent.append(data["state"])
    return sent


def test_changes_in_place_reach_the_browser():
    lab = StokesLab(plots=["energy"], scenario={"dt": 0.1}, labels={"Play": "Go"})
    sent = sent_by(lab)
    lab.plots += ["volume"]
    lab.scenario |= {"end_time": 3}
    lab.scenario |= {"end_time": 4}
    lab.labels |= {"Pause": "Halt"}
    assert sent == [
        {"plots": ["energy", "volume"]},
        {"scenario": {"dt": 0.1, "endTime": 3}},
        {"scenario": {"dt": 0.1, "endTime": 4}},
        {"labels": {"Play": "Go", "Pause": "Halt"}},
    ]
    with pytest.raises(TraitError, match="scenario.dt"):
        lab.scenario |= {"dt": np.nan}
    assert lab.scenario["dt"] == 0.1


def test_numpy_values_serve_as_options():
    lab = StokesLab(end_time=np.int64(2), dt=np.float32(0.5), xfem=np.False_, compare=np.True_)
    sent = sent_by(lab)
    lab.surface_tension = np.arange(8)[7]
    lab.plots = np.array(["energy"])
    lab.method = np.array(["dziuk"])[0]
    assert sent == [{"surface_tension": 7}, {"plots": ["energy"]}, {"method": "dziuk"}]
    assert (lab.end_time, lab.dt, lab.xfem, lab.compare) == (2, 0.5, False, True)


@pytest.mark.parametrize("layout", [{"width": "50%"}, ipywidgets.Layout(width="50%")])
def test_it_takes_a_layout(layout):
    assert StokesLab(layout=layout).layout.width == "50%"


def test_a_run_is_sent_as_it_was_stepped(small):
    sim = Simulation(small)
    nodes = sim.state().drops[0].nodes
    sim.advance(nodes + 0.01)
    sim.step()
    sim.advance(nodes, 0 * nodes)
    lab = StokesLab(copy.copy(sim), plots=["energy"])
    sim.step()
    state = json.loads(json.dumps(lab.get_state()))
    assert (state["compare"], state["controls"]) == ({}, ["play", "timeline", "view"])
    assert state["_recording"]["scenario"] == sim.scenario() | {"endTime": 0.03}
    first, second, third = state["_recording"]["moves"]
    assert (b64decode(first["nodes"]), second) == ((nodes + 0.01).tobytes(), None)
    assert not np.frombuffer(b64decode(third["force"])).any()


def test_nothing_makes_a_run_seem_another(small):
    sim = Simulation(small)
    with pytest.raises(StokesError, match="no step"):
        StokesLab(sim)
    sim.step()
    for name, value in {"h": 0.1, "preset": "leak", "controls": "play, share"}.items():
        with pytest.raises(TraitError, match="run from Python"):
            StokesLab(sim, **{name: value})
        with pytest.raises(TraitError, match="run from Python"):
            setattr(StokesLab(sim), name, value)
    with pytest.raises(TypeError, match="not a str"):
        StokesLab("leak")
    sim.update(dt=0.02)
    with pytest.raises(StokesError, match="from its start"):
        StokesLab(sim)
