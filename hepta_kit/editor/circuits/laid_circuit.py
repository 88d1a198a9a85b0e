"""A circuit or a machine on the editor's plane, with what ties its cells to its schematic."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cached_property
from itertools import count
from typing import NamedTuple

from hepta_kit.circuits.catalogue import Catalogue, Visit
from hepta_kit.circuits.circuit import End, Leaf, Link, flatten, is_within
from hepta_kit.circuits.elaboration import elaborate
from hepta_kit.circuits.layout.layout import Layout, blueprint_of
from hepta_kit.circuits.layout.measure.terminal import terminal_name, terminated
from hepta_kit.circuits.layout.pipeline import lay_out
from hepta_kit.circuits.machines.machine import Machine
from hepta_kit.editor.circuits.arguments import CircuitStates
from hepta_kit.editor.circuits.circuit_run import Locomotive
from hepta_kit.errors import InputError, unknown
from hepta_kit.model.netlist import Netlist
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.structure import Structure
from hepta_kit.parameters import Argument
from hepta_kit.tiling.cell import Cell
from hepta_kit.tiling.motion import Motion

_numbers = count(1)

# A track, by its source, with the colour of a locomotive on it.
_Leg = tuple[End, str]


class OnWire(NamedTuple):
    """A locomotive on the schematic: the index of its wire, and the share of that behind it."""

    wire: int
    along: float
    colour: str


class MachineOrder(NamedTuple):
    """The form for a machine as it was filled in. An empty name stands for the default."""

    program: str
    values: Mapping[str, int]
    rule_set: str
    style: str


class LaidCircuit:
    """A netlist and its layout.

    Attributes:
        number: Tells it apart from every other.
        rules: The rule set that it was laid out with.
        use: The gadget and arguments that the netlist came from, if it came from one.
        enter: The colour of the locomotive at each port that has one at the start.
        machine: The machine that it is, if it is one.
        order: What the user asked of that machine.
        is_foreign: Whether it runs on its own rule set, and not on that which is being edited.
    """

    def __init__(
        self,
        netlist: Netlist,
        layout: Layout,
        rules: RuleSet,
        *,
        use: Leaf | None = None,
        enter: Mapping[str, str] | None = None,
        machine: Machine | None = None,
        order: MachineOrder | None = None,
    ) -> None:
        self.number = next(_numbers)
        self.netlist = netlist
        self.layout = layout
        self.rules = rules
        self.use = use
        self.enter = enter or {}
        self.machine = machine
        self.order = order
        self.is_foreign = bool(order and order.rule_set)
        self._blueprint = blueprint_of(layout)
        self.catalogue = self._blueprint.catalogue
        self.top = elaborate(netlist, self.catalogue)
        self._flat = flatten(self.top)
        self._states = CircuitStates(self.catalogue)

    @classmethod
    def of(
        cls, netlist: Netlist, rules: RuleSet, enter: Mapping[str, str], use: Leaf | None = None
    ) -> "LaidCircuit":
        """Lay a netlist out, with locomotives about to enter by some ports."""
        layout = lay_out(netlist, rules)
        for port, colour in enter.items():
            layout = layout.with_locomotive(port, colour)
        return cls(netlist, layout, rules, use=use, enter=enter)

    def is_current(self, rules: RuleSet, netlist: Netlist) -> bool:
        """Tell whether a netlist, under a changed rule set, is what was laid out."""
        if rules.track != self.rules.track:
            return False
        catalogue = Catalogue(rules)
        try:
            flat = flatten(elaborate(netlist, catalogue))
            if (flat.leaves, flat.links) != (self._flat.leaves, self._flat.links):
                return False
            leaves = {catalogue.samples(leaf)[-1] for leaf in flat.leaves.values()}
            return all(_built(leaf, rules) == _built(leaf, self.rules) for leaf in leaves)
        except InputError:
            return False

    @cached_property
    def port_ends(self) -> dict[str, Cell]:
        """The dead end of each of the circuit's own ports."""
        return {port: self.placement_of_port(port).target for port in self.top.ports}

    def placement_of_port(self, port: str) -> Motion:
        return self.layout.placement(terminal_name(port))

    def placement_of_part(self, name: str) -> Motion:
        """Find where a part lies. One that is a circuit is where its first elementary part is."""
        for leaf in self._flat.leaves:
            if leaf == name or is_within(leaf, name):
                return self.layout.placement(leaf)
        raise InputError(unknown("part", name, self.netlist.parts))

    # What has changed

    def own(self, changed: Mapping[str, Leaf]) -> dict[str, Leaf]:
        """Leave out of some elementary parts those of the crossings that layout added."""
        return {name: leaf for name, leaf in changed.items() if name in self._flat.leaves}

    def whole_change(self, changed: Mapping[str, Leaf]) -> dict[str, Argument] | None:
        """Return the arguments that the whole circuit has changed to, if there are any such."""
        return self._states.change(self.use, changed) if self.use else None

    def changes_by_part(self, changed: Mapping[str, Leaf]) -> dict[str, dict[str, Argument]]:
        """Return the changed arguments of each part of the schematic that has changed."""
        inside: dict[str, dict[str, Leaf]] = defaultdict(dict)
        for name, leaf in changed.items():
            part, _, rest = name.partition("/")
            inside[part][rest] = leaf
        return {part: self._change_of(part, leaves) for part, leaves in inside.items()}

    def _change_of(self, name: str, changed: dict[str, Leaf]) -> dict[str, Argument]:
        part = self.netlist.parts[name]
        if "" not in changed and isinstance(part.gadget, str):
            change = self._states.change(Leaf(part.gadget).changed(part.arguments), changed)
            if change is not None:
                return change
        # With no name for the state of the whole part, those of its own parts must do.
        arguments = {}
        for inner, leaf in changed.items():
            before = self._flat.leaves[f"{name}/{inner}" if inner else name].arguments
            for parameter, value in leaf.arguments:
                if (parameter, value) not in before:
                    arguments[f"{inner} {parameter}".lstrip()] = value
        return arguments

    # Where locomotives are

    def on_schematic(self, locomotives: Iterable[Locomotive]) -> tuple[list[OnWire], list[str]]:
        """List the locomotives on the schematic's wires, and the parts that hold the rest."""
        on_wires = []
        busy = set()
        for source, colour, along in locomotives:
            target = self._blueprint.tracks[source].link.target.part
            place = self._wire_of_leg.get((source, colour))
            if place:
                wire, position, leg_count = place
                on_wires.append(OnWire(wire, (position + along) / leg_count, colour))
            if target in self._flat.leaves and (along == 1 or not place):
                busy.add(target.partition("/")[0])
        return on_wires, sorted(busy)

    @cached_property
    def _wire_of_leg(self) -> dict[_Leg, tuple[int, int, int]]:
        """For each leg of a wire: the wire's index, the leg's, and how many legs there are.

        Layout cuts a wire into legs where it adds crossings.
        """
        wires = {
            self._flat.link_of_piece[piece.source]: index
            for index, piece in enumerate(self.top.links)
            if piece.source in self._flat.link_of_piece
        }
        found: dict[_Leg, tuple[int, int, int]] = {}
        for source, track in self._blueprint.tracks.items():
            if self._is_added(source.part):
                continue
            for colour in track.link.colours:
                legs = self._through_crossings((source, colour))
                last_source, _ = legs[-1]
                link = self._link_laid_as(source, self._blueprint.tracks[last_source].link.target)
                if link and link.source in wires:
                    wire = wires[link.source]
                    found |= {leg: (wire, index, len(legs)) for index, leg in enumerate(legs)}
        return found

    def _link_laid_as(self, source: End, target: End) -> Link | None:
        """Return the link of the netlist that became the way between two ports.

        Layout may swap interchangeable ports, and regroup a tree of gadgets that have them. So a
        link is known by an end that has no such port, or else by the two parts that it joins.
        """
        for end in (source, target):
            if not self._may_be_swapped(end):
                return self._link_at.get(end)
        ports = self.catalogue.ports(self._flat.leaves[source.part])
        for port in (source.port, *ports):
            link = self._flat.links.get(End(source.part, port))
            if link and link.target.part == target.part:
                return link
        return None

    def _may_be_swapped(self, end: End) -> bool:
        leaf = self._flat.leaves.get(end.part)
        return leaf is not None and bool(self.catalogue.gadget(leaf).interchangeable)

    @cached_property
    def _link_at(self) -> dict[End, Link]:
        return {terminated(end): link for link in self._flat.links.values() for end in link.ends}

    def _is_added(self, part: str) -> bool:
        return part not in self._flat.leaves and part not in map(terminal_name, self.top.ports)

    def _through_crossings(self, first: _Leg) -> list[_Leg]:
        """Return the legs that a locomotive takes until it is at one of the netlist's own parts."""
        ways = [[first]]
        seen = {first}
        while ways:
            way = ways.pop()
            source, colour = way[-1]
            part, port = self._blueprint.tracks[source].link.target
            if not self._is_added(part):
                return way
            reaction = self.catalogue.react(Visit(self._blueprint.leaves[part], port, colour))
            for way_out, leaving in reaction.exits if reaction else ():
                leg = End(part, way_out), leaving
                if leg not in seen and leg[0] in self._blueprint.tracks:
                    seen.add(leg)
                    ways.append([*way, leg])
        return [first]


def _built(leaf: Leaf, rules: RuleSet) -> Structure:
    return rules.gadget(leaf.gadget)(**dict(leaf.arguments))
