"""Count, list, rank, sample and search combinatorial objects, under rules of your own.

A family is a lazy sequence like `range`. Start with one of these:

    of your items   Product, Subsets, Multisets, Submultisets, Permutations, MultisetPermutations
    partitions      Partitions, Compositions, SetPartitions
    words           Combinations, BinaryStrings, Necklaces, LyndonWords, BubbleWords
    paths           DyckWords, DyckPrefixes, ReciprocalDyckWords, MotzkinWords, SchroderWords,
                    LukasiewiczWords
    trees           OrderedTrees, BinaryTrees, KaryTrees

Every family `f` does all this, and `help(coollex.Family)` says how:

    narrow it       f.where(score, min=, max=, equals=), f.up_to(symmetry), f[a:b]
    count           f.size, f.distribution(score)
    find            f[rank], f.rank(obj), f.sample(count), f.largest(score), f.smallest(score)
    list            for obj in f, f.to_numpy(), f.to_pandas(), f.batches(), f.scores(score)
    draw            print(f), f.show(), f.gallery(objects), f.plot()

A score is a name in `f.statistics`, or one of these:

    weights         Linear, Quadratic, Adjacent, Occurrences
    rules           Relation, Automaton, Before
    any function    Each

>>> import coollex as cl
>>> pairs = cl.Subsets([1, 2, 3, 4, 5], 2).where("sum", equals=6)
>>> pairs.size, pairs[0], pairs.rank((1, 5))
(2, (2, 4), 1)

The default order is cool-lex. For that of itertools, pass `order="lex"`.
"""

from . import _aliases, _guesses, _host
from ._core import PAD, LimitError
from ._core import VERSION as __version__
from ._drawing.gallery import Gallery
from ._drawing.plot_rows import plot_rows
from ._families.bit_words import (
    BinaryStrings,
    BubbleWords,
    Combinations,
    reverse_complement,
)
from ._families.compositions import Compositions, Partitions
from ._families.cycles import de_bruijn, universal_cycle
from ._families.items import MultisetPermutations, Multisets, Permutations, Submultisets, Subsets
from ._families.necklaces import LyndonWords, Necklaces
from ._families.paths import (
    DyckPrefixes,
    DyckWords,
    LukasiewiczWords,
    MotzkinWords,
    ReciprocalDyckWords,
    SchroderWords,
)
from ._families.products import Product
from ._families.set_partitions import SetPartitions
from ._families.trees import BinaryTrees, KaryTrees, OrderedTrees
from ._family import Family
from ._scores.results import Distribution, Scored
from ._scores.rules import Automaton, Before, Relation
from ._scores.values import Adjacent, Each, Linear, Occurrences, Quadratic
from ._values.lattice_path import LatticePath
from ._values.trees import BinaryTree, KaryTree, OrderedTree

__all__ = [
    "PAD",
    "Adjacent",
    "Automaton",
    "Before",
    "BinaryStrings",
    "BinaryTree",
    "BinaryTrees",
    "BubbleWords",
    "Combinations",
    "Compositions",
    "Distribution",
    "DyckPrefixes",
    "DyckWords",
    "Each",
    "Family",
    "Gallery",
    "KaryTree",
    "KaryTrees",
    "LatticePath",
    "LimitError",
    "Linear",
    "LukasiewiczWords",
    "LyndonWords",
    "MotzkinWords",
    "MultisetPermutations",
    "Multisets",
    "Necklaces",
    "Occurrences",
    "OrderedTree",
    "OrderedTrees",
    "Partitions",
    "Permutations",
    "Product",
    "Quadratic",
    "ReciprocalDyckWords",
    "Relation",
    "SchroderWords",
    "Scored",
    "SetPartitions",
    "Submultisets",
    "Subsets",
    "__version__",
    "de_bruijn",
    "plot_rows",
    "reverse_complement",
    "universal_cycle",
]

_aliases.install()
_guesses.install(globals())
_host.install()
