"""The Python side of benches/python.mjs. `python_cases.py NAME` prints that case's figures."""

import json
import sys
import time


def start() -> None:
    """From before the import to the end of the default scenario's first step."""
    clock, processor = time.perf_counter(), time.process_time()
    from stokes_lab import Simulation

    Simulation(preset="ellipse").step()
    print(json.dumps([time.perf_counter() - clock, time.process_time() - processor]))


def steps() -> None:
    """Takes as many steps as each line of input asks for, and prints their milliseconds."""
    from stokes_lab import Simulation

    simulation = Simulation(preset=sys.argv[2])
    for line in sys.stdin:
        before = time.process_time()
        for _ in range(int(line)):
            simulation.step()
        print(1e3 * (time.process_time() - before), flush=True)


def memory() -> None:
    """The resident size after simulations were made, stepped and dropped."""
    import psutil
    from stokes_lab import Simulation

    drops = [{"ellipse": {"center": [0.5, 0.5], "semi_axes": [0.3, 0.2]}, "nodes": 20}]
    sizes = []
    for count in range(1, 10_001):
        Simulation(preset="ellipse", mesh={"h": 0.125}, drops=drops).step()
        if count in (100, 10_000):
            sizes.append(psutil.Process().memory_info().rss / 1e6)
    print(json.dumps(sizes))


{"start": start, "steps": steps, "memory": memory}[sys.argv[1]]()
