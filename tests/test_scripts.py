"""The tour and the wheels' smoke test run to their ends."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


@pytest.mark.parametrize(
    ("script", "near_the_end"),
    [("examples/tour.py", "docs/recipes.md"), ("tests/smoke.py", "works on")],
)
def test_a_script_runs_in_a_narrow_encoding(script, near_the_end, tmp_path):
    # A pipe on Windows has this encoding, which lacks the characters of the pictures.
    environment = {**os.environ, "PYTHONIOENCODING": "cp1252"}
    command = [sys.executable, "-W", "error", ROOT / script]
    done = subprocess.run(
        command, cwd=tmp_path, env=environment, capture_output=True, encoding="cp1252"
    )
    assert done.returncode == 0, done.stderr
    assert near_the_end in done.stdout
    assert list(tmp_path.iterdir()) == []
