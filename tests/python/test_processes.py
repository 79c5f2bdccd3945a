"""Threads, processes, Ctrl-C, progress and memory."""

import gc
import signal
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import psutil
import pytest
from stokes_lab import Simulation, _running

pytestmark = pytest.mark.filterwarnings("ignore::stokes_lab.StokesWarning")


def test_threads_give_the_results_of_one(small):
    def energies(dt):
        return list(Simulation(small, dt=dt).run()["energy"])

    steps = [0.001, 0.002, 0.005, 0.01] * 2
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(energies, steps)) == list(map(energies, steps))
        shared = Simulation(small, dt=0.001)
        list(pool.map(lambda _: (shared.step(), shared.state()), range(50)))
    assert list(shared.history["energy"]) == energies(0.001)


@pytest.mark.parametrize("start", ["spawn"] + ["fork"] * (sys.platform == "linux"))
def test_a_pool_takes_simulations_and_returns_errors(start, small, script):
    script(f"""
import multiprocessing
from stokes_lab import Simulation, StokesError

if __name__ == "__main__":
    sim = Simulation({small})
    sim.step()
    with multiprocessing.get_context("{start}").Pool(1) as pool:
        assert pool.apply(Simulation.step, [sim]) == sim.step()
        try:
            pool.apply(Simulation, [{{"dt": -1}}])
        except StokesError as error:
            assert error.code == "invalid-scenario"
        else:
            raise AssertionError
""")


@pytest.mark.parametrize("delay", [0.05, 0.061, 0.083])
def test_ctrl_c_stops_a_run_at_a_whole_step(delay, small):
    sim = Simulation(small, dt=1e-5, end_time=1000)

    def interrupt():
        while sim.state().step == 0:
            time.sleep(0.001)
        time.sleep(delay)
        signal.raise_signal(signal.SIGINT)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=interrupt).start()
    with pytest.raises(KeyboardInterrupt):
        sim.run()
    assert signal.signal(signal.SIGINT, before) is signal.default_int_handler
    report = sim.step()
    np.testing.assert_equal(sim.history["step"], np.arange(report.step) + 1)
    twin = Simulation(small, dt=1e-5)
    assert twin.run(report.time)["energy"][-1] == report.energy


def test_ctrl_c_in_a_loop_of_ones_own_loses_no_report(small, monkeypatch):
    sim = Simulation(small)
    call = sim._solver.call
    monkeypatch.setattr(
        sim._solver, "call", lambda *a: (call(*a), signal.raise_signal(signal.SIGINT))[0]
    )
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        sim.step()
    signal.signal(signal.SIGINT, before)
    assert list(sim.history["step"]) == [1]


@pytest.mark.parametrize("call", [Simulation.state, lambda sim: sim.velocity_at([0.5, 0.5])])
def test_ctrl_c_in_one_of_wasmtimes_finalisers_is_not_lost(call, small, monkeypatch):
    sim = Simulation(small)

    class Interrupted:
        def __del__(self):
            signal.raise_signal(signal.SIGINT)

    read = sim._solver._instance.read
    monkeypatch.setattr(sim._solver._instance, "read", lambda *a: (Interrupted(), read(*a))[1])
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        call(sim)
    signal.signal(signal.SIGINT, before)


def test_no_finaliser_of_wasmtime_runs_while_python_shuts_down(script):
    code = """
import os, sys, stokes_lab, wasmtime
def late(_, write=os.write, ending=sys.is_finalizing):
    if ending():
        write(1, b"late")
wasmtime.Store.__del__ = wasmtime.Engine.__del__ = late
sys.kept = stokes_lab.Simulation()
"""
    assert script(code) == ""


def test_only_a_long_run_shows_progress(small, capsys, monkeypatch):
    monkeypatch.setattr(_running, "_QUIET_SECONDS", 1000)
    Simulation(small).run()
    monkeypatch.setattr(_running, "_QUIET_SECONDS", 0)
    Simulation(small).run(progress=False)
    assert capsys.readouterr() == ("", "")
    Simulation(small).run()
    assert capsys.readouterr().err.startswith("\rStep 1 of 5")


def test_it_starts_with_nowhere_to_cache_and_no_ipython(tmp_path, script):
    # Not even root can make a folder inside a file.
    (home := tmp_path / "file").touch()
    code = "import sys, stokes_lab; print(stokes_lab.presets()[0], 'IPython' in sys.modules)"
    places = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "XDG_CONFIG_HOME"], str(home))
    assert script(code, **places) == "ellipse False\n"


def test_dropped_simulations_give_their_memory_back(small):
    def megabytes_after(count):
        for _ in range(count):
            Simulation(small).step()
        return psutil.Process().memory_info().rss / 1e6

    # Each holds over half a megabyte, which must not wait for the cycle collector.
    gc.disable()
    try:
        early = megabytes_after(20)
        assert megabytes_after(100) < early + 10
    finally:
        gc.enable()
