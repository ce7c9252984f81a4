"""List, rank and unrank combinatorial objects in cool-lex order.

>>> import coollex as cl
>>> words = cl.DyckWords(4)
>>> words.size, words[0], words.rank("(())(())")
(14, (1, 0, 1, 1, 1, 0, 0, 0), 6)
"""

from ._bit_words import (
    BinaryStrings,
    BubbleWords,
    Combinations,
    LyndonWords,
    Necklaces,
    reverse_complement,
)
from ._core import PAD
from ._core import VERSION as __version__
from ._display import plot_rows
from ._drawing.lattice_path import LatticePath
from ._item_families import MultisetPermutations, Subsets
from ._paths import (
    DyckPrefixes,
    DyckWords,
    LukasiewiczWords,
    MotzkinWords,
    ReciprocalDyckWords,
    SchroderWords,
)
from ._tree_families import BinaryTrees, KaryTrees, OrderedTrees
from ._trees import BinaryTree, KaryTree, OrderedTree

__all__ = [
    "PAD",
    "BinaryStrings",
    "BinaryTree",
    "BinaryTrees",
    "BubbleWords",
    "Combinations",
    "DyckPrefixes",
    "DyckWords",
    "KaryTree",
    "KaryTrees",
    "LatticePath",
    "LukasiewiczWords",
    "LyndonWords",
    "MotzkinWords",
    "MultisetPermutations",
    "Necklaces",
    "OrderedTree",
    "OrderedTrees",
    "ReciprocalDyckWords",
    "SchroderWords",
    "Subsets",
    "__version__",
    "plot_rows",
    "reverse_complement",
]
