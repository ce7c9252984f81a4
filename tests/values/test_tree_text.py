"""The ways back from a triangulation, from Newick and from printed text."""

import io
import random

import numpy as np
import pytest
from Bio import Phylo

import coollex as cl


@pytest.mark.parametrize("n", range(8))
def test_round_trips(n):
    for tree in cl.BinaryTrees(n):
        diagonals = [pair[::-1] for pair in tree.to_triangulation()]
        random.Random(n).shuffle(diagonals)
        assert cl.BinaryTree.from_triangulation(diagonals, n) == tree
        text = str(tree.to_nested())
        sage = text.replace("None", ".").replace("(", "[").replace(")", "]")
        assert {cl.BinaryTree.from_nested(it) for it in (text, sage, sage.replace(" ", ""))} == {
            tree
        }
    for tree in cl.OrderedTrees(n):
        assert cl.OrderedTree.from_nested(str(tree.to_nested())) == tree
        assert (
            cl.OrderedTree.from_nested(str(tree.fold(lambda _, children: list(children)))) == tree
        )
        for labels in (None, [f"it's ({node},;:[" for node in range(n)]):
            assert cl.OrderedTree.from_newick(tree.to_newick(labels)) == tree
    for tree in cl.KaryTrees(n // 2, k=3):
        assert cl.KaryTree.from_nested(str(tree.to_nested()), k=3) == tree


def test_depth_is_no_limit():
    n = 100_000
    path = cl.OrderedTree("(" * n + ")" * n)
    assert cl.OrderedTree.from_newick(path.to_newick()) == path
    assert cl.OrderedTree.from_nested("[" * (n + 1) + "]" * (n + 1)) == path
    assert cl.BinaryTree.from_nested("[" * n + "." + ",.]" * n) == path.to_binary_tree()
    fan = np.array(path.to_binary_tree().to_triangulation())
    assert cl.BinaryTree.from_triangulation(fan) == path.to_binary_tree()


@pytest.mark.parametrize(
    "text",
    [
        "(A:0.1,B:0.2,(C:0.3,D:0.4)E:0.5)F;",
        "(,,(,));",
        "(:0.1,:2e-3,(:0.3,:0.4)95:0.5):0.0;\n",
        "[&R] ('a, (b)':1[&&NHX:S=x],\n b_c, ((d)e, f));",
        "A;",
    ],
)
def test_newick_has_the_shape_that_biopython_reads(text):
    clades = Phylo.read(io.StringIO(text), "newick").find_clades(order="preorder")
    assert cl.OrderedTree.from_newick(text).degrees == tuple(map(len, clades))


@pytest.mark.parametrize(
    ("read", "text", "position"),
    [
        *(
            (cl.OrderedTree.from_newick, *case)
            for case in [
                ("", 0),
                ("tree.nwk", 8),
                ("\ufeff(a,b", 5),
                ("(a,b", 4),
                ("(a,b));", 5),
                ("a,b;", 1),
                ("(a 'b');", 3),
                ("(a)(b);", 3),
                ("(a:x);", 3),
                ("(a);(b);", 4),
                ("('a,b);", 1),
                ("(a[,b);", 2),
                ("(a]);", 2),
            ]
        ),
        *(
            (cl.OrderedTree.from_nested, *case)
            for case in [
                (" ", 1),
                ("[[]", 3),
                ("[[])", 3),
                ("[[][]]", 3),
                ("[,]", 1),
                ("[]]", 2),
                ("[.]", 1),
                ("[],[]", 2),
            ]
        ),
        *(
            (cl.BinaryTree.from_nested, *case)
            for case in [
                ("[.]", 2),
                ("[]", 1),
                ("[., ., .]", 7),
                ("[. .]", 3),
                ("Nones", 0),
                ("..", 1),
            ]
        ),
    ],
)
def test_bad_text_names_its_position(read, text, position):
    with pytest.raises(ValueError, match=f"at position {position}:"):
        read(text)


@pytest.mark.parametrize(
    ("args", "error", "cause"),
    [
        (([(0, 2), (1, 3)],), ValueError, "cross"),
        (([(0, 2), (2, 0)],), ValueError, "twice"),
        (([(0, 1)],), ValueError, "no diagonal"),
        (([(0, 3)],), ValueError, "no diagonal"),
        (([(2, 4)],), ValueError, "no diagonal"),
        (([(0, 2)], 4), ValueError, "need 3 diagonals"),
        (([(0, 2, 3)],), ValueError, "pair"),
        (([0, 2],), TypeError, "pair"),
        (([], 10**30), cl.LimitError, "at most"),
    ],
)
def test_bad_triangulations(args, error, cause):
    with pytest.raises(error, match=cause):
        cl.BinaryTree.from_triangulation(*args)
