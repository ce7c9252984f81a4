"""The rows beside Sage, which run only if `passagemath-combinat` and `-graphs` are installed."""

from __future__ import annotations

import importlib
import importlib.util
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import coollex as cl
from cases import build, loop
from harness import Case, Pair


def sage(module: str, name: str) -> Any:
    importlib.import_module("passagemath_combinat")
    return getattr(importlib.import_module(f"sage.combinat.{module}"), name)


def listing(source: str, theirs: Callable[[], Any]) -> Pair:
    family, peer = build(source), theirs()
    if sum(1 for _ in peer) != family.size:
        raise AssertionError(f"{peer} is not the same family as {source}")
    return Pair(partial(loop, family), partial(loop, peer), family.size, family.size)


def sampling() -> Pair:
    family, peer = cl.DyckWords(30), sage("dyck_word", "DyckWords")(30)
    return Pair(
        partial(family.sample, 1000, replace=True),
        lambda: [peer.random_element() for _ in range(1000)],
        1000,
        1000,
    )


def statistics(*names: str) -> Pair:
    family, peer = cl.DyckWords(10), sage("dyck_word", "DyckWords")(10)

    def theirs() -> Counter[Any]:
        return Counter(tuple(getattr(word, name)() for name in names) for word in peer)

    ours = partial(family.distribution, *names, threads=1)
    if ours() != theirs():
        raise AssertionError(f"Sage has another distribution of {names}")
    return Pair(ours, theirs, family.size, family.size)


def sage_cases() -> Iterator[Case]:
    if importlib.util.find_spec("passagemath_combinat") is None:
        return
    peers: dict[str, Callable[[], Any]] = {
        "DyckWords(12)": lambda: sage("dyck_word", "DyckWords")(12),
        "OrderedTrees(11)": lambda: sage("ordered_tree", "OrderedTrees")(11),
        "BinaryTrees(10)": lambda: sage("binary_tree", "BinaryTrees")(10),
        "Necklaces(20, ones=10)": lambda: sage("necklace", "Necklaces")([10, 10]),
    }
    section = "Beside Sage"
    for source, peer in peers.items():
        yield Case(section, f"loop over `{source}`", "Sage", None, partial(listing, source, peer))
    source = "Necklaces.with_content({0: 5, 1: 5, 2: 5})"
    necklaces = partial(listing, source, lambda: sage("necklace", "Necklaces")([5, 5, 5]))
    yield Case(section, f"loop over `{source}`", "Sage", 0.02, necklaces)
    yield Case(section, "`DyckWords(30).sample`", "`random_element`", None, sampling)
    for names in (("area", "dinv"), ("area", "bounce")):
        work = f"`DyckWords(10).distribution` of {', '.join(names)}"
        yield Case(section, work, "a `Counter` over Sage", None, partial(statistics, *names))
