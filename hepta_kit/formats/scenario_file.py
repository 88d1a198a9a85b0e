"""Reading and writing the `[[scenario]]` tables."""

import re
from collections.abc import Mapping

import attrs

from hepta_kit.errors import shorten
from hepta_kit.formats.pattern_file import cell_lines, read_cells
from hepta_kit.formats.toml.node import Node, each
from hepta_kit.formats.toml.writing import pairs
from hepta_kit.formats.track_file import read_letters
from hepta_kit.limits import MAX_SCENARIO_STEPS
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.rules.states import States
from hepta_kit.model.scenario import DEFAULT_MAX_STEPS, Scenario
from hepta_kit.parameters import Argument

MAX_RANGE = 1000
"""How many scenarios one table may stand for."""

_GADGET_KEYS = ("with", "enter", "leave", "after", "for")
_RUN_KEYS = ("gadget", *_GADGET_KEYS, "cells", "expect", "steps", "max_steps")
_RANGE = re.compile(r"\s*([a-z]+)\s+from\s+([0-9]{1,9})\s+to\s+([0-9]{1,9})\s*", re.IGNORECASE)


def read_scenarios(nodes: list[Node], states: States | None) -> list[Scenario]:
    """Read the `[[scenario]]` tables."""
    scenarios: dict[str, Scenario] = {}

    def read(node: Node) -> None:
        for scenario in _read_range(node, states):
            if scenarios.setdefault(scenario.name, scenario) is not scenario:
                node.fail(f"there is a scenario called {shorten(scenario.name)!r} already")

    each(nodes, read)
    return list(scenarios.values())


def _read_range(node: Node, states: States | None) -> list[Scenario]:
    """Read one table. With `for = "n from 0 to 5"`, it gives a scenario for each value."""
    scenario = _read_as_written(node, states)
    if not node["for"].present:
        return [scenario]
    text = node["for"].text()
    match = _RANGE.fullmatch(text)
    if match is None:
        node["for"].fail(f"for must be as in 'n from 0 to 5', got {shorten(text)!r}")
    variable = match[1]
    values = range(int(match[2]), int(match[3]) + 1)
    if not 1 <= len(values) <= MAX_RANGE:
        node["for"].fail(f"for must count upwards, through at most {MAX_RANGE:,} values")
    if _with_value(scenario.arguments, variable, 0) == scenario.arguments:
        node["for"].fail(f"nothing in with is set to {variable}, so every value gives the same run")
    return [_instance(scenario, variable, value) for value in values]


def _instance(scenario: Scenario, variable: str, value: int) -> Scenario:
    """Give a scenario's variable a value, which also takes the place of `{n}` in its name."""

    def filled(text: str) -> str:
        return re.sub(r"\{([^{}]*)\}", fill, text)

    def fill(braces: re.Match[str]) -> str:
        number = _evaluate(braces[1], variable, value)
        return braces[0] if number is None else str(number)

    name = filled(scenario.name)
    if name == scenario.name:
        name = f"{name}, {variable} = {value}"
    return attrs.evolve(
        scenario,
        name=name,
        about=filled(scenario.about),
        arguments=_with_value(scenario.arguments, variable, value),
        after=_with_value(scenario.after, variable, value),
    )


def _with_value(
    arguments: Mapping[str, Argument], variable: str, value: int
) -> dict[str, Argument]:
    result = dict(arguments)
    for name, argument in arguments.items():
        number = _evaluate(str(argument), variable, value)
        if number is not None:
            result[name] = number
    return result


def _evaluate(text: str, variable: str, value: int) -> int | None:
    """Work out `n`, `n + 1` or `n - 1`. Return None for any other text."""
    match = re.fullmatch(rf"{variable}([-+][0-9]{{1,9}})?", text.replace(" ", "").replace("−", "-"))
    if match is None:
        return None
    return value + int(match[1] or 0)


def _read_as_written(node: Node, states: States | None) -> Scenario:
    """Read one table as it is written, with any variable still in place."""
    node.only("name", "about", "bends", *_RUN_KEYS)
    bends = node["bends"].flag()
    if bends:
        for name in _RUN_KEYS:
            if node[name].present:
                node[name].fail(f"a scenario with bends lays its own tracks, so it has no {name}")
    elif not node["gadget"].present:
        for name in _GADGET_KEYS:
            if node[name].present:
                node[name].fail(f"{name} needs a gadget")
        if not node["cells"].present:
            node.fail("a scenario needs a gadget or some cells, or bends = true")
    if node["expect"].present and node["after"].present:
        node["after"].fail("give after or expect, not both")
    expect = None
    if node["expect"].present:
        expect = Pattern(read_cells(node["expect"], states), tiling=node.tiling)
    steps = None
    if node["steps"].present:
        steps = node["steps"].whole(least=1, most=MAX_SCENARIO_STEPS)
    return Scenario(
        name=node["name"].text(),
        about=node["about"].text(""),
        gadget=node["gadget"].text(""),
        arguments={name: value.argument() for name, value in node["with"].items()},
        cells=Pattern(read_cells(node["cells"], states), tiling=node.tiling),
        enter={port: read_letters(colour, states) for port, colour in node["enter"].items()},
        leave={port: read_letters(colour, states) for port, colour in node["leave"].items()},
        after={name: value.argument() for name, value in node["after"].items()},
        expect=expect,
        steps=steps,
        max_steps=node["max_steps"].whole(DEFAULT_MAX_STEPS, least=1, most=MAX_SCENARIO_STEPS),
        location=node.location,
        bends=bends,
    )


def scenario_lines(scenario: Scenario) -> list[str]:
    """Write a `[[scenario]]` table, as lines of TOML. What is at its default is left out."""
    values = {
        "name": scenario.name,
        "about": scenario.about or None,
        "bends": scenario.bends or None,
        "gadget": scenario.gadget or None,
        "with": scenario.arguments or None,
        "enter": scenario.enter or None,
        "leave": scenario.leave or None,
        "after": scenario.after or None,
        "steps": scenario.steps,
        "max_steps": None if scenario.max_steps == DEFAULT_MAX_STEPS else scenario.max_steps,
    }
    lines = ["[[scenario]]", *pairs(values)]
    if scenario.cells or not (scenario.gadget or scenario.bends):
        lines += ["[scenario.cells]", *cell_lines(scenario.cells)]
    if scenario.expect is not None:
        lines += ["[scenario.expect]", *cell_lines(scenario.expect)]
    return lines
