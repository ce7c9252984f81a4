"""The examples in the README and the docs run, and print what they say.

Within a file, `python` blocks are executed and `pycon` blocks are doctests, in order and in one
namespace.
"""

import doctest
import re
import sys
import textwrap
import types
from pathlib import Path

import matplotlib
import matplotlib.pyplot as plt
import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^( *)```(python|pycon) *\n(.*?)^\1``` *$", re.MULTILINE | re.DOTALL)


def run_examples(text, name, namespace):
    for block in BLOCK.finditer(text):
        line, source = text.count("\n", 0, block.start(3)), textwrap.dedent(block[3])
        if block[2] == "python":
            # The blank lines make a traceback name the line of the page.
            exec(compile("\n" * line + source, name, "exec"), namespace)
            continue
        test = doctest.DocTestParser().get_doctest(source, {}, name, name, line)
        assert test.examples, f"the pycon block at {name}:{line} has no prompt"
        # A DocTest copies the namespace that it is given.
        test.globs = namespace
        report = []
        runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS)
        result = runner.run(test, out=report.append, clear_globs=False)
        assert not result.failed, "".join(report)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples(page, tmp_path, monkeypatch):
    matplotlib.use("Agg")
    monkeypatch.chdir(tmp_path)
    # As the main module, like a user's script, so that its functions can be pickled.
    script = types.ModuleType("__main__")
    monkeypatch.setitem(sys.modules, "__main__", script)
    try:
        run_examples(page.read_text(encoding="utf-8"), str(page), vars(script))
    finally:
        plt.close("all")


def test_blocks_share_a_namespace_and_wrong_output_fails():
    page = "```python\nx = 1\n```\n\n```pycon\n>>> y = x + 1\n>>> y\n2\n```\n"
    namespace = {}
    run_examples(page, "page.md", namespace)
    assert namespace["y"] == 2
    with pytest.raises(AssertionError, match="line 7"):
        run_examples(page.replace("\n2\n", "\n3\n"), "page.md", {})
