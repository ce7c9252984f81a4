"""Tree values and the array encodings of tree families, against recursive definitions."""

import pickle
from itertools import combinations, permutations

import numpy as np
import pytest

import coollex as cl
import reference as ref
import tree_models as model

every_family = pytest.mark.parametrize(
    ("family", "arity", "words"), list(model.cases(7)), ids=model.case_name
)


def keywords(tree, arity):
    return {"k": arity} if type(tree) is cl.KaryTree else {}


@every_family
def test_members_describe_the_tree_of_the_word(family, arity, words):
    for tree, word in zip(family, words, strict=True):
        nested = model.nested(word, arity)
        parents, _, slots = model.table(nested)
        assert tree.word == word
        assert len(tree) == len(parents)
        assert tree.parents == tuple(parents)
        assert [tree.children(node) for node in range(len(tree))] == slots
        assert tree.to_nested() == nested


@every_family
def test_every_way_to_make_a_tree_gives_an_equal_value(family, arity, words):
    trees = list(family)
    assert len(set(trees)) == len(words)
    for tree, word in zip(trees, words, strict=True):
        kind, k = type(tree), keywords(tree, arity)
        for twin in (
            kind(word, **k),
            kind(np.array(word, bool), **k),
            kind.from_nested(model.nested(word, arity), **k),
            pickle.loads(pickle.dumps(tree)),
            eval(repr(tree), vars(cl)),
        ):
            assert (type(twin), twin, hash(twin)) == (kind, tree, hash(tree))


@every_family
def test_fold_sees_each_node_once_after_its_children(family, arity, words):
    for tree, word in zip(family, words, strict=True):
        calls = []
        root = tree.fold(lambda *call, calls=calls: calls.append(call) or call[0])
        assert sorted(calls) == list(enumerate(model.table(model.nested(word, arity))[2]))
        assert root == (0 if len(tree) else None)


def check_encodings(family, arity, words):
    trees = [model.nested(word, arity) for word in words]
    tables = list(map(model.table, trees))
    expected = {
        "parents": [parents for parents, _, _ in tables],
        "depths": [depths for _, depths, _ in tables],
        "degrees": [list(model.degrees(tree)) for tree in trees],
        "positions": [[i for i, bit in enumerate(word) if bit] for word in words],
    }
    if arity:
        expected["children"] = [
            [[-1 if child is None else child for child in node] for node in slots]
            for _, _, slots in tables
        ]
    assert family.to_numpy().tolist() == list(map(list, words))
    for encoding, rows in expected.items():
        array = family.to_numpy(encoding=encoding)
        assert (array.dtype, array.tolist()) == (np.int32, rows), encoding
        assert [r for batch in family.batches(3, encoding=encoding) for r in batch.tolist()] == rows
        assert family[1::2].to_numpy(encoding=encoding).tolist() == rows[1::2]
        assert family[::-1].to_numpy(encoding=encoding, dtype=np.int16).tolist() == rows[::-1]


@every_family
def test_encodings(family, arity, words):
    check_encodings(family, arity, words)


@pytest.mark.parametrize(
    ("family", "arity"),
    [
        (cl.OrderedTrees(11), 0),
        (cl.OrderedTrees(40)[10**15 :], 0),
        (cl.BinaryTrees(70)[10**30 :], 2),
        (cl.KaryTrees(30, k=5)[10**25 :], 5),
    ],
    ids=model.case_name,
)
def test_encodings_of_larger_trees(family, arity):
    check_encodings(family[:300], arity, [family[rank].word for rank in range(300)])


@pytest.mark.parametrize(
    ("family", "degree_words"),
    [
        (
            cl.OrderedTrees.with_content([3, 2, 1, 0, 0, 0]),
            ref.lukasiewicz_words([3, 2, 1, 0, 0, 0]),
        ),
        (cl.OrderedTrees.with_content({2: 3, 0: 4}), ref.lukasiewicz_words([2, 0] * 3)),
        (cl.OrderedTrees(8, allowed_degrees={1, 2}), ref.motzkin_words(7)),
        (cl.OrderedTrees(8, allowed_degrees=[3, 2]), ref.lukasiewicz_of_length(7, [0, 2, 3])),
    ],
    ids=model.case_name,
)
def test_families_by_degree(family, degree_words):
    words = [tree.word for tree in family]
    assert [model.degrees(model.nested(word, 0))[:-1] for word in words] == degree_words
    check_encodings(family, 0, words)


def test_encodings_that_do_not_fit():
    assert cl.KaryTrees(0, k=3).to_numpy(encoding="children").shape == (1, 0, 3)
    with pytest.raises(ValueError, match="no encoding 'children'"):
        cl.OrderedTrees(3).to_numpy(encoding="children")
    with pytest.raises(ValueError, match="uint8 cannot hold"):
        cl.OrderedTrees(3).to_numpy(encoding="parents", dtype=np.uint8)


@pytest.mark.parametrize("word", ref.dyck_words(5) + ref.dyck_words(0))
def test_ordered_tree_bijections(word):
    def first_child_next_sibling(forest):
        if not forest:
            return None
        return first_child_next_sibling(forest[0]), first_child_next_sibling(forest[1:])

    tree, nested = cl.OrderedTree(word), model.nested(word, 0)
    degrees = model.degrees(nested)
    assert (tree.degrees, tree.lukasiewicz_word) == (degrees, degrees[:-1])
    assert cl.OrderedTree.from_degrees(degrees) == cl.OrderedTree.from_degrees(degrees[:-1]) == tree
    assert cl.OrderedTree.from_parents(np.array(model.table(nested)[0])) == tree
    assert tree.to_binary_tree().to_nested() == first_child_next_sibling(nested)
    assert tree.to_binary_tree().to_ordered_tree() == tree


def test_parent_arrays_may_number_nodes_in_any_way():
    edges = {1: 0, 2: 0, 3: 1}
    for name in permutations(range(4)):
        parents = [-1] * 4
        for child, parent in edges.items():
            parents[name[child]] = name[parent]
        expected = (((),), ()) if name[1] < name[2] else ((), ((),))
        assert cl.OrderedTree.from_parents(parents).to_nested() == expected


@every_family
def test_extended_trees(family, arity, words):
    def filled(node):
        return () if node is None else tuple(map(filled, node))

    if arity:
        assert [tree.extended().to_nested() for tree in family] == [
            filled(model.nested(word, arity)) for word in words
        ]


@pytest.mark.parametrize("n", range(1, 7))
def test_binary_trees_are_exactly_the_triangulations(n):
    diagonals = [(a, b) for a, b in combinations(range(n + 2), 2) if 1 < b - a <= n]
    expected = [
        chosen
        for chosen in combinations(diagonals, n - 1)
        if not any(a < c < b < d for (a, b), (c, d) in combinations(chosen, 2))
    ]
    assert sorted(tree.to_triangulation() for tree in cl.BinaryTrees(n)) == expected


def test_a_triangulation_has_the_shape_of_its_tree():
    def dual(sides, a, b):
        if b - a == 1:
            return None
        (apex,) = (c for c in range(a + 1, b) if {(a, c), (c, b)} <= sides)
        return dual(sides, a, apex), dual(sides, apex, b)

    for tree in cl.BinaryTrees(6):
        sides = {*tree.to_triangulation(), *((i, i + 1) for i in range(7))}
        assert dual(sides, 0, 7) == tree.to_nested()
    assert cl.BinaryTree("").to_triangulation() == ()


@every_family
def test_newick(family, arity, words):
    def newick(slots, node):
        inside = ",".join(newick(slots, child) for child in slots[node] if child is not None)
        return f"({inside})n{node}" if inside else f"n{node}"

    for tree, word in zip(family, words, strict=True):
        slots = model.table(model.nested(word, arity))[2]
        expected = newick(slots, 0) + ";" if slots else ";"
        assert tree.to_newick([f"n{node}" for node in range(len(tree))]) == expected
        assert tree.to_newick() == "".join(c for c in expected if c in "(,);")


@pytest.mark.parametrize(
    ("label", "text"),
    [
        ("Homo", "Homo"),
        (None, ""),
        ("it's", "'it''s'"),
        (7, "'7'"),
        *((label, f"'{label}'") for label in ("a b", "a_b", "a:1", "(a,b);", "[x]", "1e5", "NaN")),
        ("a\n", "'a\n'"),
    ],
)
def test_newick_labels_stay_text(label, text):
    assert cl.OrderedTree("10").to_newick(["r", label]) == f"({text})r;"
    assert cl.OrderedTree("10").to_newick({1: label}) == f"({text});"


def test_trees_are_immutable_and_of_one_kind():
    trees = [cl.OrderedTree("10"), cl.BinaryTree("10"), cl.KaryTree("10", k=2), (1, 0)]
    assert not any(a == b for a, b in combinations(trees, 2))
    assert cl.KaryTree("", k=2) != cl.KaryTree("", k=3)
    assert [tree in cl.BinaryTrees(1) for tree in trees] == [False, True, False, True]
    for name in ("word", "anything"):
        with pytest.raises(AttributeError):
            setattr(trees[0], name, ())


def test_nested_lists_may_share_subtrees_but_not_contain_themselves():
    leaf = []
    twig = [leaf, leaf]
    assert cl.OrderedTree.from_nested([twig, leaf, twig]).degrees == (3, 2, 0, 0, 0, 2, 0, 0)
    fork = [None, None]
    assert cl.BinaryTree.from_nested([[fork, fork], fork]).word == (1, 1, 1, 0, 0, 1, 0, 0, 1, 0)
    leaf.extend([[twig]] * 1000)
    with pytest.raises(ValueError, match="contains itself"):
        cl.OrderedTree.from_nested(twig)
    fork[1] = (None, fork)
    with pytest.raises(ValueError, match="contains itself"):
        cl.BinaryTree.from_nested(fork)


def test_a_wide_nested_tree_is_refused_before_it_fills_the_memory():
    tree = ()
    for _ in range(600):
        tree = (tree,) * 20_000
    with pytest.raises(ValueError, match="at most 10,000,000 symbols"):
        cl.OrderedTree.from_nested(tree)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        ("OrderedTree('1001')", ValueError, "dips below zero at position 2"),
        ("OrderedTree('110')", ValueError, "ends at height 1"),
        ("BinaryTree('120')", ValueError, "symbol 2 at position 1 is not 0 or 1"),
        ("KaryTree('10', k=3)", ValueError, "ends at height 1"),
        ("KaryTree('10', k=0)", ValueError, "k must be at least 1"),
        ("OrderedTree(1100)", TypeError, "not int"),
        ("OrderedTree.from_degrees([3, 0])", ValueError, "promise 3 children"),
        ("OrderedTree.from_degrees([1, 0, 0, 1])", ValueError, "dips below zero at position 1"),
        ("OrderedTree.from_degrees([-1])", ValueError, "negative"),
        ("OrderedTree.from_degrees({0: 2, 2: 1})", TypeError, "in node order, not dict"),
        ("OrderedTree.from_parents([])", ValueError, "at least one node"),
        ("OrderedTree.from_parents([-1, -1])", ValueError, "forest"),
        ("OrderedTree.from_parents([1, 0])", ValueError, "cycle, and no root"),
        ("OrderedTree.from_parents([-1, 2, 1])", ValueError, "cycle"),
        ("OrderedTree.from_parents([-1, 1])", ValueError, "cycle"),
        ("OrderedTree.from_parents([-1, 2])", ValueError, "parent of node 1 is 2"),
        ("OrderedTree.from_parents([-1, -2])", ValueError, "parent of node 1 is -2"),
        ("OrderedTree.from_parents([None, 0])", TypeError, "each parent must be an int"),
        ("OrderedTree.from_parents({0: -1, 1: 0})", TypeError, "in node order, not dict"),
        ("OrderedTree.from_parents('-1 x')", ValueError, "cannot read 'x' at position 1"),
        ("OrderedTree.from_nested((None,))", TypeError, "made of tuples"),
        ("BinaryTree.from_nested((None,))", ValueError, "needs 2 slots"),
        ("OrderedTree('10').children(2)", IndexError, "no node 2 in a tree of 2"),
        ("OrderedTree('10').children(-1)", IndexError, "no node -1"),
        ("OrderedTree('10').to_newick('a')", ValueError, "1 labels for 2 nodes"),
        ("OrderedTrees(3).rank(OrderedTree('10'))", ValueError, "it has 2 nodes, not 3"),
        ("KaryTrees(1, k=3).rank(KaryTree('10', k=2))", ValueError, "its k is 2, not 3"),
        ("BinaryTrees(1).rank(OrderedTree('10'))", TypeError, "expected BinaryTree"),
        ("OrderedTrees.with_content([2, 2, 0])", ValueError, "2 zeros would fit"),
    ],
)
def test_bad_input_names_its_cause(call, error, message):
    with pytest.raises(error, match=message):
        eval(call, vars(cl))


@pytest.mark.parametrize("n", [50_000, pytest.param(10**6, marks=pytest.mark.slow)])
def test_a_path_far_deeper_than_the_stack(n):
    path = cl.OrderedTree("(" * (n - 1) + ")" * (n - 1))
    assert path.parents == tuple(range(-1, n - 1))
    assert path.children(n - 2) == (n - 1,)
    assert path.fold(lambda _, below: 1 + sum(below)) == n
    assert path.to_newick() == "(" * (n - 1) + ")" * (n - 1) + ";"
    binary = path.to_binary_tree()
    assert binary.to_triangulation() == tuple((0, corner) for corner in range(2, n))
    assert len(binary.extended()) == 2 * n - 1
    for twin in (
        cl.OrderedTree.from_parents(range(-1, n - 1)),
        cl.OrderedTree.from_degrees([1] * (n - 1)),
        cl.OrderedTree.from_nested(path.to_nested()),
        pickle.loads(pickle.dumps(path)),
        binary.to_ordered_tree(),
    ):
        assert (twin == path, hash(twin)) == (True, hash(path))


@pytest.mark.parametrize("name", ["word", "parents", "degrees", "lukasiewicz_word"])
def test_a_tuple_is_built_once_and_never_passes_to_the_next_tree(name):
    family = cl.OrderedTrees(6)
    tree = family[3]
    assert getattr(tree, name) is getattr(tree, name)
    fresh = [getattr(family[rank], name) for rank in range(family.size)]
    assert [getattr(tree, name) for tree in family] == fresh


def test_the_points_of_a_path_are_built_once():
    path = cl.DyckWords(1).path("10")
    assert path.points is path.points
