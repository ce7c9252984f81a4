"""Listings, ranks and moves as the papers print them, and sizes as the OEIS has them."""

from itertools import pairwise

import pytest

import coollex as cl
import reference as ref

# Lapey, Cooler than Cool, Figure 7.1: each word, and the 1-based shift that leads on from it.
FIGURE_7_1 = """
    302100 3,1  230100 3,2  203100 3,1  320100 5,2  302010 4,2  300210 4,1  230010 3,2  203010 3,1
    320010 6,2  302001 4,2  300201 4,1  230001 3,2  203001 3,1  320001 6,1  132000 2,1  312000 4,2
    301200 3,1  130200 2,1  310200 5,2  301020 4,2  300120 4,1  130020 2,1  310020 5,1  231000 3,1
    123000 2,1  213000 4,2  201300 3,1  120300 2,1  210300 4,1  321000
"""

# Lapey and Williams, Pop & Push, Figure 6, with its row 26 mended.
FIGURE_6 = """
    1011110000 1101110000 1110110000 1111010000 1011101000 1101101000 1110101000 1011011000
    1101011000 1010111000 1100111000 1110011000 1111001000 1011100100 1101100100 1110100100
    1011010100 1101010100 1010110100 1100110100 1110010100 1011001100 1101001100 1010101100
    1100101100 1110001100 1111000100 1011100010 1101100010 1110100010 1011010010 1101010010
    1010110010 1100110010 1110010010 1011001010 1101001010 1010101010 1100101010 1110001010
    1111000010 1111100000
"""


def texts(family):
    return [family.format(word) for word in family]


def test_lukasiewicz_words_and_shifts_of_figure_7_1():
    family, entries = cl.LukasiewiczWords([0, 0, 0, 1, 2, 3]), FIGURE_7_1.split()
    assert texts(family) == entries[::2]
    assert [f"{source + 1},{target + 1}" for source, target in family.cursor()] == entries[1::2]


def test_ordered_trees_of_figure_6():
    assert texts(cl.OrderedTrees(6)) == texts(cl.DyckWords(5)) == FIGURE_6.split()


def test_the_two_orders_for_three_ternary_nodes():
    assert " ".join(texts(cl.DyckWords(3, k=3))) == (
        "101100000 110100000 101010000 100110000 110010000 101001000 "
        "100101000 110001000 101000100 100100100 110000100 111000000"
    )
    assert " ".join(texts(cl.ReciprocalDyckWords(3, k=3))) == (
        "110111100 111011100 111101100 111110100 110111010 111011010 "
        "111101010 110110110 111010110 111100110 111110010 111111000"
    )


def test_table_7_of_the_kary_paper():
    table = [[cl.DyckPrefixes(t, s, k=5).size for s in range(4 * t + 1)] for t in (1, 2, 3)]
    assert table == [
        [1, 1, 1, 1, 1],
        [1, 2, 3, 4, 5, 5, 5, 5, 5],
        [1, 3, 6, 10, 15, 20, 25, 30, 35, 35, 35, 35, 35],
    ]


@pytest.mark.parametrize(
    ("family", "rank", "word"),
    [
        (cl.DyckPrefixes(3, 6, k=5), 15, "100100010"),
        (cl.DyckPrefixes(8, 6), 212, "11001110101100"),
        (cl.DyckPrefixes(8, 6), 213, "11100110101100"),
    ],
)
def test_worked_ranks_of_the_kary_paper(family, rank, word):
    assert family.rank(word) == rank
    assert family.format(family[rank]) == word


def test_sizes():
    assert cl.MotzkinWords(30).size == 1697385471211  # A001006
    assert cl.SchroderWords(15).size == 3937603038  # A006318
    assert cl.DyckWords(30).size == cl.LukasiewiczWords.of_length(30).size == 3814986502092304
    assert cl.KaryTrees(15, k=3).size == 11124755664  # A001764
    assert cl.Necklaces(20, ones=10).size == 9252  # A003239
    assert cl.LyndonWords(20, ones=10).size == 9225  # A022553


def sorted_prefix(word):
    return next((at for at in range(1, len(word)) if word[at - 1] < word[at]), len(word))


def prefix_shift(word):
    """The thesis, section 3.3."""
    m = sorted_prefix(word)
    return (m + 1, 0) if m + 1 < len(word) and word[m + 1] <= word[m - 1] else (m, 0)


def rule_7_1(word):
    m = sorted_prefix(word)
    if m + 1 == len(word) or word[m - 1] < word[m + 1] or (word[m + 1], sum(word[:m])) == (0, m):
        return m, 0
    return m + 1, int(word[m + 1] == 0)


def table_row(word, following, target):
    """Tables 3 and 4: the first 1 after a 0 moves, or else the 0 after it."""
    m = sorted_prefix(word)
    return m + (word[m + 1] != following[m + 1]), target


def test_ambiguous_shifts_are_the_papers():
    for family in (cl.Combinations(8, 4), cl.MultisetPermutations([0, 0, 1, 1, 1, 2, 2])):
        assert list(family.cursor()) == [prefix_shift(word) for word in family[:-1]]
    for family in (
        cl.MotzkinWords(10, ups=3),
        cl.SchroderWords(6, ups=4),
        cl.LukasiewiczWords([0, 0, 0, 0, 1, 1, 2, 2, 3]),
        cl.LukasiewiczWords([0, 0, 1, 2, 2, 3], prefixes=True),
    ):
        assert list(family.cursor()) == [rule_7_1(word) for word in family[:-1]]
    for k in (2, 3, 4):
        table_3 = [table_row(*pair, 1) for pair in pairwise(ref.dyck_words(4, k))]
        table_4 = [table_row(*pair, k - 1) for pair in pairwise(ref.reciprocal_dyck_words(4, k))]
        assert list(cl.DyckWords(4, k=k).cursor()) == table_3
        assert list(cl.ReciprocalDyckWords(4, k=k).cursor()) == table_4
        mirrored = [(4 * k - 1 - source, 4 * k - 1 - target) for source, target in table_4]
        assert list(cl.DyckWords(4, k=k, order="coolk").cursor()) == mirrored
