"""The `[track]` and `[[gadget]]` tables."""

from collections.abc import Mapping

import attrs

from hepta_kit.errors import InputError
from hepta_kit.formats.netlist_file import read_netlist, with_placeholders
from hepta_kit.formats.pattern_file import cell_lines, read_cells, read_letters, read_marks
from hepta_kit.formats.toml.node import Node
from hepta_kit.formats.toml.writing import key, pairs
from hepta_kit.model.gadget import Gadget
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.rules.states import States
from hepta_kit.model.structure import Port, Structure, TrackStyle
from hepta_kit.parameters import Argument, Parameter

# What a state is written as, and so stands for, once the parameters are known.
_Letters = Mapping[str, str]


def read_track(node: Node, states: States | None) -> TrackStyle:
    node.only("state", "colours", "rear")
    state, colours, rear = (read_letters(node[k], states) for k in ("state", "colours", "rear"))
    if len(state) != 1 or not colours:
        node.fail("a track needs one state, and at least one colour of locomotive")
    return TrackStyle(state, colours, rear)


def track_lines(style: TrackStyle) -> list[str]:
    values = {"state": style.state, "colours": list(style.colours), "rear": list(style.rear)}
    return ["[track]", *pairs(values)]


def read_gadget(node: Node, style: TrackStyle | None, states: States | None) -> Gadget:
    variants = {name: _read_variants(choices) for name, choices in node["parameters"].items()}
    parameters = [Parameter(name, next(iter(x)), tuple(x)) for name, x in variants.items()]
    gadget = Gadget(node["name"].text(), None, parameters, node["summary"].text(""))

    def placeholders(arguments: Mapping[str, Argument]) -> _Letters:
        return {k: v for name, x in arguments.items() for k, v in variants[name][str(x)].items()}

    if node["parts"].present:
        netlist = read_netlist(node, states)
        return attrs.evolve(gadget, netlist=lambda **x: with_placeholders(netlist, placeholders(x)))
    node.only("name", "summary", "parameters", "ports", "cells", "marks", "interchangeable")
    cells, marks = read_cells(node["cells"]), read_marks(node["marks"])
    if node["ports"].items() and style is None:
        node["ports"].fail("ports need a [track] table that says what tracks are made of")

    def build(**arguments: Argument) -> Structure:
        letters = placeholders(arguments)
        with node["cells"].blamed():
            pattern = Pattern({at: _state(x, letters, states) for at, x in cells.items()}, marks)
        if style is None:
            return Structure(pattern)
        ports = [_read_port(*item, letters, style, states) for item in node["ports"].items()]
        return Structure.laid(style, ports, pattern)

    swappable = tuple(entry.text() for entry in node["interchangeable"].entries())
    gadget = attrs.evolve(gadget, build=build, interchangeable=swappable)
    with node.blamed():
        for port in swappable:
            gadget().port(port)
        gadget()
    return gadget


def _read_variants(choices: Node) -> dict[str, _Letters]:
    variants: dict[str, _Letters] = {
        choice: {placeholder: str(state.argument()) for placeholder, state in letters.items()}
        for choice, letters in choices.items()
    }
    if not variants:
        choices.fail("a parameter needs at least one choice")
    return variants


def _state(typed: str, letters: _Letters, states: States | None) -> str:
    state = letters.get(typed, typed)
    return states.resolve(state) if states else state


def _read_port(
    name: str, node: Node, letters: _Letters, style: TrackStyle, states: States | None
) -> Port:
    node.only("direction", "track", "colours")
    with node.blamed():
        typed = read_letters(node["colours"], None)
        colours = "".join(_state(letter, letters, states) for letter in typed) or style.colours
        if colours.strip(style.colours):
            raise InputError(f"port {name!r}: a locomotive is {' or '.join(style.colours)}")
        track = [entry.cell() for entry in node["track"].entries()]
        is_in = node["direction"].word(("in", "out")) == "in"
        return Port(name, "in" if is_in else "out", track, colours)


def gadget_lines(name: str, structure: Structure, summary: str = "") -> list[str]:
    """A `[[gadget]]` table for a fixed structure."""
    lines = ["[[gadget]]", *pairs({"name": name, "summary": summary or None})]
    for port in structure.ports:
        values = {
            "direction": port.direction,
            "track": list(map(str, port.track)),
            "colours": list(port.colours),
        }
        lines += [f"[gadget.ports.{key(port.name)}]", *pairs(values)]
    lines += ["[gadget.cells]", *cell_lines(attrs.evolve(structure.pattern, marks={}))]
    if marks := structure.pattern.marks:
        lines += ["[gadget.marks]", *pairs({mark: str(at) for mark, at in marks.items()})]
    return lines
