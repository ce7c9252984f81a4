"""Every coollex order by definition: list all arrangements, filter, sort.

Slow on purpose. It shares no logic with a successor rule or a ranking formula,
so it can judge both. Each listing is in rank order.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import accumulate, combinations_with_replacement
from math import comb, factorial, inf, prod

Word = tuple[int, ...]


def arrangements(content: Iterable[int]) -> Iterator[Word]:
    """Yield each distinct arrangement of a multiset once."""
    symbols = list(content)
    if not symbols:
        yield ()
    for symbol in set(symbols):
        rest = symbols.copy()
        rest.remove(symbol)
        yield from ((symbol, *word) for word in arrangements(rest))


def coollex_key(word: Word) -> list[tuple[float, int]]:
    """Peel scuts from the right: smaller head first, then longer first; the sorted word last."""
    key: list[tuple[float, int]] = []
    while True:
        pairs = enumerate(zip(reversed(word), sorted(word), strict=True))
        tail = next((i for i, (found, least) in pairs if found != least), None)
        if tail is None:
            return [*key, (inf, 0)]
        key.append((word[-1 - tail], -tail))
        word = word[: -1 - tail]


def listing(content: Iterable[int], member: Callable[[Word], bool] = lambda _: True) -> list[Word]:
    """The members among the arrangements of `content`, in cool-lex order."""
    return sorted(filter(member, arrangements(content)), key=coollex_key)


def _bits(ones: int, zeros: int) -> Word:
    return (1,) * ones + (0,) * zeros


def _stays_up(steps: Iterable[int]) -> bool:
    return all(height >= 0 for height in accumulate(steps))


def _complement(word: Word) -> Word:
    return tuple(1 - bit for bit in word)


def combinations(n: int, k: int) -> list[Word]:
    return listing(_bits(k, n - k)) if k <= n else []


def subsets(n: int, r: int) -> list[Word]:
    return [tuple(i for i, bit in enumerate(word) if bit) for word in combinations(n, r)]


def dyck_prefixes(ones: int, zeros: int, k: int = 2) -> list[Word]:
    return listing(_bits(ones, zeros), lambda w: _stays_up(k - 1 if bit else -1 for bit in w))


def dyck_words(n: int, k: int = 2) -> list[Word]:
    return dyck_prefixes(n, (k - 1) * n, k)


def reciprocal_dyck_words(n: int, k: int) -> list[Word]:
    """The 1/k-ary Dyck words: n zeros and (k - 1) n ones."""
    return listing(_bits((k - 1) * n, n), lambda w: _stays_up(1 if bit else 1 - k for bit in w))


def coolk_words(n: int, k: int) -> list[Word]:
    """The k-ary Dyck words in CoolK order, which is also the order of the k-ary trees."""
    return [_complement(word[::-1]) for word in reciprocal_dyck_words(n, k)]


def lukasiewicz_words(content: Iterable[int]) -> list[Word]:
    """A content whose sum is its length less one keeps its final 0."""
    symbols = sorted(content)
    if symbols and sum(symbols) == len(symbols) - 1:
        return [(*word, 0) for word in lukasiewicz_words(symbols[1:])]
    return listing(symbols, lambda w: _stays_up(symbol - 1 for symbol in w))


def _chained(contents: Iterable[Word]) -> list[Word]:
    """Several contents follow each other in the dictionary order of their sorted words."""
    ordered = sorted(tuple(sorted(content, reverse=True)) for content in contents)
    return [word for content in ordered for word in lukasiewicz_words(content)]


def lukasiewicz_of_length(n: int, symbols: Iterable[int] | None = None) -> list[Word]:
    allowed = range(n + 1) if symbols is None else set(symbols)
    return _chained(c for c in combinations_with_replacement(allowed, n) if sum(c) == n)


def motzkin_words(n: int) -> list[Word]:
    return lukasiewicz_of_length(n, (0, 1, 2))


def schroder_words(n: int) -> list[Word]:
    return _chained((2, 0) * ups + (1,) * (n - ups) for ups in range(n + 1))


def necklaces(n: int, k: int, *, aperiodic: bool = False) -> list[Word]:
    """Least rotations with k ones, in cool-lex order with the roles of 0 and 1 exchanged."""

    def greatest(word: Word) -> bool:
        others = [word[i:] + word[:i] for i in range(1, n)]
        return all(word > other if aperiodic else word >= other for other in others)

    return [_complement(word) for word in listing(_bits(n - k, k), greatest)] if k <= n else []


def binary_strings(n: int, min_ones: int = 0, max_ones: int | None = None) -> list[Word]:
    """The Stevens-Williams cycle, from the least word."""
    weights = range(min_ones, (n if max_ones is None else min(n, max_ones)) + 1)
    rising = [_bits(ones, n - ones)[::-1] for ones in weights]
    rest = [
        _complement(word)
        for ones in reversed(weights)
        for word in reversed(combinations(n, n - ones)[:-1])
    ]
    return rising + rest


def count_lukasiewicz_prefixes(content: Iterable[int]) -> int:
    """Count the arrangements that never dip, in polynomial time."""
    counts = Counter(content)
    n = counts.total()
    choices = Counter({(0, 0): 1})  # (how many non-zero symbols, their sum) -> labelled subsets
    for symbol in filter(None, counts.elements()):
        choices += Counter({(m + 1, s + symbol): ways for (m, s), ways in choices.items()})
    dipping = sum(
        ways * comb(counts[0], s + 1 - m) * factorial(s) * factorial(n - s - 1)
        for (m, s), ways in choices.items()
        if s < n
    )
    return (factorial(n) - dipping) // prod(map(factorial, counts.values()))


def multisets(n: int, r: int) -> list[Word]:
    """Stars and bars: the i-th chosen position, less i."""
    pool = max(n + r - 1, 0)
    return [tuple(place - i for i, place in enumerate(chosen)) for chosen in subsets(pool, r)]


def submultisets(counts: Sequence[int], r: int) -> list[Word]:
    return [w for w in multisets(len(counts), r) if all(w.count(i) <= counts[i] for i in w)]


def compositions(total: int, parts: int, min_part: int = 1, max_part: float = inf) -> list[Word]:
    spare = total - parts * min_part
    choices = multisets(parts, spare) if spare >= 0 else []
    found = [tuple(min_part + w.count(i) for i in range(parts)) for w in choices]
    return [w for w in found if all(part <= max_part for part in w)]


def permutations(counts: Sequence[int], r: int) -> list[Word]:
    """Contents follow each other in the dictionary order of their sorted words, as always."""
    contents = sorted(content[::-1] for content in submultisets(counts, r))
    return [word for content in contents for word in listing(content)]


def necklaces_with_content(content: Iterable[int], *, aperiodic: bool = False) -> list[Word]:
    """Least rotations, in cool-lex order with the order of the symbols reversed."""

    def greatest(word: Word) -> bool:
        others = [word[i:] + word[:i] for i in range(1, len(word))]
        return all(word > other if aperiodic else word >= other for other in others)

    negated = listing((-symbol for symbol in content), greatest)
    return [tuple(-symbol for symbol in word) for word in negated]


def necklaces_of_length(n: int, *, aperiodic: bool = False) -> list[Word]:
    return [word for k in range(n + 1) for word in necklaces(n, k, aperiodic=aperiodic)]


def _joined(words: Iterable[Word]) -> Word:
    """One period of each word that is a necklace."""
    cycle: list[int] = []
    for word in words:
        rotations = {word[i:] + word[:i] for i in range(len(word))}
        if word == min(rotations, default=word):
            cycle += word[: len(rotations)]
    return tuple(cycle)


def universal_cycle(content: Iterable[int]) -> Word:
    """Every arrangement, less its last symbol, is one window of this cycle."""
    return _joined(reversed(necklaces_with_content(content)))


def de_bruijn(n: int, min_ones: int = 0, max_ones: int | None = None) -> Word:
    """Necklaces of length n + 1 and weight w supply the windows of weights w - 1 and w."""
    high = n if max_ones is None else min(n, max_ones)
    if high < min_ones:
        return ()
    if (high - min_ones) % 2:
        weights = range(min_ones + 1, high + 1, 2)
    elif min_ones == 0:
        weights = range(0, high + 1, 2)
    elif high == n:
        weights = range(min_ones + 1, n + 2, 2)
    else:
        raise ValueError("an odd number of weights must include 0 or n")
    return _joined(word for word in binary_strings(n + 1) if sum(word) in weights)


def binary_string_move(word: Word, min_ones: int, max_ones: int) -> tuple[int, int]:
    """Where the first bit goes, and whether it flips on the way."""
    target = next((i for i in range(2, len(word)) if word[i - 1] > word[i]), None)
    if target is not None:
        return target, 0
    return len(word) - 1, int(min_ones <= sum(word) + 1 - 2 * word[0] <= max_ones)


def gray_product(sizes):
    """The last position changes fastest, and each turns round when an earlier one moves."""
    words = [()]
    for size in sizes:
        words = [(*word, i) for n, word in enumerate(words) for i in range(size)[:: (-1) ** n]]
    return words


def set_partitions(items, allows=lambda sizes: True):
    """The block of each item, where `allows` is given the sizes of the blocks, ascending."""
    words = [()]
    for _ in range(items):
        words = [(*word, block) for word in words for block in range(len(set(word)) + 1)]
    return [word for word in words if allows(sorted(map(word.count, set(word))))]


def partitions(total, most):
    """In lex order."""
    firsts = range(1, min(total, most) + 1)
    return [(it, *rest) for it in firsts for rest in partitions(total - it, it)] if total else [()]


def bounded_compositions(total, least, most):
    spare, room = total - sum(least), [high - low for low, high in zip(least, most, strict=True)]
    choices = submultisets(room, spare) if min(spare, *room) >= 0 else []
    return [tuple(low + word.count(at) for at, low in enumerate(least)) for word in choices]
