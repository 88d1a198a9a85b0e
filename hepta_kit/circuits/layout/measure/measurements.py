"""The shapes and timings of a rule set's elementary gadgets, measured by running them on cells."""

from collections.abc import Collection, Mapping
from functools import cache
from typing import NamedTuple

from hepta_kit.circuits.catalogue import Catalogue, Visit
from hepta_kit.circuits.circuit import Leaf
from hepta_kit.circuits.layout.measure.gadget_simulator import (
    APPROACH_LENGTH,
    ApproachTurns,
    Body,
    Passage,
    Simulators,
)
from hepta_kit.circuits.layout.measure.shape import (
    Shape,
    Socket,
    anywhere,
    find_perimeter,
    find_socket,
    joined_to_centre,
    nowhere,
)
from hepta_kit.circuits.layout.measure.tape import TapeRoom, tape_cells
from hepta_kit.circuits.layout.measure.terminal import (
    TERMINAL,
    TERMINAL_PORT,
    beyond_terminal,
    terminal_structure,
)
from hepta_kit.circuits.layout.turns import straight
from hepta_kit.errors import AutomatonError
from hepta_kit.hooks.engine import MissingRuleError
from hepta_kit.model.structure import Structure
from hepta_kit.tiling.address import addresses
from hepta_kit.tiling.cell import Cell

# A tape, or the track beyond a terminal, is part of the footprint for this many cells. That is
# past any arch that is later taken into the core, so its tip always sticks out.
_RESERVED_LENGTH = 12


class Timing(NamedTuple):
    """When a visit's locomotives leave, by port, and when the gadget is still again."""

    exits: Mapping[str, int]
    end: int


class Measurements:
    """Measures the gadgets of one catalogue as they are asked for, and remembers the results."""

    def __init__(self, catalogue: Catalogue) -> None:
        self.catalogue = catalogue
        self.simulators = Simulators(catalogue.rules, catalogue.style)
        self.states = cache(self._states)
        self.body = cache(self._body)
        self.timing = cache(self._timing)
        self._shape_of_states = cache(self._measure)

    def structure(self, leaf: Leaf) -> Structure:
        if leaf == TERMINAL:
            return terminal_structure(self.catalogue.style)
        return self.catalogue.gadget(leaf)(**dict(leaf.arguments))

    def shape(self, leaf: Leaf) -> Shape:
        """A gadget's shape, which serves all the states that it can be brought to."""
        return self._shape_of_states(self.states(leaf))

    def confirm(self, visit: Visit, shape: Shape, approach_turns: ApproachTurns) -> Passage:
        """Run a visit on cells, and require that it does what the gadget is declared to do."""
        leaf, port, colour = visit
        connected = [name for name, _ in approach_turns]
        simulator = self.simulators.gadget(shape, approach_turns)
        passage = simulator.passage(self._cut_back(leaf, shape, connected), port, colour)
        context = f"gadget {leaf.gadget!r}, entered by {port!r} in {colour}"
        if passage.missing:
            error = MissingRuleError(self.catalogue.rules, len(passage.changes), passage.missing)
            error.context = context
            raise error
        if passage.problem:
            raise AutomatonError(f"{context}: {passage.problem}")
        reaction = self.catalogue.require(leaf.gadget, visit)
        declared_exits = sorted(each for each in reaction.exits if each[0] in connected)
        declared_body = self._cut_back(reaction.after, shape, connected)
        exits = [(each.port, each.colour) for each in passage.exits]
        if exits != declared_exits or passage.after != declared_body:
            raise AutomatonError(f"{context}: it does not do what is declared")
        return passage

    def _states(self, leaf: Leaf) -> tuple[Leaf, ...]:
        """The states that visits can bring a gadget to, sorted. A tape has only a few samples."""
        if leaf == TERMINAL:
            return (leaf,)
        samples = self.catalogue.samples(leaf)
        states = set()
        for visit, reaction in self.catalogue.visits(samples[0]).items():
            states |= {visit.leaf, reaction.after}
        return tuple(sorted(states or samples))

    def _body(self, leaf: Leaf, connected: frozenset[str]) -> Body:
        """A gadget's idle cells, when tracks are attached to the `connected` ports."""
        return self._cut_back(leaf, self.shape(leaf), connected)

    def _cut_back(self, leaf: Leaf, shape: Shape, connected: Collection[str]) -> Body:
        replaced = {cell for port in connected for cell in shape.sockets[port].spare}
        cells = self.structure(leaf).pattern.in_states(self.catalogue.rules.states).cells
        return frozenset((cell, state) for cell, state in cells.items() if cell not in replaced)

    def _timing(self, visit: Visit) -> Timing:
        passage = self._confirm_on_straight_tracks(visit, self.shape(visit.leaf))
        return Timing({each.port: each.time for each in passage.exits}, passage.end)

    def _confirm_on_straight_tracks(self, visit: Visit, shape: Shape) -> Passage:
        approach_turns = tuple((port, straight(APPROACH_LENGTH - 1)) for port in shape.sockets)
        return self.confirm(visit, shape, approach_turns)

    def _measure(self, states: tuple[Leaf, ...]) -> Shape:
        if states == (TERMINAL,):
            return self._terminal_shape()
        structures = [self.structure(state) for state in states]
        used = {cell for structure in structures for cell in structure.pattern.cells}
        cone_tip = None
        may_spread_to = nowhere
        gadget = self.catalogue.gadget(states[0])
        if gadget.tape:
            arguments = dict(states[0].arguments)
            reserved = tape_cells(gadget, arguments, range(_RESERVED_LENGTH))
            further = tape_cells(gadget, arguments, range(_RESERVED_LENGTH, 2 * _RESERVED_LENGTH))
            used |= reserved
            cone_tip = list(addresses(reserved))[-1]
            may_spread_to = TapeRoom(reserved | further).holds
        sockets = {port.name: find_socket(port, used) for port in structures[0].ports}
        for socket in sockets.values():
            used.difference_update(socket.spare)
        used |= self._cells_changed_by_visits(states, used, sockets)
        footprint = tuple(addresses(joined_to_centre(used)))
        perimeter = find_perimeter(footprint, sockets, cone_tip)
        return Shape(footprint, sockets, perimeter, cone_tip, may_spread_to)

    def _cells_changed_by_visits(
        self, states: tuple[Leaf, ...], idle_cells: set[Cell], sockets: Mapping[str, Socket]
    ) -> set[Cell]:
        """A gadget at work may use cells that are blank in every idle state."""
        draft = Shape(tuple(idle_cells), sockets, may_spread_to=anywhere)
        changed: set[Cell] = set()
        for state in states:
            for visit in self.catalogue.visits(state):
                if visit.leaf == state:
                    changed.update(*self._confirm_on_straight_tracks(visit, draft).changes)
        return changed

    def _terminal_shape(self) -> Shape:
        *cells, outer = self.structure(TERMINAL).port(TERMINAL_PORT).track
        sockets = {TERMINAL_PORT: Socket(inner=cells[-1], outer=outer, spare=(outer,))}
        reserved = beyond_terminal(_RESERVED_LENGTH)
        footprint = tuple(addresses([*cells, *reserved]))
        cone_tip = reserved[-1]
        return Shape(footprint, sockets, find_perimeter(footprint, sockets, cone_tip), cone_tip)
