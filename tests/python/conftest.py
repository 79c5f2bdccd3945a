"""Run these with `npm test -- --only wheel`, which builds the wheel that they import."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.fixture
def small():
    """A scenario that starts and steps in about a millisecond."""
    ellipse = {"center": [0.5, 0.5], "semiAxes": [0.3, 0.2]}
    drops = [{"ellipse": ellipse, "nodes": 20}]
    return {"preset": "ellipse", "mesh": {"h": 0.125}, "drops": drops, "endTime": 0.05}


@pytest.fixture
def manual():
    """Gives the blocks of Python on a page."""

    def blocks(page):
        text = (Path(__file__).parents[2] / page).read_text("utf-8")
        return re.findall(r"```python\n(.*?)```", text, re.S)

    return blocks


@pytest.fixture
def script(tmp_path):
    """Runs Python code in a process of its own, and returns what it printed."""

    def run(code, **env):
        (tmp_path / "script.py").write_text(code)
        done = subprocess.run(
            [sys.executable, "script.py"],
            cwd=tmp_path,
            env=os.environ | env,
            capture_output=True,
            text=True,
            timeout=300,
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run
