"""Pickles of format 1 must open for ever, so the files in `stored/` are never written again."""

import io
import pickle
import shutil
from math import comb, isnan
from pathlib import Path

import numpy as np
import pytest

import coollex as cl
import fuzz
import reference as ref
import stored_samples as samples
import tree_models as model
from coollex import _storage
from fuzz_storage import OwnNames

STORED = Path(__file__).parent / "stored"


def spelled(items, words):
    return [tuple(items[symbol] for symbol in word) for word in words]


# The source of each stored family, and its objects by definition; a tree stands as its word.
FAMILIES = {
    "Combinations(5, 2)": ref.combinations(5, 2),
    "Subsets(5, 2)": ref.subsets(5, 2),
    "Subsets(range(9, 0, -2), 2)": spelled(range(9, 0, -2), ref.subsets(5, 2)),
    "Subsets(['a', None, [1]], 2)": spelled(["a", None, [1]], ref.subsets(3, 2)),
    "MultisetPermutations([1, 1, 2, 5])": ref.listing([1, 1, 2, 5]),
    "MultisetPermutations({'b': 6, 'a': 1})": spelled("ab", ref.listing([0] + [1] * 6)),
    "DyckWords(4)": ref.dyck_words(4),
    "DyckWords(3, k=3, order='coolk')": ref.coolk_words(3, 3),
    "DyckPrefixes(3, 4, k=3)": ref.dyck_prefixes(3, 4, 3),
    "ReciprocalDyckWords(3, k=3)": ref.reciprocal_dyck_words(3, 3),
    "LukasiewiczWords([3, 1, 0, 0, 0])": ref.lukasiewicz_words([3, 1, 0, 0, 0]),
    "LukasiewiczWords([3, 2, 0], prefixes=True)": ref.lukasiewicz_words([3, 2, 0]),
    "LukasiewiczWords.of_length(4)": ref.lukasiewicz_of_length(4),
    "LukasiewiczWords.of_length(5, [0, 1, 3])": ref.lukasiewicz_of_length(5, [0, 1, 3]),
    "MotzkinWords(5)": ref.motzkin_words(5),
    "MotzkinWords(5, ups=2)": ref.lukasiewicz_words([2, 2, 1, 0, 0]),
    "SchroderWords(3)": ref.schroder_words(3),
    "SchroderWords(3, ups=1)": ref.lukasiewicz_words([2, 1, 1, 0]),
    "BinaryStrings(4, min_ones=1, max_ones=3)": ref.binary_strings(4, 1, 3),
    "Necklaces(8, ones=4)": ref.necklaces(8, 4),
    "LyndonWords(8, ones=4)": ref.necklaces(8, 4, aperiodic=True),
    "BubbleWords(4, ones=2, contains=any, allow_empty=True)": ref.combinations(4, 2),
    "OrderedTrees(5)": ref.dyck_words(4),
    "OrderedTrees(3, allowed_degrees=[1, 2])": [(1, 1, 0, 0), (1, 0, 1, 0)],
    "OrderedTrees.with_content([2, 1, 0])": [
        (1, 0, 1, 1, 0, 0),
        (1, 1, 0, 1, 0, 0),
        (1, 1, 0, 0, 1, 0),
    ],
    "BinaryTrees(4)": ref.dyck_words(4),
    "KaryTrees(3, k=3)": ref.coolk_words(3, 3),
    "DyckWords(4)[3:11]": ref.dyck_words(4)[3:11],
    "BinaryTrees(4)[::-3]": ref.dyck_words(4)[::-3],
    "Necklaces(8, ones=4)[1::2]": ref.necklaces(8, 4)[1::2],
    "Combinations(5, 2)[4:4]": [],
    "Combinations(2, 5)": [],
}


def opened(name):
    return OwnNames(io.BytesIO((STORED / f"{name}-format-1.pickle").read_bytes())).load()


def words_of(objects):
    return [getattr(obj, "word", obj) for obj in objects]


@pytest.mark.parametrize("source", FAMILIES)
def test_stored_families_and_iterators(source):
    family, words = opened("families")[source], FAMILIES[source]
    assert family == eval(source, vars(cl))
    assert words_of(family) == words
    iterator = opened("iterators")[source]
    assert iterator.position == min(2, len(words))
    assert words_of(iterator) == words[2:]


def test_every_family_class_is_stored():
    classes = {value for value in vars(cl).values() if hasattr(value, "unrank")}
    stored = [*opened("families").values(), *opened("orders")]
    stored += [family for family, _ in products_and_partitions()]
    assert set(map(type, stored)) == classes - {cl.Family}


def products_and_partitions():
    return pickle.loads((STORED / "products-format-3.pickle").read_bytes())


def test_stored_products_and_partitions():
    each = zip(samples.PRODUCTS_AND_PARTITIONS, products_and_partitions(), strict=True)
    for source, (family, objects) in each:
        assert family == eval(source, samples.NAMES)
        assert list(family) == objects != []


def test_stored_classes_functions_and_methods():
    stored = pickle.loads((STORED / "callables-format-1.pickle").read_bytes())
    assert stored.pop("partial")(4) == cl.Subsets(4, 2)
    assert type(stored.pop("error")) is cl.LimitError
    assert len(stored) == 473
    assert stored == {source: eval(source, vars(cl)) for source in stored}


def test_a_stored_dask_array_still_finds_its_chunks():
    chunk = pickle.loads(b"ccoollex._dask_array\n_chunk\n.")
    assert chunk(cl.DyckWords(3), 4, 5).tolist() == [[1, 1, 1, 0, 0, 0]]


def test_new_pickles_of_classes_and_methods_name_no_private_module():
    values = [cl.DyckWords, cl.DyckWords.rank, cl.OrderedTree.from_parents, cl.plot_rows]
    assert b"coollex._" not in pickle.dumps([*values, cl.LimitError("cause")])


def test_stored_ranks_past_a_machine_word():
    big = opened("others")
    size = comb(200, 100)
    assert big["slice"].ranks == range(10**50, size, 10**45)
    assert big["iterator"].position == size - 1
    assert list(big["iterator"]) == [(1,) * 100 + (0,) * 100]


def test_stored_slices_past_the_limit_on_sizes():
    *slices, iterator = pickle.loads((STORED / "slices-format-2.pickle").read_bytes())
    family = cl.DyckWords(600_000)
    assert slices == [family[2:], family[-4:], family[::-3]]
    assert (iterator.position, next(iterator)) == (2, family[-3])


def test_a_stored_repeated_nan_is_still_one_item():
    family = opened("others")["nan"]
    assert [tuple(map(isnan, word)) for word in family] == spelled((1, 0), ref.listing([0, 0, 1]))


def test_stored_orders_and_selections():
    assert opened("orders") == [
        cl.Subsets("abcd", 2, order="lex")[1:4],
        cl.KaryTrees(3, k=3, order="colex"),
        cl.Permutations(5, 2),
        cl.MultisetPermutations("aabc", 2, order="lex"),
        cl.Multisets("ab", 3),
        cl.Submultisets([7, 7, 9], 2, order="colex"),
        cl.Compositions(9, 3, min_part=0, max_part=4),
    ]


def test_a_stored_path():
    assert opened("path").points == ((0, 0), (1, 1), (3, 1), (4, 0))


def test_stored_trees():
    trees = opened("trees")
    assert [(type(tree), tree.to_nested()) for tree in trees] == [
        (cl.OrderedTree, ()),
        (cl.OrderedTree, (((),), ())),
        (cl.BinaryTree, None),
        (cl.BinaryTree, (None, (None, None))),
        (cl.KaryTree, model.nested((1, 0, 1, 0, 0, 0), 3)),
    ]


@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
def test_round_trips_in_every_protocol(protocol):
    values = [eval(source, vars(cl)) for source in FAMILIES]
    values += [*opened("trees"), cl.Subsets(np.eye(3, dtype=np.int8), 2)]
    assert pickle.loads(pickle.dumps(values, protocol)) == values


def test_a_pickle_holds_parameters_and_needs_no_count():
    family = cl.DyckWords(5 * 10**6)
    assert len(pickle.dumps(iter(family[:10]))) < 300
    assert pickle.loads(pickle.dumps(family)) == family


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        ("restore_family(4, 'DyckWords', (3,), {}, None)", ValueError, "format 4.*later release"),
        ("restore_family(1, 'reverse_complement', ('1',), {}, None)", ValueError, "stored name"),
        ("restore_family(1, 'DyckWords.of_length', (3,), {}, None)", ValueError, "stored name"),
        ("restore_family(1, 'Family', (), {}, None)", ValueError, "stored name"),
        ("restore_family(1, 'DyckWords', 3, {}, None)", TypeError, "stored arguments"),
        ("restore_family(1, 'DyckWords', (3,), {}, range(6))", ValueError, "lie outside"),
        ("restore_family(1, 'DyckWords', (3,), {}, range(-1, 2))", ValueError, "lie outside"),
        ("restore_family(1, 'DyckWords', (3,), {}, [0])", TypeError, "stored ranks"),
        ("restore_iterator(1, cl.DyckWords(3), 6)", IndexError, "rank 6 is out of range"),
        ("restore_iterator(1, [], 0)", TypeError, "needs a family"),
        ("restore_tree(1, 'BinaryTree', bytes([0, 1]), {})", ValueError, "dips below zero"),
        ("restore_tree(1, 'BinaryTrees', b'', {})", ValueError, "stored name"),
        ("restore_repeats(1, (0,), (10**30,))", ValueError, "at most 10,000,000"),
    ],
)
def test_damaged_state_names_its_cause(call, error, message):
    with pytest.raises(error, match=message):
        eval(call, {**vars(_storage), "cl": cl})


@pytest.mark.parametrize("target", fuzz.TARGETS)
def test_a_short_fuzz(target):
    outcomes = {fuzz.run_case(target, 0, case) for case in range(1000)}
    assert outcomes >= {"accepted", "refused"}


@pytest.mark.parametrize("source", samples.MISREAD_IN_FORMAT_2)
def test_a_condition_of_format_2_keeps_the_members_that_it_had(source):
    family, members = pickle.loads((STORED / "members-format-2.pickle").read_bytes())[source]
    for copy in (family, pickle.loads(pickle.dumps(family))):
        assert list(getattr(copy, "indices", copy)) == members
        assert copy == family


@pytest.mark.parametrize("source", samples.FORMAT_3)
def test_values_of_format_3(source):
    stored = pickle.loads((STORED / "values-format-3.pickle").read_bytes())[source]
    value = eval(source, samples.NAMES)
    assert (stored, repr(stored)) == (value, repr(value))
    assert value.__reduce__()[1][0] == 3


def test_what_format_2_can_say_is_written_in_it():
    reals = cl.Subsets(np.float32(np.sqrt(np.arange(50))), 2)
    for value in (
        cl.Linear([0.5]),
        reals.where("sum", max=3),
        reals.where("sum", max=3, tolerance=1),
    ):
        assert value.__reduce__()[1][0] == 2


def test_a_checkpoint_goes_on_with_the_members_that_it_had(tmp_path, capsys):
    path = shutil.copy(STORED / "checkpoint-of-prices-format-2.pickle", tmp_path / "run")
    with pytest.warns(RuntimeWarning, match="members that it had"):
        [best] = samples.interrupted_search(path, False)
    assert best.score == pytest.approx(20.01)
    path = shutil.copy(STORED / "checkpoint-of-prices-format-3.pickle", tmp_path / "run")
    assert samples.interrupted_search(path, False)[0].score == 20
    assert capsys.readouterr().err.count("resumed") == 2


def test_a_checkpoint_for_other_weights_says_so(tmp_path):
    def search(weights):
        samples.calls[:] = [True]
        family = cl.Subsets(300, 2).where(cl.Linear(weights), min=0)
        return family.largest(samples.spread, checkpoint=tmp_path / "run")

    with pytest.raises(KeyboardInterrupt):
        search(np.arange(300))
    with pytest.raises(ValueError, match="with other weights"):
        search(np.arange(300) + 1)


def test_stored_rules():
    stored = pickle.loads((STORED / "rules-format-3.pickle").read_bytes())
    assert stored["family"] == samples.under_rules()
    assert list(stored["family"]) == stored["members"]


def test_stored_symmetries():
    stored = pickle.loads((STORED / "symmetries-format-3.pickle").read_bytes())
    assert stored["family"] == samples.up_to_symmetry()
    assert list(stored["family"]) == stored["members"]
    assert list(stored["iterator"]) == stored["members"][2:]


def test_a_stored_search_goes_on(tmp_path, capsys):
    path = shutil.copy(STORED / "checkpoint-of-a-search-format-3.pickle", tmp_path / "run")
    assert samples.ten_best(checkpoint=path) == samples.ten_best()
    assert "resumed the search" in capsys.readouterr().err
