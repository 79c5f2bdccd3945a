"""Each way to misuse the package ends in a StokesError that names the cause, and loses nothing."""

import pickle
from pathlib import Path

import numpy as np
import pytest
from stokes_lab import Simulation, StokesError, StokesLab
from traitlets import TraitError

CYCLE = {}
CYCLE["mesh"] = CYCLE


def refused(code, message):
    return pytest.raises(StokesError, match=message, check=lambda error: error.code == code)


@pytest.mark.parametrize(
    ("scenario", "message"),
    [
        ({"dt": -1}, "`dt`"),
        ({"end_tme": 1}, "Did you mean `endTime`"),
        ({"dt": float("nan")}, "`dt` is nan"),
        ({"gravity": np.array([0, -np.inf])}, r"`gravity\[1\]` is -inf"),
        ({"dt": 1j}, "`dt` is a complex"),
        ({"dt": 10**400}, "`dt` must be a finite number"),
        ({"drops": {1}}, "`drops` is a set"),
        ({"preset": "\ud800"}, "."),
        (CYCLE, "nested deeper"),
        ([1], "not a list"),
        ("leak", "preset='leak'"),
        ("{dt: }", "."),
        (Path("no such file.json"), "Cannot read no such file.json"),
    ],
)
def test_bad_scenarios(scenario, message, small):
    with refused("invalid-scenario", message):
        Simulation(scenario)
    sim = Simulation(small)
    with refused("invalid-scenario", message):
        sim.update(scenario)
    assert sim.step() == Simulation(small).step()


def test_limits():
    with refused("too-large", "65536"):
        Simulation(preset="ellipse", mesh={"h": 1e-6})
    with refused("too-large", "1 MB"):
        Simulation("{" + " " * 2**21 + "}")
    with refused("invalid-scenario", "replace the whole file"):
        Simulation("{}", preset="leak")


@pytest.mark.parametrize(
    ("points", "message"),
    [
        ([0.5], "pairs"),
        ([[0.5, np.nan]], r"points\[1\]"),
        (np.zeros((2, 5)), r"shape \(2, 5\)"),
        (0.5, r"shape \(\)"),
        (["0.5", "0.5"], "real numbers"),
        ([0.5j, 0.5], "real numbers"),
        (None, "real numbers"),
        ([[0.5, 0.5], [0.5]], "array of numbers"),
        (np.broadcast_to(0.5, (2**30, 2)), "at most"),
    ],
)
def test_bad_points(points, message, small):
    sim = Simulation(small)
    for method in (sim.velocity_at, sim.pressure_at, lambda points: sim.advect(points, 1)):
        with refused("invalid-argument", message):
            method(points)
    assert sim.step().step == 1


@pytest.mark.parametrize("value", ["1", np.nan, np.inf, [1, 2]])
def test_bad_times(value, small):
    with refused("invalid-argument", "`duration`"):
        Simulation(small).advect([0.5, 0.5], value)
    with refused("invalid-argument", "`end_time`"):
        Simulation(small).run(value)


def test_bad_snapshots(small):
    snapshot = Simulation(small).snapshot()
    for data in (b"", snapshot[:-1], snapshot[::-1], "text", 7):
        with refused("invalid-argument", "napshot"):
            Simulation.restore(data)


@pytest.mark.filterwarnings("ignore::stokes_lab.StokesWarning")
def test_a_contact_is_data_and_keeps_the_history():
    # The radius is sqrt(0.25 + 0.4 t), so it meets the walls at t = 1.875.
    sim = Simulation(preset="expanding-bubble", mesh={"h": 0.1}, dt=0.1, end_time=3)
    with refused("contact", "wall") as raised:
        sim.run()
    assert sim.history["time"][-1] == sim.state().time == pytest.approx(1.8)
    error = pickle.loads(pickle.dumps(raised.value))
    assert (str(error), error.code) == (raised.value.message, "contact")
    assert (error.cause, error.drop, error.values["with"]) == ("source-exhausted", 0, "wall")
    assert max(map(abs, error.at)) > 0.99
    sim.update(error.remedies[0])


def test_use_after_free(small):
    with Simulation(small) as sim:
        sim.step()
    sim.free()
    with refused("invalid-argument", "freed"):
        sim.step()
    assert len(sim.history["time"]) == 1


def test_a_trap_loses_only_its_own_simulation(small):
    victim, bystander = Simulation(small), Simulation(small)
    # With its buffer taken away, the solver's next read is out of bounds: a real panic.
    victim._solver._instance.call("plain_reserve", 0)
    victim._solver._instance.write = lambda *_: None
    with refused("crashed", "stopped unexpectedly"):
        victim.step()
    with refused("crashed", "Create a new one"):
        victim.state()
    assert bystander.step().step == 1


class Unyt(np.ndarray):
    """As unyt keeps a quantity. The install checks try the real libraries."""

    units = "mPa*s"


class Astropy(np.ndarray):
    unit = "mPa*s"


class Pint:
    units = "mPa*s"

    def tolist(self):
        raise AttributeError("tolist")


@pytest.mark.parametrize("one", [np.ones(()).view(Unyt), np.ones(()).view(Astropy), Pint()])
def test_a_quantity_with_units_is_refused_wherever_a_number_goes(one, small):
    sim = Simulation(small)
    for name, call in {
        "inside.viscosity": lambda: Simulation(inside={"viscosity": one}),
        r"gravity\[1\]": lambda: sim.update(gravity=[0, one]),
        "end_time": lambda: sim.run(one),
        "duration": lambda: sim.advect([0.5, 0.5], one),
        "points": lambda: sim.velocity_at([[0.5, one]]),
        "nodes": lambda: sim.advance([one] * 40),
    }.items():
        with pytest.raises(StokesError, match=rf"`{name}` has units \(mPa\*s\)"):
            call()
    with pytest.raises(TraitError, match="`dt` has units"):
        StokesLab(dt=one)
    with pytest.raises(StokesError, match="`endTime` has units"):
        Simulation(end_time=np.timedelta64(5, "ns"))
