"""Each way of installing works in a clean venv outside the checkout, with NumPy alone."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


def run(*command, cwd):
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.mark.slow
@pytest.mark.parametrize("source", ["wheel", "sdist", "git"])
def test_the_readme_example_runs_after_installing(source, tmp_path):
    requirement = f"git+{ROOT.as_uri()}"
    if source != "git":
        build = ["sdist"] if source == "sdist" else ["build", "--release", "-i", sys.executable]
        run(sys.executable, "-m", "maturin", *build, "--out", tmp_path / "dist", cwd=ROOT)
        [requirement] = (tmp_path / "dist").iterdir()
    run(sys.executable, "-m", "venv", "venv", cwd=tmp_path)
    python = tmp_path / "venv" / "bin" / "python"
    run(python, "-m", "pip", "install", requirement, cwd=tmp_path)

    listed = run(python, "-m", "pip", "list", "--format=freeze", cwd=tmp_path).split()
    assert {line.split("==")[0] for line in listed} - {"pip", "setuptools"} == {"coollex", "numpy"}
    example = re.search(r"```python\n(.*?)```", (ROOT / "README.md").read_text("utf-8"), re.DOTALL)
    assert "('b', 'c')" in run(python, "-c", example[1], cwd=tmp_path)
    [package] = (tmp_path / "venv").glob("lib/*/site-packages/coollex")
    assert (package / "py.typed").exists()
    assert (package / "_core.pyi").exists()
