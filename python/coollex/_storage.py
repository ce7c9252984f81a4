"""What pickles hold: parameters, ranks and a format number, never internal state.

Stored pickles name this module and its `restore_` functions, so neither may ever be renamed, and
each must go on reading every format that was released.
"""

from __future__ import annotations

import importlib
from typing import Any, NamedTuple

from ._arguments import brief, int_literal

FORMAT = 1


class Call(NamedTuple):
    """A public constructor, such as "DyckWords" or "OrderedTrees.with_content", and its arguments."""

    name: str
    args: tuple[Any, ...]
    keywords: dict[str, Any]

    def __str__(self) -> str:
        named = (f"{key}={_literal(value)}" for key, value in self.keywords.items())
        return f"{self.name}({', '.join([*map(_literal, self.args), *named])})"


def _literal(value: object) -> str:
    return int_literal(value) if type(value) is int else repr(value)


def _check_format(version: object) -> None:
    if type(version) is not int or version != FORMAT:
        raise ValueError(
            f"this was stored in format {brief(version)}, and this version of coollex reads "
            f"format {FORMAT}; a later release may open it"
        )


def _public(name: object, kind: str) -> Any:
    """The public constructor of that name, if its class has the method `kind`."""
    package = importlib.import_module("coollex")
    owner, _, method = name.partition(".") if isinstance(name, str) else ("", "", "")
    known = owner in package.__all__ and hasattr(getattr(package, owner), kind)
    if not known or method not in ("", "of_length", "with_content"):
        raise ValueError(f"the stored name {brief(name)} is not one that coollex knows")
    constructor = getattr(package, owner)
    if method and not hasattr(constructor, method):
        raise ValueError(f"the stored name {brief(name)} is not one that coollex knows")
    return getattr(constructor, method) if method else constructor


def restore_family(
    version: int, name: str, args: tuple[Any, ...], keywords: dict[str, Any], ranks: range | None
) -> Any:
    _check_format(version)
    family = _public(name, "unrank")(*args, **keywords)
    if ranks is None:
        return family
    if not isinstance(ranks, range):
        raise TypeError(f"the stored ranks must be a range, not {type(ranks).__name__}")
    return family._restricted_to(ranks)


def restore_iterator(version: int, family: Any, position: int) -> Any:
    _check_format(version)
    if not hasattr(family, "_seekable"):
        raise TypeError(f"a stored iterator needs a family, not {type(family).__name__}")
    iterator = iter(family)
    iterator.seek(position)
    return iterator


def restore_tree(version: int, name: str, word: bytes, keywords: dict[str, Any]) -> Any:
    _check_format(version)
    return _public(name, "fold")(word, **keywords)
