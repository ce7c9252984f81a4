"""How a long run is to be carried out."""

from __future__ import annotations

import os
from typing import NamedTuple, SupportsIndex

from .._base.arguments import thread_count


class RunOptions(NamedTuple):
    threads: SupportsIndex | None
    progress: bool
    executor: object
    checkpoint: str | os.PathLike[str] | None
    key: object

    def threads_of_a_task(self) -> int | None:
        """An executor is taken to have a worker for each core."""
        threads = thread_count(self.threads)
        return 1 if threads is None and self.executor is not None else threads
