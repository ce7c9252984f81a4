"""A progress bar that works at any size."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator

from ._arguments import import_extra


@contextlib.contextmanager
def progress_bar(
    enabled: bool, total: int | None, done: int = 0
) -> Iterator[Callable[[int], object]]:
    """Yield a function that advances the bar by a number of objects."""
    if not enabled:
        yield lambda count: None
        return
    tqdm = import_extra("tqdm.auto", "progress").tqdm
    with tqdm(total=total, initial=done, unit=" objects", unit_scale=True) as bar:
        yield bar.update
