"""A tour with real work: listing, ranking, conditions, scores, moves and pictures."""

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


def listing() -> None:
    with step("A family is a lazy sequence: here, the ways to balance three pairs of brackets"):
        print(cl.DyckWords(3))

    with step("It comes in several orders, and lex is that of itertools"):
        for order in ("coollex", "lex", "colex"):
            print(f"{order:8}", *map("".join, cl.Subsets("abcde", 3, order=order)))

    words = cl.DyckWords(18)
    with step(f"Stream all {words.size:,} Dyck words of 18 pairs through NumPy"):
        # Column 2 is a one just when the word starts 101 or 111.
        found = sum(np.count_nonzero(rows[:, 2]) for rows in words.batches(reuse=True))
        print(f"{found:,} have a one in the third place")

    with step("Go to a rank of 6,001 digits, and back"):
        huge, rank = cl.DyckWords(10_000), 10**6000
        word = huge.unrank(rank)
        print(f"the word has {len(word):,} symbols; it starts {huge.format(word, 'brackets')[:50]}")
        print("its rank is the one asked for:", huge.rank(word) == rank)


def asking() -> None:
    with step("where: the permutations of 16 items that leave none in its place"):
        deranged = cl.Permutations(16, order="lex").where("fixed_points", max=0)
        print(f"there are {deranged.size:,}")
        print("the one of rank 10**12 is", deranged[10**12])
        print("a uniform one is         ", deranged.sample(1, rng=0)[0])

    teams = cl.Subsets(30, 15)
    with step(f"largest: the best three of {teams.size:,} teams, by how well each pair gets on"):
        liking = np.triu(np.random.default_rng(0).integers(-9, 10, (30, 30)), 1)
        for score, _, team in teams.largest(cl.Quadratic(liking), 3):
            print(score, team)

    paths = cl.DyckWords(50)
    with step(f"distribution: count {paths.size:.1e} paths by their height, without listing them"):
        for height, count in paths.distribution("height").most_common(3):
            print(f"{count:,} have height {height}")


def cycling() -> None:
    with step("Moves: one symbol slides left to make the next word"):
        cursor = cl.MultisetPermutations("aabc").cursor()
        letters = list(cursor.current)
        for source, target in cursor.next_batch(4):
            before = "".join(letters)
            letters.insert(target, letters.pop(source))
            print(f"{before} -> {''.join(letters)}, from place {source} to place {target}")

    with step("Necklaces: words up to rotation"):
        print(*map("".join, cl.Necklaces.with_content("aabbc")))
        print(f"{cl.Necklaces(60, ones=30).size:,} have 30 black beads and 30 white")

    with step("Cycles: every word shows once in a window that slides round"):
        print("all words of 4 bits:", "".join(map(str, cl.de_bruijn(4))))
        print(
            "all arrangements of abcd, less the last letter:", "".join(cl.universal_cycle("abcd"))
        )


def drawing() -> None:
    with step("Pick a uniform tree of a million nodes"):
        trees = cl.OrderedTrees(1_000_000)
        [tree] = trees.sample(1, rng=0)
        print("its height is", trees.statistic("height", tree))

    with step("Pictures: a small tree, and the low paths with the most area"):
        print(cl.OrderedTrees(12).sample(1, rng=3)[0], end="\n\n")
        low = cl.DyckWords(6).where("height", max=3)
        gallery = low.gallery(low.largest("area", 3))
        print(gallery)
        print(f"\nfor a paper, its to_svg() has {len(gallery.to_svg()):,} characters")


def main() -> None:
    listing()
    asking()
    cycling()
    drawing()
    print("\nGo on with docs/tutorial.md, and then docs/recipes.md.")


if __name__ == "__main__":
    main()
