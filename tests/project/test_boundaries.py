"""No package or bundled plugin touches another's private members, and returned types are public.

Ruff refuses `thing._member` outside the class. These tests cover what it cannot see: a subclass
that uses or overrides a private member of a base class from another package.
"""

import ast
import importlib
import inspect
import pkgutil
import typing
from collections import defaultdict

import hepta_kit as hk
import hepta_kit_plugins

# These belong to named tuples, to `os` and to openpyxl.
OF_LIBRARIES = {"_asdict", "_fields", "_make", "_replace", "_exit", "_get_source"}


def modules():
    for top in (hk, hepta_kit_plugins):
        for found in pkgutil.walk_packages(top.__path__, f"{top.__name__}."):
            if not found.name.endswith("__main__"):
                yield importlib.import_module(found.name)


def package_of(name):
    return ".".join(name.split(".")[:2])


def is_private(name):
    return name.startswith("_") and not name.endswith("_") and name not in OF_LIBRARIES


def private_members(module):
    """Return the private attributes that a module defines, and those that it reads."""
    defined = set()
    read = set()
    for node in ast.walk(ast.parse(inspect.getsource(module))):
        if isinstance(node, ast.Attribute):
            (defined if isinstance(node.ctx, ast.Store) else read).add(node.attr)
        elif isinstance(node, ast.FunctionDef):
            defined.add(node.name)
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            defined.add(node.id)
    return set(filter(is_private, defined)), set(filter(is_private, read))


def test_a_package_reads_only_the_private_members_that_it_defines():
    defined = defaultdict(set)
    read = defaultdict(set)
    for module in modules():
        own, used = private_members(module)
        defined[package_of(module.__name__)] |= own
        read[package_of(module.__name__)] |= used
    foreign = {package: read[package] - defined[package] for package in read}
    assert {package: names for package, names in foreign.items() if names} == {}


def test_no_class_overrides_a_private_method_of_another_package():
    overrides = set()
    for module in modules():
        for _, kind in inspect.getmembers(module, inspect.isclass):
            for base in kind.__mro__[1:]:
                is_ours = base.__module__.startswith("hepta_kit")
                if is_ours and package_of(base.__module__) != package_of(kind.__module__):
                    methods = {name for name, member in vars(kind).items() if callable(member)}
                    shared = filter(is_private, methods & vars(base).keys())
                    overrides |= {f"{kind.__name__}.{name}" for name in shared}
    assert overrides == set()


def classes_in(annotation):
    for argument in typing.get_args(annotation):
        yield from classes_in(argument)
    if inspect.isclass(annotation) and annotation.__module__.startswith("hepta_kit"):
        yield annotation


def public_functions():
    """Yield the exported functions, and the methods and properties of the exported classes."""
    for name in hk.__all__:
        thing = getattr(hk, name)
        if inspect.isfunction(thing):
            yield thing
        elif inspect.isclass(thing):
            for member_name, member in inspect.getmembers(thing):
                function = getattr(member, "fget", None) or getattr(member, "func", member)
                if not member_name.startswith("_") and hasattr(function, "__globals__"):
                    yield function


def test_every_type_that_a_public_function_returns_is_exported():
    exported = {name: getattr(hk, name) for name in hk.__all__}
    hidden = set()
    for function in public_functions():
        returned = function.__annotations__.get("return")
        if isinstance(returned, str):
            returned = eval(returned, exported | function.__globals__)
        for kind in classes_in(returned):
            if kind.__name__ not in exported:
                hidden.add(f"{function.__qualname__} returns {kind.__name__}")
    # A `Shape` is the inner form of a scheme, which only `RuleSet.find` and its command take.
    assert hidden == {"Notation.query returns Shape"}
