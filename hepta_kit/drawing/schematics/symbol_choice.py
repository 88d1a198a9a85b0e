"""Choosing the symbol of each part from what it is declared to be, and never from its name."""

import cmath
from collections.abc import Mapping, Sequence
from itertools import product, takewhile

from hepta_kit.circuits.catalogue import Catalogue
from hepta_kit.circuits.circuit import Circuit, Leaf
from hepta_kit.drawing.palette import colours
from hepta_kit.drawing.schematics.symbols import (
    DOWN,
    LEFT,
    RIGHT,
    UP,
    Box,
    Form,
    Marker,
    Pin,
    Switch,
    branch_pin,
    rim_pin,
)
from hepta_kit.drawing.shapes import INK, WHITE
from hepta_kit.model.netlist import Part
from hepta_kit.parameters import settle

CIRCUIT_FILL = "#dbe8fa"
GADGET_FILL = "#f1f1f1"
_CROSSING_FILL = "#ffe45c"
# A switch is tinted by how it is set: alone, by a signal in, or with a signal out.
_SWITCH_FILLS = {"alone": "#fdf0a8", "in": "#cdeec4", "out": "#e3d2f4"}

# So far out, the straight tracks from a gadget's ports are in the order that they keep for ever.
_LEAD_LENGTH = 8


def port_order(part: Leaf | Circuit, catalogue: Catalogue) -> list[str]:
    """List the ports of a part, counter-clockwise, from its first input.

    Those of an elementary gadget are read off its cells. A circuit that leaves its order to layout
    is drawn with its inputs, and then its outputs, from the locomotive's left to its right.
    """
    if isinstance(part, Circuit):
        inputs = [port for port, _ in part.inputs]
        return part.ports if part.ordered else [*inputs, *reversed(part.outputs)]
    ports = catalogue.ports(part)
    # A route spells a cell's way down the tree, so routes sort counter-clockwise.
    order = sorted(ports, key=lambda name: ports[name].lead(_LEAD_LENGTH)[-1].route)
    inputs = [name for name in ports if ports[name].direction == "in"]
    first = order.index(inputs[0]) if inputs else 0
    return order[first:] + order[:first]


class SymbolChooser:
    """Gives symbols to the parts of one picture. No two gadgets get the same marker or disc."""

    def __init__(self, catalogue: Catalogue, palette: str = "own") -> None:
        self._catalogue = catalogue
        self._fills = colours(catalogue.rules.states, palette)
        self._owners: dict[tuple[str, str], str] = {}

    def marker(self, leaf: Leaf) -> Marker | None:
        """Choose the marker of a fork, a join, a crossing, or a coloured gadget on a track."""
        marker = self._marker(leaf)
        if marker is None:
            return None
        look = (marker.form, "lettered" if marker.letter else marker.fill)
        return marker if self._owners.setdefault(look, leaf.gadget) == leaf.gadget else None

    def switch(self, part: Leaf | Circuit, written: Part | None) -> Switch | None:
        """Draw a part as a switch, if a parameter of it has two of its ports as values."""
        if isinstance(part, Leaf):
            written = Part(part.gadget, dict(part.arguments))
        if written is None or not isinstance(written.gadget, str):
            return None
        gadget = self._catalogue.rules.gadget(written.gadget)
        arguments = settle(gadget.parameters, written.arguments, gadget.name)
        order = port_order(part, self._catalogue)
        for parameter in gadget.parameters:
            if not isinstance(parameter.choices, tuple):
                continue
            branches = [port for port in order if port in parameter.choices]
            selected = str(arguments[parameter.name])
            switch = self._switch(gadget.name, part, branches, selected)
            if (
                switch
                and self._owners.setdefault(("disc", switch.fill), gadget.name) == gadget.name
            ):
                return switch
        return None

    def box(self, part: Leaf | Circuit, lines: Sequence[str]) -> Box:
        """Make a box, which is the symbol that fits any part."""
        order = port_order(part, self._catalogue)
        inputs = self._inputs(part)
        # The inputs that end the order lie next to those that start it.
        while order[-1:] and order[-1] in inputs and len(inputs) < len(order):
            order.insert(0, order.pop())
        top = list(takewhile(inputs.__contains__, order))
        fill = CIRCUIT_FILL if isinstance(part, Circuit) else GADGET_FILL
        return Box(lines, fill, top, order[len(top) :])

    def _inputs(self, part: Leaf | Circuit) -> list[str]:
        if isinstance(part, Circuit):
            return [port for port, _ in part.inputs]
        return [
            name for name, port in self._catalogue.ports(part).items() if port.direction == "in"
        ]

    def _marker(self, leaf: Leaf) -> Marker | None:
        gadget = self._catalogue.gadget(leaf)
        order = port_order(leaf, self._catalogue)
        inputs = self._inputs(leaf)
        outputs = [port for port in order if port not in inputs]
        if len(order) == 3 and len(gadget.interchangeable) == 2:
            # Layout may swap two of three ports, so every order round the dot is a true one.
            forks = gadget.interchangeable[0] in outputs
            return Marker(gadget.name, "dot", INK if forks else WHITE)
        if len(order) == 4 and gadget.name == self._catalogue.rules.roles.get(
            "crossing", "crossing"
        ):
            sides = dict(zip(order, (UP, LEFT, DOWN, RIGHT), strict=True))
            return Marker(gadget.name, "cross", _CROSSING_FILL, sides=sides)

        values = [str(value) for _, value in leaf.arguments]
        has_colour = len(values) == 1 and values[0] in self._fills and not gadget.tape
        if not has_colour or len(outputs) != 1 or len(inputs) not in (1, 2):
            return None
        [letter] = values
        sides = {inputs[0]: UP, outputs[0]: DOWN}
        kind = f"{letter} {gadget.name}"
        form: Form = "diamond"
        if len(inputs) == 2:
            form = "square"
            sides[inputs[1]] = LEFT if order[1] == inputs[1] else RIGHT
        return Marker(kind, form, self._fills[letter], letter, sides)

    def _switch(
        self, kind: str, part: Leaf | Circuit, branches: Sequence[str], selected: str
    ) -> Switch | None:
        inputs = self._inputs(part)
        order = port_order(part, self._catalogue)
        others = [port for port in order if port not in branches]
        if len(branches) != 2 or selected not in branches or len(others) not in (1, 2):
            return None
        joins = branches[0] in inputs
        opposite = [port for port in others if (port in inputs) != joins]
        if not opposite or (branches[1] in inputs) != joins:
            return None
        declared = part.ports if isinstance(part, Circuit) else list(self._catalogue.ports(part))
        trunk = min(opposite, key=declared.index)
        signals = [port for port in others if port != trunk]
        fill = _SWITCH_FILLS["alone"]
        if signals:
            fill = _SWITCH_FILLS["in" if signals[0] in inputs else "out"]

        spreads = UP if joins else DOWN
        for first_side, signal_side in product((LEFT, RIGHT), repeat=2):
            pins = {
                trunk: rim_pin(-spreads),
                branches[0]: branch_pin(spreads, first_side),
                branches[1]: branch_pin(spreads, -first_side),
            }
            pins |= dict.fromkeys(signals, rim_pin(signal_side))
            if _are_in_order(pins, order):
                return Switch(kind, fill, pins, [trunk, *branches], selected)
        return None


def _are_in_order(pins: Mapping[str, Pin], order: Sequence[str]) -> bool:
    # With y running down, counter-clockwise is the way that the phase falls.
    drawn = sorted(pins, key=lambda port: -cmath.phase(pins[port].at))
    first = drawn.index(order[0])
    return drawn[first:] + drawn[:first] == list(order)
