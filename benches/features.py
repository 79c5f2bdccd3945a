"""The Python side of benches/features.mjs: reads its jobs, and prints each one's milliseconds."""

import json
import random
import statistics
import sys
import time
import warnings
from collections.abc import Callable

import numpy as np
from stokes_lab import Simulation, estimate_error

# Kept, as in Node, so that freeing them is not timed.
RESTORED: list[Simulation] = []

CALLS: dict[str, Callable[[Simulation, np.ndarray], object]] = {
    "state": lambda sim, _: sim.state(),
    "warnings": lambda sim, _: sim.warnings(),
    "velocityAt": Simulation.velocity_at,
    "pressureAt": Simulation.pressure_at,
    "advect": lambda sim, points: sim.advect(points, 0.1),
    "mesh": lambda sim, _: sim.mesh(),
    "matrices": lambda sim, _: sim.matrices(),
    "mobility": lambda sim, _: sim.mobility(),
    "update": lambda sim, _: sim.update(surface_tension=4 + random.random()),
    "snapshot": lambda sim, _: sim.snapshot(),
    "estimateError": lambda sim, _: estimate_error(sim.scenario()),
    "restore": lambda sim, _: RESTORED.append(Simulation.restore(sim.snapshot())),
}


def timed(work: Callable[[], object]) -> float:
    before = time.process_time()
    work()
    return 1e3 * (time.process_time() - before)


def measure(scenario: object, call: str = "", points: object = ()) -> float:
    if not call:
        runs = [timed(lambda: Simulation(scenario).run(progress=False)) for _ in range(3)]
        return statistics.median(runs)
    sim, at, times = Simulation(scenario), np.array(points), []
    for _ in range(9):
        sim.step()
        times.append(timed(lambda: CALLS[call](sim, at)))
    return statistics.median(times)


warnings.simplefilter("ignore")
# The first simulation compiles the module.
Simulation(preset="ellipse").step()
print(json.dumps([measure(**job) for job in json.load(sys.stdin)]))
