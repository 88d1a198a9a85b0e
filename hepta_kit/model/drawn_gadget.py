"""A gadget that is drawn as data, cell by cell, and not built by a program.

A drawing is made of layers, each painted over the last: a fixed base, one layer for each
parameter's choice, and for a gadget that grows, a piece repeated along a line and then a cap.
Any layer may leave cells unknown, for synthesis to choose.
"""

from collections.abc import Callable, Iterator, Mapping
from itertools import islice
from typing import NamedTuple

import attrs

from hepta_kit.errors import AutomatonError
from hepta_kit.model.gadget import Gadget, Tape
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.structure import Port, Structure, paint_ports
from hepta_kit.model.track import TrackStyle
from hepta_kit.parameters import Argument, settle
from hepta_kit.tiling.cell import Cell
from hepta_kit.tiling.motion import Motion

StateAt = Callable[[Cell], str | None]


class Unknown(NamedTuple):
    """A cell whose idle state synthesis may choose.

    `layer` is the path from the gadget's table to the one that lists the cell.
    """

    gadget: str
    layer: tuple[str, ...]
    cell: Cell


Layer = Mapping[Cell, str | Unknown]
"""For some cells, a state, a placeholder that a parameter turns into one, or an unknown."""


@attrs.frozen
class Choice:
    """One value of a parameter: the states that placeholders stand for, and cells of its own."""

    placeholders: Mapping[str, str]
    layer: Layer


@attrs.frozen
class Growth:
    """How a gadget grows: with value n, it has n pieces in a row and then the cap.

    Both are drawn at the first place in the row, and `shift` takes each place to the next,
    which is `period` cells further along the line.
    """

    parameter: str
    shift: Motion
    piece: Layer
    cap: Layer
    period: int

    def places(self) -> Iterator[Motion]:
        """Yield the motions that take the first place to each place in turn, without end."""
        place = Motion(self.shift.target.tiling.center)
        while True:
            yield place
            place = self.shift.then(place)

    def layer(self, value: int) -> Layer:
        """Draw the pieces and the cap for one value."""
        cells: dict[Cell, str | Unknown] = {}
        for index, place in enumerate(islice(self.places(), value + 1)):
            drawn = self.piece if index < value else self.cap
            for source, image in place.map(drawn).items():
                cells[image] = drawn[source]
        return cells


@attrs.frozen(eq=False)
class GadgetDrawing:
    """The layers of a gadget. Calling it builds the structure, so it serves as a `build`.

    Attributes:
        base: The cells that every state of the gadget has.
        choices: For each parameter, its values by name.
        growth: The pieces and the cap, if it grows.
        finish: Lays the ports' tracks under the painted cells, given the placeholders' states.
        style: What its tracks are made of.
        extended: The ports of each gadget that it extends. Their milestones lie under all else.
        quiescent: The quiescent state, if it is known. A plugin's file does not say.
        chosen: The states that have been found for unknown cells. The rest are left unpainted.
    """

    base: Layer
    choices: Mapping[str, Mapping[str, Choice]]
    growth: Growth | None
    finish: Callable[[Mapping[Cell, str], Mapping[str, str], TrackStyle | None], Structure]
    style: TrackStyle | None
    quiescent: str | None
    extended: tuple[tuple[Port, ...], ...] = ()
    chosen: Mapping[Unknown, str] = attrs.field(factory=dict)

    def __call__(self, /, **arguments: Argument) -> Structure:
        cells: dict[Cell, str] = {}
        for cell, entry in self._painted(arguments).items():
            if isinstance(entry, str):
                cells[cell] = entry
            elif entry in self.chosen:
                cells[cell] = self.chosen[entry]
        structure = self.finish(cells, placeholders_of(self.choices, arguments), self.style)
        if self.style is None or not self.style.milestones:
            return structure
        pattern = structure.pattern
        for ports in self.extended:
            under = paint_ports(self.style, ports)
            pattern = pattern.painted({c: s for c, s in under.items() if c not in pattern.cells})
        return attrs.evolve(structure, pattern=pattern)

    def _painted(self, arguments: Mapping[str, Argument]) -> Layer:
        cells = dict(self.base)
        for name, choices in self.choices.items():
            cells.update(choices[str(arguments[name])].layer)
        if self.growth:
            cells.update(self.growth.layer(int(arguments[self.growth.parameter])))
        return cells

    def unknown_cells(self, arguments: Mapping[str, Argument]) -> dict[Cell, Unknown]:
        """Return where the unknown cells that are still open lie, in one state of the gadget."""
        return {
            cell: entry
            for cell, entry in self._painted(arguments).items()
            if isinstance(entry, Unknown) and entry not in self.chosen
        }

    @property
    def unknowns(self) -> list[Unknown]:
        """Every unknown that is still open, in any layer."""
        layers = [self.base]
        for choices in self.choices.values():
            layers += [choice.layer for choice in choices.values()]
        if self.growth:
            layers += [self.growth.piece, self.growth.cap]
        return [
            entry
            for layer in layers
            for entry in layer.values()
            if isinstance(entry, Unknown) and entry not in self.chosen
        ]

    def tape(self) -> Tape | None:
        """Say how layout and machines read the value, if the gadget grows."""
        if self.growth is None:
            return None
        return Tape(self.growth.parameter, self._read_value)

    def _read_value(self, state_at: StateAt) -> int:
        """Count the pieces up to the cap, then hold the whole row to that count."""
        assert self.growth is not None
        for value, place in enumerate(self.growth.places()):
            cap = place.map(self.growth.cap)
            if self._shows({cap[cell]: self.growth.cap[cell] for cell in cap}, state_at):
                if self._shows(self.growth.layer(value), state_at):
                    return value
                break
            if not any(map(state_at, place.map(self.growth.piece).values())):
                break
        raise AutomatonError("a register's tape is not a row of pieces that ends in a cap")

    def _shows(self, layer: Layer, state_at: StateAt) -> bool:
        for cell, entry in layer.items():
            expected = entry if isinstance(entry, str) else self.chosen.get(entry, self.quiescent)
            if (state_at(cell) or self.quiescent) != expected:
                return False
        return True


def placeholders_of(
    choices: Mapping[str, Mapping[str, Choice]], arguments: Mapping[str, Argument]
) -> dict[str, str]:
    """Return the states that a gadget's placeholders stand for, given its parameters."""
    states: dict[str, str] = {}
    for name, values in choices.items():
        states.update(values[str(arguments[name])].placeholders)
    return states


def unknowns_of(gadget: Gadget) -> list[Unknown]:
    """Return every cell that a gadget leaves to synthesis."""
    return gadget.build.unknowns if isinstance(gadget.build, GadgetDrawing) else []


def unknown_cells(gadget: Gadget, arguments: Mapping[str, Argument]) -> dict[Cell, Unknown]:
    """Return where a gadget's unknown cells lie when it is built with these arguments."""
    if not isinstance(gadget.build, GadgetDrawing):
        return {}
    return gadget.build.unknown_cells(settle(gadget.parameters, arguments, gadget.name))


def with_chosen(gadget: Gadget, states: Mapping[Unknown, str]) -> Gadget:
    """Give states to a gadget's unknown cells."""
    if not isinstance(gadget.build, GadgetDrawing):
        return gadget
    chosen = {**gadget.build.chosen, **states}
    return _redrawn(gadget, attrs.evolve(gadget.build, chosen=chosen))


def with_quiescent(gadget: Gadget, quiescent: str) -> Gadget:
    """Tell a plugin's gadget which state is quiescent, so that its tape can be read."""
    if not isinstance(gadget.build, GadgetDrawing) or gadget.build.growth is None:
        return gadget
    return _redrawn(gadget, attrs.evolve(gadget.build, quiescent=quiescent))


def with_track(rules: RuleSet, style: TrackStyle) -> RuleSet:
    """Give a rule set's track, in its own drawn gadgets too, other turns or milestones."""
    gadgets = [
        _redrawn(gadget, attrs.evolve(gadget.build, style=style))
        if isinstance(gadget.build, GadgetDrawing)
        else gadget
        for gadget in rules.own_gadgets
    ]
    return attrs.evolve(rules, track=style, own_gadgets=gadgets)


def _redrawn(gadget: Gadget, drawing: GadgetDrawing) -> Gadget:
    return attrs.evolve(gadget, build=drawing, tape=drawing.tape())
