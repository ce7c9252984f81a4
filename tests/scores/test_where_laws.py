"""Random families with random conditions, against filtering the parent's listing."""

import pickle

import numpy as np
import pytest

import coollex as cl
from catalogue import GROUPS, build, in_order
from coollex._core import encodings_of
from laws import check_laws, words
from random_scores import check_scores, in_any_order, random_conditions

#: Large enough that tables of counts and of rows are made unasked.
MIDDLING = [
    "Combinations(18, 9)",
    "Subsets(18, 8)",
    "Subsets(200, 2)",
    "BinaryStrings(15)",
    "DyckWords(11)",
    "DyckWords(7, k=3, order='coolk')",
    "MotzkinWords(13)",
    "SchroderWords(8)",
    "MultisetPermutations(range(8))",
    "MultisetPermutations([0.5] * 4 + [-2] * 4 + [7.25] * 3)",
    "OrderedTrees(12, allowed_degrees=[1, 2, 3])",
    "Multisets(10, 8)",
    "Permutations(9, 5)",
    "Compositions(20, 7)",
    "Compositions(200, 3)",
    "Necklaces(20, ones=9)",
    "Product(7, 3, 12, 5, 9)",
    "Product(3, repeat=9, order='gray')",
    "Product([2.5, -1, 4], [10, 20], range(-3, 9), repeat=2)",
    "Subsets(15)",
    "Multisets(8, range(2, 8))",
    "Permutations(8, range(6))",
    "Product([2.5, -1, 4], repeat=range(3, 10))",
    "Partitions(40)",
    "Partitions(70, 6, distinct=True)",
    "Compositions(16)",
    "Compositions(26, 7, min_part=[0, 1, 2, 0, 3, 1, 1], max_part=[9, 1, 9, 6, 12, 5, 7])",
    "SetPartitions(9)",
    "SetPartitions(12, sizes=[3, 3, 2, 4])",
]
LARGE = [
    "Combinations(23, 11)",
    "Subsets(22, 10)",
    "Subsets(300, 2)",
    "Combinations(70, 67)",
    "BinaryStrings(20)",
    "DyckWords(13)",
    "DyckWords(9, k=3, order='coolk')",
    "ReciprocalDyckWords(9, k=3)",
    "DyckPrefixes(14, 10)",
    "MotzkinWords(16)",
    "SchroderWords(9)",
    "LukasiewiczWords.of_length(12)",
    "LukasiewiczWords([0] * 6 + [1, 1, 2, 2, 3, 4], prefixes=True)",
    "MultisetPermutations(range(9))",
    "MultisetPermutations([2, 2, 2, 9, 9, 9, 30, 30, 30, 31, 31, 40])",
    "MultisetPermutations([0.5] * 6 + [-2] * 5 + [7.25] * 4)",
    "OrderedTrees(13)",
    "OrderedTrees(14, allowed_degrees=[1, 2, 3])",
    "BinaryTrees(12)",
    "Multisets(12, 10)",
    "Multisets(700, 2)",
    "Submultisets([*range(0, 28, 2)] * 3, 9)",
    "Permutations(11, 6)",
    "MultisetPermutations([*range(6)] * 3, 7)",
    "Compositions(25, 8)",
    "Compositions(400, 3)",
    "Compositions(33, 8, min_part=0, max_part=6)",
    "Necklaces(22, ones=10)",
]


@pytest.mark.parametrize("group", GROUPS)
@pytest.mark.parametrize("count", [3, pytest.param(12, marks=pytest.mark.slow)])
def test_the_laws_hold(group, count):
    rng = np.random.default_rng(len(group))
    parents = [parent for parent in (in_any_order(it, rng) for it in GROUPS[group]) if parent]
    sizes = np.array([min(parent.size, 100) ** 0.5 for parent in parents])
    for number in rng.choice(len(parents), count, p=sizes / sizes.sum()):
        parent = parents[number]
        family, keep = random_conditions(parent, rng)
        try:
            check_laws(family, [word for word, it in zip(words(parent), keep, strict=True) if it])
            check_scores(family, parent, keep, rng)
            assert type(family) is type(parent)
            assert pickle.loads(pickle.dumps(family[1::2])) == family[1::2] != parent[1::2]
        except BaseException as error:
            error.add_note(f"in {family!r}")
            raise


def check_large(parent, rng):
    family, keep = random_conditions(parent, rng)

    def fresh():
        return pickle.loads(pickle.dumps(family))

    try:
        rows = parent.to_numpy()[keep]
        assert fresh().size == len(rows)
        assert np.array_equal(fresh().to_numpy(), rows)
        assert np.array_equal(np.concatenate([rows[:0], *fresh().batches(997)]), rows)
        assert np.array_equal(fresh()[::-1].to_numpy(), rows[::-1])
        assert np.array_equal(fresh()[len(rows) // 3 :: 41].to_numpy(), rows[len(rows) // 3 :: 41])
        encoding = str(rng.choice(encodings_of(parent._spec.listing)))
        encoded = parent.to_numpy(encoding=encoding)[keep]
        assert np.array_equal(family.to_numpy(encoding=encoding), encoded)
        if len(rows):
            ranks = rng.integers(len(rows), size=20)
            assert np.array_equal(fresh().unrank_many(ranks), rows[ranks])
            assert np.array_equal(fresh().rank_many(rows[ranks]), ranks)
            sample = fresh().sample_numpy(20, rng=1, replace=True)
            assert np.array_equal(family.sample_numpy(20, rng=1, replace=True), sample)
            assert keep[parent.rank_many(sample)].all()
        check_scores(family, parent, keep, rng)
    except BaseException as error:
        error.add_note(f"in {family!r}")
        raise


@pytest.mark.parametrize("source", MIDDLING)
def test_large_families_agree_with_a_mask(source):
    rng = np.random.default_rng(len(source))
    for _ in range(2):
        check_large(in_any_order(source, rng), rng)


@pytest.mark.parametrize("order", ["coollex", "lex", "colex"])
@pytest.mark.parametrize(
    ("source", "encoding"),
    [
        ("Compositions(20, 7)", "word"),
        ("Compositions(35, 6, min_part=3)", "word"),
        ("Compositions(12, 7, min_part=0, max_part=5)", "word"),
        ("Compositions(300, 3, min_part=0)", "word"),
        ("Compositions(300, 3, min_part=2)", "word"),
        ("Compositions(770, 3, min_part=250)", "word"),
        ("Multisets(10, 8)", "counts"),
        ("Multisets(3, 300)", "counts"),
        ("Submultisets([*range(9)] * 3, 10)", "counts"),
    ],
)
def test_rows_of_counts_under_a_condition(source, encoding, order):
    parent = build(in_order(source, order))
    score = cl.Linear(np.arange(parent.to_numpy(encoding=encoding).shape[1]) % 3)
    values = parent.scores(score)
    family = parent.where(score, max=int(np.median(values)))
    rows = parent.to_numpy(encoding=encoding)[values <= int(np.median(values))]
    for key in (slice(None), slice(None, None, -1), slice(7, -9, 5)):
        assert np.array_equal(family[key].to_numpy(encoding=encoding), rows[key])


@pytest.mark.slow
@pytest.mark.parametrize("source", LARGE)
def test_many_more_conditions(source):
    for seed in range(25):
        rng = np.random.default_rng(seed)
        check_large(in_any_order(source, rng), rng)


@pytest.mark.parametrize("order", ["coollex", "lex", "colex"])
@pytest.mark.parametrize(
    "source",
    [
        "Compositions(24, 7)",
        "Compositions(70, 4)",
        "Compositions(20, 8, min_part=0, max_part=5)",
        "Compositions(3, 70, min_part=0)",
        "MotzkinWords(14)",
        "LukasiewiczWords.of_length(10)",
        "SchroderWords(8)",
        "BinaryStrings(15)",
        "Permutations(35, 2)",
        "MultisetPermutations([*range(35)] * 2, 2)",
        pytest.param("Permutations(50, 3)", marks=pytest.mark.slow),
        pytest.param("MultisetPermutations([*range(50)] * 2, 3)", marks=pytest.mark.slow),
    ],
)
def test_every_name_is_counted_where_contents_differ(source, order):
    parent = build(in_order(source, order))
    rows = parent.to_numpy()
    for name in parent.statistics:
        values = parent.statistic(name, rows)
        for bound in np.quantile(values, [0.1, 0.9], method="lower"):
            family, kept = parent.where(name, min=bound), rows[values >= bound]
            walks = (source, order, name) == ("SchroderWords(8)", "colex", "descent_sum")
            assert family.random_access != walks
            assert np.array_equal(family[:3].to_numpy(), kept[:3]), name
            assert np.array_equal(family.to_numpy(), kept), name
            assert family.size == len(kept)
            assert family.rank(family[len(kept) // 3]) == len(kept) // 3
            assert family.largest(name)[0].rank == np.argmax(values[values >= bound])


@pytest.mark.parametrize(
    ("source", "name", "bound"),
    [
        ("Compositions(40, 20)", "inversions", 60),
        ("MotzkinWords(40)", "inversions", 250),
        ("SchroderWords(30)", "height", 4),
    ],
)
def test_every_order_counts_alike_past_any_listing(source, name, bound):
    families = [
        build(in_order(source, it)).where(name, max=bound) for it in ("coollex", "lex", "colex")
    ]
    assert len({family.size for family in families}) == 1
    for family in families:
        rank = family.size // 3
        assert family.rank(family[rank]) == rank > 10**8
        assert list(family[rank:][:2]) == [family[rank], family[rank + 1]]


@pytest.mark.parametrize("order", ["lex", "colex"])
def test_a_search_sees_inversions_that_are_told_of_late(order):
    pairs = cl.Permutations(1000, 3, order=order).where("inversions", min=2)
    assert pairs[0] == {"lex": (1, 2, 0), "colex": (2, 1, 0)}[order]
