"""A `[[gadget]]` table that has `parts`, and so is a circuit."""

from collections.abc import Mapping

import attrs

from hepta_kit.formats.pattern_file import read_letters
from hepta_kit.formats.toml.node import Node, each
from hepta_kit.model.netlist import Netlist, Part, Wire
from hepta_kit.model.rules.states import States


def read_netlist(node: Node, states: States | None) -> Netlist:
    node.only(
        "name", "summary", "parameters", "inputs", "outputs", "parts", "wires", "open", "sequential"
    )
    return Netlist(
        {name: _read_part(part) for name, part in node["parts"].items()},
        each(node["wires"].entries(), lambda wire: Wire.parse(wire.text(), wire.location)),
        {name: read_letters(colours, states) for name, colours in node["inputs"].items()},
        [entry.text() for entry in node["outputs"].entries()],
        [entry.text() for entry in node["open"].entries()],
        node["sequential"].flag(),
        name=node["name"].text(),
        location=node.location,
    )


def _read_part(node: Node) -> Part:
    if isinstance(node.value, str):
        return Part(node.value, {}, node.location)
    arguments = {name: value.argument() for name, value in node.items() if name.lower() != "gadget"}
    return Part(node["gadget"].text(), arguments, node.location)


def with_placeholders(netlist: Netlist, values: Mapping[str, str]) -> Netlist:
    """The netlist with each argument that names a placeholder replaced by its value."""
    parts = {
        name: attrs.evolve(
            part, arguments={k: values.get(str(x), x) for k, x in part.arguments.items()}
        )
        for name, part in netlist.parts.items()
    }
    return attrs.evolve(netlist, parts=parts)
