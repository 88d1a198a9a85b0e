"""Renaming a gadget's ports and parameters, in its table and wherever the file uses them."""

import re
from collections.abc import Iterator, Mapping, Sequence

from hepta_kit.authoring.editing.open_file import OpenFile
from hepta_kit.errors import InputError
from hepta_kit.formats.toml.node import Node
from hepta_kit.model.structure import Port

Renaming = Mapping[str, str]
"""New names, by the old ones."""

# An end of a wire, such as `fork.left` or `in`. A name may have a hyphen, but not that of `->`.
_END = re.compile(r"(?:(?!->)[^\s,>])+")


def renaming_between(old: Sequence[Port], new: Sequence[Port]) -> Renaming:
    """Work out which ports of a gadget have been renamed in a new drawing of it.

    A port is known by its place. One that has moved too is known by its name, or else by being
    the only one left of its direction.
    """
    by_place = {(port.end, port.direction): port.name for port in new}
    if len(by_place) < len(new):
        # Ports for locomotives of different lengths may share a place, which then tells nothing.
        by_place = {}
    names = {
        port.name: by_place[port.end, port.direction]
        for port in old
        if (port.end, port.direction) in by_place
    }
    free = [port.name for port in new if port.name not in names.values()]
    names |= {port.name: port.name for port in old if port.name not in names and port.name in free}
    for direction in ("in", "out"):
        gone = [port.name for port in old if port.direction == direction and port.name not in names]
        come = [port.name for port in new if port.direction == direction]
        come = [name for name in come if name not in names.values()]
        if len(gone) == len(come) == 1:
            names[gone[0]] = come[0]
    # A port that is simply gone keeps its name for now, so no other can take that.
    held = {port.name for port in old} - names.keys()
    return {was: name for was, name in names.items() if name != was and name not in held}


def rename_ports(file: OpenFile, gadget: str, renaming: Renaming) -> None:
    """Rename some ports of one of the file's own gadgets, all at once."""
    if not renaming:
        return
    own = file.own_entry("gadget", gadget)
    for root in _other_files(file):
        _refuse([*_keys(root, gadget, renaming), *_texts(root, gadget, renaming)], gadget)
    keys = list(_keys(file.sources.main, gadget, renaming))
    keys += _renamed_keys(own["ports"], renaming)
    keys += _renamed_keys(own["inputs"], renaming)
    texts = list(_texts(file.sources.main, gadget, renaming))
    texts += _renamed_ends(own, renaming)
    for name in ("outputs", "interchangeable"):
        listed = own[name].entries()
        texts += [(node, renaming[node.value]) for node in listed if node.value in renaming]
    with file.splicing() as splicer:
        splicer.respell(texts, keys)


def rename_parameter(file: OpenFile, gadget: str, old: str, new: str, values: Renaming) -> None:
    """Rename a parameter of one of the file's own gadgets, and some of its values."""
    parameter = file.own_entry("gadget", gadget)["parameters"].exactly(old)
    if not parameter.present:
        raise InputError(f"{gadget} has no parameter {old} with values of its own")
    for root in _other_files(file):
        _refuse([(use, new) for use, _ in _uses_of_parameter(root, gadget, old)], gadget)
    keys = [(parameter, new), *_renamed_keys(parameter, values)]
    texts = []
    for use, given in _uses_of_parameter(file.sources.main, gadget, old):
        keys.append((use, new))
        texts += [(node, values[str(node.value)]) for node in given if str(node.value) in values]
    with file.splicing() as splicer:
        splicer.respell(texts, keys)


def _uses_of_parameter(root: Node, gadget: str, name: str) -> Iterator[tuple[Node, list[Node]]]:
    """Find each argument for a parameter, with the nodes that hold the values it may have."""
    for scenario in root["scenario"].entries():
        if scenario["gadget"].value == gadget:
            uses = (scenario[table].exactly(name) for table in ("with", "after"))
            yield from ((use, [use]) for use in uses if use.present)
    for circuit in root["gadget"].entries():
        choices = [each for _, table in circuit["parameters"].items() for _, each in table.items()]
        for _, part in circuit["parts"].items():
            if isinstance(part.value, dict) and part["gadget"].value == gadget:
                use = part.exactly(name)
                # The argument may be a placeholder, which the circuit's own parameters fill.
                meanings = [choice.exactly(str(use.value)) for choice in choices]
                if use.present:
                    yield use, [node for node in meanings if node.present] or [use]


def _other_files(file: OpenFile) -> list[Node]:
    return [root for root in file.sources.roots if root is not file.sources.main]


def _refuse(changes: list[tuple[Node, str]], gadget: str) -> None:
    for node, _ in changes:
        node.fail(f"{gadget} is used here by the old name, and only the main file can be edited")


def require_port_name(name: str) -> None:
    """Refuse a name that could not stand at the end of a wire."""
    if not re.fullmatch(r"[\w-]+", name):
        raise InputError(f"a port's name has only letters, digits, - and _, unlike {name!r}")


def _renamed_keys(table: Node, renaming: Renaming) -> list[tuple[Node, str]]:
    return [(node, renaming[port]) for port, node in table.items() if port in renaming]


def _keys(root: Node, gadget: str, renaming: Renaming) -> Iterator[tuple[Node, str]]:
    """Find the keys to rename in the scenarios of a gadget."""
    for scenario in root["scenario"].entries():
        if scenario["gadget"].value == gadget:
            yield from _renamed_keys(scenario["enter"], renaming)
            yield from _renamed_keys(scenario["leave"], renaming)


def _texts(root: Node, gadget: str, renaming: Renaming) -> Iterator[tuple[Node, str]]:
    """Find the texts to change in the circuits that have a gadget as a part."""
    for circuit in root["gadget"].entries():
        ends = {
            f"{part}.{was}": f"{part}.{name}"
            for part, node in circuit["parts"].items()
            if (node if isinstance(node.value, str) else node["gadget"]).value == gadget
            for was, name in renaming.items()
        }
        yield from _renamed_ends(circuit, ends)


def _renamed_ends(circuit: Node, ends: Renaming) -> Iterator[tuple[Node, str]]:
    for node in (*circuit["wires"].entries(), *circuit["open"].entries()):
        # What follows a wire's two ends is its delay.
        text = _END.sub(lambda end: ends.get(end[0], end[0]), node.text(), count=2)
        if text != node.value:
            yield node, text
