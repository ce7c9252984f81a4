"""The manual's examples run and print what they say, and its links lead somewhere.

Within a file, `python` blocks are executed and `pycon` blocks are doctests, in order and in one
namespace.
"""

import doctest
import re
import subprocess
import sys
import textwrap
import types
from pathlib import Path

import matplotlib
import matplotlib.pyplot as plt
import pytest

import coollex as cl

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


def prose(page):
    return re.sub(r"^ *```.*?^ *```", "", page.read_text("utf-8"), flags=re.MULTILINE | re.DOTALL)


def anchors(page):
    """The names that GitHub gives to the headings."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def links(page):
    return re.findall(r"\]\((?!\w+:)([^)\s]+)\)", re.sub(r"`[^`\n]*`", "", prose(page)))


def broken_links(page):
    for link in links(page):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            yield link


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_page_has_no_broken_link_and_no_trace_of_a_merge(page):
    assert list(broken_links(page)) == []
    assert re.findall(r"^(?:<{7}|={7}|>{7}).*", page.read_text("utf-8"), re.MULTILINE) == []


def test_a_broken_link_is_found(tmp_path):
    page = tmp_path / "page.md"
    page.write_text(
        "# The `a_b` call\n[x](#the-a_b-call) [`y`](page.md#other) [z](gone.md) `f[0](1)`"
    )
    assert list(broken_links(page)) == ["page.md#other", "gone.md"]


def test_the_site_builds_with_a_reference_of_every_name(tmp_path):
    command = [sys.executable, "-m", "mkdocs", "build", "--site-dir", tmp_path]
    run = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    reference = (tmp_path / "reference.html").read_text("utf-8")
    names = set(re.findall(r"<h[23] [^>]*>([\w.]+)<", reference))
    assert names >= set(cl.__all__) - {"PAD", "__version__"}
    assert names >= {
        "Family.where",
        "OrderedTree.from_newick",
        "OrderedTree.word",
        "Cursor.current",
    }
    assert "<code>Subsets(items, r=None, *, order='coollex')</code>" in reference


def test_the_readme_lists_every_page():
    readme, *pages = PAGES
    assert {f"docs/{page.name}" for page in pages} - set(links(readme)) == set()
