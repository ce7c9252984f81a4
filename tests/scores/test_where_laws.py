"""Random families with random conditions, against filtering the parent's listing."""

import pickle
from collections import Counter

import numpy as np
import pytest

import coollex as cl
from catalogue import FAMILIES, build, in_order
from laws import SELECTIONS, check_laws, words

GROUPS = {}
for source in FAMILIES:
    GROUPS.setdefault(source.partition("(")[0], []).append(source)

TREES = (cl.OrderedTrees, cl.BinaryTrees, cl.KaryTrees)
#: Large enough for tables of counts and of rows, and for counted distributions.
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


def in_any_order(source, rng):
    order = rng.choice(["", "lex", "colex"])
    is_sortable = order and not source.startswith(("Necklaces", "Lyndon", "Bubble"))
    return build(in_order(source, str(order)) if is_sortable else source)


def first_symbols(rows):
    return rows[:, :3].astype(np.int64).sum(axis=1)


def random_score(family, rng):
    """A score, and whether it is local."""
    kinds = ["name", "name", "function"]
    if not isinstance(family, TREES):
        kinds += ["ints", "wide ints", "reals", "reals", "quadratic", "factors"]
    side = family._spec.listing.dimension
    has_positions = not (family._spec.listing.padded and family._spec.order == "colex")
    match rng.choice(kinds):
        case "name":
            name = str(rng.choice(family.statistics))
            is_plain = isinstance(family, cl.OrderedTrees) and "degrees" not in repr(family)
            is_plain = is_plain and "content" not in repr(family)
            is_depth = isinstance(family, TREES) and name in ("height", "path_length")
            if name == "descent_sum":
                return name, has_positions
            return name, name not in ("dinv", "bounce") and (is_plain or not is_depth)
        case "function":
            return first_symbols, False
        case "ints":
            return cl.Linear(rng.integers(-3, 4, side)), has_positions
        case "wide ints":
            return cl.Linear(rng.integers(-999, 999, side)), has_positions
        case "reals":
            return cl.Linear(rng.normal(size=side)), has_positions
        case "quadratic":
            return cl.Quadratic(rng.integers(-3, 4, (side, side))), False
    word = (1, 1) if isinstance(family, SELECTIONS) else family[int(rng.integers(family.size))]
    return (cl.Occurrences(word[:2], word[-3:]), True) if word else ("descents", True)


def random_conditions(parent, rng):
    """The family, and a mask of the parent's ranks. Bounds are values that occur, so they tie."""
    family, keep, is_ranked = parent, np.ones(parent.size, bool), parent.random_access
    for _ in range(rng.integers(1, 4)):
        score, is_local = random_score(parent, rng)
        values = parent.scores(score)
        low, high = np.sort(rng.choice(values[keep] if keep.any() else values, 2))
        bounds = [
            {"min": low},
            {"max": high},
            {"min": low, "max": high},
            {"equals": low},
            {"max": np.quantile(values, 0.02, method="lower")},
            {"min": low + 1, "max": high},
        ][rng.integers(6)]
        keep &= values >= bounds.get("min", bounds.get("equals", values.min()))
        keep &= values <= bounds.get("max", bounds.get("equals", values.max()))
        family, is_ranked = family.where(score, **bounds, tolerance=0), is_ranked and is_local
    assert family.random_access or not is_ranked
    return family, keep


def check_scores(family, parent, keep, rng):
    is_bounded = rng.random() < 0.3
    score = family._spec.conditions[0].score if is_bounded else random_score(parent, rng)[0]
    values = parent.scores(score)[keep]
    start, stop = np.sort(rng.integers(0, len(values) + 1, 2)).tolist()
    for key in (slice(None), slice(start, stop), slice(stop, start, -1)):
        part, own = family[key], values[key]
        assert np.array_equal(part.scores(score), own), (key, score)
        for method, keys in ((part.largest, -own), (part.smallest, own)):
            ranks = np.argsort(keys, kind="stable")[:4].tolist()
            assert [it[:2] for it in method(score, 4)] == [(own[r], r) for r in ranks], (key, score)
        if own.dtype == np.int64:
            assert part.distribution(score) == Counter(own.tolist()), (key, score)


@pytest.mark.parametrize("group", GROUPS)
def test_the_laws_hold(group):
    rng = np.random.default_rng(len(group))
    parents = [parent for parent in (in_any_order(it, rng) for it in GROUPS[group]) if parent]
    sizes = np.array([min(parent.size, 100) ** 0.5 for parent in parents])
    for number in rng.choice(len(parents), 12, p=sizes / sizes.sum()):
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
        encoding = str(rng.choice(parent._spec.listing.encodings))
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


@pytest.mark.parametrize("source", LARGE)
def test_large_families_agree_with_a_mask(source):
    rng = np.random.default_rng(len(source))
    for _ in range(3):
        check_large(in_any_order(source, rng), rng)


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
        "Permutations(50, 3)",
        "MultisetPermutations([*range(50)] * 2, 3)",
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
