"""Seeded fuzzers of the readers of words and trees, and of stored state.

    python tests/support/fuzz.py parser --seconds 600
    python tests/support/fuzz.py storage --seed 7 --start 1234 --cases 1    # repeat one case

A case passes with a correct result or a clear exception. Each case has its own seed.
"""

import argparse
import ast
import copy
import faulthandler
import functools
import io
import itertools
import math
import pickle
import pickletools
import random
import re
import signal
import time
import unicodedata
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

import coollex as cl
import reference as ref
from coollex import _storage

TREES = (cl.OrderedTree, cl.BinaryTree, cl.KaryTree)
CPU_SECONDS_PER_CASE = 20
# Signs that an exception came from a slip inside the library rather than from a check.
UNCLEAR = re.compile(
    r"NoneType' object|unhashable|not supported between|Exceeds the limit|^argument '"
)


def require_clear(error):
    clear = isinstance(error, (ValueError, TypeError, IndexError))
    public = type(error).__name__ != "NotMember"
    if not (clear and public and 10 < len(str(error)) < 1000) or UNCLEAR.search(str(error)):
        raise AssertionError(f"unclear exception: {error!r}") from error


# The parser


@functools.cache
def languages():
    """A family, its words by definition, and the symbols that rise and that are level."""
    wide = [10, 1] + [0] * 9
    return [
        (cl.DyckWords(0), [()], 1, None),
        (cl.DyckWords(1), ref.dyck_words(1), 1, None),
        (cl.DyckWords(4), ref.dyck_words(4), 1, None),
        (cl.DyckWords(3, k=3), ref.dyck_words(3, 3), 1, None),
        (cl.Combinations(5, 2), ref.combinations(5, 2), 1, None),
        (cl.BinaryStrings(4), ref.binary_strings(4), 1, None),
        (cl.Necklaces(7, ones=3), ref.necklaces(7, 3), 1, None),
        (cl.MotzkinWords(5), ref.motzkin_words(5), 2, 1),
        (cl.SchroderWords(3), ref.schroder_words(3), 2, 1),
        (cl.LukasiewiczWords(wide), ref.lukasiewicz_words(wide), 10, 1),
        (cl.MultisetPermutations([1, 1, 11, 111]), ref.listing([1, 1, 11, 111]), None, None),
        (cl.MultisetPermutations([-1, 1, 300]), ref.listing([-1, 1, 300]), None, None),
        (cl.Subsets(13, 2), ref.subsets(13, 2), None, None),
        (cl.OrderedTrees(5), ref.dyck_words(4), 1, None),
    ]


def spellings(word, up, flat):
    row = np.array(word, np.int16)
    forms = [" ".join(map(str, word)), ",".join(map(str, word)), str(word), str(list(word))]
    forms += [str(row), repr(row), str(list(row)), repr(row * 1.0)]
    forms += [" ".join(f"{symbol:.18e}" for symbol in word), ",".join(f'"{s}"' for s in word)]
    if all(0 <= symbol <= 9 for symbol in word) and (up or len(word) < 2):
        forms.append("".join(map(str, word)))
    if up:
        for letters in ("(.)", "UFD", "uhd"):
            forms.append("".join(letters[(up, flat, 0).index(symbol)] for symbol in word))
    return forms


FRAGMENTS = [
    *"0011129 ,;()[]{}.-+_'\"UDFHudx\t\n\0\\",
    *"\ufeff\u200b\xa0\u2212\uff11\uff08\u0661\xb2\u2026\u201c\u201d\ud800\U0001f600\xdf\ufb00",
    *("255", "256", "4294967296", "True", "False", "array(", "np.uint8(", "dtype=", "...", "1e0"),
    *("9" * 700, "1" * 5000, "(" * 3000, " " * 3000, "[1," * 500),
]


def mutate_text(text, rng):
    cut = rng.randint(0, len(text))
    end = min(len(text), cut + rng.choice((0, 0, 1, 1, 3)))
    piece = rng.choice(("", rng.choice(FRAGMENTS), text[cut:end] * 2, text[cut:end][::-1]))
    return text[:cut] + piece + text[end:]


def readings(text, up, flat):
    """Every word that the text could fairly mean, whatever its punctuation."""
    text = re.sub("[\ufeff\u200b]", "", unicodedata.normalize("NFKC", text)).replace("\u2212", "-")
    yield tuple({"(": up, ".": flat, ")": 0}[c] for c in text if c in "(.)")
    yield tuple({"U": up, "D": 0}.get(c, flat) for c in text.upper() if c in "UDFH")
    text = (
        re.sub(r"dtype=[^)]*|(int|float)\d+", "", text).replace("True", "1").replace("False", "0")
    )
    yield tuple(map(int, re.findall("[0-9]", text)))
    yield tuple(map(int, re.findall("-?[0-9]{1,600}", text)))
    yield tuple(
        map(Fraction, re.findall(r"-?[0-9]{1,600}\.?[0-9]{0,600}(?:e[-+]?[0-9]{1,3})?", text))
    )


def fuzz_parser(rng):
    family, words, up, flat = rng.choice(languages())
    rank = rng.randrange(len(words))
    text = rng.choice(spellings(words[rank], up, flat))
    assert family.rank(text) == rank, text
    for _ in range(rng.choice((1, 1, 2, 3, 8))):
        text = mutate_text(text, rng)

    for read in (
        lambda: family.parse(text, "rises"),
        lambda: cl.BinaryTree(text),
        lambda: cl.OrderedTree.from_degrees(text),
        lambda: cl.OrderedTree.from_parents(text),
        lambda: cl.LukasiewiczWords(text),
    ):
        try:
            read()
        except Exception as error:
            require_clear(error)
    try:
        word = words[family.rank(text)]
    except ValueError as error:
        require_clear(error)
        assert text not in family, text
        return "refused"
    meant = [tuple(s for s in reading if s != cl.PAD) for reading in readings(text, up, flat)]
    if isinstance(family, cl.Subsets):
        meant = [tuple(sorted(reading)) for reading in meant if None not in reading]
    assert word in meant, (text, word)
    assert text in family, text
    return "accepted"


# The readers of trees


def mutated_or_refused(read, text, rng):
    """The changed text, and its tree or `None`."""
    for _ in range(rng.choice((1, 1, 2, 3, 8))):
        text = mutate_text(text, rng)
        text = text.replace("x", rng.choice((":", ":1.5", "None", "[c]", "''")))
    try:
        return text, read(text)
    except ValueError as error:
        require_clear(error)
        position = int(re.search("at position ([0-9]+):", str(error))[1])
    assert position <= len(text), text
    return text, None


def fuzz_newick(rng):
    tree = cl.OrderedTrees(rng.randint(1, 9)).sample(1, rng=rng.getrandbits(32))[0]
    text = tree.to_newick([rng.choice(("", "a", "b c", "(,')")) for _ in range(len(tree))])
    assert cl.OrderedTree.from_newick(text) == tree, text
    text, found = mutated_or_refused(cl.OrderedTree.from_newick, text, rng)
    if found is None:
        return "refused"
    if not re.search(r"""["'[]""", text):
        assert found.to_newick()[:-1] == re.sub("[^(),]", "", text), text
    return "accepted"


def fuzz_nested(rng):
    kind, options = rng.choice(
        ((cl.OrderedTrees, {}), (cl.BinaryTrees, {}), (cl.KaryTrees, {"k": 3}))
    )
    tree = kind(rng.randint(1, 7), **options).sample(1, rng=rng.getrandbits(32))[0]
    text, read = str(tree.to_nested()), functools.partial(type(tree).from_nested, **options)
    if rng.random() < 0.5:
        text = text.replace("None", ".").replace("(", "[").replace(")", "]")
    assert read(text) == tree, text
    text, found = mutated_or_refused(read, text, rng)
    if found is None:
        return "refused"
    as_lists = "".join(text.split()).replace(".", "None").replace("(", "[").replace(")", "]")
    assert found == read(ast.literal_eval(as_lists)), text
    return "accepted"


# Stored state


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
    except RecursionError:
        # A changed byte can make an item a list that holds itself, and `==` fails on such a list.
        if "[...]" not in repr(value):
            raise
    return "accepted"


TARGETS = {
    "parser": fuzz_parser,
    "newick": fuzz_newick,
    "nested": fuzz_nested,
    "storage": fuzz_storage,
}


def run_case(target, seed, case):
    try:
        return TARGETS[target](random.Random(f"{target} {seed} {case}"))
    except BaseException as error:
        error.add_note(f"repeat with: fuzz.py {target} --seed {seed} --start {case} --cases 1")
        raise


class Overrun(BaseException):
    """A case took too long. It is no `Exception`, so that nothing takes it for a refusal."""


def overrun(*_):
    raise Overrun


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("target", choices=TARGETS)
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--start", type=int, default=0)
    parser.add_argument("--cases", type=int, default=10**12)
    options = parser.parse_args()

    faulthandler.enable()
    signal.signal(signal.SIGVTALRM, overrun)
    outcomes, began = Counter(), time.monotonic()
    for case in range(options.start, options.start + options.cases):
        if time.monotonic() - began > options.seconds:
            break
        signal.setitimer(signal.ITIMER_VIRTUAL, CPU_SECONDS_PER_CASE)
        if case % 100 == 0:
            # For a hang that ignores signals.
            faulthandler.dump_traceback_later(600, exit=True)
        try:
            outcomes[run_case(options.target, options.seed, case)] += 1
        except KeyboardInterrupt:
            break
        except BaseException as error:  # A Rust panic is no `Exception` either.
            if options.cases == 1:
                raise
            outcomes["failed"] += 1
            print(f"case {case}: {ascii(error)[:300]}", flush=True)
    signal.setitimer(signal.ITIMER_VIRTUAL, 0)
    seconds = time.monotonic() - began
    print(
        f"{options.target}: {outcomes.total():,} cases in {seconds:.0f} s "
        f"({time.process_time():.0f} s of CPU): {dict(outcomes)}"
    )
    raise SystemExit(bool(outcomes["failed"]))


if __name__ == "__main__":
    main()
