"""Other libraries read Newick output as the tree that it came from."""

import io

import dendropy
import pytest
from Bio import Phylo

import coollex as cl

TREES = [tree for n in range(1, 7) for tree in cl.OrderedTrees(n)]
LABELS = ["Homo", "a b", "a_b", "it's", "a:1", "(a,b);", "[x]", "7", "1e5", "NaN", "é", 'a"b']


def by_biopython(text):
    """Each node's name and number of children, in preorder."""
    nodes = Phylo.read(io.StringIO(text), "newick").find_clades(order="preorder")
    return [(node.name, len(node.clades)) for node in nodes]


def by_dendropy(text):
    nodes = dendropy.Tree.get(data=text, schema="newick").preorder_node_iter()
    return [(n.taxon.label if n.taxon else n.label, n.num_child_nodes()) for n in nodes]


@pytest.mark.parametrize("read", [by_biopython, by_dendropy])
def test_shapes_with_labelled_leaves(read):
    for tree in TREES:
        leaves = {node: f"n{node}" for node, degree in enumerate(tree.degrees) if not degree}
        expected = [(leaves.get(node), degree) for node, degree in enumerate(tree.degrees)]
        assert read(tree.to_newick(leaves)) == expected


def test_biopython_needs_no_labels():
    for tree in TREES:
        assert tuple(degree for _, degree in by_biopython(tree.to_newick())) == tree.degrees


def test_dendropy_drops_an_unnamed_last_leaf():
    """The docs warn of this."""
    assert len(by_dendropy(cl.OrderedTree("()()").to_newick(["root", "a", None]))) == 2


@pytest.mark.parametrize("read", [by_biopython, by_dendropy])
@pytest.mark.parametrize("label", LABELS)
def test_labels_come_back_as_they_were(read, label):
    text = cl.OrderedTree("(())").to_newick([label, label, label])
    # Quoted or not, a number on an inner node is a support value to Biopython.
    inner = None if read is by_biopython and label in ("7", "1e5", "NaN") else label
    assert read(text) == [(inner, 1), (inner, 1), (label, 0)]
