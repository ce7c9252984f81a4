"""Words as people type and paste them, and as `format` writes them."""

from array import array
from collections import UserList, deque
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import coollex as cl
import reference as ref

WORD = (1, 1, 0, 0, 1, 0)
ROW = np.array(WORD, np.uint8)


class Index:
    def __init__(self, value):
        self.value = value

    def __index__(self):
        return self.value


class Unregistered:
    """A sequence in all but name, as Sage's words are."""

    def __init__(self, values):
        self.values = values

    def __len__(self):
        return len(self.values)

    def __getitem__(self, position):
        return self.values[position]

    def __repr__(self):
        return "Unregistered"


OBJECTS = [
    *(kind(WORD) for kind in (UserList, Unregistered, pd.Series, pl.Series, np.ma.array)),
    *(tuple(map(kind, WORD)) for kind in (float, np.float32, Fraction, Decimal)),
    *(ROW.astype(dtype) for dtype in ("f2", "f4", ">f8", np.longdouble)),
    pd.Series(WORD, index=range(6, 0, -1), dtype="Int8"),
    pd.Series(WORD, dtype="category"),
    np.array([WORD], "i1,i1,f4,f8,?,i8")[0],
    np.str_("110010"),
    *(kind(WORD) for kind in (tuple, list, bytes, bytearray, deque)),
    *(ROW.astype(dtype) for dtype in (bool, "i1", "u1", "u2", ">i4", "i8", "u8", object)),
    ROW.repeat(3)[::3],
    ROW[::-1].copy()[::-1],
    np.stack([ROW, ROW], axis=1)[:, 0],
    tuple(ROW),
    tuple(ROW.astype(bool)),
    list(map(bool, WORD)),
    list(map(Index, WORD)),
    array("i", WORD),
    memoryview(bytes(WORD)),
]
TEXTS = [
    *("110010", "1100 10", "1 1 0 0 1 0", "1,1,0,0,1,0", "1, 1, 0, 0, 1, 0,", "1;1;0;0;1;0;"),
    *("1\t1\t0\t0\t1\t0", "1\r\n1\r\n0\r\n0\r\n1\r\n0", "1\xa01\xa00\xa00\xa01\xa00"),
    *("'110010'", '"(())()"', "\u201c110010\u201d", "\uff11\uff11\uff10\uff10\uff11\uff10"),
    *("(())()", "( ( ) ) ( )", "UUDDUD", "uuddud", "U U d d U d", "U,U,D,D,U,D", "\ufeff110010"),
    *map(str, (WORD, list(WORD), list("110010"), list("UUDDUD"), tuple(ROW), ROW, ROW > 0)),
    *map(repr, (ROW, ROW > 0, ROW.astype(int), ROW.astype(">i4"), list(ROW > 0))),
    "np.array([1, 1, 0, 0, 1, 0], dtype=np.uint8)",
    *map(repr, (ROW.astype("f4"), ROW * 1.0, list(ROW * 1.0), (ROW * 1.0).tolist())),
    *(str(ROW * 1.0), " ".join(f"{bit:.18e}" for bit in WORD), "1.00 10e-1 -0.0 0E5 +1. 0"),
    *('"1","1","0","0","1","0"', "'1' '1' '0' '0' '1' '0'", '"1.0";"1.0";0;0;1;"0.0"'),
    *("TRUE,TRUE,FALSE,FALSE,TRUE,FALSE", '"true","true","false","false","true","false"'),
]


@pytest.mark.parametrize("form", [*OBJECTS, *TEXTS, *(f" \t{t} \r\n" for t in TEXTS)])
def test_every_form_is_taken_wherever_a_word_is(form):
    words = ref.dyck_words(3)
    rank = words.index(WORD)
    family = cl.DyckWords(3)
    assert form in family
    assert family.rank(form) == family.index(form) == iter(family).rank(form) == rank
    assert family.rank_many([form]).tolist() == [rank]
    assert (family.predecessor(form), family.successor(form)) == (words[rank - 1], words[rank + 1])
    assert family.format(form) == "110010"
    assert cl.Combinations(6, 3).rank(form) == ref.combinations(6, 3).index(WORD)
    assert cl.OrderedTrees(4).rank(form) == rank
    assert family.statistic("height", form) == 2
    assert cl.OrderedTree(form).word == cl.BinaryTree(form).word == WORD
    assert cl.reverse_complement(form) == (1, 0, 1, 1, 0, 0)


def test_an_arrow_column_is_a_word():
    for column in (pa.array(WORD), pa.chunked_array([WORD[:2], WORD[2:]])):
        assert cl.DyckWords(3).rank(column) == 3
        assert cl.DyckWords(3).statistic("height", column) == 2


def test_a_printed_array_of_several_lines():
    word = (1, 0) * 100
    for text in (str(np.array(word)), repr(np.array(word, np.uint8))):
        assert "\n" in text
        assert cl.DyckWords(100).parse(text) == word
    for text in (str(np.array(word * 10)), repr(np.array(word * 10))):
        with pytest.raises(ValueError, match="cut short"):
            cl.DyckWords(1000).parse(text)


@pytest.mark.parametrize("text", ["", " ", "()", "[]", "array([], dtype=uint8)"])
def test_the_empty_word(text):
    assert cl.DyckWords(0).parse(text) == cl.Subsets(20, 0).parse(text) == ()


def test_a_pair_of_brackets_is_a_word_where_it_can_be():
    assert cl.DyckWords(1).parse("()") == cl.OrderedTree("()").word == (1, 0)
    assert cl.Combinations(1, 1).parse("(1,)") == (1,)


@pytest.mark.parametrize("text", ["210", "(.)", "UFD", "uhd", "[2 1 0]"])
def test_flats(text):
    for family in (cl.MotzkinWords(3), cl.SchroderWords(2), cl.LukasiewiczWords([0, 1, 2])):
        assert family.parse(text) == (2, 1, 0)


def test_a_padded_row_is_its_word():
    family = cl.SchroderWords(2)
    for rank, row in enumerate(family.to_numpy()):
        for form in (row, row.tolist(), str(row), " ".join(map(str, row))):
            assert family.rank(form) == rank
    assert (1, cl.PAD, 1, cl.PAD) not in family


def test_symbols_above_nine_need_separators():
    family = cl.MultisetPermutations([1, 11])
    assert [family.parse(text) for text in ("1 11", "11,1")] == [(1, 11), (11, 1)]
    assert family.format((11, 1)) == "11 1"
    with pytest.raises(ValueError, match="separate the symbols"):
        family.parse("111")
    assert cl.Subsets(20, 1).parse("12") == (12,)


def test_contents_and_counts_as_text():
    star = [10] + [0] * 9
    for text in (" ".join(map(str, star)), str(star)):
        assert cl.LukasiewiczWords(text) == cl.LukasiewiczWords(star)
        assert cl.OrderedTrees.with_content(text) == cl.OrderedTrees.with_content(star)
        assert cl.OrderedTree.from_degrees(text).word == (1, 0) * 10
    assert cl.OrderedTrees(11, allowed_degrees="10 3").size == 1
    assert cl.LukasiewiczWords("3010") == cl.LukasiewiczWords([0, 0, 1, 3])
    assert list(cl.LukasiewiczWords(np.ones(2, bool))) == [(1, 1)]
    assert cl.OrderedTree.from_parents("[-1  0  1  0]").word == WORD


@pytest.mark.parametrize(
    ("family", "word", "texts"),
    [
        (cl.Combinations(3, 1), (0, 1, 0), ["010", None, None, None]),
        (cl.Subsets(12, 2), (1, 11), ["1 11", None, None, None]),
        (cl.DyckWords(3), WORD, ["110010", "(())()", "UUDDUD", "1 1 -1 -1 1 -1"]),
        (cl.BinaryTrees(3), WORD, ["110010", "(())()", "UUDDUD", "1 1 -1 -1 1 -1"]),
        (cl.DyckPrefixes(2, 1), (1, 0, 1), ["101", "()(", "UDU", "1 -1 1"]),
        (cl.DyckWords(2, k=3), (1, 0, 1, 0, 0, 0), ["101000", None, "UDUDDD", "2 -1 2 -1 -1 -1"]),
        (cl.ReciprocalDyckWords(1, k=3), (1, 1, 0), ["110", None, "UUD", "1 1 -2"]),
        (cl.MotzkinWords(4), (1, 2, 1, 0), ["1210", ".(.)", "FUFD", "0 1 0 -1"]),
        (cl.SchroderWords(2), (1, 1), ["11", "..", "FF", "0 0"]),
        (cl.LukasiewiczWords("32000"), (3, 0, 2, 0, 0), ["30200", None, None, "2 -1 1 -1 -1"]),
    ],
    ids=lambda value: repr(value) if hasattr(value, "unrank") else "",
)
def test_styles(family, word, texts):
    for style, text in zip(("digits", "brackets", "steps", "rises"), texts, strict=True):
        if text is None:
            for call in (family.format, family.parse):
                with pytest.raises(ValueError, match=f"'{style}' does not fit.*'digits'"):
                    call(texts[0], style)
            continue
        assert family.format(word, style) == text
        for obj in family:
            assert family.parse(family.format(obj, style), style) == obj
            assert style == "rises" or family.parse(family.format(obj, style)) == obj


def test_rises_as_typeset():
    assert cl.DyckWords(1).parse("(+1, \u22121)", "rises") == (1, 0)


@pytest.mark.parametrize(
    ("word", "error", "message"),
    [
        ("1001", ValueError, "the path dips below zero at position 2"),
        ("110", ValueError, "the length is 3, not 4"),
        ("1110", ValueError, "the symbol 1 occurs 3 times, not 2"),
        ("1200", ValueError, "the symbol 2 at position 1"),
        ("11O0", ValueError, "'O' at position 2 is not a digit"),
        ("(()]", ValueError, "']' at position 3 is not a bracket"),
        ("UUDX", ValueError, "'X' at position 3 is not a step"),
        ("UFFD", ValueError, "'F' at position 1 stands for no single step"),
        ("1,1,,0,0", ValueError, "cannot read '' at position 2"),
        ("[1. 1. 0. 0.5]", ValueError, "'0.5' at position 3 is not a whole number"),
        ("1 1.00000000000000000001 0 0", ValueError, "position 1 is not a whole number"),
        ("1 1 0 nan", ValueError, "cannot read 'nan' at position 3"),
        ("[np.int8(0)1, 1, 0, 0]", ValueError, "cannot read .* at position 0"),
        ("1 " * 3 + "9" * 5000, ValueError, "the length is 5003"),
        ((1, 1, 0, -1), ValueError, "position 3 is negative"),
        ((1, 1, 0, 2**32), ValueError, "position 3 is negative or too large"),
        ((1, 1, 0, 10**5000), ValueError, "position 3 is negative or too large"),
        (np.array([1, 1, 0, 256]), ValueError, "256 at position 3"),
        (range(10**30), ValueError, "too long"),
        ((1, 1, 0, 0.5), ValueError, "position 3 is 0.5, not a whole number"),
        ((1, 1 + Fraction(1, 10**30), 0, 0), ValueError, "position 1 is .* not a whole number"),
        ((1, 1, 0, Fraction(1, 10**5000)), ValueError, "position 3 .* not a whole number"),
        ((1, 1, 0, Decimal("sNaN")), ValueError, "position 3"),
        ((1, 1, 0, 2.0**32), ValueError, "position 3 is negative or too large"),
        ((1, 1, 0, "0"), TypeError, "position 3 is a str"),
        (np.array([1, 1, 0, np.nan]), ValueError, "position 3 is nan, not a whole number"),
        (np.array([1j, 1, 0, 0]), TypeError, "not complex128"),
        (np.ma.array([1, 1, 0, 0], mask=[0, 0, 1, 0]), ValueError, r"cell \[2\] is masked"),
        (pd.Series([1, 1, 0, None], dtype="Int8"), TypeError, "position 3 is a NAType"),
        (pd.DataFrame(columns=[1, 1, 0, 0]), TypeError, "one row"),
        (cl.DyckWords(100), ValueError, "too long"),
        ({0: 1, 1: 1, 2: 0, 3: 0}, TypeError, "not dict"),
        (np.array([[1, 1, 0, 0]]), TypeError, "one row"),
        (memoryview(np.eye(2, dtype=int)), TypeError, "one row"),
        (1100, TypeError, "not int"),
        (None, TypeError, "not NoneType"),
        ({0, 1}, TypeError, "not set"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_a_bad_word_names_its_cause(word, error, message):
    family = cl.DyckWords(2)
    for call in (family.rank, family.successor, family.predecessor, family.format):
        with pytest.raises(error, match=message) as caught:
            call(word)
        assert type(caught.value) is error
        assert len(str(caught.value)) < 300
    assert (word in family, family.count(word)) == (False, 0)
    with pytest.raises(ValueError, match=message):
        family.index(word)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        ("DyckWords(1).parse('1 -1')", ValueError, 'pass style="rises"'),
        ("DyckWords(1).parse('1 0', 'rises')", ValueError, "no step rises by 0, as at position 1"),
        ("DyckWords(1).parse((1, 0))", TypeError, "text must be a str"),
        ("DyckWords(1).format('10', 'bits')", ValueError, "'bits' does not fit"),
        ("MultisetPermutations('ab').parse('ab')", ValueError, "items are not ints"),
        ("LukasiewiczWords('32000').parse('UUDDD')", ValueError, "no single step"),
        ("LukasiewiczWords([3, 0])", ValueError, "2 zeros would fit.*prefixes=True"),
        ("LukasiewiczWords([2, 0, 0, 0], prefixes=True)", ValueError, "1 zeros? would fit"),
        ("LukasiewiczWords([2, -1])", ValueError, "symbol must be at least 0"),
        ("LukasiewiczWords('2 x')", ValueError, "cannot read the content"),
        ("LukasiewiczWords(4)", TypeError, "content must be iterable"),
        ("DyckWords(-1)", ValueError, "n must be at least 0, not -1"),
        ("DyckWords(2.0)", TypeError, "n must be an int, not float"),
        ("DyckWords('2')", TypeError, "n must be an int, not str"),
        ("DyckWords(2, k=0)", ValueError, "k must be at least 1"),
        ("DyckWords(2, order='gray')", ValueError, "'coolk', 'lex' or 'colex', not 'gray'"),
        ("Combinations('abc', 2)", TypeError, r"not str; use Subsets\(items, r\)"),
        ("Combinations([1, 2], 1)", TypeError, "use Subsets"),
        ("Combinations(2.0, 1)", TypeError, "not float$"),
        ("DyckWords(2).rank([1, -1, 1, -1])", ValueError, r"rises.* \(rise \+ 1\) // 2"),
        ("DyckWords(1).rank_many([[1, -1]])", ValueError, "row 0.*rises and falls"),
        ("MotzkinWords(3).successor('1 0 -1')", ValueError, r"each symbol is rise \+ 1,"),
        ("Combinations(2, 1).rank((1, -1))", ValueError, r"pass \(step \+ 1\) // 2"),
        ("OrderedTree([1, -1])", ValueError, r"pass \(step \+ 1\) // 2"),
        ("DyckWords(2).parse('1 -1 -1 1', 'rises')", ValueError, "zero at position 2$"),
        ("MotzkinWords(12).rank('((..[[..))]]')", ValueError, r"'\[' at position 4.*pseudoknot"),
        ("MotzkinWords(4).rank('({)}')", ValueError, "'{' at position 1.*pseudoknot"),
        ("MotzkinWords(7).rank('((...)) (-1.20)')", ValueError, r"'\(-1.20\)' .*folding energy"),
        ("MotzkinWords(3).rank('GAC\\n... (  0.00)')", ValueError, "folding energy"),
        ("MotzkinWords(3).rank_many(['(.)\\t-12.3'])", ValueError, "'-12.3' .*folding energy"),
        ("Combinations(4, 2).rank(110)", TypeError, "not int; a CSV reader .* leading zeros"),
        ("Combinations(4, 2).rank('110')", ValueError, "length is 3.*leading zeros"),
        ("Combinations(4, 2).rank_many(['1100', '11'])", ValueError, "row 1.*leading zeros"),
        ("MultisetPermutations('012').rank('12')", ValueError, "2 items.*leading zeros"),
        ("Combinations(4, 2).rank('111')", ValueError, "the length is 3, not 4$"),
        ("OrderedTree.from_parents([0, 1, 2, 2, 1])", ValueError, "numbered from 1"),
        ("OrderedTree.from_parents([3, 3, 0])", ValueError, "numbered from 1"),
        ("OrderedTree.from_parents([-1, 1, 2])", ValueError, "numbered from 1"),
        ("OrderedTree.from_parents([0, 0, 1])", ValueError, "its own parent"),
        ("OrderedTree.from_parents([1, 2, 0])", ValueError, "array: it has a cycle"),
        ("OrderedTree('10').to_newick({'a', 'b'})", TypeError, "not set, which has no order"),
        ("reverse_complement('120')", ValueError, "not a bit word"),
    ],
)
def test_bad_arguments_name_their_cause(call, error, message):
    with pytest.raises(error, match=message):
        eval(call, vars(cl))


@pytest.mark.parametrize("kind", [Index, np.uint8, np.int64, np.array])
@pytest.mark.parametrize(
    "call",
    [
        "Combinations(I(200), I(100))[I(200)]",
        "Subsets(I(5), I(2))",
        "MultisetPermutations({'a': I(200), 'b': I(200)})",
        "DyckWords(I(200), k=I(3))",
        "DyckPrefixes(I(200), I(200), k=I(3))",
        "ReciprocalDyckWords(I(200), k=I(3))",
        "LukasiewiczWords([I(2), I(0)])",
        "LukasiewiczWords.of_length(I(4), [I(2), I(0)])",
        "MotzkinWords(I(255), ups=I(127))",
        "SchroderWords(I(200), ups=I(100))",
        "BinaryStrings(I(5), min_ones=I(1), max_ones=I(3))",
        "Necklaces(I(6), ones=I(3))",
        "BubbleWords(I(6), ones=I(3), contains=any)",
        "OrderedTrees(I(200), allowed_degrees=[I(1)])",
        "KaryTrees(I(200), k=I(3))",
        "KaryTree('100', k=I(3)).children(I(0))",
        "OrderedTree.from_degrees([I(1), I(0)])",
        "OrderedTree.from_parents([-1, I(0)])",
        "DyckWords(9)[I(1) : I(255) : I(2)].unrank(I(3))",
        "DyckWords(4).index('11110000', I(1), I(14))",
        "DyckWords(4).split(I(3))",
        "DyckWords(4).sample(I(3), rng=0)",
        "DyckWords(4).unrank_many([I(3)], threads=I(1)).tolist()",
        "next(DyckWords(4).batches(I(3))).tolist()",
        "iter(DyckWords(4)).next_batch(I(3)).tolist()",
        "DyckWords(4).cursor().next_batch(I(3)).tolist()",
    ],
)
def test_anything_with_index_is_an_int(call, kind):
    found, expected = (eval(call, {**vars(cl), "I": number}) for number in (kind, int))
    assert (found, repr(found)) == (expected, repr(expected))
