"""`Relation`, `Automaton`, `Adjacent` and `Before`: published counts, arguments and errors."""

import copy
import gc
import itertools
import operator
import pickle
import warnings
import weakref
from collections import Counter
from functools import partial

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import coollex as cl
from coollex._scores import tabulating

ORDERS = ("coollex", "lex", "colex")


def apart(distance, a, b):
    return abs(a - b) != distance


def differs(last, value, _):
    return None if value == last else value


def queens(n, order="coollex"):
    boards = cl.Permutations(n, order=order)
    for i, j in itertools.combinations(range(n), 2):
        boards = boards.where(cl.Relation(partial(apart, j - i), (i, j)))
    return boards


def under(family, function, positions):
    for at in positions:
        family = family.where(cl.Relation(function, at))
    return family


def grid_edges(rows, columns):
    return nx.convert_node_labels_to_integers(nx.grid_2d_graph(rows, columns)).edges


class TestPublishedCounts:
    @pytest.mark.parametrize("order", ORDERS)
    def test_queens(self, order):
        # OEIS A000170
        assert [queens(n, order).size for n in range(1, 11)] == [
            1,
            0,
            0,
            2,
            10,
            4,
            40,
            92,
            352,
            724,
        ]
        boards = queens(9, order)
        assert boards.rank_many(boards.to_numpy()).tolist() == list(range(352))

    def test_independent_sets(self):
        # OEIS A006506
        sets = under(cl.BinaryStrings(100), lambda a, b: not (a and b), grid_edges(10, 10))
        assert sets.size == 2030049051145980050
        assert sets.distribution(cl.Linear([1] * 100))[50] == 2

    def test_latin_squares(self):
        # OEIS A002860
        cells = itertools.combinations(range(25), 2)
        lines = [(a, b) for a, b in cells if a // 5 == b // 5 or a % 5 == b % 5]
        assert under(cl.Product(5, repeat=25), operator.ne, lines).size == 161280

    def test_colourings(self):
        edges = nx.petersen_graph().edges
        counts = [under(cl.Product(k, repeat=10), operator.ne, edges).size for k in (2, 3, 4)]
        assert counts == [0, 120, 12960]

    @pytest.mark.parametrize("order", ORDERS)
    def test_young_tableaux(self, order):
        # OEIS A039622, and a Catalan number for more items than a machine word has bits.
        square = cl.Permutations(25, order=order).where(cl.Before(*grid_edges(5, 5)))
        assert square.size == 701149020
        assert square.rank(square[10**8]) == 10**8
        ladder = cl.Permutations(80, order=order).where(cl.Before(*grid_edges(2, 40)))
        assert ladder.size == cl.DyckWords(40).size

    def test_seatings(self):
        # OEIS A002464, and A002816 times the 2 n ways to turn a table.
        kings = np.eye(14, k=1, dtype=int) + np.eye(14, k=-1, dtype=int)
        assert cl.Permutations(14).where(cl.Adjacent(kings), max=0).size == 11661506218
        circle = np.roll(np.eye(12, dtype=int), 1, 0)
        seats = cl.Permutations(12).where(cl.Adjacent(circle + circle.T, cyclic=True), max=0)
        assert seats.size == 24 * 1814453

    def test_self_avoiding_walks(self):
        # OEIS A001411
        def walk(seen, move, _):
            return None if (end := seen[-1] + move) in seen else (*seen, end)

        assert cl.Product([1, -1, 1j, -1j], repeat=8).where(cl.Automaton((0,), walk)).size == 5916

    def test_a_sudoku(self):
        given = "53..7....6..195....98....6.8...6...34..8.3..17...2...6.6....28....419..5....8..79"
        groups = [(cell // 9, cell % 9, cell // 27 * 3 + cell % 9 // 3) for cell in range(81)]
        pairs = itertools.combinations(range(81), 2)
        seen = [(a, b) for a, b in pairs if any(map(operator.eq, groups[a], groups[b]))]
        pools = ["123456789" if it == "." else it for it in given]
        [solution] = under(cl.Product(*pools), operator.ne, seen)
        assert "".join(solution[:9]) == "534678912"


class TestArguments:
    def test_names_come_from_parameters_or_from_at(self):
        grid = cl.Product({"a": [1, 2, 3], "b": [2, 4], 7: ["x", "y"]})
        rules = [
            cl.Relation(lambda b, a, slack=0: a + slack < b),
            cl.Relation(lambda a, *, b: a < b),
            cl.Relation(operator.lt, ["a", "b"]),
            cl.Relation(operator.lt, np.array([0, -2])),
            cl.Relation(operator.lt, pd.Index(["a", "b"])),
        ]
        for rule in rules:
            assert list(grid.where(rule)) == [it for it in grid if it["a"] < it["b"]]
        assert (
            grid.where(cl.Relation(bool, "a")).size == grid.where(cl.Relation(bool, 0)).size == 12
        )

    def test_items_name_the_entries_of_selections_and_set_partitions(self):
        needs = cl.Relation(lambda jam, bread: jam <= bread)
        assert set(cl.Subsets(["bread", "jam"]).where(needs)) == {(), ("bread",), ("bread", "jam")}
        assert cl.SetPartitions("abcd").where(cl.Relation(lambda a, d: a == d)).size == 5

    @pytest.mark.parametrize(
        "family",
        [
            cl.Permutations(np.array([5, 7, 9])),
            cl.Permutations("aab"),
            cl.MultisetPermutations([4, 4, 9, 200], 3),
            cl.Product(np.array([0.5, 2.0], np.float32), np.array(["x", "y"]), [None]),
            cl.Compositions(9, 3, min_part=2),
            cl.Submultisets("aabccc", 3),
        ],
        ids=repr,
    )
    def test_a_function_is_shown_plain_values_that_may_occur_and_each_once(self, family):
        calls = Counter()
        rule = cl.Relation(lambda *values: calls.update([values]) or True, [2, 0, 1])
        assert family.where(rule).size == family.size == sum(family.scores(rule))
        assert family.largest(rule)[0].rank == 0
        rows = family.to_numpy(encoding="counts") if isinstance(family, cl.Submultisets) else family
        assert calls == Counter({(c, a, b) for a, b, c in rows})
        assert {type(it) for values in calls for it in values} <= {int, float, str, type(None)}

    def test_equal_items_that_differ_are_told_apart(self):
        zeros, ones = cl.Product([0.0, -0.0]), cl.Product([(1,), (1.0,), (True,)])
        assert zeros.scores(cl.Relation(lambda a: str(a) == "0.0", 0)).tolist() == [1, 0]
        assert ones.where(cl.Relation(lambda a: type(a[0]) is int, 0)).size == 1

    def test_a_guard_that_gives_zero_counts_as_false(self):
        divides = cl.Relation(lambda b, a: b and a % b == 0, [0, 1])
        assert cl.Product(3, 5000).where(divides).size == 5000 + 2500

    def test_a_table_of_neighbours_may_be_a_mapping_of_mappings(self):
        miles = cl.Adjacent({"a": {"b": 1, "c": 5}, "b": {"a": 2, "c": 3}, "c": {"a": 7, "b": 4}})
        assert cl.Permutations("abc").statistic(miles, ("c", "a", "b")) == 8

    def test_real_results_tie_with_their_bounds(self):
        share = cl.Relation(lambda a, b: a / b, [0, 1])
        family = cl.Product([1, 1000], [3, 7, 10])
        assert list(family.where(share, equals=1 / 3)) == [(1, 3)]
        assert family.largest(share)[0].score == 1000 / 3
        price = cl.Relation(lambda a, b: round(a * 0.1 + b * 0.01, 2), [0, 1])
        assert cl.Product(2, 2).distribution(price) == {0: 1, 0.01: 1, 0.1: 1, 0.11: 1}

    def test_a_relation_needs_its_positions(self):
        third = cl.Relation(lambda part: part == 1, [2])
        with pytest.raises(ValueError, match=r'where\("length", min=3\)'):
            cl.Partitions(8).where(third)
        for order in ("lex", "colex"):
            long = cl.Partitions(8, order=order).where("length", min=3)
            assert list(long.where(third)) == [it for it in long if it[2] == 1]

    def test_a_number_needs_an_object_that_is_not_rejected(self):
        family, last = cl.Product(3, repeat=4), cl.Automaton(-1, differs, lambda state: state)
        with pytest.raises(ValueError, match="a condition of its own"):
            family.distribution(last)
        assert family.where(cl.Automaton(-1, differs)).distribution(last) == {0: 8, 1: 8, 2: 8}

    def test_adjacent_takes_labels(self):
        miles = pd.DataFrame([[0, 1, 5], [2, 0, 3], [4, 6, 0]], [*"cab"], [*"cab"])
        for family in (cl.Permutations("abc"), cl.Product("abc", repeat=3)):
            wanted = [sum(miles.loc[pair] for pair in itertools.pairwise(it)) for it in family]
            for table in (miles, miles[[*"bca"]], miles.stack().to_dict()):
                assert family.scores(cl.Adjacent(table)).tolist() == wanted

    def test_before_goes_by_item(self):
        assert cl.Permutations("aab").where(cl.Before(("a", "b"))).size == 2
        assert cl.Permutations("abc", 1).where(cl.Before(("a", "b"))).size == 3
        assert cl.Permutations(4).where(cl.Before((0, 1), (1, 2), (2, 0))).size == 0

    @pytest.mark.parametrize(
        ("call", "error", "words"),
        [
            ("Relation(3)", TypeError, "func must be a function"),
            ("Relation(max, {0, 1})", TypeError, "order of the arguments"),
            ("Product(2, 2).where(Relation(max))", TypeError, "at="),
            ("Product(2, 2).where(Relation(lambda a, b: a < b))", ValueError, "parameter 'a'"),
            ("Product({'a': [1]}).where(Relation(bool, 'b'))", ValueError, "pools are"),
            ("Product(2, 2).where(Relation(bool, 2))", ValueError, "position 2"),
            ("Partitions(5).where(Relation(bool, -1))", ValueError, "from the end"),
            ("Subsets('aab', 2).where(Relation(bool, 'a'))", ValueError, "several items"),
            ("Product(2, 2).where(Relation(max, [0, 1]))", ValueError, "needs min, max or equals"),
            (
                "Product(2, 2).scores(Relation(lambda a: None, 0))",
                ValueError,
                r"\(0\) it gave None",
            ),
            ("Product(2, 2).scores(Relation(str, 0))", ValueError, "gave '0'"),
            ("Product(2, 2).scores(Relation(lambda a: a * 1e999, 0))", ValueError, "gave nan"),
            ("Product(2, 2).scores(Relation(lambda a: a << 63, 0))", ValueError, "fits int64"),
            ("Product(2).where(Relation(lambda a: next(iter(())), 0))", RuntimeError, "StopIter"),
            ("BinaryTrees(3).where(Relation(bool, 0))", ValueError, "trees take only"),
            ("Automaton([], max)", TypeError, "cannot be a state"),
            ("Automaton(0, None)", TypeError, "step must be a function"),
            ("Product(2).where(Automaton(0, lambda *it: [it]))", TypeError, r"for \(0, 0, 0\)"),
            ("Product(2).where(Automaton(0, max, str))", ValueError, "the end of an Automaton"),
            ("Adjacent([[1, 2]])", ValueError, "square"),
            ("Adjacent([[1]], cyclic='no')", TypeError, "True or False"),
            ("Permutations(3).scores(Adjacent([[1]]))", ValueError, r"shape \(3, 3\)"),
            ("Permutations(2).scores(Adjacent({(0, 5): 1}))", ValueError, "5 names no item"),
            ("Permutations(3).scores(Adjacent([[2**62] * 3] * 3))", cl.LimitError, "overflow"),
            ("Subsets(3, 2).scores(Adjacent([[1] * 3] * 3))", ValueError, "selections"),
            ("Product(2, 3).where(Before((0, 1)))", ValueError, "one pool"),
            ("OrderedTrees(3).where(Before((0, 1)))", ValueError, "trees take only"),
            ("Before('a', 'b')", TypeError, "must be a pair"),
            ("Before([(0, 1), (1, 2), (2, 3)])", TypeError, r"Before\(\*pairs\)"),
            ("Before((1, 1))", ValueError, "before itself"),
            ("Permutations('ab').where(Before(('a', 'z')))", ValueError, "'z'"),
            ("DyckWords(3).where(Before((0, 2)))", ValueError, "names 2"),
        ],
    )
    def test_errors(self, call, error, words):
        with pytest.raises(error, match=words):
            eval(call, dict(vars(cl)))

    def test_an_exception_has_a_note_and_leaves_all_usable(self):
        divisors = [0]
        family, rule = cl.Product("ab", 3), cl.Relation(lambda a, b: b % divisors[0] == 0, [0, 1])
        with pytest.raises(ZeroDivisionError) as caught:
            family.where(rule)
        assert caught.value.__notes__ == ["the function of a Relation stopped on ('a', 0)"]
        divisors[0] = 2
        assert family.where(rule).size == 4


VALUES = [
    cl.Relation(operator.lt, (0, 1)),
    cl.Relation(operator.lt, (1, 0)),
    cl.Relation(operator.gt, (0, 1)),
    cl.Automaton(-1, differs),
    cl.Automaton(0, differs),
    cl.Automaton(0, differs, bool),
    cl.Adjacent(np.eye(3)),
    cl.Adjacent(np.eye(3), cyclic=True),
    cl.Adjacent({(2, 0): 1.5}, cyclic=True),
    cl.Before((0, 1)),
    cl.Before((0, 1), (2, 1)),
]


@pytest.mark.parametrize("score", VALUES)
def test_rules_are_values(score):
    family = cl.Product(3, repeat=4).where(score, min=1)
    for twin in (pickle.loads(pickle.dumps(score)), copy.deepcopy(score)):
        assert [it for it in VALUES if it == twin] == [score]
        assert hash(twin) == hash(score)
    twin = pickle.loads(pickle.dumps(family[1:]))
    assert twin == family[1:]
    assert list(twin) == list(family)[1:]


class TestPastTheLimit:
    @pytest.fixture(autouse=True)
    def small_tables(self, monkeypatch):
        monkeypatch.setattr(tabulating, "_MOST_STEPS", 1000)

    def test_an_automaton_is_searched_from_the_left(self):
        def walk(seen, move, _):
            return None if (end := seen[-1] + move) in seen else (*seen, end)

        walks = cl.Product([1, -1, 1j, -1j], repeat=60).where(cl.Automaton((0,), walk))
        assert walks.random_access
        assert list(walks[:2]) == [(1,) * 60, (1,) * 59 + (1j,)]
        with warnings.catch_warnings(action="error"), pytest.raises(RuntimeWarning, match="search"):
            _ = walks.size

    def test_an_exception_in_the_search_loses_nothing(self):
        is_broken = [False]

        def step(seen, bit, position):
            if is_broken[0] and position == 11 and sum(seen) == 6:
                raise KeyError("mine")
            return None if seen[-2:] == (1, 1) and bit else (*seen, bit)

        family = cl.Product(2, repeat=13).where(cl.Automaton((), step))
        is_broken[0] = True
        for call in (list, len, cl.Family.to_numpy):
            with pytest.raises(KeyError, match="mine"):
                call(family)
        is_broken[0] = False
        assert family.size == len(list(family)) == 3136

    def test_a_family_that_its_rule_refers_to_is_collected(self):
        def make():
            family = cl.Product(40, 40).where(cl.Relation(lambda a, b: a < b or not family, [0, 1]))
            return weakref.ref(family)

        family = make()
        gc.collect()
        assert family() is None


@pytest.mark.parametrize("family", [cl.BinaryStrings(90), cl.Product(2, repeat=90, order="colex")])
def test_an_automaton_that_is_huge_from_the_right_is_still_counted(family):
    def step(state, bit, position):
        """The first five bits say where a one must stand."""
        if position < 5:
            return 2 * state + bit
        return state if position != 40 + state or bit else None

    rule = cl.Automaton(0, step)
    with warnings.catch_warnings(action="error"):
        assert family.where(rule).size == 2**89
        assert family.distribution(rule) == {0: 2**89, 1: 2**89}
        assert family.statistic(rule, family.where(rule).sample(5, rng=0)).all()
