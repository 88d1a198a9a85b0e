"""Reading a netlist from a `[[gadget]]` table that has `parts`."""

from collections.abc import Mapping

import attrs

from hepta_kit.formats.toml.node import Node, each
from hepta_kit.formats.track_file import read_letters
from hepta_kit.model.netlist import Netlist, Part, Wire
from hepta_kit.model.rules.states import States
from hepta_kit.parameters import Argument

Placeholders = Mapping[str, Mapping[str, Mapping[str, Argument]]]
"""For each parameter of a circuit and each of its choices, what the placeholders stand for."""

Positions = Mapping[str, tuple[int, int]]
"""Where the editor draws each part, in pixels. A port of the circuit goes by `.name`."""

MAX_POSITION = 99_999
_NETLIST_KEYS = ("inputs", "outputs", "parts", "wires", "open", "sequential")


def read_netlist(node: Node, states: States | None) -> Netlist:
    """Read the netlist of a `[[gadget]]` table, with any placeholders still in it."""
    node.only("name", "summary", "parameters", "positions", *_NETLIST_KEYS)
    read_positions(node)
    return Netlist(
        parts={name: _read_part(part) for name, part in node["parts"].items()},
        wires=each(node["wires"].entries(), _read_wire),
        inputs={name: read_letters(colours, states) for name, colours in node["inputs"].items()},
        outputs=[entry.text() for entry in node["outputs"].entries()],
        open=[entry.text() for entry in node["open"].entries()],
        sequential=node["sequential"].flag(),
        name=node["name"].text(),
        location=node.location,
    )


def read_placeholders(node: Node) -> dict[str, dict[str, dict[str, Argument]]]:
    """Read the `parameters` of a circuit's table."""
    return {
        parameter: {
            choice: {word: value.argument() for word, value in words.items()}
            for choice, words in choices.items()
        }
        for parameter, choices in node["parameters"].items()
    }


def read_positions(node: Node) -> Positions:
    """Read the `positions` of a circuit's table. They have no effect on its layout."""
    positions = {}
    for name, position in node["positions"].items():
        numbers = [entry.whole(most=MAX_POSITION) for entry in position.entries()]
        if len(numbers) != 2:
            position.fail(f"the position of {name} needs two numbers, as in [16, 120]")
        positions[name] = numbers[0], numbers[1]
    return positions


def _read_wire(node: Node) -> Wire:
    return Wire.parse(node.text(), node.location)


def _read_part(node: Node) -> Part:
    """Read a part: a gadget's name, or a table of `gadget` and that gadget's arguments."""
    if isinstance(node.value, str):
        return Part(node.value, {}, node.location)
    arguments = {name: value.argument() for name, value in node.items() if name.lower() != "gadget"}
    return Part(node["gadget"].text(), arguments, node.location)


def with_placeholders(netlist: Netlist, values: Mapping[str, str]) -> Netlist:
    """Replace each argument that names a placeholder by the placeholder's value."""
    parts = {}
    for name, part in netlist.parts.items():
        arguments = {
            parameter: values.get(str(argument), argument)
            for parameter, argument in part.arguments.items()
        }
        parts[name] = attrs.evolve(part, arguments=arguments)
    return attrs.evolve(netlist, parts=parts)
