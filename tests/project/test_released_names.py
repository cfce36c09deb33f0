"""A module that has moved is still imported by its released name."""

from importlib import import_module

import pytest

from hkrules.packs.hkex.released_names import MOVED as IN_THE_PACK
from hkrules.released_names import MOVED


@pytest.mark.parametrize(("released", "present"), [*MOVED.items(), *IN_THE_PACK.items()])
def test_both_names_give_one_module(released, present):
    assert import_module(f"hkrules.{released}") is import_module(f"hkrules.{present}")


@pytest.mark.parametrize(
    ("released", "present"),
    [
        ("grammar.numerals", "parse.numerals"),
        ("grammar.provisions.words", "parse.formulas.tokens"),
        ("grammar.provisions.notes", "packs.hkex.rules.notes"),
    ],
)
def test_a_package_takes_its_modules_with_it(released, present):
    assert import_module(f"hkrules.{released}") is import_module(f"hkrules.{present}")


def test_a_name_that_never_was_is_still_an_error():
    with pytest.raises(ModuleNotFoundError):
        import_module("hkrules.grammar.nothing")
