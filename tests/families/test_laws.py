"""The laws, on every family and in every order, against its definition."""

import pytest

import coollex as cl
from catalogue import FAMILIES, GROUPS, KINDS, ORDERS, build, cases, noting
from laws import check_laws, check_listing, check_values

each_order = pytest.mark.parametrize("order", ORDERS)
each_group = pytest.mark.parametrize("group", GROUPS)


def check_all_laws(sources, order):
    for source, expected in cases(sources, order):
        with noting(source):
            check_laws(build(source), expected)
            check_values(build(source), source)


@each_order
@each_group
def test_every_listing_size_and_rank(group, order):
    for source, expected in cases(GROUPS[group], order):
        with noting(source):
            check_listing(build(source), expected)


@each_order
@each_group
def test_all_laws_on_one_family_of_each_kind(group, order):
    check_all_laws(KINDS[group], order)


@pytest.mark.slow
@each_order
@each_group
def test_all_laws_on_every_family(group, order):
    check_all_laws(GROUPS[group], order)


def test_orders_tell_families_apart():
    for sources in KINDS.values():
        spelled = {source for order in ORDERS for source, _ in cases(sources[-1:], order)}
        assert len(set(map(build, spelled))) == len(spelled)


def test_every_public_family_is_in_the_table():
    classes = {name for name in cl.__all__ if hasattr(getattr(cl, name), "unrank")} - {"Family"}
    assert classes == {constructor.partition(".")[0] for constructor in GROUPS}
    assert sum(map(len, GROUPS.values())) == len(FAMILIES)
