"""The examples in the docstrings are run, each with `hk` imported and in an empty folder."""

import doctest
import importlib
import inspect
import pkgutil

import pytest

import hepta_kit as hk
import hepta_kit.testing

MODULES = [
    module.name
    for module in pkgutil.walk_packages(hk.__path__, "hepta_kit.")
    if module.name != "hepta_kit.__main__"
]


def examples():
    for name in MODULES:
        for test in doctest.DocTestFinder().find(importlib.import_module(name), globs={"hk": hk}):
            if test.examples:
                yield pytest.param(test, id=test.name)


@pytest.mark.slow
@pytest.mark.parametrize("example", list(examples()))
def test_an_example_gives_what_it_shows(example):
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
    assert runner.run(example).failed == 0


def test_every_public_function_and_class_has_an_example():
    lacking = []
    for module in (hk, hepta_kit.testing):
        for name in module.__all__:
            thing = getattr(module, name)
            is_definition = inspect.isfunction(thing) or inspect.isclass(thing)
            if is_definition and not doctest.DocTestParser().get_examples(thing.__doc__ or ""):
                lacking.append(name)
    assert lacking == []
