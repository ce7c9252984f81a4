"""Fuzzers of the readers of words and trees."""

import ast
import functools
import re
import unicodedata
from fractions import Fraction

import numpy as np

import coollex as cl
import reference as ref
from clear_errors import require_clear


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
