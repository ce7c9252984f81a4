"""A natural wrong guess gets an error that names the right call."""

import pydoc
import re

import pandas
import pytest

import coollex as cl
from coollex._guesses import _MEANT

NAMES = {
    **vars(cl),
    "cl": cl,
    "f": cl.Subsets(range(1, 6), 2),
    "tree": cl.OrderedTree("(())()"),
    "grid": cl.Product({"a": [1, 2], "b": [3]}),
}


@pytest.mark.parametrize(
    ("guess", "kind", "hint"),
    [
        ("f.filter", AttributeError, "use where("),
        ("f.random()", AttributeError, "use sample("),
        ("f.cardinality", AttributeError, "use size"),
        ("f.to_svg()", AttributeError, "use show().to_svg()"),
        ("tree.height", AttributeError, 'statistic("height", tree)'),
        ("cl.combinations", AttributeError, "use Subsets(items, r)"),
        ("cl.dyck_words", AttributeError, "use DyckWords"),
        ("f.show().save", AttributeError, "use to_svg()"),
        ("f.unrank([1, 2])", TypeError, "unrank_many"),
        ("MultisetPermutations(4)", TypeError, "use Permutations(n)"),
        ("f.distribution('sum').std()", AttributeError, "use var()"),
        ("Necklaces(4).items", AttributeError, "with_content()"),
        ("f.sample(3, seed=0)", TypeError, "sample(10, rng=0)"),
        ("f.where(sum=6)", TypeError, 'where("sum", equals=6)'),
        ("f.largest(key=sum)", TypeError, "largest(Each(func))"),
        ("f.count()", TypeError, "use size"),
        ("f[[1, 2]]", TypeError, "unrank_many"),
        ("Subsets('abc', k=2)", TypeError, "Subsets(items, r=None, *, order='coollex'): "),
        ("Necklaces(4, 2)", TypeError, "use ones=k"),
        ("Necklaces('aab')", TypeError, "Necklaces.with_content(items)"),
        ("Combinations('abc', 2)", TypeError, "Subsets(items, r)"),
        ("LukasiewiczWords(4)", TypeError, "LukasiewiczWords.of_length(n)"),
        ("Product(a=[1, 2])", TypeError, 'Product({"a": [1, 2]'),
        ("grid.where('a', equals=1)", ValueError, "Relation(lambda value: value, at='a')"),
        ("Permutations('aab').rank('aba')", ValueError, "use MultisetPermutations"),
    ],
)
def test_a_guess(guess, kind, hint):
    with pytest.raises(kind, match=re.escape(hint)):
        eval(guess, NAMES.copy())


def test_no_guess_is_a_real_name_and_every_hint_names_one():
    counts = NAMES["f"].distribution("sum")
    owners = {"coollex": cl, "family": NAMES["f"], "tree": NAMES["tree"], "distribution": counts}
    real = {
        "list",
        "len",
        "print",
        "range",
        *dir(pandas),
        *(name for it in owners.values() for name in dir(it)),
    }
    for kind, owner in owners.items():
        assert not [
            name for names in _MEANT[kind] for name in names.split() if hasattr(owner, name)
        ]
    hints = " ".join(hint for table in _MEANT.values() for hint in table.values())
    assert set(re.findall(r"(\w+)\(", hints)) - {"of_length", "with_content", "savefig"} <= real
    assert pandas.Series(counts).to_dict() == counts


def test_other_errors_are_left_as_they_are():
    error = TypeError("score must be mine")

    def score(obj):
        raise error

    with pytest.raises(TypeError) as raised:
        NAMES["f"].largest(cl.Each(score))
    assert raised.value is error
    with pytest.raises(TypeError, match=r"^n must be an int, not float$"):
        cl.Combinations(2.5, 1)
    with pytest.raises(AttributeError, match=r"has no attribute 'nothing'$"):
        _ = NAMES["f"].nothing


def test_a_mixin_keeps_its_own_getattr():
    class Mixin:
        def __getattr__(self, name):
            return name

    class Mine(cl.Subsets, Mixin):
        pass

    assert (Mine(4, 2).filter, Mine(4, 2).size) == ("filter", 6)


def test_help_opens_with_a_map_of_every_family_and_score():
    opening = pydoc.render_doc(cl).partition("PACKAGE CONTENTS")[0]
    classes = [it for it in vars(cl).values() if isinstance(it, type)]
    named = [it for it in classes if issubclass(it, cl.Family) or hasattr(it, "_arguments")]
    assert len(named) > 25
    assert [it for it in named if not re.search(rf"\b{it.__name__}\b", opening)] == []
