"""The table of families that the laws run over: each with its listing by brute force."""

import functools
import re
from contextlib import contextmanager
from itertools import combinations_with_replacement, product

import coollex as cl
import reference as ref


def _tree_word(degrees):
    """The Dyck word of a Lukasiewicz word, by recursive descent."""
    counts = iter((*degrees, 0))

    def subtree():
        return tuple(bit for _ in range(next(counts)) for bit in (1, *subtree(), 0))

    return subtree()


def _necktie(word):
    return word >= word[::-1]


def _joined(sizes, words):
    return lambda: [word for size in sizes for word in words(size)]


def _several_sizes():
    for n in (0, 1, 4, 11):
        yield f"Subsets({n})", _joined(range(n + 1), functools.partial(ref.subsets, n))
    yield "Subsets(255, range(2))", lambda: [(), *ref.subsets(255, 1)]
    yield "Subsets(256, range(2))", lambda: [(), *ref.subsets(256, 1)]
    counts = (2, 1, 3)
    pool = dict(enumerate(counts))
    yield f"Submultisets({pool})", _joined(range(7), lambda r: ref.submultisets(counts, r))
    for sizes in (range(0), range(3), range(1, 9, 2), range(3, 6)):
        yield f"Subsets(7, {sizes})", _joined(sizes, lambda r: ref.subsets(7, r))
        yield f"Multisets(4, {sizes})", _joined(sizes, lambda r: ref.multisets(4, r))
        yield (
            f"Submultisets({pool}, {sizes})",
            _joined(sizes, lambda r: ref.submultisets(counts, r)),
        )
        yield f"Permutations(5, {sizes})", _joined(sizes, lambda r: ref.permutations([1] * 5, r))
        yield (
            f"MultisetPermutations({pool}, {sizes})",
            _joined(sizes, lambda r: ref.permutations(counts, r)),
        )
        yield f"Product(3, repeat={sizes})", _joined(sizes, lambda r: product(range(3), repeat=r))


def _sums():
    numbers = (None, range(0), range(2, 5), range(1, 20, 2), range(4, 99))
    for total, parts, least, most in product((0, 1, 7, 12), numbers, (1, 2), (3, 12)):
        lengths = range(total + 1) if parts is None else parts[: total + 1]
        yield (
            f"Compositions({total}, {parts}, min_part={least}, max_part={most})",
            _joined(lengths, lambda r, t=total, a=least, b=most: ref.compositions(t, r, a, b)),
        )
    for least, most in [
        ((0, 0, 0, 0), (2, 5, 1, 3)),
        ((1, 0, 2, 1), (9, 9, 9, 9)),
        ((2, 0, 1, 0, 0), (2, 4, 3, 5, 2)),
        ((0, 1, 0, 1, 0), (3, 1, 4, 1, 6)),
        ((3, 4), (3, 4)),
        ((3, 4), (9, 2)),
        ((0, 300, 1), (7, 305, 7)),
    ]:
        total = 7 + 300 * (300 in least)
        yield (
            f"Compositions({total}, {len(least)}, min_part={least}, max_part={most})",
            functools.partial(ref.bounded_compositions, total, least, most),
        )
    rules = {
        "": lambda word: True,
        ", distinct=True": lambda word: len(set(word)) == len(word),
        ", min_part=2, max_part=6": lambda word: all(2 <= part <= 6 for part in word),
        ", allowed=[2, 3, 7]": {2, 3, 7}.issuperset,
        ", distinct=True, allowed=range(1, 30, 2)": lambda word: (
            len(word) == len({*word} - {*range(0, 30, 2)})
        ),
    }
    for total, parts, (text, allows) in product((0, 1, 9, 24), (*numbers, 0, 4), rules.items()):
        lengths = range(99) if parts is None else [parts] if isinstance(parts, int) else parts
        yield (
            f"Partitions({total}, {parts}{text})",
            lambda t=total, n=lengths, f=allows: [
                it for it in ref.partitions(t, t) if len(it) in n and f(it)
            ],
        )
    yield (
        "Partitions(300, range(1, 3))",
        lambda: [*((it, 300 - it) for it in range(150, 300)), (300,)],
    )


def _table():
    for n, k in product(range(8), range(9)):
        yield f"Combinations({n}, {k})", lambda n=n, k=k: ref.combinations(n, k)
        yield f"Subsets({n}, {k})", lambda n=n, k=k: ref.subsets(n, k)
    for n, k in [*product(range(9), range(10)), (12, 6), (12, 4)]:
        yield f"Necklaces({n}, ones={k})", lambda n=n, k=k: ref.necklaces(n, k)
        yield f"LyndonWords({n}, ones={k})", lambda n=n, k=k: ref.necklaces(n, k, aperiodic=True)
        yield (
            f"BubbleWords({n}, ones={k}, contains=_necktie)",
            lambda n=n, k=k: list(filter(_necktie, ref.combinations(n, k))),
        )
    for name, flag in (("Necklaces", False), ("LyndonWords", True)):
        for n in range(9):
            yield f"{name}({n})", lambda n=n, f=flag: ref.necklaces_of_length(n, aperiodic=f)
        for content in [
            (),
            (4,),
            (4, 4),
            (0, 0, 1, 1),
            (0, 0, 2, 2, 5, 5),
            (1, 1, 1, 300, 300, 7),
            tuple(range(6)),
        ]:
            yield (
                f"{name}.with_content({content})",
                lambda c=content, f=flag: ref.necklaces_with_content(c, aperiodic=f),
            )
    for n, k in product(range(7), range(1, 6)):
        if n * k <= 15:
            yield f"DyckWords({n}, k={k})", lambda n=n, k=k: ref.dyck_words(n, k)
            yield f"DyckWords({n}, k={k}, order='coolk')", lambda n=n, k=k: ref.coolk_words(n, k)
            yield (
                f"ReciprocalDyckWords({n}, k={k})",
                lambda n=n, k=k: ref.reciprocal_dyck_words(n, k),
            )
            yield f"KaryTrees({n}, k={k})", lambda n=n, k=k: ref.coolk_words(n, k)
    for t, s, k in product(range(5), range(7), range(1, 5)):
        yield f"DyckPrefixes({t}, {s}, k={k})", lambda t=t, s=s, k=k: ref.dyck_prefixes(t, s, k)
    for n in range(7):
        for content in combinations_with_replacement((0, 1, 2, 3, 5), n):
            if n < 6:
                yield f"MultisetPermutations({content})", lambda c=content: ref.listing(c)
            if sum(content) >= n - 1:
                yield (
                    f"LukasiewiczWords({content}, prefixes=True)",
                    lambda c=content: ref.lukasiewicz_words(c),
                )
            if sum(content) == n:
                yield (
                    f"OrderedTrees.with_content({content})",
                    lambda c=content: list(map(_tree_word, ref.lukasiewicz_words(c))),
                )
        for ups in range(n + 2):
            for name, flats in (("MotzkinWords", n - 2 * ups), ("SchroderWords", n - ups)):
                if n + ups < 10:
                    content = (2, 0) * ups + (1,) * flats
                    yield (
                        f"{name}({n}, ups={ups})",
                        lambda c=content, f=flats: ref.lukasiewicz_words(c) if f >= 0 else [],
                    )
        yield f"MotzkinWords({n})", lambda n=n: ref.motzkin_words(n)
        yield f"SchroderWords({n})", lambda n=n: ref.schroder_words(n)
        yield f"BinaryTrees({n})", lambda n=n: ref.dyck_words(n)
        yield f"OrderedTrees({n})", lambda n=n: ref.dyck_words(n - 1) if n else []
        for symbols in (None, (), (1,), (0, 2), (1, 2), (0, 1, 3), (0, 2, 3, 9)):
            yield (
                f"LukasiewiczWords.of_length({n}, {symbols})",
                lambda n=n, s=symbols: ref.lukasiewicz_of_length(n, s),
            )
            if symbols is not None:
                yield (
                    f"OrderedTrees({n + 1}, allowed_degrees={symbols})",
                    lambda n=n, s=symbols: list(
                        map(_tree_word, ref.lukasiewicz_of_length(n, (0, *s)))
                    ),
                )
        for low, high in product(range(n + 2), repeat=2):
            yield (
                f"BinaryStrings({n}, min_ones={low}, max_ones={high})",
                lambda n=n, low=low, high=high: ref.binary_strings(n, low, high),
            )

    for n, r in product(range(6), range(7)):
        yield f"Multisets({n}, {r})", lambda n=n, r=r: ref.multisets(n, r)
        yield f"Permutations({n}, {r})", lambda n=n, r=r: ref.permutations([1] * n, r)
    for counts in [(), (3,), (1, 1, 1), (2, 1, 3), (1, 4, 2, 1), (3, 3, 1, 2, 2)]:
        for r in range(min(sum(counts) + 2, 8)):
            args = f"({dict(enumerate(counts))}, {r})"
            yield f"Submultisets{args}", lambda c=counts, r=r: ref.submultisets(c, r)
            if r < 6:
                yield f"MultisetPermutations{args}", lambda c=counts, r=r: ref.permutations(c, r)
    for total, parts, least, most in product((0, 1, 5, 8), range(5), range(3), (None, 1, 3)):
        yield (
            f"Compositions({total}, {parts}, min_part={least}, max_part={most})",
            lambda args=(total, parts, least, most or total): ref.compositions(*args),
        )
    for sizes in [
        (),
        (0,),
        (3, 0),
        (1,),
        (4,),
        (2, 3),
        (3, 1, 2),
        (3, 3, 4),
        (300, 2),
        (4, 5) * 2 + (3,),
    ]:
        pools = "".join(f"{size}, " for size in sizes)
        yield f"Product({pools}repeat=1)", lambda s=sizes: list(product(*map(range, s)))
        yield f"Product({pools}repeat=1, order='gray')", lambda s=sizes: ref.gray_product(s)
    yield "Product(2, 3, repeat=4)", lambda: list(product(range(2), range(3), repeat=4))
    yield from _several_sizes()
    yield from _sums()
    for n in range(9):
        yield f"SetPartitions({n})", lambda n=n: ref.set_partitions(n)
    for n, blocks, least, most in product(
        (0, 4, 7), (range(9), range(1, 6, 2), range(3, 4)), (1, 2), (3, 9)
    ):
        yield (
            f"SetPartitions({n}, {blocks}, min_size={least}, max_size={most})",
            lambda n=n, k=blocks, a=least, b=most: ref.set_partitions(
                n, lambda sizes: len(sizes) in k and all(a <= it <= b for it in sizes)
            ),
        )
    for sizes in ([], [3], [2, 2, 2], [3, 1, 2, 1], [2, 4, 2], [3, 3, 3]):
        yield (
            f"SetPartitions({sum(sizes)}, sizes={sizes})",
            lambda s=sizes: ref.set_partitions(sum(s), sorted(s).__eq__),
        )
    yield "Multisets(8, 6)", lambda: ref.multisets(8, 6)
    yield "Multisets(60, 2)", lambda: ref.multisets(60, 2)
    yield "Multisets(2, 300)", lambda: [(0,) * (300 - n) + (1,) * n for n in range(300, -1, -1)]
    yield "Permutations(8, 4)", lambda: ref.permutations([1] * 8, 4)
    yield "Submultisets([*range(8)] * 2, 7)", lambda: ref.submultisets([2] * 8, 7)
    yield "Compositions(15, 6)", lambda: ref.compositions(15, 6)
    yield "Compositions(60, 2)", lambda: ref.compositions(60, 2)
    yield "Compositions(1210, 4, min_part=300)", lambda: ref.compositions(1210, 4, 300)

    # Large enough for block tables, and with symbols that need wider cells.
    yield "Combinations(14, 6)", lambda: ref.combinations(14, 6)
    yield "Subsets(14, 6)", lambda: ref.subsets(14, 6)
    yield "Subsets(80, 2)", lambda: ref.subsets(80, 2)
    yield "Subsets(300, 1)", lambda: ref.subsets(300, 1)
    yield "Combinations(300, 299)", lambda: ref.combinations(300, 299)
    yield "DyckWords(8)", lambda: ref.dyck_words(8)
    yield "DyckWords(6, k=3)", lambda: ref.dyck_words(6, 3)
    yield "DyckWords(6, k=3, order='coolk')", lambda: ref.coolk_words(6, 3)
    yield "DyckPrefixes(6, 9, k=3)", lambda: ref.dyck_prefixes(6, 9, 3)
    yield "MotzkinWords(10)", lambda: ref.motzkin_words(10)
    yield "BinaryStrings(11)", lambda: ref.binary_strings(11)
    yield "BinaryStrings(12, min_ones=3, max_ones=6)", lambda: ref.binary_strings(12, 3, 6)
    yield "LukasiewiczWords.of_length(8)", lambda: ref.lukasiewicz_of_length(8)
    for content in (tuple(range(7)), (0, 0, 7, 7, 128, 128, 255, 255), (1, 1, 300, 70_000)):
        yield f"MultisetPermutations({content})", lambda c=content: ref.listing(c)
    for content in ((0, 0, 0, 0, 0, 0, 1, 2, 2, 4), (0, 0, 0, 1, 2, 300), (0, 0, 2, 70_000)):
        yield (
            f"LukasiewiczWords({content}, prefixes=True)",
            lambda c=content: ref.lukasiewicz_words(c),
        )


#: Source text, and a function that gives the words in rank order.
FAMILIES = {source: functools.cache(words) for source, words in _table()}


def build(source):
    return eval(source, {**vars(cl), "_necktie": _necktie})


def word_of(obj):
    if type(obj) is tuple and obj and type(obj[0]) is tuple:
        block_of = {item: number for number, block in enumerate(obj) for item in block}
        return tuple(block_of[item] for item in sorted(block_of))
    return getattr(obj, "word", obj)


def takes_order(source):
    return not source.startswith(("Necklaces", "Lyndon", "Bubble", "SetPartitions"))


def in_order(source, order):
    """Partitions have no cool-lex order."""
    order = "lex" if order == "coollex" and source.startswith(("Partitions", "Product")) else order
    return re.sub(", order='.*'", "", source)[:-1] + f", order={order!r})"


def sort_key(family, order):
    by_degrees = "degrees" in repr(family) or "with_content" in repr(family)
    step = 1 if order == "lex" else -1
    by_size = hasattr(family, "indices")

    def key(obj):
        word = tuple(obj.lukasiewicz_word if by_degrees else word_of(obj))
        return len(word) * by_size, word[::step]

    return key


ORDERS = ("default", "lex", "colex")


def cases(sources, order):
    """The source text in this order of each family that has the order, with its words."""
    for source in sources:
        if order == "default":
            yield source, FAMILIES[source]()
        elif takes_order(source) and "order=" not in source:
            if (twin := build(source))._spec.order == order:
                continue
            yield (
                in_order(source, order),
                list(map(word_of, sorted(twin, key=sort_key(twin, order)))),
            )


@contextmanager
def noting(subject):
    try:
        yield
    except BaseException as error:
        error.add_note(f"in {subject}")
        raise


def _kind(source):
    """Families are of a kind if they are spelled alike, and are alike in size and in symbols."""
    family = build(source)
    size = sum(family.size > limit for limit in (0, 1, 6, 60, 1000))
    listing = family._spec.listing
    symbols = sum(listing.largest_symbol > limit for limit in (1, 255, 65_535))
    keywords = re.findall(r"(\w+)=", source)
    return *keywords, size, symbols, listing.width == 0, listing.has_one_content, listing.padded


def _grouped(sources):
    groups = {}
    for source in sources:
        groups.setdefault(source.partition("(")[0], []).append(source)
    return groups


#: The source texts by constructor: all of them, and the last of each kind.
GROUPS = _grouped(FAMILIES)
KINDS = {name: list({_kind(it): it for it in group}.values()) for name, group in GROUPS.items()}
