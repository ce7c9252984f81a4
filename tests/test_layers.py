"""Imports in the crate run one way, and only the bindings know Python."""

import graphlib
import re
from pathlib import Path

import pytest

SOURCE = Path(__file__).parents[1] / "src"
#: From the bottom up, as the table in `lib.rs` has them.
LAYERS = re.findall(r"^//! \| \[?`(\w+)`", (SOURCE / "lib.rs").read_text("utf-8"), re.MULTILINE)[
    ::-1
]
FOLDERS = sorted(it.parent for it in SOURCE.glob("**/mod.rs"))


def code_of(file):
    text = file.read_text(encoding="utf-8").partition("#[cfg(test)]\nmod tests {")[0]
    return "" if file.stem == "tests" else re.sub(r"//.*", "", text)


def files_of(module):
    return [*module.parent.glob(f"{module.stem}.rs"), *module.glob("**/*.rs")]


@pytest.mark.parametrize("layer", sorted({it.stem for it in SOURCE.iterdir()} - {"lib", "tests"}))
def test_imports_run_downwards(layer):
    allowed = LAYERS[: LAYERS.index(layer) + 1]
    for file in files_of(SOURCE / layer):
        code = code_of(file)
        assert set(re.findall(r"crate::(\w+)", code)) <= set(allowed), file
        assert layer == "python" or not re.search("pyo3|numpy", code), file
        assert not re.search(r'import\([^)]*"coollex', code), file


def modules_used(file, folder):
    """The members of the folder that the file names. "mod" stands for the folder's own items."""
    members = {it.stem for it in folder.iterdir()}
    depth = len(file.relative_to(folder).parts) - (file.stem == "mod")
    absolute = "::".join(["crate", *folder.relative_to(SOURCE).parts])
    starts = rf"(?<![:\w])(?:{absolute}|{'::'.join(['super'] * depth)})::"
    paths = re.findall(starts + r"(\{[^;]*\}|\w+|\*)", code_of(file))
    names = (
        name
        for path in paths
        for name in re.findall(r"(?<![:\w])[\w*]+", re.sub(r"::\{[^}]*\}", "", path))
    )
    return {name if name in members else "mod" for name in names}


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda it: str(it.relative_to(SOURCE)))
def test_no_imports_in_a_folder_run_in_a_circle(folder):
    members = {it.stem for it in folder.iterdir()} - {"mod"}
    uses = {"mod": members}
    for member in members:
        used = (modules_used(file, folder) for file in files_of(folder / member))
        uses[member] = set().union(*used) - {member}
    assert set(graphlib.TopologicalSorter(uses).static_order()) == {"mod", *members}
