"""A circuit that is being wired by hand, and so may be unfinished or wrong."""

import re
from collections.abc import Iterator, Mapping
from itertools import count
from typing import Any

import attrs

from hepta_kit.authoring.editing.relettering import Relettering
from hepta_kit.errors import InputError, unknown
from hepta_kit.formats.netlist_file import with_placeholders
from hepta_kit.model.netlist import Netlist, Part, Wire
from hepta_kit.parameters import Argument

Choices = dict[str, dict[str, Argument]]
"""For each value of a parameter, what its placeholders stand for."""

_NAME = re.compile(r"[\w-]+")

# The board is measured in the page's pixels.
_MARGIN = 16
_COLUMN_WIDTH = 176
_ROW_HEIGHT = 104
_COLUMNS = 4

_numbers = count(1)


@attrs.frozen(eq=False)
class Wiring:
    """A netlist on the board. A *box* there is a part, or one of the circuit's own ports.

    Attributes:
        netlist: The boxes and wires. A part's argument may be a placeholder.
        parameters: The circuit's own parameters.
        places: Where each box stands. A port's box is called `.name`, apart from any part's.
        is_saved: Whether the rule set holds all of it but the places.
        number: Tells it apart from every other, and from what it was before a change.
    """

    netlist: Netlist
    parameters: Mapping[str, Choices] = attrs.field(factory=dict)
    places: Mapping[str, tuple[int, int]] = attrs.field(factory=dict)
    is_saved: bool = False
    number: int = attrs.field(init=False, factory=_numbers.__next__)

    @classmethod
    def new(cls, colour: str) -> "Wiring":
        """A way in and a way out, with room for two parts between them."""
        netlist = Netlist({}, [], {"in": colour}, ["out"], name="")
        return cls(netlist, places={".in": _place(0, 0), ".out": _place(_COLUMNS - 1, 0)})

    @property
    def is_unsaved_work(self) -> bool:
        return bool(self.netlist.parts) and not self.is_saved

    @property
    def boxes(self) -> list[str]:
        netlist = self.netlist
        inputs = [f".{port}" for port in netlist.inputs]
        return [*inputs, *netlist.parts, *(f".{port}" for port in netlist.outputs)]

    def changed(self, **fields: Any) -> "Wiring":
        """This wiring with some fields of its netlist changed. A new box takes a free place."""
        wiring = attrs.evolve(self, netlist=attrs.evolve(self.netlist, **fields), is_saved=False)
        places = {box: self.places[box] for box in wiring.boxes if box in self.places}
        for box in wiring.boxes:
            places.setdefault(box, next(_free_places(list(places.values()))))
        return attrs.evolve(wiring, places=places)

    def tidied(self) -> "Wiring":
        """This wiring with its boxes in columns, by their distance from a way in."""
        # It is slow to import, and most launches never tidy a circuit.
        import networkx

        graph: networkx.DiGraph[str] = networkx.DiGraph()
        graph.add_nodes_from(self.boxes)
        graph.add_edges_from(
            (box_of(wire.source), box_of(wire.target)) for wire in self.netlist.wires
        )
        columns = list(networkx.bfs_layers(graph, [f".{port}" for port in self.netlist.inputs]))
        reached = {box for column in columns for box in column}
        columns.append([box for box in self.boxes if box not in reached])
        places = {
            box: _place(column, row)
            for column, boxes in enumerate(columns)
            for row, box in enumerate(boxes)
        }
        return attrs.evolve(self, places=places)

    def relettered(self, change: Relettering) -> "Wiring":
        netlist = attrs.evolve(self.netlist, inputs=change.by_port(self.netlist.inputs))
        return attrs.evolve(self, netlist=netlist)

    def with_gadget_renamed(self, old: str, new: str) -> "Wiring":
        netlist = self.netlist
        parts = {
            name: Part(new, part.arguments) if part.gadget == old else part
            for name, part in netlist.parts.items()
        }
        name = new if netlist.name == old else netlist.name
        return attrs.evolve(self, netlist=attrs.evolve(netlist, parts=parts, name=name))

    # Boxes

    def with_part(self, gadget: str) -> "Wiring":
        name = _free_name(re.sub(r"[^\w-]+", "-", gadget), self.netlist.parts)
        return self.changed(parts={**self.netlist.parts, name: Part(gadget)})

    def with_input(self, colours: str) -> "Wiring":
        name = _free_name("in", self._ports)
        return self.changed(inputs={**self.netlist.inputs, name: colours})

    def with_output(self) -> "Wiring":
        return self.changed(outputs=[*self.netlist.outputs, _free_name("out", self._ports)])

    def without_box(self, box: str) -> "Wiring":
        netlist = self.netlist
        return self.changed(
            parts={name: part for name, part in netlist.parts.items() if name != box},
            inputs={name: taken for name, taken in netlist.inputs.items() if f".{name}" != box},
            outputs=[name for name in netlist.outputs if f".{name}" != box],
            wires=[wire for wire in netlist.wires if box not in map(box_of, _ends(wire))],
        )

    def renamed(self, box: str, name: str) -> "Wiring":
        """This wiring with a part or a port under another name."""
        require_name(name)
        new = f".{name}" if box.startswith(".") else name
        if box not in self.boxes:
            raise InputError(unknown("part", box, self.boxes))
        if new != box and new in self.boxes:
            raise InputError(f"there is a {name} already")

        def own_port(port: str) -> str:
            return name if f".{port}" == box else port

        def end(text: str) -> str:
            part, dot, port = text.rpartition(".")
            if not dot:
                return own_port(port)
            return f"{name}.{port}" if part == box else text

        netlist = self.netlist
        moved = attrs.evolve(self, places={**self.places, new: self.places[box]})
        return moved.changed(
            parts={name if old == box else old: part for old, part in netlist.parts.items()},
            inputs={own_port(port): colours for port, colours in netlist.inputs.items()},
            outputs=list(map(own_port, netlist.outputs)),
            wires=[Wire(end(wire.source), end(wire.target), wire.delay) for wire in netlist.wires],
        )

    @property
    def _ports(self) -> list[str]:
        return [*self.netlist.inputs, *self.netlist.outputs]

    # Wires

    def joined(self, source: str, target: str, delay: int) -> "Wiring":
        """This wiring with a wire, in the place of any other at either of its ends."""
        wire = Wire(source, target, delay)
        wires = list(self.netlist.wires)
        rivals = [old for old in wires if old.source == source or old.target == target]
        position = wires.index(rivals[0]) if rivals else len(wires)
        others = [old for old in wires if old not in rivals]
        return self.changed(wires=[*others[:position], wire, *others[position:]])

    def cut(self, source: str) -> "Wiring":
        return self.changed(wires=[wire for wire in self.netlist.wires if wire.source != source])

    # Arguments and parameters

    def with_argument(self, part: str, name: str, value: Argument) -> "Wiring":
        """This wiring with one argument of a part set, perhaps to a placeholder."""
        old = self.netlist.parts[part]
        new = Part(old.gadget, {**old.arguments, name: value})
        wiring = self.changed(parts={**self.netlist.parts, part: new})
        used = {
            value for each in wiring.netlist.parts.values() for value in each.arguments.values()
        }
        parameters = {
            parameter: {
                choice: {word: meaning for word, meaning in meanings.items() if word in used}
                for choice, meanings in choices.items()
            }
            for parameter, choices in self.parameters.items()
        }
        return attrs.evolve(wiring, parameters=parameters)

    def with_following_argument(
        self, part: str, name: str, parameter: str, values: Mapping[str, Argument]
    ) -> "Wiring":
        """This wiring with an argument that takes a value for each of a parameter's."""
        # The argument may have had a placeholder, which this frees.
        wiring = self.with_argument(part, name, "")
        taken = [word for choices in wiring.parameters.values() for word in _placeholders(choices)]
        word = _free_name(name.upper(), taken)
        choices = {
            choice: {**meanings, word: values[choice]}
            for choice, meanings in wiring.parameters[parameter].items()
        }
        wiring = attrs.evolve(wiring, parameters={**wiring.parameters, parameter: choices})
        return wiring.with_argument(part, name, word)

    def parameter_behind(self, value: Argument) -> str | None:
        """The parameter that an argument follows, if it is a placeholder."""
        for parameter, choices in self.parameters.items():
            if value in _placeholders(choices):
                return parameter
        return None

    def with_parameter(self, name: str, values: list[str]) -> "Wiring":
        """This wiring with a parameter's values set. With none, the parameter is taken away."""
        for word in (name, *values):
            require_name(word)
        old = self.parameters.get(name, {})
        default = next(iter(old.values()), {})
        if values:
            choices = {value: old.get(value, default) for value in values}
            return attrs.evolve(self.changed(), parameters={**self.parameters, name: choices})
        fixed = with_placeholders(self.netlist, _as_texts(default))
        others = {other: choices for other, choices in self.parameters.items() if other != name}
        return attrs.evolve(self.changed(parts=fixed.parts), parameters=others)

    # As a netlist

    def at(self, arguments: Mapping[str, str]) -> Netlist:
        """The netlist for some values of the parameters. The others are at their defaults."""
        meanings: dict[str, Argument] = {}
        for parameter, choices in self.parameters.items():
            meanings |= choices[arguments.get(parameter, next(iter(choices)))]
        return with_placeholders(self.netlist, _as_texts(meanings))

    # In a draft

    def record(self) -> dict[str, Any]:
        """The wiring as JSON data."""
        netlist = self.netlist
        return {
            "name": netlist.name,
            "parts": {name: [part.gadget, part.arguments] for name, part in netlist.parts.items()},
            "wires": [[wire.source, wire.target, wire.delay] for wire in netlist.wires],
            "inputs": netlist.inputs,
            "outputs": netlist.outputs,
            "sequential": netlist.sequential,
            "parameters": self.parameters,
            "places": self.places,
        }

    @classmethod
    def from_record(cls, record: Mapping[str, Any]) -> "Wiring":
        netlist = Netlist(
            {name: Part(*fields) for name, fields in record["parts"].items()},
            [Wire(*fields) for fields in record["wires"]],
            record["inputs"],
            record["outputs"],
            sequential=record["sequential"],
            name=record["name"],
        )
        places = {box: (x, y) for box, (x, y) in record["places"].items()}
        return cls(netlist, record["parameters"], places)


def box_of(end: str) -> str:
    """The box that has a wire's end."""
    part, _, port = end.rpartition(".")
    return part or f".{port}"


def require_name(name: str) -> None:
    if not _NAME.fullmatch(name):
        raise InputError(f"a name has only letters, digits, - and _, unlike {name!r}")


def _ends(wire: Wire) -> tuple[str, str]:
    return wire.source, wire.target


def _placeholders(choices: Choices) -> list[str]:
    return list(next(iter(choices.values())))


def _as_texts(meanings: Mapping[str, Argument]) -> dict[str, str]:
    return {word: str(meaning) for word, meaning in meanings.items()}


def _free_name(stem: str, taken: Mapping[str, object] | list[str]) -> str:
    names = (stem if number == 1 else f"{stem}-{number}" for number in count(1))
    return next(name for name in names if name not in taken)


def _place(column: int, row: int) -> tuple[int, int]:
    return _MARGIN + column * _COLUMN_WIDTH, _MARGIN + row * _ROW_HEIGHT


def _free_places(taken: list[tuple[int, int]]) -> Iterator[tuple[int, int]]:
    for index in count():
        row, column = divmod(index, _COLUMNS)
        x, y = _place(column, row)
        if all(
            abs(x - at_x) >= _COLUMN_WIDTH or abs(y - at_y) >= _ROW_HEIGHT for at_x, at_y in taken
        ):
            yield x, y
