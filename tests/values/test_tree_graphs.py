"""Trees to networkx and back."""

import random

import networkx as nx
import pytest

import coollex as cl
import tree_models as model


def back(tree, graph, arity, **options):
    if type(tree) is cl.KaryTree:
        options["k"] = arity
    return type(tree).from_networkx(graph, **options)


@pytest.mark.parametrize(("family", "arity", "words"), list(model.cases(6)), ids=model.case_name)
def test_graphs_have_the_promised_form(family, arity, words):
    for tree, word in zip(family, words, strict=True):
        slots = model.table(model.nested(word, arity))[2]
        graph = tree.to_networkx()
        assert type(graph) is nx.DiGraph
        assert list(graph) == list(range(len(slots)))
        assert all(type(node) is int for node in graph)
        assert graph.graph == ({"root": 0} if slots else {})
        assert list(graph.edges(data="slot")) == [
            (node, child, slot)
            for node, children in enumerate(slots)
            for slot, child in enumerate(children)
            if child is not None
        ]
        undirected = tree.to_networkx(directed=False)
        assert type(undirected) is nx.Graph
        assert nx.utils.graphs_equal(undirected, graph.to_undirected())
        assert back(tree, undirected, arity) == tree


@pytest.mark.parametrize(
    ("families", "arity"),
    [
        ([cl.OrderedTrees(n) for n in range(1, 11)], 0),
        ([cl.BinaryTrees(n) for n in range(11)], 2),
        ([cl.KaryTrees(n, k=3) for n in range(7)], 3),
    ],
    ids=["ordered", "binary", "ternary"],
)
def test_round_trips(families, arity):
    for family in families:
        for tree in family:
            assert back(tree, tree.to_networkx(), arity) == tree


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.Graph, nx.MultiDiGraph, nx.MultiGraph])
@pytest.mark.parametrize(
    ("family", "arity"),
    [(cl.OrderedTrees(7), 0), (cl.BinaryTrees(5), 2), (cl.KaryTrees(4, k=3), 3)],
    ids=model.case_name,
)
def test_slots_keep_the_order_under_any_names_and_edge_order(family, arity, kind):
    rng = random.Random(0)
    for tree in family:
        names = rng.sample([0, 1, "a", "", (), (1, 2), 2.5, frozenset()], len(tree))
        edges = [(names[a], names[b], data) for a, b, data in tree.to_networkx().edges(data=True)]
        rng.shuffle(edges)
        assert back(tree, kind(edges), arity, root=names[0]) == tree


def test_without_slots_children_stand_in_the_order_of_their_edges():
    graph = nx.DiGraph([("r", "z"), ("r", "a"), ("z", "m")])
    assert cl.OrderedTree.from_networkx(graph).to_nested() == (((),), ())
    leaf = (None, None)
    assert cl.BinaryTree.from_networkx(graph).to_nested() == ((leaf, None), leaf)


@pytest.mark.parametrize("names", ["abcd", (3, 2, 1, 0)])
def test_a_relabelled_graph_outlives_its_root_attribute(names):
    tree = cl.OrderedTree("(())()")
    graph = nx.relabel_nodes(tree.to_networkx(), dict(enumerate(names)))
    assert cl.OrderedTree.from_networkx(graph) == tree


def test_a_subgraph_is_the_subtree():
    graph = cl.BinaryTree.from_nested(((None, (None, None)), None)).to_networkx()
    assert cl.BinaryTree.from_networkx(graph.subgraph([1, 2])).to_nested() == (None, (None, None))


def test_an_undirected_graph_takes_any_root():
    for tree in cl.OrderedTrees(6):
        graph = tree.to_networkx(directed=False)
        for root in graph:
            rerooted = cl.OrderedTree.from_networkx(graph, root).to_networkx(directed=False)
            assert nx.isomorphism.rooted_tree_isomorphism(graph, root, rerooted, 0)


def test_graphml_keeps_a_lone_right_child():
    tree = cl.BinaryTree.from_nested((None, ((None, None), None)))
    text = "".join(nx.generate_graphml(tree.to_networkx()))
    assert cl.BinaryTree.from_networkx(nx.parse_graphml(text)) == tree


def slotted(*slots):
    return nx.DiGraph([(0, i, {} if s is None else {"slot": s}) for i, s in enumerate(slots, 1)])


@pytest.mark.parametrize("kind", [cl.OrderedTree, cl.BinaryTree])
@pytest.mark.parametrize(
    ("graph", "root", "message"),
    [
        (nx.cycle_graph(3), None, "cycle"),
        (nx.cycle_graph(3), 0, "cycle"),
        (nx.cycle_graph(3, nx.DiGraph), None, "cycle"),
        (nx.DiGraph([(0, 1), (1, 0)]), 0, "cycle"),
        (nx.DiGraph([(0, 1), (1, 1)]), None, "cycle"),
        (nx.Graph([(0, 0)]), None, "cycle"),
        (nx.DiGraph([(0, 1), (0, 2), (1, 3), (2, 3)]), None, "cycle"),
        (nx.DiGraph([(0, 1), (2, 3), (3, 2)]), None, "cycle"),
        (nx.MultiGraph([(0, 1), (0, 1)]), 0, "cycle"),
        (nx.DiGraph([(0, 1), (2, 3)]), None, "forest of 2 trees"),
        (nx.Graph([(0, 1), (2, 3)]), 0, "forest of 2 trees"),
        (nx.path_graph(3), None, "root is unclear.*pass root="),
        (nx.DiGraph([(1, 0), (2, 0)]), None, "root is unclear.*from parent to child"),
        (nx.DiGraph([(0, 1)]), 1, "not every edge points away from the root 1"),
        (nx.path_graph(3), "x", "root 'x' is not a node"),
        (slotted(0, 0), None, "different slots"),
        (slotted(0, None), None, "different slots"),
    ],
)
def test_graphs_that_are_no_rooted_tree(kind, graph, root, message):
    with pytest.raises(ValueError, match=message):
        kind.from_networkx(graph, root)


def test_other_refusals():
    with pytest.raises(ValueError, match="at least one node"):
        cl.OrderedTree.from_networkx(nx.DiGraph())
    with pytest.raises(ValueError, match="node 0 has 3 children, more than 2"):
        cl.BinaryTree.from_networkx(slotted(None, None, None))
    with pytest.raises(ValueError, match=r"slots \[2\], not in 0..1"):
        cl.BinaryTree.from_networkx(slotted(2))
    with pytest.raises(TypeError, match="slot must be an int"):
        cl.BinaryTree.from_networkx(slotted("left"))
    with pytest.raises(TypeError, match="networkx graph, not list"):
        cl.OrderedTree.from_networkx([(0, 1)])
    with pytest.raises(ValueError, match="at most 10,000,000 symbols"):
        cl.KaryTree.from_networkx(slotted(0), k=4 * 10**9)


@pytest.mark.parametrize("n", [20_000, pytest.param(10**6, marks=pytest.mark.slow)])
def test_a_long_path(n):
    path = cl.OrderedTree.from_networkx(nx.path_graph(n), root=0)
    assert path.parents == tuple(range(-1, n - 1))
    assert cl.OrderedTree.from_networkx(path.to_networkx()) == path
