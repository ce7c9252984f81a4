"""List, rank and unrank combinatorial objects in cool-lex order.

>>> import coollex as cl
>>> words = cl.DyckWords(4)
>>> words.size, words[0], words.rank("(())(())")
(14, (1, 0, 1, 1, 1, 0, 0, 0), 6)
"""

from . import _aliases, _host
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
_host.install()
