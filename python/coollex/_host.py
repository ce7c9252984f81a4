"""Gives the extension the few things that it needs of the package."""

import logging

from ._base.arguments import brief, warn
from ._core import connect
from ._storage import reduce_iterator
from ._symbols.items import as_array


def install() -> None:
    connect(
        brief=brief,
        as_array=as_array,
        reduce_iterator=reduce_iterator,
        warn=warn,
        logger=logging.getLogger("coollex"),
    )
