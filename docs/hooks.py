"""Makes a site of pages that are written to be read as plain files. See mkdocs.yml."""

from __future__ import annotations

import inspect
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

import coollex as cl

ROOT = Path(__file__).parents[1]
MARK = "<!-- docstrings -->"
#: A link that leaves the folder of the pages.
OUTSIDE = re.compile(r"\]\(\.\./([^)]+)\)")


def _in_site(path: str) -> str:
    """MkDocs leaves out hidden folders, and here scripts."""
    return f"files/{Path(path).name.replace('.py', '.py.txt')}"


def on_files(files: Files, config: MkDocsConfig) -> Files:
    pages = "".join(it.content_string for it in files.documentation_pages())
    for path in set(OUTSIDE.findall(pages)):
        files.append(File.generated(config, _in_site(path), abs_src_path=str(ROOT / path)))
    readme = (ROOT / "README.md").read_text("utf-8").replace("](docs/", "](")
    files.append(File.generated(config, "index.md", content=readme))
    return files


def _entry(heading: str, name: str, value: Any, has_call: bool = True) -> str:
    call = ""
    if has_call and callable(value):
        given = inspect.signature(value).parameters.values()
        bare = [it.replace(annotation=it.empty) for it in given if it.name != "self"]
        call = f"`{name}{inspect.Signature(bare)}`"
    text = re.sub(r"(?m)^>>>.*(\n.+)*", r"```pycon\n\g<0>\n```", inspect.getdoc(value) or "")
    return f"{heading} {name}\n\n{call}\n\n{text}\n"


def _reference() -> Iterator[str]:
    """From the objects, since some are written in Rust. `Family` has what all families share."""
    words = cl.DyckWords(1)
    made = {"Family": cl.Family, "Iterator": type(iter(words)), "Cursor": type(words.cursor())}
    named = {name: it for name in cl.__all__ if callable(it := getattr(cl, name))}
    for name, value in (made | named).items():
        yield _entry(
            "##", name, value, name not in (*made, "Gallery", "Distribution", "LimitError")
        )
        bases = [it for it in getattr(value, "__mro__", ()) if it.__module__.startswith("coollex")]
        own = [it for it in bases if it is value or it is not cl.Family]
        for member in dict.fromkeys(key for it in own for key in vars(it) if key[0] != "_"):
            if ">>>" in (getattr(value, member).__doc__ or ""):
                yield _entry("###", f"{name}.{member}", getattr(value, member))


def on_page_markdown(markdown: str, **_: object) -> str:
    if MARK in markdown:
        markdown = markdown.replace(MARK, "\n".join(_reference()))
    return OUTSIDE.sub(lambda link: f"]({_in_site(link[1])})", markdown)
