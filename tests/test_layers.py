"""Each Rust module imports only from those below it, and only the bindings know Python."""

import re
from pathlib import Path

import pytest

SOURCE = Path(__file__).parents[1] / "src"
#: From the bottom up.
LAYERS = [
    "error",
    "switch",
    "kernel",
    "memory",
    "interrupt",
    "limits",
    "counting",
    "set",
    "list",
    "order",
    "families",
    "rows",
    "trees",
    "score",
    "sieve",
    "python",
]


def code_of(file):
    text = file.read_text(encoding="utf-8").partition("#[cfg(test)]\nmod tests {")[0]
    return re.sub(r"//.*", "", text)


@pytest.mark.parametrize("layer", sorted({it.stem for it in SOURCE.iterdir()} - {"lib"}))
def test_imports_run_downwards(layer):
    allowed = LAYERS[: LAYERS.index(layer) + 1]
    for file in [*SOURCE.glob(f"{layer}.rs"), *SOURCE.glob(f"{layer}/**/*.rs")]:
        if file.stem != "tests":
            code = code_of(file)
            assert set(re.findall(r"crate::(\w+)", code)) <= set(allowed), file
            assert layer == "python" or not re.search("pyo3|numpy", code), file
