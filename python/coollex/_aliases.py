"""Private modules that released pickles of classes, functions and methods name.

Whenever a class or function that can be reached from a public name moves, its old place goes here.
"""

from __future__ import annotations

import sys
from types import ModuleType

from . import _runs
from ._drawing.plot_rows import plot_rows
from ._families import bit_words, items, necklaces, paths, trees
from ._family import Family
from ._runs.dask_array import chunk
from ._values import lattice_path, tree_base
from ._values import trees as tree_values

_ALIASES: dict[str, dict[str, object]] = {
    "_arrays": {"ArrayMethods": Family},
    "_bit_words": vars(bit_words) | vars(necklaces),
    "_bulk": {"BulkMethods": Family},
    "_cursors": {"CursorMethods": Family},
    "_dask_array": {"_chunk": chunk},
    "_display": {"DisplayMethods": Family, "plot_rows": plot_rows},
    "_drawing.lattice_path": vars(lattice_path),
    "_item_families": vars(items) | {"_ItemFamily": items.ItemFamily},
    "_paths": vars(paths),
    "_runs": {"RunMethods": Family},
    "_sequence": {"RankedSequence": Family},
    "_spelling": {"TextMethods": Family},
    "_statistics": {"StatisticMethods": Family},
    "_tree_base": vars(tree_base),
    "_tree_families": vars(trees),
    "_trees": vars(tree_values),
}


def install() -> None:
    for old, names in _ALIASES.items():
        path = f"coollex.{old}"
        # A package now has the name `_runs`.
        module = _runs if old == "_runs" else sys.modules.setdefault(path, ModuleType(path))
        vars(module).update({name: it for name, it in names.items() if not name.startswith("__")})
