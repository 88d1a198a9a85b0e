"""Measure the shapes and timings of a rule set's elementary gadgets, by running them on cells."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import cache
from typing import NamedTuple

from hepta_kit.cancelling import stop_if_cancelled
from hepta_kit.circuits.catalogue import Catalogue, Visit
from hepta_kit.circuits.circuit import Leaf
from hepta_kit.circuits.layout.measure.gadget_simulator import (
    ApproachTurns,
    Body,
    Passage,
    Simulators,
    approach_milestones,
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
from hepta_kit.circuits.layout.measure.tape import TapeRoom, allowed_values, tape_cells
from hepta_kit.circuits.layout.measure.terminal import (
    TERMINAL_PORT,
    beyond_terminal,
    is_terminal,
    terminal_cells,
    terminal_structure,
)
from hepta_kit.circuits.layout.measure.track_verifier import socket_margin, surroundings
from hepta_kit.circuits.layout.turns import straight
from hepta_kit.errors import AutomatonError
from hepta_kit.hooks.engine import MissingRuleError
from hepta_kit.model.gadget import tape_parameter
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.structure import Structure
from hepta_kit.tiling.address import addresses
from hepta_kit.tiling.cell import Cell

# A tape, or the way on from a terminal, is part of the footprint for this many cells. That is past
# any arch that is later made part of the core, so its tip always sticks out.
_RESERVED_LENGTH = 12
_RESERVED_VALUES = range(_RESERVED_LENGTH)
_FURTHER_VALUES = range(_RESERVED_LENGTH, 2 * _RESERVED_LENGTH)
# Near its head a tape may do unusual things. By the last of these values it does as it always will.
_SMALL_VALUES = range(4)
# Synthesis lets a gadget use its tracks for this many cells past where they would be cut.
_MOST_EXTRA_IN_PORT = 2


class Timing(NamedTuple):
    """When a visit's locomotives leave, by port, and when the gadget is still again."""

    exits: Mapping[str, int]
    end: int


class Measurements:
    """Measures the gadgets of one catalogue as they are asked for, and remembers the results."""

    def __init__(self, catalogue: Catalogue) -> None:
        self.catalogue = catalogue
        self.style = catalogue.style
        self.tiling = catalogue.rules.tiling
        self.simulators = Simulators(catalogue.rules, catalogue.style)
        self.states = cache(self._states)
        self.body = cache(self._body)
        self.timing = cache(self._timing)
        self._shape_of_states = cache(self._measure)

    def structure(self, leaf: Leaf) -> Structure:
        """Build a gadget or a terminal, as it is drawn."""
        if is_terminal(leaf):
            return terminal_structure(leaf, self.style, self.tiling)
        return self.catalogue.gadget(leaf)(**dict(leaf.arguments))

    def shape(self, leaf: Leaf) -> Shape:
        """Return a gadget's shape, which serves all the states that it can be brought to."""
        return self._shape_of_states(self.states(leaf))

    def ports_used(self, visit: Visit) -> list[str]:
        """List the port by which a visit enters, and those by which it is declared to leave."""
        exits = self.catalogue.require(visit.leaf.gadget, visit).exits
        return [visit.port, *(port for port, _ in exits)]

    def is_one_way(self, visit: Visit, shape: Shape) -> bool:
        """Tell whether no locomotive of a visit goes back along the track that it came by."""
        return not shape.sharing_cells(self.ports_used(visit))

    def confirm(self, visit: Visit, shape: Shape, approach_turns: ApproachTurns) -> Passage:
        """Run a visit on cells, and require that it does what the gadget is declared to do."""
        stop_if_cancelled()
        leaf, port, colour = visit
        connected = [name for name, _ in approach_turns]
        simulator = self.simulators.gadget(shape, approach_turns)
        passage = simulator.passage(self.body(leaf, shape, approach_turns), port, colour)
        context = f"gadget {leaf.gadget!r}, entered by {port!r} in {colour}"
        if passage.missing:
            error = MissingRuleError(self.catalogue.rules, len(passage.changes), passage.missing)
            error.context = context
            raise error
        if passage.problem:
            raise AutomatonError(f"{context}: {passage.problem}")
        reaction = self.catalogue.require(leaf.gadget, visit)
        declared_exits = sorted(each for each in reaction.exits if each[0] in connected)
        declared_body = self.body(reaction.after, shape, approach_turns)
        exits = [(each.port, each.colour) for each in passage.exits]
        if exits != declared_exits or passage.after != declared_body:
            raise AutomatonError(f"{context}: it does not do what is declared")
        return passage

    def _states(self, leaf: Leaf) -> tuple[Leaf, ...]:
        """List the states that visits can bring a gadget to. A few values stand for a tape's."""
        if is_terminal(leaf):
            return (leaf,)
        samples = self.catalogue.samples(leaf)
        states = set()
        for visit, reaction in self.catalogue.visits(samples[0]).items():
            states |= {visit.leaf, reaction.after}
        return tuple(sorted(states or samples))

    def _body(self, leaf: Leaf, shape: Shape, approach_turns: ApproachTurns) -> Body:
        """Return a gadget's idle cells when some tracks are attached to it.

        The spare cells of those ports go. Milestones inside the footprint come, under the gadget's
        own cells.
        """
        drawn = dict(self.structure(leaf).pattern.cells)
        milestones: dict[Cell, str] = {}
        for port, turns in approach_turns:
            socket = shape.sockets[port]
            for cell in socket.spare:
                drawn.pop(cell, None)
            milestones |= socket.milestones
            milestones |= approach_milestones(socket, turns, self.style)
        occupied = set(shape.occupied([port for port, _ in approach_turns]))
        cells = {cell: state for cell, state in milestones.items() if cell in occupied} | drawn
        states = self.catalogue.rules.states
        return frozenset(Pattern(cells, tiling=self.tiling).in_states(states).cells.items())

    def _timing(self, visit: Visit) -> Timing:
        passage = self._confirm_on_straight_tracks(visit, self.shape(visit.leaf))
        return Timing({each.port: each.time for each in passage.exits}, passage.end)

    def _confirm_on_straight_tracks(self, visit: Visit, shape: Shape) -> Passage:
        # Of the ports that share some cells, only one can have a track: that which the visit uses.
        port_at = {shape.sockets[port].outer: port for port in shape.sockets}
        port_at |= {shape.sockets[port].outer: port for port in self.ports_used(visit)}
        approach_turns = []
        for port in port_at.values():
            is_way_in = shape.sockets[port].is_way_in
            length = self.simulators.approach_length
            turns = straight(length, self.style, self.tiling, is_reversed=is_way_in)
            approach_turns.append((port, turns))
        return self.confirm(visit, shape, tuple(approach_turns))

    def _measure(self, states: tuple[Leaf, ...]) -> Shape:
        if is_terminal(states[0]):
            return self._terminal_shape(states[0])
        try:
            return self._gadget_shape(states, extra=0)
        except AutomatonError:
            # The gadget may still be forming its locomotive where a port was cut.
            for extra in range(1, _MOST_EXTRA_IN_PORT + 1):
                with suppress(AutomatonError):
                    return self._gadget_shape(states, extra)
            raise

    def _gadget_shape(self, states: tuple[Leaf, ...], extra: int) -> Shape:
        """Measure a gadget whose ports each keep some extra cells."""
        structures = [self.structure(state) for state in states]
        idle_cells = [structure.pattern.cells for structure in structures]
        ports = structures[0].ports
        used = {cell for port in ports for cell in port.track}.union(*idle_cells)
        gadget = self.catalogue.gadget(states[0])
        arguments = dict(states[0].arguments)
        reserved = tape_cells(gadget, arguments, _RESERVED_VALUES) if gadget.tape else set()
        used |= reserved
        sockets = {
            port.name: find_socket(port, self.style, idle_cells, used, extra) for port in ports
        }
        for socket in sockets.values():
            used.difference_update(socket.spare)
        for socket in sockets.values():
            used |= self._cells_round(socket)

        # A gadget at work may use cells that are blank in every idle state.
        draft = Shape(tuple(used), sockets, may_spread_to=anywhere)
        cone_tip = None
        may_spread_to = nowhere
        if gadget.tape is None:
            used |= self._cells_at_work(states, draft)
        else:
            further = tape_cells(gadget, arguments, _FURTHER_VALUES)
            used |= self._cells_at_work(self._at_values(states[0], _SMALL_VALUES[:-1]), draft)
            # Most tapes keep to their idle cells, and then the larger values need not be run.
            if self._cells_at_work(self._at_values(states[0], _SMALL_VALUES[-1:]), draft) - used:
                reserved |= self._cells_at_work(self._at_values(states[0], _RESERVED_VALUES), draft)
                further |= self._cells_at_work(self._at_values(states[0], _FURTHER_VALUES), draft)
                used |= reserved.difference(*(socket.spare for socket in sockets.values()))
            cone_tip = list(addresses(reserved))[-1]
            may_spread_to = TapeRoom(reserved | further).holds
        footprint = tuple(addresses(joined_to_centre(used, self.tiling.center)))
        perimeter = find_perimeter(footprint, sockets, cone_tip)
        return Shape(footprint, sockets, perimeter, cone_tip, may_spread_to)

    def _at_values(self, leaf: Leaf, values: range) -> list[Leaf]:
        """List the states of a gadget with a tape at those of some values that it may hold."""
        gadget = self.catalogue.gadget(leaf)
        name = tape_parameter(gadget).name
        return [leaf.changed({name: value}) for value in allowed_values(gadget, values)]

    def _cells_round(self, socket: Socket) -> set[Cell]:
        """Return the cells that a footprint needs for the milestones at a socket."""
        margin = surroundings([socket.inner], socket_margin(self.style, self.tiling))
        return margin.union(socket.milestones) - {socket.outer}

    def _cells_at_work(self, states: Iterable[Leaf], shape: Shape) -> set[Cell]:
        """Find the cells that change during the declared visits to a gadget in some states."""
        changed: set[Cell] = set()
        for state in states:
            entries = {visit[1:]: None for visit in self.catalogue.visits(state)}
            for visit in (Visit(state, port, colour) for port, colour in entries):
                if self.catalogue.react(visit) and self.is_one_way(visit, shape):
                    changed.update(*self._confirm_on_straight_tracks(visit, shape).changes)
        return changed

    def _terminal_shape(self, leaf: Leaf) -> Shape:
        structure = self.structure(leaf)
        port = structure.port(TERMINAL_PORT)
        milestones = self.style.milestones_along(port.track)
        is_way_in = port.direction == "in"
        socket = Socket(
            port.inside, port.end, (port.end,), milestones, is_way_in, structure.rear_at(port)
        )
        sockets = {TERMINAL_PORT: socket}
        reserved = beyond_terminal(_RESERVED_LENGTH, self.style, self.tiling)
        own = terminal_cells(leaf, self.style, self.tiling)
        footprint = tuple(addresses(self._cells_round(socket).union(own, reserved)))
        cone_tip = reserved[-1]
        return Shape(footprint, sockets, find_perimeter(footprint, sockets, cone_tip), cone_tip)
