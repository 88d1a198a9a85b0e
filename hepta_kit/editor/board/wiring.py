"""A circuit that is being wired by hand, and so may be unfinished or wrong."""

import re
from collections.abc import Iterator, Mapping
from itertools import count
from typing import Any, Literal, NamedTuple

import attrs

from hepta_kit.authoring.editing.relettering import Relettering
from hepta_kit.errors import InputError, unknown
from hepta_kit.formats.netlist_file import with_placeholders
from hepta_kit.model.netlist import Netlist, Part, Wire
from hepta_kit.model.rule_set import RuleSet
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


class Renamed(NamedTuple):
    """A port or a parameter has a new name, or some of a parameter's values have."""

    kind: Literal["port", "parameter"]
    old: str
    new: str
    values: Mapping[str, str]


@attrs.frozen(eq=False)
class Wiring:
    """A netlist on the board. A *box* there is a part, or one of the circuit's own ports.

    Attributes:
        netlist: The boxes and wires. A part's argument may be a placeholder.
        parameters: The circuit's own parameters.
        positions: Where each box stands. A port's box is called `.name`, apart from any part's.
        is_arranged: Whether the user has chosen those positions, so that they are worth saving.
        fixed: The arguments of the gadget it was opened from that the board cannot vary.
        renamings: What has been renamed since it was opened or saved, in order.
        number: Tells it apart from every other, and from what it was before a change.
    """

    netlist: Netlist
    parameters: Mapping[str, Choices] = attrs.field(factory=dict)
    positions: Mapping[str, tuple[int, int]] = attrs.field(factory=dict)
    is_arranged: bool = False
    fixed: Mapping[str, Argument] = attrs.field(factory=dict)
    renamings: tuple[Renamed, ...] = ()
    number: int = attrs.field(init=False, factory=_numbers.__next__)

    @classmethod
    def new(cls, colour: str) -> "Wiring":
        """Start with a way in and a way out, with room for two parts between them."""
        netlist = Netlist({}, [], {"in": colour}, ["out"], name="")
        return cls(netlist, positions={".in": _position(0, 0), ".out": _position(_COLUMNS - 1, 0)})

    def is_unsaved_work(self, rules: RuleSet) -> bool:
        return bool(self.netlist.parts) and not self.is_held_by(rules)

    def is_held_by(self, rules: RuleSet) -> bool:
        """Tell whether a rule set has just this circuit, under its name. Positions do not count."""
        gadget = rules.gadgets.get(self.netlist.name)
        if gadget is None or gadget.netlist is None:
            return False
        varied = {
            parameter.name: list(map(str, parameter.choices))
            for parameter in gadget.parameters
            if parameter.name not in self.fixed and isinstance(parameter.choices, tuple)
        }
        if varied != {name: list(choices) for name, choices in self.parameters.items()}:
            return False
        first = {name: values[0] for name, values in varied.items()}
        others = [{**first, name: value} for name in varied for value in varied[name][1:]]
        try:
            return all(
                meaning_of(self.at(arguments))
                == meaning_of(gadget.circuit(**self.fixed, **arguments))
                for arguments in (first, *others)
            )
        except InputError:
            return False

    @property
    def boxes(self) -> list[str]:
        netlist = self.netlist
        inputs = [f".{port}" for port in netlist.inputs]
        return [*inputs, *netlist.parts, *(f".{port}" for port in netlist.outputs)]

    def changed(self, **fields: Any) -> "Wiring":
        """Change some fields of the netlist. A new box takes a free position."""
        wiring = attrs.evolve(self, netlist=attrs.evolve(self.netlist, **fields))
        positions = {box: self.positions[box] for box in wiring.boxes if box in self.positions}
        for box in wiring.boxes:
            positions.setdefault(box, next(_free_positions(list(positions.values()))))
        return attrs.evolve(wiring, positions=positions)

    def tidied(self) -> "Wiring":
        """Put the boxes in columns, by their distance from a way in."""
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
        positions = {
            box: _position(column, row)
            for column, boxes in enumerate(columns)
            for row, box in enumerate(boxes)
        }
        return attrs.evolve(self, positions=positions)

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

    def with_ports_renamed(self, gadget: str, names: Mapping[str, str]) -> "Wiring":
        """Follow a gadget whose ports have new names, if it is a part here or is this circuit."""
        netlist = self.netlist
        ends = {
            f"{name}.{old}": f"{name}.{new}"
            for name, part in netlist.parts.items()
            if part.gadget == gadget
            for old, new in names.items()
        }
        wires = [
            Wire(ends.get(wire.source, wire.source), ends.get(wire.target, wire.target), wire.delay)
            for wire in netlist.wires
        ]
        wiring = self.changed(wires=wires)
        for old, new in names.items():
            if netlist.name == gadget and old in self._ports and new not in self._ports:
                wiring = attrs.evolve(wiring.renamed(f".{old}", new), renamings=self.renamings)
        return wiring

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
        """Give a part or a port another name."""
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
        moved = attrs.evolve(self, positions={**self.positions, new: self.positions[box]})
        if box.startswith("."):
            moved = moved._noting(Renamed("port", box[1:], name, {}))  # noqa: SLF001
        return moved.changed(
            parts={name if old == box else old: part for old, part in netlist.parts.items()},
            inputs={own_port(port): colours for port, colours in netlist.inputs.items()},
            outputs=list(map(own_port, netlist.outputs)),
            wires=[Wire(end(wire.source), end(wire.target), wire.delay) for wire in netlist.wires],
        )

    def _noting(self, renamed: Renamed) -> "Wiring":
        if renamed.old == renamed.new and not renamed.values:
            return self
        return attrs.evolve(self, renamings=(*self.renamings, renamed))

    @property
    def _ports(self) -> list[str]:
        return [*self.netlist.inputs, *self.netlist.outputs]

    # Wires

    def joined(self, source: str, target: str, delay: int) -> "Wiring":
        """Add a wire, in the place of any other at either of its ends."""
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
        """Set one argument of a part, perhaps to a placeholder."""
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
        """Let an argument take a value for each of a parameter's."""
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
        """Find the parameter that an argument follows, if it is a placeholder."""
        for parameter, choices in self.parameters.items():
            if value in _placeholders(choices):
                return parameter
        return None

    def with_parameter(self, name: str, values: list[str], was: str = "") -> "Wiring":
        """Give a parameter some values. It is a new one, or the one that `was` called so.

        Values that come are taken, in order, for new names of those that go.
        """
        was = was or name
        old = self.parameters.get(was, {})
        gone = [value for value in old if value not in values]
        come = [value for value in values if value not in old]
        former = dict(zip(come, gone, strict=False))
        default = next(iter(old.values()), {})
        choices = {value: old.get(former.get(value, value), default) for value in values}
        parameters = {name if key == was else key: each for key, each in self.parameters.items()}
        wiring = attrs.evolve(self, parameters={**parameters, name: choices})
        renamed = {before: after for after, before in former.items()}
        return wiring._noting(Renamed("parameter", was, name, renamed))  # noqa: SLF001

    def without_parameter(self, name: str) -> "Wiring":
        """Take a parameter away. The arguments that followed it keep their default values."""
        default = next(iter(self.parameters.get(name, {}).values()), {})
        fixed = with_placeholders(self.netlist, _as_texts(default))
        others = {other: choices for other, choices in self.parameters.items() if other != name}
        return attrs.evolve(self.changed(parts=fixed.parts), parameters=others)

    # As a netlist

    def at(self, arguments: Mapping[str, str]) -> Netlist:
        """Return the netlist for some values of the parameters, and the others' defaults."""
        meanings: dict[str, Argument] = {}
        for parameter, choices in self.parameters.items():
            meanings |= choices[arguments.get(parameter, next(iter(choices)))]
        return with_placeholders(self.netlist, _as_texts(meanings))

    # In the history

    def record(self) -> dict[str, Any]:
        """Return the wiring as JSON data."""
        netlist = self.netlist
        return {
            "name": netlist.name,
            "parts": {name: [part.gadget, part.arguments] for name, part in netlist.parts.items()},
            "wires": [[wire.source, wire.target, wire.delay] for wire in netlist.wires],
            "inputs": netlist.inputs,
            "outputs": netlist.outputs,
            "sequential": netlist.sequential,
            "parameters": self.parameters,
            "places": self.positions,
            "is_arranged": self.is_arranged,
            "fixed": self.fixed,
            "renamings": self.renamings,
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
        positions = {box: (x, y) for box, (x, y) in record["places"].items()}
        renamings = tuple(Renamed(*fields) for fields in record.get("renamings", []))
        is_arranged = record.get("is_arranged", False)
        fixed = record.get("fixed", {})
        return cls(netlist, record["parameters"], positions, is_arranged, fixed, renamings)


def box_of(end: str) -> str:
    """Name the box that has a wire's end."""
    part, _, port = end.rpartition(".")
    return part or f".{port}"


def require_name(name: str) -> None:
    if not _NAME.fullmatch(name):
        raise InputError(f"a name has only letters, digits, - and _, unlike {name!r}")


def _ends(wire: Wire) -> tuple[str, str]:
    return wire.source, wire.target


def _placeholders(choices: Choices) -> list[str]:
    return list(dict.fromkeys(word for meanings in choices.values() for word in meanings))


def meaning_of(netlist: Netlist) -> tuple[object, ...]:
    """Return what a netlist says, but for its dead ends, which follow from its wires."""
    parts = {name: (part.gadget, _as_texts(part.arguments)) for name, part in netlist.parts.items()}
    return parts, netlist.wires, netlist.inputs, netlist.outputs, netlist.sequential


def _as_texts(meanings: Mapping[str, Argument]) -> dict[str, str]:
    return {word: str(meaning) for word, meaning in meanings.items()}


def _free_name(stem: str, taken: Mapping[str, object] | list[str]) -> str:
    names = (stem if number == 1 else f"{stem}-{number}" for number in count(1))
    return next(name for name in names if name not in taken)


def _position(column: int, row: int) -> tuple[int, int]:
    return _MARGIN + column * _COLUMN_WIDTH, _MARGIN + row * _ROW_HEIGHT


def _free_positions(taken: list[tuple[int, int]]) -> Iterator[tuple[int, int]]:
    for index in count():
        row, column = divmod(index, _COLUMNS)
        x, y = _position(column, row)
        if all(
            abs(x - at_x) >= _COLUMN_WIDTH or abs(y - at_y) >= _ROW_HEIGHT for at_x, at_y in taken
        ):
            yield x, y
