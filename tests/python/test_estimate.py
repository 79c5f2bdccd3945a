import pytest
from stokes_lab import Simulation, StokesError, estimate_error, refine, resolve_scenario

QUICK = {"preset": "ellipse", "mesh": {"h": 1 / 16}, "dt": 0.05, "end_time": 0.4}


def test_keywords_and_a_dict_are_merged_before_the_numerics_are_chosen():
    drops = [{"ellipse": {"center": [5, 5], "semi_axes": [3, 2]}}]
    split = resolve_scenario({"domain": {"x": [0, 10]}, "drops": drops}, domain={"y": [0, 10]})
    assert split == resolve_scenario(domain={"x": [0, 10], "y": [0, 10]}, drops=drops)
    assert split["mesh"]["h"] == 10 / 32


def test_the_estimate_holds_the_runs_own_answer():
    estimate, sim = estimate_error(**QUICK), Simulation(QUICK)
    sim.run()
    assert estimate.state == sim.state()
    assert estimate.companion.state.drops[0].nodes.shape == (32, 2)
    assert 0 < estimate.outline < 0.1 and estimate.worst in ("space", "time")
    assert estimate_error(QUICK, thorough=True).companion.factor == 2


def test_refine():
    assert refine(QUICK, 2)["drops"][0]["nodes"] == 128
    with pytest.raises(StokesError, match="positive"):
        refine(QUICK, 0)
