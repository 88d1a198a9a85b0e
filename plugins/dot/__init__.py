"""A netlist as a Graphviz graph, in the DOT language."""

import re

from hepta_kit import EVERY_TILING, Exporter, ExportJob, Netlist, Part, Wire, hookimpl

# Graphviz reads both backslash escapes and HTML entities in a label.
_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;", "\n": "\\n"})
_CONTROL_CHARACTER = re.compile(r"[\x00-\x1f\x7f]")


def _quote(text: str) -> str:
    """Write a DOT string that Graphviz shows as exactly this text."""
    escaped = text.translate(_ESCAPES)
    printable = _CONTROL_CHARACTER.sub("\N{REPLACEMENT CHARACTER}", escaped)
    return f'"{printable}"'


def _statement(subject: str, **attributes: str) -> str:
    """Write a node, an edge or a default, with those of its attributes that are not empty."""
    listed = ", ".join(f"{name}={_quote(value)}" for name, value in attributes.items() if value)
    return f"  {subject} [{listed}];"


def _part_node(name: str) -> str:
    return _quote(f"part {name}")


def _port_node(name: str) -> str:
    return _quote(f"port {name}")


def _part(name: str, part: Part, open_ports: list[str]) -> str:
    """Write a part as a box. A part that is itself a circuit is one box too."""
    gadget = part.gadget if isinstance(part.gadget, str) else part.gadget.name
    lines = [name, gadget]
    lines += [f"{parameter} = {value}" for parameter, value in part.arguments.items()]
    if open_ports:
        lines.append(f"open: {', '.join(open_ports)}")
    return _statement(_part_node(name), label="\n".join(lines))


def _end(end: str) -> tuple[str, str]:
    """Return the node at one end of a wire, and the port to write beside it."""
    part, _, port = end.rpartition(".")
    if part:
        return _part_node(part), port
    return _port_node(port), ""


def _wire(wire: Wire) -> str:
    tail, tail_port = _end(wire.source)
    head, head_port = _end(wire.target)
    # One label for both ports, as Graphviz keeps no room for labels at the ends of an edge.
    label = f"{tail_port} → {head_port}".strip()
    if wire.delay:
        return _statement(f"{tail} -> {head}", label=f"{label}\ndelay {wire.delay}", style="dashed")
    return _statement(f"{tail} -> {head}", label=label)


def _write(job: ExportJob) -> str:
    netlist = job.subject
    assert isinstance(netlist, Netlist)
    open_ports: dict[str, list[str]] = {}
    for end in netlist.open:
        part_name, _, port = end.rpartition(".")
        open_ports.setdefault(part_name, []).append(port)

    lines = [
        "digraph {",
        _statement("graph", label=netlist.name, rankdir="LR"),
        _statement("node", shape="box"),
        _statement("edge", fontsize="10"),
    ]
    for name, colours in netlist.inputs.items():
        label = f"{name}\n{' or '.join(colours)}"
        lines.append(_statement(_port_node(name), label=label, shape="ellipse"))
    for name in netlist.outputs:
        lines.append(_statement(_port_node(name), label=name, shape="ellipse"))
    for name, part in netlist.parts.items():
        lines.append(_part(name, part, open_ports.get(name, [])))
    lines += map(_wire, netlist.wires)
    lines.append("}")
    return "\n".join(lines) + "\n"


@hookimpl
def hepta_exporters() -> list[Exporter]:
    summary = "A circuit's parts and wires, for Graphviz."
    return [Exporter("dot", _write, ".dot", summary, accepts=(Netlist,), tilings=EVERY_TILING)]
