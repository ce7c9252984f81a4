"""Printing to a stream that has no Unicode, as a pipe on Windows."""

import contextlib
import io

import pytest

import coollex as cl


def printed(value, encoding):
    with contextlib.redirect_stdout(io.TextIOWrapper(io.BytesIO(), encoding)) as stream:
        print(value, flush=True)
    return stream.buffer.getvalue().decode(encoding).replace("\r\n", "\n")


FAMILIES = [
    *(cl.DyckWords(n) for n in (0, 3, 100)),
    *(cl.Necklaces(6, ones=3), cl.Subsets(5, 2), cl.MultisetPermutations(range(100))),
    *(cl.BinaryTrees(3), cl.OrderedTrees(300), cl.KaryTrees(3, k=3)),
]


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
@pytest.mark.parametrize(
    "value", [*FAMILIES, *(f.show(5) for f in FAMILIES), *(f[0] for f in FAMILIES[-3:])]
)
def test_every_character_of_a_picture_has_a_stand_in(value, encoding):
    text = printed(value, encoding)
    assert "\\u" not in text
    assert "\\x" not in text
    assert text.count("\n") == printed(value, "utf-8").count("\n")


def test_a_tree_in_ascii():
    assert printed(cl.BinaryTree("1010"), "cp1252").isascii()
    assert printed(cl.OrderedTree("()()"), "cp1252") == "  0\n+-+-+\n1   2\n"
    assert printed(cl.OrderedTree("()()"), "utf-8") == "  0\n┌─┴─┐\n1   2\n"


def test_items_are_escaped_only_where_they_must_be():
    text = printed(cl.Subsets("éλ", 1), "cp1252")
    assert "é" in text
    assert "\\u03bb" in text
