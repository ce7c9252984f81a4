"""`up_to`, against the definition and published counts."""

import itertools
import math
import operator
import pickle
import random
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import coollex as cl
from catalogue import build, noting
from coollex import _core
from laws import SELECTIONS, check_laws

FAMILIES = [
    "Combinations(8, 4)",
    "Combinations(7, 2, order='colex')",
    "Combinations(5, 0)",
    "BinaryStrings(7)",
    "BinaryStrings(6, min_ones=2, max_ones=4)",
    "BinaryStrings(6, min_ones=1, max_ones=3)",
    "BinaryStrings(0)",
    "Subsets(8, 3)",
    "Subsets(70, 2)",
    "Subsets(5, 5)",
    "Subsets(6)",
    "Subsets('abcdefg', range(1, 7, 2))",
    "Multisets(5, 4)",
    "Multisets('abcd', range(4))",
    "Submultisets({'a': 2, 'b': 2, 'c': 3, 'd': 3, 'e': 2}, 5)",
    "Submultisets({'a': 3, 'b': 3, 'c': 3}, 8)",
    "Submultisets({'a': 2, 'b': 9, 'c': 5, 'd': 2}, range(3))",
    "Permutations(5)",
    "Permutations('abcdef', 3)",
    "MultisetPermutations('aabbcc')",
    "MultisetPermutations({3: 2, 700: 2, 90: 3})",
    "MultisetPermutations({0: 1, 1: 66, 2: 0})",
    "MultisetPermutations({'a': 4, 'b': 9, 'c': 2, 'd': 2}, 4)",
    "Compositions(10, 4)",
    "Compositions(7, 6, min_part=0, max_part=2)",
    "Compositions(12, 4, min_part=[1, 2, 1, 2], max_part=[4, 20, 4, 30])",
    "Product(3, repeat=5, order='gray')",
    "Product('ab', 'xyz', repeat=2)",
    "Product('abc', 'cab', 'bca', 'ab')",
    "Product([5, 6], [5, 6], range(3), range(3))",
]


def vector(family, obj):
    if not isinstance(family, SELECTIONS):
        return tuple(obj)
    return tuple(obj.count(item) for item in family.items)


def orbit(x, moves, renamings):
    found, waiting = {x}, [x]
    while waiting:
        word = waiting.pop()
        images = {tuple(word[i] for i in move) for move in moves}
        images |= {tuple(names.get(it, it) for it in word) for names in renamings}
        waiting += images - found
        found |= images
    return found


def random_exchange(values, rng):
    some = rng.sample(values, rng.randint(0, min(4, len(values))))
    return dict(zip(some, rng.sample(some, len(some)), strict=True))


def random_move(length, rng):
    turn, side = rng.randrange(length + 1), rng.choice([1, -1])
    if length > 8 or rng.random() < 0.4:
        return [(turn + side * at) % length for at in range(length)]
    exchange = random_exchange(range(length), rng)
    return [exchange.get(at, at) for at in range(length)]


def random_cases(source, count):
    """A family up to a random group, and the representative and orbit size of every object."""
    given, rng = build(source), random.Random(source)
    lex = list(given.up_to())
    assert Counter(lex) == Counter(given)
    objects = {vector(given, obj): obj for obj in lex}
    values = sorted({value for x in objects for value in x}, key=repr)
    takes_mapping = not isinstance(given, (*SELECTIONS, cl.Compositions))
    for _ in range(count):
        moves, renamings = [], []
        for _ in range(rng.randint(1, 4)):
            if takes_mapping and rng.random() < 0.4:
                own, symmetry = renamings, random_exchange(values, rng)
                images = {tuple(symmetry.get(it, it) for it in x) for x in objects}
            else:
                own, symmetry = moves, random_move(len(vector(given, lex[0])), rng)
                images = {tuple(x[at] for at in symmetry) for x in objects}
            if images == set(objects):
                own.append(symmetry)
            else:
                with pytest.raises(ValueError, match=r"does not map .* to itself"):
                    given.up_to(symmetry)
        known = {}
        for x, obj in objects.items():
            if obj not in known:
                images = orbit(x, moves, renamings)
                known |= {objects[image]: (obj, len(images)) for image in images}
        yield given.up_to(*moves, *renamings), known


@pytest.mark.parametrize("source", FAMILIES)
def test_random_groups(source):
    given = build(source)
    lex = build(source[:-1].split(", order")[0] + ", order='lex')")
    assert list(given.up_to()) == list(lex)
    for family, known in random_cases(source, 8):
        with noting(repr(family)):
            expected = [obj for obj in lex if known[obj][0] == obj]
            assert type(family) is type(given)
            assert (list(family), family.size) == (expected, len(expected))
            assert list(reversed(family)) == expected[::-1]
            assert family.scores("orbit_size").tolist() == [known[it][1] for it in expected]
            assert [obj for obj in lex if obj in family] == expected
            assert [family.canonical(obj) for obj in lex] == [known[obj][0] for obj in lex]
            rows = family.canonical(lex.to_numpy())
            assert [expected[it] for it in family.rank_many(rows)] == [known[it][0] for it in lex]
            assert pickle.loads(pickle.dumps(family)) == family == build(repr(family))
            assert list(build(repr(family))) == expected


@pytest.mark.parametrize("source", FAMILIES)
def test_samples_are_uniform_over_orbits(source):
    for family, _ in random_cases(source, 3):
        draws, size = 4000, family.size
        seen = Counter(family.sample(draws, rng=0, replace=True))
        assert set(seen) <= set(family)
        spread = sum((seen[obj] - draws / size) ** 2 for obj in family) * size / draws
        assert spread <= size + 6 * math.sqrt(2 * size), family


@pytest.mark.parametrize("source", [it for it in FAMILIES if "'" not in it and "[5" not in it])
def test_laws(source):
    for family, _ in random_cases(source, 1):
        check_laws(family, list(family))


def edge_moves(nodes):
    edges = list(itertools.combinations(range(nodes), 2))
    relabellings = [1, 0, *range(2, nodes)], [*range(1, nodes), 0]
    return [[edges.index(tuple(sorted((p[a], p[b])))) for a, b in edges] for p in relabellings]


def test_published_counts():
    # OEIS A000029, A000013, A000088 and A047780.
    bracelets = [cl.BinaryStrings(n).up_to("rotation", "reversal") for n in range(1, 13)]
    expected = [2, 3, 4, 6, 8, 13, 18, 30, 46, 78, 126, 224]
    assert [it.size for it in bracelets] == [len(list(it)) for it in bracelets] == expected
    flipped = [cl.BinaryStrings(n).up_to("rotation", {0: 1, 1: 0}).size for n in range(1, 11)]
    assert flipped == [1, 2, 2, 4, 4, 8, 10, 20, 30, 56]
    graphs = [cl.Subsets(math.comb(n, 2)).up_to(edge_moves(n)) for n in range(2, 10)]
    assert [it.size for it in graphs] == [2, 4, 11, 34, 156, 1044, 12346, 274668]
    assert len(graphs[5].to_numpy()) == 1044
    turns = [0, 1, 3, 4, 5, 2], [2, 4, 1, 3, 0, 5]
    assert [cl.Product(n, repeat=6).up_to(turns).size for n in range(1, 6)] == [1, 10, 57, 240, 800]
    assert cl.Permutations(6).up_to(turns).size == 30


@pytest.mark.parametrize(
    "source",
    ["Subsets(24, 12)", "MultisetPermutations({0: 3, 1: 4, 2: 5})", "Combinations(90, 87)"],
)
def test_orbit_sizes_add_up(source):
    given = build(source)
    family = given.up_to("rotation", "reversal")
    sizes = family.distribution("orbit_size")
    assert sum(size * count for size, count in sizes.items()) == given.size
    assert sum(sizes.values()) == family.size


def test_large_families_are_counted_and_sampled():
    for given, necklaces in [
        (cl.Subsets(300, 150), cl.Necklaces(300, ones=150)),
        (cl.BinaryStrings(200), cl.Necklaces(200)),
        (cl.MultisetPermutations("aabbbc" * 12), cl.Necklaces.with_content("aabbbc" * 12)),
        (cl.Compositions(150, 30), cl.Necklaces(150, ones=30)),
    ]:
        family = given.up_to("rotation")
        assert family.size == necklaces.size
        assert all(obj in family for obj in family.sample(5, rng=1))
    assert cl.Permutations(40).up_to("rotation", "reversal").size == math.factorial(39) // 2


WALKERS = [
    "Subsets(18, 7).up_to('rotation')",
    "Subsets(12).up_to('reversal')",
    "Product('abc', repeat=8).up_to('rotation', {'a': 'b', 'b': 'a'})",
    "Necklaces(18, ones=8)",
    "LyndonWords(14)",
    "Necklaces.with_content('aaabbbccdd')",
    "Necklaces(80, ones=3)",
]


@pytest.mark.parametrize("source", WALKERS)
def test_threads_share_a_walk(source):
    family = build(source)
    score = cl.Occurrences(family[3][:2])
    keys = slice(None), slice(70, None), slice(5, 400), slice(0, 1)
    encodings = _core.encodings_of(family._spec.listing)

    def results(threads):
        for part in (build(source)[key] for key in keys):
            yield from (part.to_numpy(encoding=it, threads=threads).tolist() for it in encodings)
            yield part.scores(score, threads=threads).tolist()
            yield part.largest(score, 9, threads=threads)
            yield dict(part.distribution(score, "descents", threads=threads))

    expected = list(results(1))
    _core.force_route("Threads", 10**6)
    try:
        assert list(results(3)) == expected
    finally:
        assert _core.force_route(None, 0)


def first_rows(rows, start):
    return [(start, rows[0].tolist())]


@pytest.mark.parametrize("source", WALKERS)
def test_tasks_start_from_milestones(source):
    class Copying(ThreadPoolExecutor):
        def submit(self, *call):
            assert call[-1] is not None
            return super().submit(*pickle.loads(pickle.dumps(call)))

    family = build(source)[11:]
    with Copying(2) as executor:
        found = family.map_reduce(first_rows, operator.add, rows=50, executor=executor)
        assert family.distribution("descents", executor=executor) == family.distribution("descents")
    assert found == build(source)[11:].map_reduce(first_rows, operator.add, rows=50)


def test_a_milestone_spares_the_walk():
    family, deep = cl.Subsets(200, 100).up_to("rotation"), tuple(range(0, 200, 2))
    family._listing.add_milestone(10**15, deep)
    assert family[10**15] == deep


def test_conditions_test_the_representatives():
    family = cl.MultisetPermutations([5, 5, 7, 7, 9, 9]).up_to("rotation", {5: 9, 9: 5})
    kept = family.where("orbit_size", max=6).where("descents", min=2)
    expected = [
        it
        for it in family
        if family.statistic("orbit_size", it) <= 6 and sum(map(operator.gt, it, it[1:])) >= 2
    ]
    assert list(kept) == expected != []
    assert [tuple(kept.items[it] for it in word) for word in kept.indices] == expected
    assert pickle.loads(pickle.dumps(kept.indices[1:])) == kept.indices[1:]
    assert kept.canonical((9, 9, 7, 7, 5, 5)) == (5, 5, 7, 7, 9, 9) not in kept
    assert set(kept.sample(len(expected), rng=0)) == set(expected)


def test_scores_of_selections():
    for family in (cl.Subsets(9, 4).up_to("rotation"), cl.Multisets(5, 6).up_to("reversal")):
        counts = np.array([vector(family, obj) for obj in family])
        matrix = np.random.default_rng(0).integers(-9, 9, (counts.shape[1],) * 2)
        assert np.array_equal(family.to_numpy(encoding="counts"), counts)
        assert np.array_equal(family.scores(cl.Linear(matrix[0])), counts @ matrix[0])
        assert np.array_equal(
            family.scores(cl.Quadratic(matrix)), (counts @ matrix * counts).sum(1)
        )


def test_a_mapping_permutes_the_pool_of_a_selection():
    family = cl.Subsets("abcd", 2).up_to({"a": "c", "c": "a"})
    assert family == cl.Subsets("abcd", 2, order="colex").up_to([2, 1, 0, 3])
    assert list(map("".join, family)) == ["ab", "ac", "ad", "bd"]


def test_canonical_in_other_encodings():
    given = cl.Subsets(12, 5)
    family = given.up_to("rotation")
    ranks = family.rank_many(family.canonical(given.to_numpy()))
    for encoding in ("bitmask", "counts"):
        rows, expected = (it.to_numpy(encoding=encoding) for it in (given, family))
        assert np.array_equal(family.canonical(rows, encoding=encoding), expected[ranks])
        assert np.array_equal(family.canonical(rows[9], encoding=encoding), expected[ranks[9]])
    with pytest.raises(ValueError, match=r"not every row is in Subsets\(12, 5.*row 1"):
        family.canonical([31, 7], encoding="bitmask")
    with pytest.raises(ValueError, match="is not in Subsets"):
        family.canonical((1, 2))


def test_symmetries_as_people_give_them():
    turn, expected = [1, 2, 3, 0], cl.BinaryStrings(4).up_to("rotation")
    for given in (np.array(turn, np.uint8), np.array(turn, float), [turn], np.array([turn, turn])):
        assert cl.BinaryStrings(4).up_to(given) == expected
    named = "rotation", {0: 1, 1: 0}
    assert cl.BinaryStrings(4).up_to(list(named)) == cl.BinaryStrings(4).up_to(*named)
    assert list(cl.Subsets(3, 5).up_to("rotation")) == []
    assert cl.Subsets(3, 5).up_to("rotation").size == 0


@pytest.mark.parametrize(
    ("source", "error", "words"),
    [
        ("Subsets(6, 2).up_to([1, 0])", ValueError, "the 6 items of its pool.* has 2"),
        ("BinaryStrings(3).up_to([[0, 1, 2], [0, 1]])", ValueError, "differ in length"),
        ("BinaryStrings(3).up_to([0, 1, 1])", ValueError, "no permutation.*lacks 2"),
        ("BinaryStrings(3).up_to([2, 3, 1])", ValueError, "counted from 0"),
        ("BinaryStrings(3).up_to([0, 1, 2.5])", ValueError, "2.5"),
        ("BinaryStrings(3).up_to('mirror')", ValueError, "'reversal'"),
        ("Product('ab', repeat=2).up_to(__import__('numpy').array(['b', 'a']))", TypeError, "dict"),
        ("BinaryStrings(3).up_to(3)", TypeError, "not int"),
        ("BinaryStrings(3).up_to({0: 1})", ValueError, "nothing becomes 0"),
        ("BinaryStrings(3).up_to({0: 2, 2: 0})", ValueError, "2 is no item"),
        ("Permutations('aab').up_to({'a': 'b', 'b': 'a'})", ValueError, "in its pool twice"),
        ("Compositions(6, 3).up_to({1: 2, 2: 1})", ValueError, "no mapping"),
        ("Compositions(6).up_to('rotation')", ValueError, "one length"),
        ("DyckWords(3).up_to('reversal')", ValueError, "does not fit"),
        ("Necklaces(4).up_to('reversal')", ValueError, "does not fit"),
        ("Subsets(6, 2)[1:].up_to('rotation')", ValueError, "up_to first"),
        ("Subsets(6, 2).where('sum', max=4).up_to('rotation')", ValueError, "up_to first"),
        ("Subsets(6, 2).up_to('rotation').up_to('reversal')", ValueError, "one call"),
        ("Subsets(6, 2).up_to('rotation').cursor()", ValueError, "Gray code"),
        ("Subsets(6, 2).canonical((0, 1))", ValueError, "from up_to"),
        ("Subsets(6, 2).up_to('rotation').rank((1, 2))", ValueError, "canonical gives"),
        ("Subsets(10, 2).up_to('rotation', {0: 1, 1: 0})", cl.LimitError, "1,000,000"),
        ("Subsets(500, 2).up_to('rotation', {0: 1, 1: 0})", cl.LimitError, "elements"),
    ],
)
def test_refusals(source, error, words):
    with pytest.raises(error, match=words):
        build(source)
