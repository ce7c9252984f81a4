"""A tour with real work: hundreds of millions of words, and one word among 10^6000."""

from __future__ import annotations

import time
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

import coollex as cl


@contextmanager
def step(title: str) -> Iterator[None]:
    print(f"\n== {title}")
    start = time.perf_counter()
    yield
    print(f"({time.perf_counter() - start:.3f} s)")


def main() -> None:
    with step("A family is a lazy sequence"):
        print(cl.DyckWords(4))

    words = cl.DyckWords(18)
    with step(f"Stream all {words.size:,} Dyck words of 18 pairs through NumPy"):
        # Column 2 is a one just when the word starts 101 or 111.
        found = sum(np.count_nonzero(rows[:, 2]) for rows in words.batches(reuse=True))
        print(f"{found:,} have a one in the third place")

    with step("Count the same words by their number of peaks"):
        print(dict(words.distribution("peaks")))

    with step("Go to a rank of 6,001 digits, and back"):
        huge, rank = cl.DyckWords(10_000), 10**6000
        word = huge.unrank(rank)
        print(f"the word has {len(word):,} symbols; it starts {huge.format(word, 'brackets')[:50]}")
        print("its rank is the one asked for:", huge.rank(word) == rank)

    with step("Draw a uniform tree of a million nodes"):
        trees = cl.OrderedTrees(1_000_000)
        [tree] = trees.sample(1, rng=0)
        print("its height is", trees.statistic("height", tree))

    with step("And a small one"):
        print(cl.OrderedTrees(12).sample(1, rng=3)[0])


if __name__ == "__main__":
    main()
