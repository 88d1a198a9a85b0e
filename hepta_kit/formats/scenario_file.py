"""The `[[scenario]]` tables."""

from hepta_kit.formats.pattern_file import cell_lines, read_cells, read_letters
from hepta_kit.formats.toml.node import Node
from hepta_kit.formats.toml.writing import pairs
from hepta_kit.limits import MAX_SCENARIO_STEPS
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.rules.states import States
from hepta_kit.model.scenario import DEFAULT_MAX_STEPS, Scenario

_GADGET_KEYS = ("with", "enter", "leave", "after")


def read_scenario(node: Node, states: States | None) -> Scenario:
    node.only("name", "about", "gadget", *_GADGET_KEYS, "cells", "expect", "steps", "max_steps")
    if not node["gadget"].present:
        for name in (name for name in _GADGET_KEYS if node[name].present):
            node[name].fail(f"{name} needs a gadget")
        if not node["cells"].present:
            node.fail("a scenario needs a gadget or some cells")
    if node["expect"].present and node["after"].present:
        node["after"].fail("give after or expect, not both")
    steps, expect = node["steps"], node["expect"]
    return Scenario(
        name=node["name"].text(),
        about=node["about"].text(""),
        gadget=node["gadget"].text(""),
        arguments={name: value.argument() for name, value in node["with"].items()},
        cells=Pattern(read_cells(node["cells"], states)),
        enter={port: read_letters(colour, states) for port, colour in node["enter"].items()},
        leave={port: read_letters(colour, states) for port, colour in node["leave"].items()},
        after={name: value.argument() for name, value in node["after"].items()},
        expect=Pattern(read_cells(expect, states)) if expect.present else None,
        steps=steps.whole(least=1, most=MAX_SCENARIO_STEPS) if steps.present else None,
        max_steps=node["max_steps"].whole(DEFAULT_MAX_STEPS, least=1, most=MAX_SCENARIO_STEPS),
        location=node.location,
    )


def scenario_lines(scenario: Scenario) -> list[str]:
    values = {
        "name": scenario.name,
        "about": scenario.about or None,
        "gadget": scenario.gadget or None,
        "with": scenario.arguments or None,
        "enter": scenario.enter or None,
        "leave": scenario.leave or None,
        "after": scenario.after or None,
        "steps": scenario.steps,
        "max_steps": None if scenario.max_steps == DEFAULT_MAX_STEPS else scenario.max_steps,
    }
    lines = ["[[scenario]]", *pairs(values)]
    if scenario.cells or not scenario.gadget:
        lines += ["[scenario.cells]", *cell_lines(scenario.cells)]
    if scenario.expect is not None:
        lines += ["[scenario.expect]", *cell_lines(scenario.expect)]
    return lines
