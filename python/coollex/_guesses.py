"""Errors that name the right call when a user guesses a wrong one. No guess becomes an alias."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import wraps
from types import FunctionType
from typing import Any, NoReturn

from ._drawing.gallery import Gallery
from ._family import Family
from ._scores.results import Distribution
from ._values.tree_base import TreeBase

#: What was meant: by a missing attribute of each owner, by arguments that do not fit a call, and by
#: a number in place of items, or items in place of a number.
_MEANT = {
    "coollex": {
        "combinations choose": "Subsets(items, r)",
        "Powerset PowerSet powerset": "Subsets(items)",
        "combinations_with_replacement": "Multisets(items, r)",
        "distinct_permutations": "MultisetPermutations(items)",
        "CartesianProduct Grid Words Strings": "Product(a, b) or Product(items, repeat=n)",
        "IntegerPartitions": "Partitions(total)",
        "Derangements": 'Permutations(items).where("fixed_points", max=0)',
        "Bracelets": 'Product(colours, repeat=n).up_to("rotation", "reversal")',
        "Trees": "OrderedTrees(n), BinaryTrees(n) or KaryTrees(n, k=k)",
    },
    "family": {
        "filter select query": "where(score, min=a, max=b) or where(Each(func))",
        "random random_element choice shuffle": "sample(count, rng=seed)",
        "cardinality length shape": "size",
        "max best top nlargest argmax maximize": "largest(score, count)",
        "min nsmallest argmin minimize": "smallest(score, count)",
        "map apply score": "scores(score) or scores(Each(func))",
        "sort sorted sort_values": "smallest(score, count), or scores(score) to sort by",
        "histogram value_counts": "distribution(score)",
        "mean var": "distribution(score).{name}()",
        "next previous": "successor(obj) or predecessor(obj)",
        "list to_list tolist": "list(family)",
        "head first take": "family[:count]",
        "to_array array numpy": "to_numpy()",
        "to_frame to_dataframe to_polars to_csv": "to_pandas()",
        "to_svg to_tikz": "show().{name}() or gallery(objects).{name}()",
        "draw": "show() or plot()",
    },
    "tree": {
        "height depth leaves root_degree path_length": (
            'statistic("height", tree) of its own family, such as OrderedTrees(len(tree))'
        ),
        "size nodes": "len(tree)",
        "root left right": "children(node), where the root is node 0",
        "draw show": "print(tree) or plot()",
        "to_graph": "to_networkx()",
    },
    "distribution": {
        "std stdev variance": "var(), which is the square of the standard deviation",
        "to_pandas to_frame": "pandas.Series(distribution)",
        "to_svg hist show": "plot()",
    },
    "gallery": {"save savefig to_png": "to_svg(), to_tikz() or plot().savefig(path)"},
    "call": {
        "sample sample_numpy": "a count and perhaps a seed, as in {name}(10, rng=0)",
        "where": 'a score and its bounds, as in where("sum", equals=6), or where(Relation(func))',
        "largest smallest": 'the score first, as in {name}("sum", 3) or {name}(Each(func))',
        "count": "size for the number of objects",
        "statistic": "scores(name) or distribution(name) for all the objects",
        "Product": 'repeat=n for n copies, or Product({{"a": [1, 2], "b": [3]}}) to name the pools',
        "LukasiewiczWords": "LukasiewiczWords.of_length(n) for all the words of n steps",
        "BinaryStrings": "Combinations(n, k) for exactly k ones",
        "Necklaces LyndonWords": (
            'ones=k for k ones, or Product(k, repeat=n).up_to("rotation") for k colours'
        ),
    },
    "first argument": {
        "Combinations": "Subsets(items, r) to choose from items",
        "Necklaces LyndonWords OrderedTrees": "{name}.with_content(items) for given items",
        "LukasiewiczWords": "LukasiewiczWords.of_length(n) for all the words of n steps",
        "MultisetPermutations Submultisets": "Permutations(n) or Subsets(n) for range(n)",
        "Partitions Compositions": "SetPartitions(items) to split items",
    },
}
#: Calls of about a microsecond, which a wrapper would slow.
_IN_LOOPS = "rank", "unrank", "index", "successor", "predecessor"


def _hint(kind: str, name: str) -> str:
    meant = (call for names, call in _MEANT[kind].items() if name in names.split())
    return "".join(f"; use {call.format(name=name)}" for call in meant)


def _hinting_attributes(owner: Any, kind: str) -> Callable[[object, str], Any]:
    def __getattr__(self: object, name: str) -> Any:
        if of_mixin := getattr(super(owner, self), "__getattr__", None):
            return of_mixin(name)
        try:
            # This fails again, with Python's own message or that of a property.
            return object.__getattribute__(self, name)
        except AttributeError as error:
            error.args = (f"{error}{_hint(kind, name)}",)
            raise

    return __getattr__


def _explained(func: FunctionType, name: str, args: Any, keywords: Any, error: TypeError) -> str:
    """A better message, if the fault lies in how the call was written."""
    from inspect import Parameter, Signature, signature

    declared = signature(func)
    _, *shown = (it.replace(annotation=Parameter.empty) for it in declared.parameters.values())
    try:
        # Unknown keywords come first, since they are likely to be why an argument is missing.
        declared.bind_partial(*args, **keywords)
        given = declared.bind(*args, **keywords).arguments
    except TypeError as cause:
        return f"{name}{Signature(shown)}: {cause}{_hint('call', name)}"
    is_first = str(error).startswith(f"{shown[0].name} must be")
    hint = _hint("first argument", name)
    is_other_kind = is_first and isinstance(given.get(shown[0].name), (int, Iterable))
    return f"{error}{hint}" if hint and is_other_kind else ""


def _hinting_arguments(func: FunctionType, name: str) -> Callable[..., Any]:
    @wraps(func)
    def call(*args: Any, **keywords: Any) -> Any:
        try:
            return func(*args, **keywords)
        except TypeError as error:
            if message := _explained(func, name, args, keywords, error):
                raise TypeError(message) from None
            raise

    return call


def install(package: dict[str, Any]) -> None:
    """It is done from outside, so that type checkers still find a wrong name."""

    def __getattr__(name: str) -> NoReturn:
        alike = (it for it in package["__all__"] if it.lower() == name.replace("_", "").lower())
        hint = _hint("coollex", name) or "".join(f"; use {it}" for it in alike)
        raise AttributeError(f"module 'coollex' has no attribute {name!r}{hint}")

    package["__getattr__"] = __getattr__
    owners: dict[Any, str] = {
        Family: "family",
        TreeBase: "tree",
        Distribution: "distribution",
        Gallery: "gallery",
    }
    for owner, kind in owners.items():
        owner.__getattr__ = _hinting_attributes(owner, kind)
    for name, method in list(vars(Family).items()):
        if isinstance(method, FunctionType) and not name.startswith("_") and name not in _IN_LOOPS:
            setattr(Family, name, _hinting_arguments(method, name))
    for name, value in package.items():
        if isinstance(value, type) and Family in value.__mro__[1:]:
            value.__init__ = _hinting_arguments(vars(value)["__init__"], name)  # type: ignore[misc]
