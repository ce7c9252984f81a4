"""The Makefile in other surroundings, and a process that may use only some cores."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
needs_make = pytest.mark.skipif(not shutil.which("make"), reason="needs make")


@pytest.fixture
def make(tmp_path):
    """Runs the Makefile in an active conda environment, in a folder with a space in its name."""
    folder = tmp_path / "my work"
    folder.mkdir()
    shutil.copy(ROOT / "Makefile", folder)

    def run(*arguments):
        environment = {"PATH": os.environ["PATH"], "CONDA_PREFIX": "/conda"}
        command = ["make", "--silent", *arguments]
        return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)

    return run


def script(path, body):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{body}\n")
    path.chmod(0o755)


@needs_make
@pytest.mark.parametrize("name", ["my work/.venv", "other venv"])
def test_maturin_gets_one_environment_and_installs_no_tools(make, tmp_path, name):
    venv = tmp_path / name
    script(venv / "bin" / "maturin", 'echo "$VIRTUAL_ENV|$CONDA_PREFIX|$*"')
    (venv / ".created").touch()
    done = make("build", *[f"VENV={venv}"] * (name == "other venv"))
    assert done.stdout == f"{venv}||develop --locked --group run --release\n", done.stderr


@needs_make
def test_an_old_python_is_named(make, tmp_path):
    pretend = "import sys; sys.version_info = (3, 9, 0); exec(sys.argv[2])"
    script(tmp_path / "old python", f'exec "{sys.executable}" -c "{pretend}" "$@"')
    done = make("demo", f"PYTHON={tmp_path / 'old python'}")
    assert "needs Python 3.11 or later, not 3.9" in done.stderr
    assert not (tmp_path / "my work" / ".venv").exists()


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="needs affinity")
def test_thread_counts_respect_affinity():
    code = """
import os
from concurrent.futures import Executor
from coollex import _core
from coollex._runs.executors import Workers

os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
print(_core.cores(), Workers(Executor()).count())
"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == ["1", "1"]
