"""A fuzzer of stored state."""

import copy
import functools
import io
import itertools
import math
import pickle
import pickletools
import re
from collections.abc import Sequence

import numpy as np

import coollex as cl
from clear_errors import Overrun, require_clear
from coollex import _storage
from fuzz_text import languages

TREES = (cl.OrderedTree, cl.BinaryTree, cl.KaryTree)


@functools.cache
def originals():
    wholes = [family for family, *_ in languages()] + [
        cl.DyckWords(40, k=3, order="coolk"),
        cl.DyckPrefixes(5, 3),
        cl.ReciprocalDyckWords(3, k=3),
        cl.LukasiewiczWords({0: 1, 3: 2}, prefixes=True),
        cl.LukasiewiczWords.of_length(6, [0, 1, 3]),
        cl.MotzkinWords(7, ups=2),
        cl.SchroderWords(4, ups=2),
        cl.BinaryStrings(70, min_ones=2, max_ones=60),
        cl.LyndonWords(8, ones=4),
        cl.Necklaces(7),
        cl.Necklaces.with_content("aabc"),
        cl.BubbleWords(6, ones=3, contains=any),
        cl.Subsets(["a", None, [1]], 2),
        cl.Subsets(range(3, 30, 4), 3),
        cl.MultisetPermutations({"a": 9, "b": 2}),
        cl.MultisetPermutations([math.nan, math.nan, 1.5]),
        cl.OrderedTrees(7, allowed_degrees=[1, 2]),
        cl.OrderedTrees.with_content([3, 2, 0, 0, 0]),
        cl.BinaryTrees(50),
        cl.KaryTrees(4, k=3),
    ]
    # Format 2.
    wholes += [
        cl.DyckWords(9, order="lex").where("height", max=4).where("peaks", equals=3),
        cl.Subsets([0.5, 2.0, -1.0, 7.0], 2).where("sum", min=1.0, tolerance=0.25).indices,
        cl.Combinations(6, 3).where(cl.Linear(range(6)), max=7),
        cl.Compositions(9, 3).where(cl.Quadratic(np.eye(3, dtype=int)), min=30),
        cl.MotzkinWords(8).where(cl.Occurrences("()", "(.)"), max=0),
        cl.Multisets("abc", 3, order="colex"),
        cl.Permutations(5, 3),
    ]
    families = [part for whole in wholes for part in (whole, whole[1:], whole[::-2])]
    iterators = [iter(family) for family in families[::2]]
    for iterator in iterators:
        next(iterator, None)
    trees = [cl.OrderedTree("110010"), cl.BinaryTree("1010"), cl.KaryTree("101000", k=3)]
    scores = [cl.Linear([1.5, 2]), cl.Quadratic([[1, 2], [3, 4]]), cl.Occurrences("11", (0, 1))]
    return families + iterators + (trees + scores) * 5


NUMBERS = [0, 1, 2, 3, 7, 64, 255, 256, 1000, -1, 10**7 + 1, 10**5000]
NUMBERS += [2**bits + offset for bits in (31, 32, 48, 63, 64, 128) for offset in (-1, 0)]
JUNK = [None, True, 1.5, math.nan, "", "10", "coolk", b"", b"\1\0", (), [], {}, [[]], {1: 1}, any]
NAMES = [*cl.__all__, "OrderedTrees.with_content", "LukasiewiczWords.of_length", "DyckWords."]
KEYWORDS = ["k", "order", "ups", "ones", "symbols", "prefixes", "max_ones", "allowed_degrees", 0]
KEYWORDS += ["min", "max", "equals", "tolerance", "min_part", "max_part"]


def quick(values):
    """Millions of items are within the limit, and so slow to take that it looks like a hang."""
    return values if values[10**7 :] else values[:2000]


def mutate_value(value, rng):
    def number():
        return rng.choice(NUMBERS) * rng.choice((1, 1, 1, -1))

    if rng.random() < 0.1:
        return rng.choice([*JUNK, number(), quick(range(number(), number(), number() or 1))])
    if isinstance(value, int):
        return rng.choice((value + rng.randint(-3, 3), number()))
    if isinstance(value, str):
        return rng.choice(NAMES)
    if isinstance(value, bytes):
        return mutate_bytes(value, rng)
    if isinstance(value, range):
        bounds = [value.start, value.stop, value.step]
        place = rng.randrange(3)
        bounds[place] = rng.choice((bounds[place] + rng.randint(-3, 3), number()))
        return quick(range(*bounds[:2], bounds[2] or 1))
    if isinstance(value, dict):
        key = rng.choice([*value, *value, rng.choice(KEYWORDS), rng.choice(NUMBERS)])
        if key in value and rng.random() < 0.2:
            return {kept: value[kept] for kept in value if kept != key}
        return {**value, key: mutate_value(value.get(key, 2), rng)}
    if isinstance(value, (tuple, list)) and value:
        place = rng.randrange(len(value))
        middle = [mutate_value(value[place], rng)] * rng.choice((1, 1, 1, 1, 1, 0, 2))
        return type(value[:])([*value[:place], *middle, *value[place + 1 :]])
    other = rng.choice([quick(range(number(), number())), rng.choice(originals())])
    # As an item, an iterator would equal no copy of itself.
    return None if hasattr(other, "seek") else other


def mutate_bytes(data, rng):
    cut = rng.randint(0, len(data))
    if rng.random() < 0.1:
        return data[:cut]
    old = data[cut] if cut < len(data) else 0
    byte = rng.choice((0, 1, 255, old + 1, old - 1, rng.randrange(256))) % 256
    return data[:cut] + bytes([byte]) * rng.choice((1, 1, 1, 0)) + data[cut + 1 :]


def guarded(restore):
    """Holds our functions to a clear exception; what `pickle` itself raises is its own affair."""

    def call(*args):
        try:
            return restore(*args)
        except Exception as error:
            require_clear(error)
            raise

    return call


class OwnNames(pickle.Unpickler):
    """Loads no global but the `restore_` functions and three harmless built-ins."""

    def find_class(self, module, name):
        if module == "coollex._storage" and name.startswith("restore_"):
            return guarded(getattr(_storage, name))
        if module == "builtins" and name in ("range", "slice", "any"):
            return super().find_class(module, name)
        raise pickle.UnpicklingError(f"{module}.{name} is not ours")


def strains_pickle_itself(data):
    """Whether CPython would allocate by a corrupt number, or write into an object of ours."""
    try:
        for opcode, argument, _ in pickletools.genops(data):
            if opcode.name == "BUILD" or (opcode.name.endswith("PUT") and argument > 10**4):
                return True
    except Exception as error:
        return "bytearray8" in str(error)
    return False


def check_restored(value):
    """Whatever was opened must be sound: it agrees with itself and is stored again unchanged."""
    if isinstance(value, TREES):
        arity = len(value.children(0)) if value and type(value) is not cl.OrderedTree else 2
        heights = list(itertools.accumulate((arity * bit - 1 for bit in value.word), initial=0))
        assert min(heights) == heights[-1] == 0
        assert copy.deepcopy(value) == value
    elif type(value).__name__ == "FamilyIterator":
        _, (_, family, position) = value.__reduce__()
        assert list(itertools.islice(value, 2)) == list(family[position : position + 2])
    elif isinstance(value, Sequence) and hasattr(value, "unrank"):
        assert repr(value)
        assert copy.deepcopy(value) == value
        first = list(itertools.islice(value, 2))
        assert bool(first) == bool(value)
        words = getattr(value, "indices", value)
        for rank, word in enumerate(itertools.islice(words, 2)):
            assert word in words
            assert words[rank] == word


def fuzz_storage(rng):
    original = rng.choice(originals())
    mutations = rng.choice((1, 1, 1, 2, 3))
    if rng.random() < 0.6:
        restore, args = original.__reduce__()
        args = list(args)
        for _ in range(mutations):
            place = rng.randrange(rng.random() > 0.02, len(args))
            args[place] = mutate_value(args[place], rng)
        load = functools.partial(guarded(restore), *args)
    else:
        data = pickle.dumps(original, rng.choice((3, 4, 5)))
        for _ in range(mutations):
            data = mutate_bytes(data, rng)
        if strains_pickle_itself(data):
            return "skipped"
        load = OwnNames(io.BytesIO(data)).load
    try:
        value = load()
    except AssertionError:
        raise
    except Overrun:
        # These check stored ranks by walking or searching, which may take as long as it likes.
        if re.search("BubbleWords|Necklaces|Lyndon|restore_where", repr(original.__reduce__())):
            return "walked"
        raise
    except Exception:
        return "refused"
    if isinstance(value, cl.Family) and ".where(<built-in" in repr(value):
        # A function that is unfit for rows raises its own exception, which passes through.
        return "skipped"
    try:
        check_restored(value)
    except Overrun:
        # `Necklaces(256)[2**63:]` opens at once, and walks to its start when it is first used.
        if isinstance(value, cl.Family) and not (value.random_access or value._listing.is_whole):
            return "walked"
        raise
    except RecursionError:
        # A changed byte can make an item a list that holds itself, and `==` fails on such a list.
        if "[...]" not in repr(value):
            raise
    return "accepted"
