"""The laws, on every family against its definition."""

from itertools import groupby

import pytest

import coollex as cl
from catalogue import FAMILIES, build
from laws import check_laws, check_values


def _constructor(source):
    return source.partition("(")[0]


GROUPS = {name: list(group) for name, group in groupby(sorted(FAMILIES), _constructor)}


@pytest.mark.parametrize("constructor", GROUPS)
def test_laws(constructor):
    for source in GROUPS[constructor]:
        family, expected = build(source), FAMILIES[source]()
        try:
            check_laws(family, expected)
            check_values(family, source)
        except BaseException as error:
            error.add_note(f"in {source}")
            raise


def test_every_public_family_is_in_the_table():
    classes = {name for name in cl.__all__ if hasattr(getattr(cl, name), "unrank")} - {"Family"}
    assert classes == {constructor.partition(".")[0] for constructor in GROUPS}
