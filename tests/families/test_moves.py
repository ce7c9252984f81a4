"""Moves in bulk against single steps, the closing moves of the papers, and flips."""

import random
from itertools import islice, pairwise, product

import numpy as np
import pytest

import coollex as cl
import reference as ref
from catalogue import build

BIT_WORDS = [
    "Combinations(19, 9)",
    "Combinations(90, 3)",
    "Combinations(90, 87)",
    "Combinations(512, 256)",
    "Combinations(700, 256)",
    "DyckWords(11)",
    "DyckWords(100)",
    "DyckWords(8, k=3)",
    "DyckWords(8, k=3, order='coolk')",
    "DyckPrefixes(12, 8)",
    "DyckPrefixes(7, 11, k=4)",
    "ReciprocalDyckWords(7, k=4)",
]
OTHER_WORDS = [
    "MultisetPermutations({0: 3, 1: 3, 2: 3, 3: 2})",
    "MultisetPermutations({'a': 9, 'b': 9})",
    "MultisetPermutations(range(300))",
    "Permutations(8)",
    "LukasiewiczWords({0: 7, 1: 2, 2: 2, 3: 1, 4: 1})",
    "LukasiewiczWords({0: 8, 1: 2, 2: 2, 3: 1, 4: 1})",
    "LukasiewiczWords({0: 10, 2: 10})",
    "LukasiewiczWords({0: 5, 1: 2, 2: 3, 70_000: 2}, prefixes=True)",
    "LukasiewiczWords({1: 4, 2: 4, 3: 3}, prefixes=True)",
    "MotzkinWords(15, ups=4)",
    "SchroderWords(9, ups=5)",
    "OrderedTrees.with_content({0: 8, 1: 2, 2: 2, 3: 1, 4: 1})",
]


def as_rows(moves, swaps):
    return [[*map(list, it), [-1, -1]][:2] if swaps else list(it) for it in moves]


@pytest.mark.parametrize(
    ("source", "swaps"),
    [*product(BIT_WORDS, [False, True]), *product(OTHER_WORDS, [False]), ("Subsets(19, 8)", True)],
)
@pytest.mark.parametrize("length", [8000, pytest.param(60_000, marks=pytest.mark.slow)])
def test_batches_mix_with_single_steps_from_any_rank(source, swaps, length):
    family, rng = build(source), random.Random(source)
    for start in (0, family.size // 3, max(0, family.size - length)):
        part = family[start : start + length]
        expected, cursor = as_rows(part.cursor(swaps=swaps), swaps), part.cursor(swaps=swaps)
        assert part.cursor(swaps=swaps).next_batch(10**6).tolist() == expected
        while (position := cursor.position) < len(expected):
            count = rng.choice([1, 7, 600, 5000, 20_000])
            if count < 10:
                found = as_rows(islice(cursor, count), swaps)
            else:
                found = cursor.next_batch(count).tolist()
            assert found == expected[position : position + count]
            assert cursor.current == part[cursor.position]


def test_tables_that_outgrow_their_memory():
    family = cl.LukasiewiczWords({0: 45, **dict.fromkeys(range(1, 11), 1)})
    part = family[family.size // 2 :][: 2 * 10**7]
    moves = part.cursor().next_batch(10**8)
    for start in range(0, len(moves), len(moves) // 7):
        assert moves[start:][:3000].tolist() == as_rows(part[start:][:3001].cursor(), False)


@pytest.mark.parametrize(
    ("source", "move"),
    [
        # Rows (0d), (3d) and (4d) of the k-ary paper and (7.1a) of the thesis, counted from 0.
        ("Combinations(7, 3)", (6, 0)),
        ("DyckWords(3, k=3)", (8, 1)),
        ("ReciprocalDyckWords(3, k=4)", (11, 3)),
        ("LukasiewiczWords([0, 0, 0, 1, 2, 3])", (5, 1)),
        ("OrderedTrees.with_content([0, 0, 0, 1, 2, 3])", (5, 1)),
        ("MultisetPermutations('banana')", (5, 0)),
    ],
)
def test_the_closing_moves_of_the_papers(source, move):
    family = build(source)
    moves = list(family.cursor(cyclic=True))
    assert (len(moves), moves[-1]) == (family.size, move)


@pytest.mark.parametrize("source", ["DyckWords(10)", "Necklaces(9, ones=4)", "BinaryStrings(5)"])
def test_a_batch_closes_the_cycle_once(source):
    family = build(source)
    expected = as_rows(family.cursor(cyclic=True), False)
    for first in (family.size - 1, family.size, family.size + 1):
        cursor = family.cursor(cyclic=True)
        batches = [cursor.next_batch(count).tolist() for count in (first, 0, 5, 5)]
        assert [move for batch in batches for move in batch] == expected
        assert (cursor.position, cursor.current, list(cursor)) == (0, family[0], [])


@pytest.mark.parametrize(
    "source",
    [
        "DyckWords(1)",
        "Combinations(0, 0)",
        "Combinations(2, 3)",
        "BinaryStrings(0)",
        "OrderedTrees(0)",
    ],
)
def test_one_object_or_none_makes_no_move(source):
    assert list(build(source).cursor(cyclic=True)) == []
    assert len(build(source).cursor(cyclic=True).next_batch(5)) == 0


@pytest.mark.parametrize("n", range(1, 8))
def test_flips_follow_the_rule(n):
    for low, high in product(range(n + 1), repeat=2):
        family, words = (
            cl.BinaryStrings(n, min_ones=low, max_ones=high),
            ref.binary_strings(n, low, high),
        )
        moves = [ref.binary_string_move(word, low, high) for word in words] * (len(words) > 1)
        assert list(family.cursor(cyclic=True)) == moves
        assert family.cursor().next_batch(10**6).tolist() == as_rows(moves[:-1], False)
        cursor = family[2:-1].cursor()
        for word, after in pairwise(words[2:-1]):
            (target, flip), (first, *rest) = next(cursor), word
            rest.insert(target, first ^ flip)
            assert tuple(rest) == after == cursor.current
        assert list(cursor) == []


@pytest.mark.parametrize("n", [12, 63, 64, 65, 200])
@pytest.mark.parametrize(("fewest", "most"), [(0, None), (1, 2), (10, 12)])
def test_batches_of_flips_are_the_single_steps(n, fewest, most):
    family = cl.BinaryStrings(n, min_ones=fewest, max_ones=most)
    for part in (family[:3000], family[family.size // 3 :][:3000], family[-3000:]):
        cursor = part.cursor()
        moves = [*cursor.next_batch(1234).tolist(), *cursor.next_batch(5000).tolist()]
        assert moves == as_rows(part.cursor(), False)
        assert cursor.current == part[-1]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        ("DyckWords(4)[1:].cursor(cyclic=True)", "whole family"),
        ("BinaryStrings(4).cursor(swaps=True)", "swaps"),
        ("BinaryStrings(4, order='lex').cursor()", "Gray code"),
        ("Necklaces(6).cursor()", "ones="),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(ValueError, match=cause):
        build(call)


def test_iterators_and_cursors_say_where_they_stand():
    iterator, cursor = iter(cl.DyckWords(4)[2:]), cl.Subsets(5, 2).cursor(swaps=True)
    assert np.size(next(iterator)) + len(cursor.next_batch(3)) == 11
    assert repr(iterator) == "<iterator of DyckWords(4)[2:14] at position 1>"
    assert repr(cursor) == "<cursor of Subsets(5, 2) at position 3>"
