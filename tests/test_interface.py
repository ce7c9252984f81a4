"""The public surface: documented, typed, and light to import."""

import ast
import doctest
import inspect
import subprocess
import sys
import typing
from collections import Counter
from pathlib import Path

import pytest

import coollex as cl
from coollex import _core

CLASSES = [getattr(cl, name) for name in cl.__all__ if inspect.isclass(getattr(cl, name))]
NATIVE = [_core.FamilyIterator, _core.Cursor]
OWNERS = [owner for owner in CLASSES + NATIVE if not issubclass(owner, Exception)]
PACKAGE = Path(cl.__file__).parent


def public_members(owner):
    """Without those of `tuple` and `Counter`, and the fields of a named tuple."""
    inherited = {*dir(Counter), *getattr(owner, "_fields", ()), *dir(tuple)}
    names = set(dir(owner)) - (inherited if owner in (cl.Distribution, cl.Scored) else set())
    return [getattr(owner, name) for name in sorted(names) if not name.startswith("_")]


def test_the_package_has_no_other_public_names():
    assert {name for name in vars(cl) if not name.startswith("_")} <= set(cl.__all__)


def test_every_public_name_has_an_example():
    named = [member for member in public_members(cl) if callable(member)]
    named += NATIVE + [member for owner in OWNERS for member in public_members(owner)]
    assert [member for member in named if ">>>" not in (member.__doc__ or "")] == []


def test_every_public_class_is_of_the_package_itself():
    assert {owner.__module__ for owner in CLASSES} == {"coollex"}


def docstrings():
    """From the source, since doctest passes over a class whose `__module__` is another."""
    for path in sorted(PACKAGE.rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, (ast.Module, ast.ClassDef, ast.FunctionDef)):
                name = f"{path.relative_to(PACKAGE)}:{getattr(node, 'name', '')}"
                yield name, ast.get_docstring(node) or ""
    for member in [cl.LimitError, *NATIVE, *(m for it in NATIVE for m in public_members(it))]:
        yield member.__qualname__, member.__doc__


@pytest.mark.parametrize(
    "text", [pytest.param(text, id=name) for name, text in docstrings() if ">>>" in text]
)
def test_an_example(text):
    test = doctest.DocTestParser().get_doctest(text, {"cl": cl}, "example", None, None)
    result = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test)
    assert result.attempted
    assert not result.failed


def test_type_hints_can_be_read():
    assert typing.get_type_hints(cl.DyckWords) == {}


def test_the_base_class_makes_no_family():
    with pytest.raises(TypeError, match="base class"):
        cl.Family()


def test_importing_loads_no_extra():
    code = "import sys, coollex; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert {"matplotlib", "networkx", "tqdm", "dask"}.isdisjoint(loaded)


@pytest.mark.parametrize(
    ("module", "extra", "call"),
    [
        ("networkx", "networkx", lambda: cl.OrderedTree("10").to_networkx()),
        ("matplotlib", "plot", lambda: cl.DyckWords(3).plot()),
        ("tqdm", "progress", lambda: next(cl.DyckWords(3).batches(progress=True))),
        ("dask", "dask", lambda: cl.DyckWords(3).to_dask()),
    ],
)
def test_a_missing_extra_names_itself(monkeypatch, module, extra, call):
    for name in {module, *(name for name in sys.modules if name.startswith(f"{module}."))}:
        monkeypatch.setitem(sys.modules, name, None)
    with pytest.raises(ImportError, match=rf"coollex\[{extra}\]"):
        call()


def test_types_are_precise(tmp_path):
    api = pytest.importorskip("mypy.api")
    (tmp_path / "user.py").write_text("""
from typing import assert_type
import numpy as np
import coollex as cl

class Sparse:
    def toarray(self) -> object: ...

cl.Subsets(3, 2).where(cl.Quadratic(Sparse()), min=np.int64(1), max=np.float32(2))
cl.Subsets("ab", 1).largest(cl.Linear({"a": 1, "b": 2}))
cl.OrderedTree("()").to_newick(np.array(["a", "b"]))

assert_type(cl.DyckWords(3)[0], tuple[int, ...])
assert_type(cl.DyckWords(3)[1:], cl.DyckWords)
assert_type(cl.OrderedTrees(3)[0], cl.OrderedTree)
assert_type(next(iter(cl.BinaryTrees(3)[::2])), cl.BinaryTree)
assert_type(cl.KaryTrees(3, k=3).cursor().current, cl.KaryTree)
assert_type(cl.OrderedTrees.with_content([2, 0]).sample(1), list[cl.OrderedTree])
assert_type(cl.Subsets(5, 2)[0], tuple[int, ...])
assert_type(cl.Subsets("abc", 2)[0], tuple[str, ...])
assert_type(cl.MultisetPermutations({"a": 2})[0], tuple[str, ...])
""")
    report, _, status = api.run(["--strict", str(tmp_path / "user.py")])
    assert status == 0, report
