"""The rows of the benchmark for Gray codes, necklaces and cycles."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

import coollex as cl
from cases import FILL, LUKASIEWICZ_19, beside_fill, build, loop, plain_fill
from harness import Case, Pair

SECTION = "Moves, necklaces and cycles"


def array_beside_fill(source: str) -> Pair:
    array: np.ndarray[Any, Any] = build(source)
    fill = partial(plain_fill, array.shape, array.dtype)
    return Pair(partial(build, source), fill, len(array), len(array))


def single_moves() -> Pair:
    family = cl.DyckWords(12)
    return Pair(lambda: loop(family.cursor()), partial(loop, family), family.size, family.size)


def steps(source: str) -> tuple[Callable[[], object], int]:
    """Moves in batches too small for tables, from a cursor that starts again when it ends."""
    family, count = build(source), 2**8
    cursor = family.cursor()

    def work() -> None:
        nonlocal cursor
        for _ in range(2**10):
            while len(cursor.next_batch(count)) < count:
                cursor = family.cursor()

    return work, count * 2**10


def beside_steps(source: str, peer: str) -> Pair:
    (ours, our_steps), (theirs, their_steps) = steps(source), steps(peer)
    return Pair(ours, theirs, our_steps, their_steps)


def step_cases() -> Iterator[Case]:
    for template in (
        "Combinations({n}, {n} // 2)",
        "DyckWords({n} // 2)",
        "DyckWords({n} // 3, k=3)",
        'DyckWords({n} // 3, k=3, order="coolk")',
        "DyckPrefixes({n} * 3 // 5, {n} * 2 // 5)",
        "ReciprocalDyckWords({n} // 3, k=3)",
        "MultisetPermutations(dict.fromkeys(range(5), {n} // 5))",
        "LukasiewiczWords({{0: {n} * 3 // 5, 1: {n} // 5, 4: {n} // 5}})",
        "MotzkinWords({n}, ups={n} // 3)",
        "SchroderWords({n} * 2 // 3, ups={n} // 3)",
    ):
        prepare = partial(beside_steps, template.format(n=10**6), template.format(n=30))
        yield Case(
            "Moves, 256 at a time", f"`{template.format(n='n')}`, n = 10^6", "n = 30", 1.5, prepare
        )
    for source, peer, target in (
        ("OrderedTrees(15)", "DyckWords(14)", 3),
        ("BinaryTrees(14)", "DyckWords(14)", 3),
        ("OrderedTrees(100_000)", "OrderedTrees(15)", 1.5),
        ("BinaryTrees(100_000)", "BinaryTrees(15)", 1.5),
        ("KaryTrees(100_000, k=3)", "KaryTrees(15, k=3)", 1.5),
        ("KaryTrees(15, k=100)", "KaryTrees(15, k=3)", 1.5),
    ):
        yield Case(
            "Moves, 256 at a time",
            f"`{source}`",
            f"`{peer}`",
            target,
            partial(beside_steps, source, peer),
        )


def move_cases() -> Iterator[Case]:
    for source, options, target in (
        *(
            (it, swaps, 1.5)
            for it in ("Combinations(28, 14)", "DyckWords(16)")
            for swaps in ("", "swaps=True")
        ),
        ("MultisetPermutations({0: 3, 1: 3, 2: 3, 3: 3, 4: 2})", "", 2),
        (LUKASIEWICZ_19, "", 2),
        ("OrderedTrees(16)", "", 3),
        ("BinaryTrees(15)", "", 3),
        ("Combinations(3000, 2)", "", None),
        ("deep(DyckWords(1000))[:10**7]", "", 1.5),
        ("BinaryStrings(23)", "", None),
    ):
        cursor = f"{source}.cursor({options})"
        moves = partial(array_beside_fill, f"{cursor}.next_batch(10**9)")
        yield Case(SECTION, f"all moves of `{cursor}` in one batch", FILL, target, moves)
    work = "a loop over `DyckWords(12).cursor()`"
    yield Case(SECTION, work, "a loop over its words", None, single_moves)
    source = "Necklaces(30, ones=15)"
    yield Case(SECTION, f"`{source}.to_numpy()`", FILL, 6, partial(beside_fill, source))
    for source in ("de_bruijn(26)", "universal_cycle({0: 14, 1: 14})"):
        yield Case(SECTION, f"`{source}`", FILL, None, partial(array_beside_fill, source))
    yield from step_cases()
