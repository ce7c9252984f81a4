import pytest

import coollex


@pytest.fixture(autouse=True)
def _examples_know_the_package(doctest_namespace):
    doctest_namespace["cl"] = coollex
